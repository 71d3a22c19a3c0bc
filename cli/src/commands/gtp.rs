//! `pleach gtp`.

use std::io::{self, BufReader};

use pleach::Limits;
use pleach_engines::gtp::Server;

use crate::args::GtpArgs;
use crate::failure::Failure;
use crate::set_up::set_up;
use crate::{backend, output};

pub fn run(args: &GtpArgs) -> Result<(), Failure> {
    args.position.leave_input_alone()?;
    if args.ponder && !args.engine.keep_tree.is_on() {
        return Err(Failure::input("--ponder is of no use with --keep-tree off"));
    }
    let limits = args.search.playouts.into_iter().fold(Limits::new(), Limits::playouts);
    let player = backend::player(&args.search, &args.engine, args.position.seed);
    let server = Server::new(set_up(&args.position)?.board, player)
        .setup(args.position.setup())
        .limits(args.search.time.into_iter().fold(limits, Limits::time))
        .ponder(args.ponder)
        .lag(args.lag)
        .version(&args.report_version)
        .notes(output::note);
    Ok(server.serve(BufReader::new(io::stdin()), io::stdout())?)
}
