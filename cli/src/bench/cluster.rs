//! What a cluster is worth, with its ranks simulated in one process.

use pleach::cluster::Gains;

use super::finding::Finding;
use super::lab::{Lab, Usual, limits};
use super::strength::scores;
use crate::args::{SearchFlags, Simulation};
use crate::failure::Failure;
use crate::output::strings;
use crate::simulation::Simulated;

const RANKS: [usize; 6] = [2, 4, 8, 16, 32, 64];
/// As in a move of one second at the usual period.
const EXCHANGES: u64 = 10;

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let one = lab.equal(Usual::Playouts((20 * lab.board.moves().len() as u64).max(500)))?.alone();
    let job = |ranks, exchanges| SearchFlags {
        simulated: Some(Simulation { ranks, exchanges }),
        ..one.clone()
    };
    let ideal = |ranks| SearchFlags {
        playouts: one.playouts.map(|each| each.saturating_mul(ranks as u64)),
        ..one.clone()
    };
    let each = format!("Each rank has {} a move.", limits(&one));

    let method = format!("{each} Under share there are {EXCHANGES} exchanges in a move.");
    let series = ["reduce", "share", "ideal: one rank, N times the playouts"];
    let pair = |series: usize, ranks| {
        [[job(ranks, 1), job(ranks, EXCHANGES), ideal(ranks)][series].clone(), one.clone()]
    };
    let against_one = scores(lab, ["Ranks against one", &method], &series, ("N", &RANKS), pair)?;

    let method =
        format!("{each} The share period is a move's time over its exchanges; 1 is reduce.");
    let pair = |_, exchanges: usize| [job(8, exchanges as u64), ideal(8)];
    let xs = ("exchanges in a move", &[1, 3, 10, 30, 100][..]);
    let by_period =
        scores(lab, ["Eight ranks against the ideal", &method], &["8 ranks"], xs, pair)?;

    let bytes = |&ranks: &usize, round| {
        let (simulation, options) =
            (Simulation { ranks, exchanges: EXCHANGES }, one.options().seed(lab.seed(round)));
        let mut job = Simulated::new(simulation, &one, lab.board, &options)?;
        lab.run(&mut job, &one)?;
        Ok((job.messages.iter().sum::<usize>() * Gains::NODE_BYTES) as f64
            / job.messages.len() as f64)
    };
    let traffic = Finding {
        title: "What a rank sends in an exchange".into(),
        method: format!("{each} The mean of a move's {EXCHANGES} exchanges. {}", lab.range()),
        x_label: "N",
        y_label: "bytes",
        xs: strings(&RANKS),
        series: strings(&["bytes"]),
        cells: lab.medians(&RANKS, bytes),
        ..Finding::default()
    };
    Ok(vec![against_one, by_period, traffic])
}
