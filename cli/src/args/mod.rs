//! The command line.

mod bench;
mod cluster;
mod commands;
mod engine;
mod help;
mod matches;
mod position;
mod search;
mod tree;
mod values;

pub use bench::{BenchArgs, Experiment};
pub use cluster::ClusterFlags;
pub use commands::{
    Args, Command, CompletionsArgs, DevicesArgs, Method, PerftArgs, SearchArgs, ShowArgs, SolveArgs,
};
pub use engine::{EngineFlags, GtpArgs, PlayArgs, Seat};
pub use matches::{MatchArgs, SideKind};
pub use position::PositionFlags;
pub use search::{Rule, SearchFlags, Simulation};
pub use tree::{TreeFlags, TreeFormat};
pub use values::{Switch, name_of};
