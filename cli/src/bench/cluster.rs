//! What a cluster is worth, and what its exchanges cost, with its ranks simulated in one process.

use super::finding::{Estimate, Finding};
use super::lab::{Lab, Usual, doubling_to, limits};
use super::strength::scores;
use crate::args::{SearchFlags, Simulation};
use crate::failure::Failure;
use crate::output::strings;
use crate::simulation::{Cost, Simulated};

const RANKS: [usize; 6] = [2, 4, 8, 16, 32, 64];
const MOST_RANKS: usize = 1024;
const EXCHANGES: u64 = Simulation::EXCHANGES;

/// The flags of one rank, with the game's own defaults.
fn one_rank(lab: &Lab<'_>) -> Result<SearchFlags, Failure> {
    let SearchFlags { policy, playout, solver, .. } = lab.args.search;
    Ok(SearchFlags { policy, playout, solver, ..lab.equal(Usual::Playouts(1000))?.alone() })
}

/// One tree with the playouts of so many ranks.
fn ideal(one: &SearchFlags, ranks: usize) -> SearchFlags {
    SearchFlags {
        playouts: one.playouts.map(|each| each.saturating_mul(ranks as u64)),
        ..one.clone()
    }
}

fn job(one: &SearchFlags, ranks: usize, exchanges: u64) -> SearchFlags {
    SearchFlags { simulated: Some(Simulation { ranks, exchanges }), ..ideal(one, ranks) }
}

/// The exchanges of one search by so many `ranks`.
fn costs(
    lab: &Lab<'_>,
    one: &SearchFlags,
    ranks: usize,
    round: usize,
) -> Result<Vec<Cost>, Failure> {
    let (flags, simulation) = (ideal(one, ranks), Simulation { ranks, exchanges: EXCHANGES });
    let mut job =
        Simulated::new(simulation, &flags, lab.board, &one.options().seed(lab.seed(round)))?;
    lab.run(&mut job, &flags)?;
    Ok(job.costs)
}

fn mean(costs: &[Cost], figure: impl Fn(&Cost) -> f64) -> f64 {
    costs.iter().map(figure).sum::<f64>() / costs.len() as f64
}

fn method(lab: &Lab<'_>, one: &SearchFlags) -> String {
    format!(
        "Each rank has {} a move. The mean of a move's {EXCHANGES} exchanges. {}",
        limits(one),
        lab.range()
    )
}

pub fn worth(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let one = &one_rank(lab)?;
    let each = format!("Each rank has {} a move.", limits(one));

    let method = format!("{each} Under share there are {EXCHANGES} exchanges in a move.");
    let series = ["reduce", "share", "ideal: one rank, N times the playouts"];
    let pair = |series: usize, ranks| {
        [
            [job(one, ranks, 1), job(one, ranks, EXCHANGES), ideal(one, ranks)][series].clone(),
            one.clone(),
        ]
    };
    let against_one = scores(lab, ["Ranks against one", &method], &series, ("N", &RANKS), pair)?;

    let method =
        format!("{each} The share period is a move's time over its exchanges; 1 is reduce.");
    let pair = |_, exchanges: usize| [job(one, 8, exchanges as u64), ideal(one, 8)];
    let xs = ("exchanges in a move", &[1, 3, 10, 30, 100][..]);
    let by_period =
        scores(lab, ["Eight ranks against the ideal", &method], &["8 ranks"], xs, pair)?;

    let bytes = |&ranks: &usize, round| {
        Ok(mean(&costs(lab, one, ranks, round)?, |cost| cost.bytes() / ranks as f64))
    };
    let traffic = Finding {
        title: "What a rank sends in an exchange".into(),
        method: self::method(lab, one),
        x_label: "N",
        y_label: "bytes",
        xs: strings(&RANKS),
        series: strings(&["bytes"]),
        cells: lab.medians(&RANKS, bytes),
        ..Finding::default()
    };
    Ok(vec![against_one, by_period, traffic])
}

pub fn exchange(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    let (one, xs) = (&one_rank(lab)?, &doubling_to(MOST_RANKS)[1..]);
    let figures: [fn(&Cost) -> f64; 5] = [
        |cost| cost.loads.last().map_or(0, |load| load.traffic.bytes_received) as f64,
        |cost| cost.loads.iter().map(|load| load.traffic.bytes_received).max().unwrap_or(0) as f64,
        Cost::bytes,
        |cost| 1e6 * cost.merging.as_secs_f64() / cost.loads.len() as f64,
        |cost| {
            1e6 * cost.loads.iter().map(|load| load.time).max().unwrap_or_default().as_secs_f64()
        },
    ];
    // The first search is only a warm-up.
    let mut searches = Vec::new();
    lab.rounds(xs, |&ranks, round| {
        let costs = costs(lab, one, ranks, round)?;
        searches.extend(
            (!lab.stop.is_stopped()).then(|| (ranks, figures.map(|figure| mean(&costs, figure)))),
        );
        Ok(0.0)
    });
    let cell = |figure: usize, ranks| {
        let samples = searches.iter().skip(1).filter(|search| search.0 == ranks);
        Estimate::median(&samples.map(|search| search.1[figure]).collect::<Vec<_>>())
    };
    let finding = |title: &str, y_label, first: usize, series: &[&str]| Finding {
        title: title.into(),
        method: method(lab, one),
        x_label: "ranks",
        y_label,
        xs: strings(xs),
        series: strings(series),
        cells: (first..first + series.len())
            .flat_map(|figure| xs.iter().map(move |&ranks| cell(figure, ranks)))
            .collect(),
        ..Finding::default()
    };
    Ok(vec![
        finding(
            "What a rank receives in an exchange",
            "bytes",
            0,
            &["most ranks", "the busiest", "if all were gathered"],
        ),
        finding(
            "A rank's time for an exchange",
            "microseconds",
            3,
            &["merging", "summing, on the busiest"],
        ),
    ])
}
