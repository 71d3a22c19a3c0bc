//! The flags of `pleach bench`.

use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::ArgPredicate;

use super::help;
use super::position::PositionFlags;
use super::search::SearchFlags;
use super::values::{Format, whole};

#[derive(clap::Args)]
#[command(after_help = help::BENCH, mut_arg("game", game_as_a_flag), mut_arg("size", small_go))]
pub struct BenchArgs {
    /// What to measure
    #[arg(default_value = "speed")]
    pub experiment: Experiment,
    /// The rounds of each measurement, or the grids of puzzle
    #[arg(long, value_name = "N", default_value_t = 5)]
    #[arg(value_parser = whole(1..=10_000usize), allow_hyphen_values = true)]
    pub repeats: usize,
    /// The games of each match
    #[arg(long, value_name = "N", default_value_t = 100)]
    #[arg(value_parser = whole(1..=10_000_000u32), allow_hyphen_values = true)]
    pub games: u32,
    /// Also write one page of plots
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub position: PositionFlags,
    #[command(flatten)]
    pub search: SearchFlags,
    #[command(flatten)]
    pub format: Format,
}

fn game_as_a_flag(game: clap::Arg) -> clap::Arg {
    let game = game.long("game").required(false).default_value("hex");
    game.default_value_if("experiment", "puzzle", "samegame").default_value_if(
        "experiment",
        "rocki",
        "othello",
    )
}

/// On 19x19 the experiments that play matches would take days.
fn small_go(size: clap::Arg) -> clap::Arg {
    size.help("The side of the board [default: Hex 11, Go 9, SameGame 15]")
        .default_value_if("position", ArgPredicate::IsPresent, None)
        .default_value_if("game", "go", "9")
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Experiment {
    /// Playouts a second under each scheduler
    Speed,
    /// Speedup by threads and scheduler
    Scaling,
    /// Speedup with the budget in 1 to 4,096 tasks
    Grain,
    /// Mirsoleimani's tables: time, speedup and depth of textbook UCT, by lock, tasks and Cp
    Locks,
    /// The pipeline's speedup by tokens
    Tokens,
    /// The depth of the tree by exploration constant
    Depth,
    /// Strength lost to 2 to 64 workers at equal playouts, with and without virtual loss
    Effect,
    /// At equal time: N threads against one, beside N times the time; each scheduler against tree
    Strength,
    /// N trees against one, and against a shared tree by exploration constant
    Root,
    /// SameGame's score by scheduler, policy, sigma and board size
    Puzzle,
    /// Arithmetic rate, memory bandwidth, and cache-line transfer between cores
    Machine,
    /// The cache lines that workers pass to each other, and the speedup that this predicts
    Traffic,
    /// Speed and strength by the size of a GPU's grid; without a GPU, strength at equal launches
    Grid,
    /// Rocki's Othello on a model of his GPU: margins by grid, by move, with the hybrid and by final move
    Rocki,
    /// The share of random playouts that repeat another, by the moves that are left
    Repetition,
    /// The leaves a second that one thread can feed to a device that takes no time
    Feed,
    /// Strength of 2 to 64 ranks under reduce and share, and by share period; it needs no MPI
    Cluster,
    /// The bytes and the merging time of an exchange among 2 to 1,024 ranks; it needs no MPI
    Exchange,
}
