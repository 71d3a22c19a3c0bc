//! SameGame's score by scheduler, policy, sigma and board size.

use pleach::Scheduler;

use super::finding::{Finding, Shape};
use super::lab::{Lab, Usual, limits};
use pleach_engines::PolicyKind;

use crate::args::{PositionFlags, SearchFlags};
use crate::backend;
use crate::failure::Failure;
use crate::output::strings;
use crate::set_up::set_up;

const TREES: [usize; 3] = [1, 4, 16];

type Case = (PositionFlags, SearchFlags);

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    if !lab.board.kind().is_puzzle() {
        return Err(Failure::input("puzzle is only for samegame"));
    }
    let (grid, flags) = (&lab.args.position, lab.flags(Usual::Playouts(lab.playouts())));
    let random = grid.is_random_grid();
    let score = |(grid, flags): &Case, round| {
        let mut grid = grid.clone();
        grid.seed = lab.seed(round);
        let board = if random { set_up(&grid)?.board } else { lab.board.clone() };
        let mut search = backend::build(flags, &board, lab.seed(round))?;
        lab.run(&mut *search, flags)?;
        Ok(board.after(&search.solution()?)?.score().unwrap_or_default().into())
    };
    let finding = |x_label, xs, series, shape, cases: Vec<Case>| {
        let whose = if shape == Shape::Lines { " for each tree" } else { "" };
        let grids = if random { " Each round has its own grid." } else { "" };
        Ok::<_, Failure>(Finding {
            title: format!("Score by {x_label}"),
            method: format!(
                "The best game of a search of {}{whose}. {}{grids}",
                limits(&flags),
                lab.range()
            ),
            x_label,
            y_label: "points",
            xs,
            series,
            cells: lab.medians(&cases, score),
            shape,
            level: None,
        })
    };
    let bars = |x_label, xs, cases: Vec<SearchFlags>| {
        let cases = cases.into_iter().map(|flags| (grid.clone(), flags)).collect();
        finding(x_label, xs, strings(&["points"]), Shape::Bars, cases)
    };
    // As in Rocki's thesis, more trees mean more playouts.
    let by_trees = |x_label, xs: Vec<String>, case: &dyn Fn(usize) -> Case| {
        let cases = TREES.iter().flat_map(|&trees| (0..xs.len()).map(move |x| (trees, case(x))));
        let cases = cases.map(|(trees, (grid, flags))| {
            let playouts = flags.playouts.map(|playouts| playouts.saturating_mul(trees as u64));
            (grid, SearchFlags { threads: Some(trees), playouts, ..flags.under(Scheduler::Root) })
        });
        let series = TREES.map(|trees| crate::output::counted(trees as u64, "tree")).into();
        finding(x_label, xs.clone(), series, Shape::Lines, cases.collect())
    };

    let (policies, sigmas, sizes) = (
        [PolicyKind::Sem, PolicyKind::SpMcts, PolicyKind::Uct],
        [0.5, 1.0, 3.0, 6.0],
        [6, 9, 12, 15],
    );
    let with_policy = |policy| SearchFlags { policy: Some(policy), ..flags.clone() };
    let mut findings = vec![
        bars(
            "scheduler",
            strings(Scheduler::ALL),
            Scheduler::ALL.iter().map(|&each| flags.under(each)).collect(),
        )?,
        bars("policy", strings(&["sem", "sp-mcts", "uct"]), policies.map(with_policy).into())?,
        by_trees("sigma", strings(&sigmas), &|x| {
            (grid.clone(), SearchFlags { sigma: sigmas[x], ..with_policy(PolicyKind::Sem) })
        })?,
    ];
    if random {
        let sized = |x: usize| {
            let mut grid = grid.clone();
            grid.size = Some(sizes[x].to_string());
            (grid, flags.clone())
        };
        findings.push(by_trees("board size", strings(&sizes), &sized)?);
    }
    Ok(findings)
}
