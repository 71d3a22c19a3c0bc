//! The readers of the `pleach` program. They are a library only so that they can be tested and
//! fuzzed: use the `pleach` crate instead.

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod gtp_answer;
#[doc(hidden)]
pub mod gtp_command;
#[doc(hidden)]
pub mod quantity;
#[doc(hidden)]
pub mod records;
