//! The experiments of section 4.1.2 of Kamil Rocki, *Large Scale Monte Carlo Tree Search on GPU*, on a model of his machine.
//!
//! Time is counted in playouts of one of his cores, which made about 8,000 a second and had half a second a move. A launch
//! took at least as long as 16 of those, and his GPU made about 780,000 playouts a second, which is 100 for each of the core's.

use pleach::Scheduler::{self, Block, Leaf, Tree};
use pleach_engines::{GameKind, Position};

use super::finding::{Estimate, Finding, Shape};
use super::lab::{Lab, Usual};
use super::margins::{END, Played};
use crate::args::{Rule, SearchFlags};
use crate::backend;
use crate::failure::Failure;
use crate::output::{counted, strings};

const MOVE: u64 = 4000;
const SHORTEST_LAUNCH: u64 = 16;
const GPU_SPEED: u64 = 100;

const GRIDS: [usize; 6] = [128, 512, 1024, 3584, 7168, 14_336];
/// The threads beside the hybrid.
const GRID: usize = 3584;
const STEPS: [usize; 6] = [10, 20, 30, 40, 50, END];
const MARGIN: &str = "mean margin in discs";

/// The CPU's side, from which the GPU's is made.
struct Machine<'a> {
    lab: &'a Lab<'a>,
    core: SearchFlags,
    time: u64,
}

impl Machine<'_> {
    /// A grid of so many `threads`, whose launches each take so much time.
    fn launching(
        &self,
        (scheduler, size): (Scheduler, usize),
        threads: usize,
        launch: u64,
    ) -> SearchFlags {
        SearchFlags {
            scheduler,
            blocks: Some(threads / size),
            block_size: Some(size),
            playouts: Some((self.time / launch).max(1).saturating_mul(threads as u64)),
            pretended: Some(0),
            ..self.core.clone()
        }
    }

    fn launch_time(threads: usize) -> u64 {
        (threads as u64 / GPU_SPEED).max(SHORTEST_LAUNCH)
    }

    fn gpu(&self, kind: (Scheduler, usize), threads: usize) -> SearchFlags {
        self.launching(kind, threads, Machine::launch_time(threads))
    }

    /// The core searches the same trees for the whole move. Under block, a launch has half of the grid.
    fn hybrid(&self, kind: (Scheduler, usize)) -> SearchFlags {
        let (gpu, halves) = (self.gpu(kind, GRID), if kind.0 == Leaf { 1 } else { 2 });
        let playouts = gpu.playouts.map(|own| own.saturating_add(self.time));
        SearchFlags {
            hybrid: true,
            playouts,
            pretended: Some(Machine::launch_time(GRID) / halves),
            ..gpu
        }
    }

    fn against_the_core(
        &self,
        title: &str,
        sides: impl IntoIterator<Item = SearchFlags>,
    ) -> Vec<Played> {
        self.lab.bar.set_message(title.to_string());
        Played::all(self.lab, sides.into_iter().map(|side| [side, self.core.clone()]).collect())
    }

    /// A finding of final margins, whose `method` goes on from that of all.
    fn finding(
        &self,
        [title, method]: [&str; 2],
        series: &[&str],
        (x_label, xs): (&'static str, Vec<String>),
        played: &[Played],
    ) -> Finding {
        let (playouts, games) =
            (counted(self.time, "playout"), counted(self.lab.args.games.into(), "game"));
        Finding {
            title: title.into(),
            method: format!(
                "{method} One core has {playouts} a move. Mean and 95% interval of {games}."
            ),
            x_label,
            y_label: MARGIN,
            xs,
            series: strings(series),
            cells: played.iter().map(|each| each.margin(END)).collect(),
            shape: Shape::Lines,
            level: Some(0.0),
        }
    }

    fn by_grid(&self) -> [Finding; 3] {
        let (kinds, series) =
            ([(Leaf, 128), (Block, 32), (Block, 128)], ["leaf", "block of 32", "block of 128"]);
        let xs = || ("threads of the grid", strings(&GRIDS));
        let title = "Grids against one core at equal time";
        let played = self.against_the_core(
            title,
            kinds.iter().flat_map(|&kind| GRIDS.map(|threads| self.gpu(kind, threads))),
        );
        let words =
            [title, "Beyond 1,600 threads the GPU is full, and a larger grid has fewer launches."];
        let margins = self.finding(words, &series, xs(), &played);
        let scores = scores_beside(&margins, &played);

        let (title, grids) = ("Grids against one core at equal launches", [128, 1024, 4096]);
        let sides = kinds[..2]
            .iter()
            .flat_map(|&kind| grids.map(|threads| self.launching(kind, threads, SHORTEST_LAUNCH)));
        let (words, played) =
            ([title, "The GPU is never full."], self.against_the_core(title, sides));
        [
            margins,
            scores,
            self.finding(words, &series[..2], ("threads of the grid", strings(&grids)), &played),
        ]
    }

    fn by_move(&self) -> [Finding; 2] {
        let (title, method) = (
            "The hybrid against one core",
            format!("The grid has {GRID} threads, in blocks of 128."),
        );
        let series = ["leaf", "leaf, hybrid", "block", "block, hybrid", "tree", "one core"];
        let both = [Leaf, Block]
            .map(|scheduler| [self.gpu((scheduler, 128), GRID), self.hybrid((scheduler, 128))]);
        let sides =
            [both.as_flattened(), &[SearchFlags { packet: None, ..self.gpu((Tree, 128), GRID) }]]
                .concat();
        let played = self.against_the_core(title, sides.clone());
        let cells = played.iter().flat_map(|each| STEPS.map(|step| each.margin(step))).collect();
        let margins = Finding {
            cells,
            ..self.finding([title, &method], &series[..5], ("move", strings(&STEPS)), &[])
        };

        let steps = &STEPS[..5];
        let depth = |flags: &SearchFlags, step| {
            let depth = |(round, board): (usize, _)| {
                let mut search =
                    backend::build(flags, &Position::from(board), self.lab.seed(round)).ok()?;
                Some(f64::from(self.lab.run(&mut *search, flags).ok()?.max_depth))
            };
            let positions =
                played[0].positions(step).take(20).take_while(|_| !self.lab.stop.is_stopped());
            Estimate::mean(&positions.enumerate().filter_map(depth).collect::<Vec<_>>())
        };
        let depths = Finding {
            title: "The depth of the trees".into(),
            method: format!(
                "{method} Mean and 95% interval over the positions of up to 20 of those games."
            ),
            x_label: "move",
            y_label: "moves to the deepest leaf",
            xs: strings(steps),
            series: strings(&series),
            cells: sides
                .iter()
                .chain([&self.core])
                .flat_map(|flags| steps.iter().map(|&step| depth(flags, step)))
                .collect(),
            ..Finding::default()
        };
        [margins, depths]
    }

    fn by_final_move(&self) -> [Finding; 2] {
        let rules = [
            (Rule::Mean, 0.0),
            (Rule::Lcb, 1.0),
            (Rule::Lcb, 3.0),
            (Rule::Lcb, 10.0),
            (Rule::Visits, 0.0),
        ];
        let side = |scheduler, (rule, sigma)| SearchFlags {
            final_move: Some(rule),
            sigma,
            ..self.gpu((scheduler, 128), 1024)
        };
        let title = "Final moves against one core";
        let played = self.against_the_core(
            title,
            [Leaf, Block].iter().flat_map(|&scheduler| rules.map(|rule| side(scheduler, rule))),
        );
        let xs = strings(&["mean", "sigma 1", "sigma 3", "sigma 10", "visits"]);
        let words = [title, "The grid has 1024 threads, in blocks of 128."];
        let margins = Finding {
            shape: Shape::Bars,
            ..self.finding(words, &["leaf", "block"], ("rule", xs), &played)
        };
        let scores = scores_beside(&margins, &played);
        [margins, scores]
    }

    /// Not his: what it costs that our leaves follow earlier choices.
    fn by_following(&self) -> Finding {
        let title = "Leaves that follow a choice against leaves that do not";
        self.lab.bar.set_message(title);
        let pairs = [Leaf, Block].map(|scheduler| {
            let plain = SearchFlags {
                final_move: Some(Rule::Lcb),
                ..self.launching((scheduler, 32), 128, SHORTEST_LAUNCH / 4)
            };
            [
                SearchFlags { packet: Some(64), ..plain.clone() },
                SearchFlags { packet: Some(1), ..plain },
            ]
        });
        let (xs, played) =
            (("scheduler", strings(&["leaf", "block"])), Played::all(self.lab, pairs.into()));
        let words =
            [title, "Both have 4 blocks of 32, and a launch for every 4 playouts of a core."];
        Finding { shape: Shape::Bars, ..self.finding(words, &[MARGIN], xs, &played) }
    }
}

