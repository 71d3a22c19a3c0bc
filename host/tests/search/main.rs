//! The search on a host. The tests are one program, so that each game and policy is compiled once.

mod any_game;
mod batches;
mod clock;
mod cluster;
mod keeping;
mod learning;
mod matches;
mod memory;
mod nested;
mod only_move;
mod panics;
mod problems;
mod rewards;
mod schedulers;
mod self_play;
mod stopping;
mod threads;
mod walk;
