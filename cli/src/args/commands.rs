//! The commands, and the flags of the simpler ones.

use std::path::PathBuf;

use clap::{Parser, Subcommand};

use super::bench::BenchArgs;
use super::cluster::ClusterFlags;
use super::engine::{GtpArgs, PlayArgs};
use super::help;
use super::matches::MatchArgs;
use super::position::PositionFlags;
use super::search::SearchFlags;
use super::tree::TreeFlags;
use super::values::{Format, whole};

/// Parallel Monte Carlo tree search on one lock-free tree.
#[derive(Parser)]
#[command(name = "pleach", version, after_help = help::PROGRAM, args_override_self = true)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Search a position: best move, value, main line and candidates
    Search(SearchArgs),
    /// Draw a position, with its legal moves and result
    Show(ShowArgs),
    /// Count the move sequences of a length; a game that ends sooner counts once
    Perft(PerftArgs),
    /// Find the best whole game of SameGame that the limits allow
    Solve(SolveArgs),
    /// Play a game against the engine, in the terminal
    Play(PlayArgs),
    /// Be an engine for GUIs, servers and match tools, by the Go Text Protocol
    Gtp(GtpArgs),
    /// Play a match between two searches or GTP programs
    Match(Box<MatchArgs>),
    /// Measure speed and strength on this machine
    Bench(BenchArgs),
    /// List the cores, memory, instruction sets and GPUs of this machine
    Devices(DevicesArgs),
    /// Print a script that completes commands and flags in a shell
    Completions(CompletionsArgs),
}

impl Command {
    /// The flags of a command that can run across processes.
    pub fn on_cluster(&self) -> Option<(&SearchFlags, &ClusterFlags)> {
        match self {
            Command::Search(args) => Some((&args.search, &args.cluster)),
            Command::Solve(args) => Some((&args.search, &args.cluster)),
            Command::Gtp(args) => Some((&args.search, &args.cluster)),
            _ => None,
        }
    }
}

#[derive(clap::Args)]
#[command(after_help = help::SEARCH)]
pub struct SearchArgs {
    #[command(flatten)]
    pub position: PositionFlags,
    #[command(flatten)]
    pub search: SearchFlags,
    #[command(flatten)]
    pub cluster: ClusterFlags,
    /// The moves in the table and in the picture; JSON always has all
    #[arg(long, value_name = "N", default_value_t = 10, help_heading = "Output")]
    #[arg(value_parser = whole(0..=u32::MAX), allow_hyphen_values = true)]
    pub candidates: u32,
    /// Also draw the board with those moves on it
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    pub picture: Option<PathBuf>,
    #[command(flatten)]
    pub tree: TreeFlags,
    #[command(flatten)]
    pub format: Format,
}

#[derive(clap::Args)]
#[command(after_help = help::SOLVE)]
pub struct SolveArgs {
    /// The kind of search [default: anneal; nested on a small grid, or with --playout; tree with any flag of a tree search, or with --cluster]
    #[arg(long, value_name = "NAME")]
    pub method: Option<Method>,
    #[command(flatten)]
    pub position: PositionFlags,
    #[command(flatten)]
    pub search: SearchFlags,
    #[command(flatten)]
    pub cluster: ClusterFlags,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Method {
    /// Simulated annealing of whole games
    Anneal,
    /// Nested Monte Carlo search with a beam, move by move
    Nested,
    /// One tree search from the start
    Tree,
}

#[derive(clap::Args)]
#[command(after_help = help::SHOW)]
pub struct ShowArgs {
    #[command(flatten)]
    pub position: PositionFlags,
    #[command(flatten)]
    pub format: Format,
}

#[derive(clap::Args)]
#[command(after_help = help::PERFT)]
pub struct PerftArgs {
    #[command(flatten)]
    pub position: PositionFlags,
    /// The length of the sequences
    #[arg(value_parser = whole(0..=1000u32), allow_negative_numbers = true, help_heading = None)]
    pub depth: u32,
    #[command(flatten)]
    pub format: Format,
}

#[derive(clap::Args)]
#[command(after_help = help::DEVICES)]
pub struct DevicesArgs {
    /// Compare each GPU's playouts with the CPU's, bit for bit, and measure their speed
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub format: Format,
}

#[derive(clap::Args)]
#[command(after_help = help::COMPLETIONS)]
pub struct CompletionsArgs {
    /// The shell
    pub shell: clap_complete::Shell,
}
