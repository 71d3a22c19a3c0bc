//! The flags that ask for the tree itself.

use std::path::PathBuf;

use super::values::whole;
use crate::quantity;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct TreeFlags {
    /// Write the tree to this file, as JSON (.json) or for Graphviz (.dot, .gv); - prints it instead of the report
    #[arg(long, value_name = "FILE")]
    pub tree: Option<PathBuf>,
    /// The tree's format [default: by the file's name; for -, json]
    #[arg(long, value_name = "FORMAT", requires = "tree")]
    pub tree_format: Option<TreeFormat>,
    /// Leave out the nodes that are more moves than this from the root
    #[arg(long, value_name = "N", requires = "tree")]
    #[arg(value_parser = whole(0..=u32::MAX), allow_hyphen_values = true)]
    pub tree_depth: Option<u32>,
    /// Leave out the nodes with fewer visits [default: 1 with --tree-depth, or else a 200th of the root's]
    #[arg(long, value_name = "N", requires = "tree")]
    #[arg(value_parser = quantity::count, allow_hyphen_values = true)]
    pub tree_visits: Option<u64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum TreeFormat {
    Json,
    #[value(alias = "gv")]
    Dot,
}
