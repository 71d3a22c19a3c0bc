//! Learned priors, inferior cells and virtual connections, after Shih-Chieh Huang, Broderick Arneson, Ryan
//! Hayward, Martin Müller and Jakub Pawlewicz, *MoHex 2.0: A Pattern-Based MCTS Hex Player*.

mod connections;
mod distances;
mod expert;
mod graph;
mod inferior;
mod ledger;
mod outlook;
pub mod priors;
mod sheet;
mod study;
#[cfg(test)]
mod tests;

pub use expert::Expert;
