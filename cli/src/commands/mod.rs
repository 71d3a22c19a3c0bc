//! The commands, one to a file.

mod bench;
mod completions;
pub mod devices;
mod matches;
mod perft;
mod search;
pub mod show;
mod solve;

use crate::args::Command;
use crate::failure::Failure;
use crate::games::run_on;

pub fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Search(args) => run_on(&args.position, &args),
        Command::Show(args) => run_on(&args.position, &args),
        Command::Perft(args) => run_on(&args.position, &args),
        Command::Solve(args) => solve::run(&args),
        Command::Play(args) => {
            args.position.leave_input_alone().and_then(|()| run_on(&args.position, &args))
        }
        Command::Gtp(args) => crate::gtp::run(&args),
        Command::Match(args) => run_on(&args.position, &*args),
        Command::Bench(args) => run_on(&args.position, &args),
        Command::Devices(args) => devices::run(&args),
        Command::Completions(args) => completions::run(&args),
    }
}
