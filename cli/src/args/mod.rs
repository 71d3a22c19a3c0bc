//! The command line.

mod bench;
mod building;
mod cluster;
mod engine;
mod help;
mod matches;
mod position;
mod search;
mod tree;
mod tuning;

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use clap::{Parser, Subcommand};

pub use bench::{BenchArgs, Experiment};
pub use building::SearchBuilder;
pub use cluster::ClusterFlags;
pub use engine::{GtpArgs, PlayArgs, Seat};
pub use matches::{MatchArgs, Side, SideKind};
pub use position::{GameName, PositionFlags};
pub use search::{PlayoutKind, PolicyName, Rule, SearchFlags, Switch};
pub use tree::{TreeFlags, TreeFormat};
pub use tuning::Tuning;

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
    pub fn on_cluster(&self) -> Option<(GameName, &SearchFlags, &ClusterFlags)> {
        match self {
            Command::Search(args) => Some((args.position.game, &args.search, &args.cluster)),
            Command::Solve(args) => Some((args.position.game, &args.search, &args.cluster)),
            Command::Gtp(args) => Some((args.position.game, &args.search, &args.cluster)),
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
    /// The rows of the table of moves; JSON always has all
    #[arg(long, value_name = "N", default_value_t = 10, help_heading = "Output")]
    #[arg(value_parser = whole(0..=u32::MAX), allow_hyphen_values = true)]
    pub candidates: u32,
    #[command(flatten)]
    pub tree: TreeFlags,
    #[command(flatten)]
    pub format: Format,
}

#[derive(clap::Args)]
#[command(after_help = help::SOLVE)]
pub struct SolveArgs {
    /// The kind of search [default: nested; tree with any flag of a tree search, or under MPI]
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

/// The name of a value on the command line.
pub fn name_of(value: impl clap::ValueEnum) -> String {
    value.to_possible_value().map_or(String::new(), |value| value.get_name().into())
}

#[derive(clap::Args)]
pub struct Format {
    /// Print one JSON object
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

/// A reader of whole numbers whose error names the range.
fn whole<T>(range: RangeInclusive<T>) -> impl Fn(&str) -> Result<T, String> + Clone
where
    T: FromStr + PartialOrd + Display + Clone,
{
    move |text| {
        let value = text.trim().parse().ok().filter(|value| range.contains(value));
        value.ok_or_else(|| match (range.start(), range.end()) {
            (only, last) if only == last => format!("give {only}"),
            (first, last) => format!("give a whole number from {first} to {last}"),
        })
    }
}

/// Reads a finite number that is not negative.
fn non_negative(text: &str) -> Result<f32, String> {
    let value = text.trim().parse().ok().filter(|value: &f32| value.is_finite() && *value >= 0.0);
    value.ok_or_else(|| "give a finite number, 0 or more".into())
}
