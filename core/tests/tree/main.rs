//! The tree. The tests are one program, so that each game and policy is compiled once.

mod checker;
mod counts;
mod distinct;
mod evaluators;
mod examining;
mod formulas;
mod games;
mod keeping;
mod knowledge;
mod minimax;
mod packets;
mod progress;
mod shortlists;
mod singles;
mod solver;
mod stages;
mod textbook;
mod unknown_range;

/// For the tests to which its size does not matter. A search is compiled again for each size.
const SCRATCH: pleach_core::Inline<64, 2048, 320, 256> = pleach_core::Inline;
