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
mod line;
mod manners;
mod matches;
mod output;
mod play;
mod progress;
mod thinker;

use std::process::ExitCode;

use clap::Parser;
use pleach_cli::{gtp_answer, gtp_command, quantity, records};

use crate::failure::Failure;

fn main() -> ExitCode {
    failure::report_panics();
    let outcome = match args::Args::try_parse() {
        Ok(args) => commands::run(args.command),
        Err(error) => Failure::from_parser(&error),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
