//! The flags of the commands that play whole games against others.

use std::time::Duration;

use clap::ValueEnum;

use super::cluster::ClusterFlags;
use super::help;
use super::position::PositionFlags;
use super::search::SearchFlags;
use super::values::{Switch, fraction};
use crate::quantity;

#[derive(clap::Args)]
#[command(next_help_heading = "Engine")]
pub struct EngineFlags {
    /// Whether what was searched for one move is kept for the next
    #[arg(long, value_name = "SWITCH", default_value = "on")]
    pub keep_tree: Switch,
    /// Resign when the best move's value is under this; 0 never resigns [default: Go 0.05, others 0]
    #[arg(long, value_name = "VALUE", value_parser = fraction, allow_hyphen_values = true)]
    pub resign: Option<f32>,
}

#[derive(clap::Args)]
#[command(after_help = help::GTP)]
pub struct GtpArgs {
    #[command(flatten)]
    pub engine: EngineFlags,
    /// Search while the opponent thinks
    #[arg(long)]
    pub ponder: bool,
    /// What a move costs on the clock beyond the search, such as the network's round trip
    #[arg(long, value_name = "T", default_value = "50ms")]
    #[arg(value_parser = quantity::time, allow_hyphen_values = true)]
    pub lag: Duration,
    /// The answer to 'version'. Lizzie wants 0.17
    #[arg(long, value_name = "TEXT", default_value = env!("CARGO_PKG_VERSION"))]
    pub report_version: String,
    #[command(flatten)]
    pub position: PositionFlags,
    #[command(flatten)]
    pub search: SearchFlags,
    #[command(flatten)]
    pub cluster: ClusterFlags,
}

#[derive(clap::Args)]
#[command(after_help = help::PLAY)]
pub struct PlayArgs {
    /// The side that you play [default: the one to move]
    #[arg(long = "as", value_name = "SIDE", ignore_case = true, help_heading = "Player")]
    pub seat: Option<Seat>,
    /// Your name in a saved record [default: the one in --position, or Player]
    #[arg(long, value_name = "TEXT", help_heading = "Player")]
    pub name: Option<String>,
    #[command(flatten)]
    pub engine: EngineFlags,
    #[command(flatten)]
    pub position: PositionFlags,
    #[command(flatten)]
    pub search: SearchFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Seat {
    #[value(alias = "b")]
    Black,
    #[value(alias = "w")]
    White,
    Both,
}
