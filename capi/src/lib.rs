//! The C library. `include/pleach.h` is made from these sources, and its first comment holds what every
//! function asks of its caller.

#![expect(clippy::missing_safety_doc, reason = "the header's first comment serves all functions")]

mod batch;
mod engine;
mod game;
mod memory;
mod options;
mod pointers;
mod reading;
mod status;
mod tree;

pub use batch::*;
pub use game::{PLEACH_CHANCE, PLEACH_MAX_PLAYERS, PLEACH_OVER, PleachGame};
pub use options::*;
pub use reading::*;
pub use status::{PleachStatus, pleach_last_error};
pub use tree::*;
