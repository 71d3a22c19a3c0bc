//! The `pleach` program.

#![forbid(unsafe_code)]

mod args;
mod bench;
mod children;
mod commands;
#[cfg_attr(not(feature = "cuda"), path = "no_cuda.rs")]
mod cuda;
mod engine;
mod failure;
mod games;
mod gtp;
mod interrupt;
#[cfg_attr(not(feature = "mpi"), path = "no_job.rs")]
mod job;
mod line;
mod manners;
mod matches;
mod nested;
mod output;
mod play;
mod progress;
mod simulation;
mod thinker;
mod tree_file;

use std::process::ExitCode;

use clap::Parser;
use pleach_cli::{gtp_answer, gtp_command, quantity, records};

use crate::failure::Failure;

fn main() -> ExitCode {
    failure::report_panics();
    let outcome = job::run(|| match args::Args::try_parse() {
        Ok(args) => job::check(&args.command).and_then(|()| commands::run(args.command)),
        Err(error) => Failure::from_parser(&error),
    });
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
