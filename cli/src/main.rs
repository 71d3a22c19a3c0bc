//! The `pleach` program.

#![forbid(unsafe_code)]

mod args;
mod backend;
mod bench;
mod commands;
mod failure;
mod interrupt;
#[cfg_attr(not(feature = "mpi"), path = "no_job.rs")]
mod job;
mod output;
mod play;
mod progress;
mod quantity;
mod set_up;
mod signals;
mod simulation;
mod tree_file;

use std::process::ExitCode;

use clap::Parser;

use crate::failure::Failure;

fn main() -> ExitCode {
    failure::report_panics();
    let outcome = job::run(|| match args::Args::try_parse() {
        Ok(args) => job::check(&args.command).and_then(|()| commands::run(args.command)),
        Err(error) => Failure::from_parser(&error),
    });
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
