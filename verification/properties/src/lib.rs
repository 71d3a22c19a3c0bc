//! Properties that must hold whatever bytes they are given. Each is a fuzz target in `fuzz/`, and a
//! seeded test here. A property panics if it does not hold.

mod distinct;
mod gtp;
mod hex;
mod interleavings;
mod keeping;
mod merging;
mod minimax;
mod problems;
mod readers;
mod records;

// These readers are compiled from their own files, so that fuzzing need not build every game's search.
#[path = "../../../engines/src/gtp/answer.rs"]
mod gtp_answer;
#[expect(dead_code, unused_imports, reason = "commands are only read here")]
#[path = "../../../engines/src/gtp/reading/mod.rs"]
mod gtp_reading;
#[path = "../../../cli/src/quantity.rs"]
mod quantity;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
#[doc = include_str!("../../../docs/forest.md")]
#[doc = include_str!("../../../docs/problems.md")]
struct Guide;

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

pub use distinct::distinct;
pub use gtp::gtp;
pub use hex::hex;
pub use interleavings::interleavings;
pub use keeping::keeping;
pub use merging::merging;
pub use minimax::minimax;
pub use problems::problems;
pub use readers::readers;
pub use records::{go_records, records};

use arbitrary::Unstructured;

/// Bytes as a source of choices. Once they run out, every choice is the least.
struct Choices<'a>(Unstructured<'a>);

impl<'a> Choices<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Choices(Unstructured::new(bytes))
    }

    fn among<T: arbitrary::unstructured::Int>(&mut self, range: std::ops::RangeInclusive<T>) -> T {
        let least = *range.start();
        self.0.int_in_range(range).unwrap_or(least)
    }

    fn yes(&mut self) -> bool {
        self.among(0..=1u8) == 1
    }

    fn remain(&self) -> bool {
        !self.0.is_empty()
    }
}
