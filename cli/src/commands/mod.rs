//! The commands, one to a file.

mod bench;
mod completions;
mod devices;
mod gtp;
mod matches;
mod perft;
mod search;
mod show;
mod solve;

use crate::args::Command;
use crate::failure::Failure;
use crate::play;

pub fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Search(args) => search::run(&args),
        Command::Show(args) => show::run(&args),
        Command::Perft(args) => perft::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Play(args) => play::run(&args),
        Command::Gtp(args) => gtp::run(&args),
        Command::Match(args) => matches::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Devices(args) => devices::run(&args),
        Command::Completions(args) => completions::run(&args),
    }
}
