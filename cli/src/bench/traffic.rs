//! The speedup that the traffic between workers' caches predicts.
//!
//! The prediction knows nothing of memory bandwidth, page faults or distant cores, all of which make a large machine
//! slower.

use pleach_engines::PolicyKind;
use pleach_engines::probes::{self, Traffic};

use super::finding::{Estimate, Finding};
use super::lab::{Lab, Usual, limits};
use crate::args::SearchFlags;
use crate::failure::Failure;
use crate::output::strings;

const WORKERS: [usize; 6] = [2, 4, 8, 16, 24, 64];

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    if pleach::available_threads() < 2 {
        return Err(Failure::input("traffic needs two cores, to time a transfer between them"));
    }
    let flags = lab.equal(Usual::Playouts(4 * lab.playouts()))?.alone();
    let flags = SearchFlags { policy: Some(PolicyKind::Uct), ..flags };
    let seconds = lab.rounds(&[0, 1, 2], |case, round| {
        Ok(match case {
            0 => 1.0 / lab.search(&flags, round)?.playouts_per_second(),
            1 => probes::lone_transfer(),
            _ => probes::transfer_in_a_run(),
        })
    });
    let counted = WORKERS.iter().map(|&workers| {
        let traffic = Traffic {
            tuning: &flags.tuning(lab.board.kind())?,
            memory: flags.memory.unwrap_or_else(pleach::default_memory),
            playouts: flags.playouts.unwrap_or_default(),
            seed: lab.seed(0),
            workers,
            stop: &lab.stop,
        };
        Ok(Some(traffic.transfers(lab.board.clone())?).filter(|_| !lab.stop.is_stopped()))
    });
    let counted: Vec<_> = counted.collect::<Result<_, Failure>>()?;

    let count = |kind: usize| {
        counted.iter().map(move |counts| Estimate::median(&[1000.0 * (*counts)?[kind]]))
    };
    // Each worker pays for its transfers, and the busiest line serves one worker at a time.
    let predicted = |cost: usize, factor: f64| {
        let seconds = &seconds;
        WORKERS.iter().zip(&counted).map(move |(&workers, counts)| {
            let [all, busiest] = (*counts)?;
            let rounds = seconds[0].iter().zip(&seconds[1]).zip(&seconds[cost]);
            let speedups = rounds.map(|((playout, lone), each)| {
                (workers as f64 * playout / (playout + all * each * factor))
                    .min(playout / (busiest * lone * factor))
            });
            Estimate::median(&speedups.collect::<Vec<_>>())
        })
    };
    let finding = || Finding { x_label: "workers", xs: strings(&WORKERS), ..Finding::default() };
    Ok(vec![
        Finding {
            title: "Cache-line transfers".into(),
            method: format!(
                "Counted in a model of the caches, over one search of {} under uct.",
                limits(&flags)
            ),
            y_label: "transfers for 1,000 playouts",
            series: strings(&["all lines", "the busiest line"]),
            cells: count(0).chain(count(1)).collect(),
            ..finding()
        },
        Finding {
            title: "Predicted speedup, not measured".into(),
            method: format!(
                "From those counts, one thread's speed, and the cost of a transfer here. {}",
                lab.range()
            ),
            y_label: "times the speed of one thread",
            series: strings(&[
                "if transfers overlap",
                "if each is waited for",
                "and takes 5 times as long",
            ]),
            cells: predicted(2, 1.0).chain(predicted(1, 1.0)).chain(predicted(1, 5.0)).collect(),
            ..finding()
        },
    ])
}
