//! Reading a controller's commands. The fuzz targets compile this folder alone, so it uses nothing else of the crate.

mod analysis;
mod arguments;
mod command;
pub mod lines;

pub use command::{Command, Filter, Purpose, Request};
pub use lines::{names, parse, read_line};