/// The same finding, of games won.
fn scores_beside(margins: &Finding, played: &[Played]) -> Finding {
    Finding {
        method: margins.method.replace("Mean and", "Score and"),
        y_label: "score in per cent",
        cells: played.iter().map(|each| each.score).collect(),
        level: Some(50.0),
        ..margins.clone()
    }
}

pub fn run(lab: &Lab<'_>) -> Result<Vec<Finding>, Failure> {
    if lab.board.kind() != GameKind::Othello {
        return Err(Failure::input("rocki counts discs, so it is only for othello"));
    } else if lab.args.search.on_gpu() {
        return Err(Failure::input("rocki has a model of a GPU, and takes no --device: try grid"));
    }
    let given = lab.equal(Usual::Playouts(MOVE))?.alone();
    // His search is the textbook's, and plays the move of the best mean.
    let core = SearchFlags {
        packet: given.packet.or(Some(1)),
        expand_after: given.expand_after.or(Some(1)),
        exploration: given.exploration.or(Some(0.2)),
        final_move: given.final_move.or(Some(Rule::Mean)),
        ..given
    };
    let machine = Machine { lab, time: core.playouts.unwrap_or(MOVE), core };
    let findings = machine.by_grid().into_iter().chain(machine.by_move());
    Ok(findings.chain(machine.by_final_move()).chain([machine.by_following()]).collect())
}
