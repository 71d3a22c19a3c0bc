//! `pleach._native`, which the Python files beside it wrap. Those check the arguments and convert the arrays; this side
//! calls the libraries, and releases the interpreter's lock while they work.

mod board;
mod columns;
mod engine;
mod errors;
mod forest;
mod game_search;
mod hidden_search;
mod kept;
mod object_search;
mod planner;
mod pulse;
mod reports;
mod self_play;
mod sole;
mod spoken;
mod trees;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        board::Board,
        engine::{Engine, Player, solve},
        forest::Forest,
        game_search::GameSearch,
        planner::Planner,
        self_play::SelfPlay,
        trees::Cache,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const MAX_RECORD_BYTES: usize = pleach_engines::records::MAX_BYTES;
}
