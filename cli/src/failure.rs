//! How the program fails: in one or two lines, and with the right exit status.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::process::ExitCode;

use clap::error::ErrorKind;

use pleach::Cause;
use pleach_engines::matches::end_programs_and_exit;
use pleach_engines::{Error, tame};

#[derive(Debug)]
pub enum Failure {
    /// Bad flags or input: status 2.
    Input(String),
    /// Anything else: status 1.
    System(String),
    /// Whoever read the output has left, which needs no comment.
    ClosedPipe,
}

impl Failure {
    pub fn input(cause: impl Display) -> Failure {
        Failure::Input(cause.to_string())
    }

    /// Prints help or the version if that is what `error` holds, and otherwise shortens it.
    pub fn from_parser(error: &clap::Error) -> Result<(), Failure> {
        if !error.use_stderr() {
            return Ok(error.print()?);
        } else if error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
            error.exit();
        }
        Err(Failure::Input(shorten(error)))
    }

    /// The same failure, said of `subject`.
    pub fn of(self, subject: &str) -> Failure {
        match self {
            Failure::Input(cause) => Failure::Input(format!("{subject}: {cause}")),
            Failure::System(cause) => Failure::System(format!("{subject}: {cause}")),
            Failure::ClosedPipe => self,
        }
    }

    pub fn report(self) -> ExitCode {
        let (cause, status) = match self {
            Failure::Input(cause) => (cause, 2),
            Failure::System(cause) => (cause, 1),
            Failure::ClosedPipe => return ExitCode::SUCCESS,
        };
        print_error(&cause);
        ExitCode::from(status)
    }
}

/// The parser's message on one line, without its advice on usage.
pub fn shorten(error: &clap::Error) -> String {
    let text = error.to_string();
    let paragraphs = text.trim_start_matches("error: ").split("\n\n");
    let words = paragraphs
        .take_while(|text| !text.starts_with("Usage:") && !text.starts_with("For more"))
        .map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "));
    words.collect::<Vec<_>>().join("; ")
}

fn print_error(cause: &str) {
    // In one write, so that the lines of several ranks do not mix.
    io::stderr().write_all(format!("error: {}\n", tame(cause)).as_bytes()).ok();
}

/// Turns a panic on any thread into one line and status 1.
pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map_or(String::new(), |place| format!(" at {place}"));
        print_error(&format!("a bug in pleach{place}: {}", panic.payload_as_str().unwrap_or("")));
        end_programs_and_exit(1);
    }));
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::System(format!("cannot write the output: {error}")),
        }
    }
}

impl From<pleach::Error> for Failure {
    fn from(error: pleach::Error) -> Failure {
        use pleach::Error::{
            HybridAlone, InstructionSet, Match, MemoryTooLarge, NoTraces, NotOnDevice, NotTaken,
            Threads, Tree, Unsuited,
        };
        use pleach::TreeError::{NoMoveNumbers, NothingToProve, OutOfRange, PoolTooSmall};
        match error {
            Threads(_)
            | MemoryTooLarge { .. }
            | InstructionSet(_)
            | NotOnDevice(_)
            | Unsuited(_)
            | NoTraces(_) => Failure::input(error),
            Match(cause) => cause.into(),
            HybridAlone => Failure::input("--hybrid needs --device cuda or --device wgpu"),
            NotTaken { .. } => Failure::Input(format!("--{error}")),
            Tree(OutOfRange { .. } | PoolTooSmall { .. } | NothingToProve | NoMoveNumbers) => {
                Failure::input(error)
            }
            _ => Failure::System(error.to_string()),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        match error {
            Error::Invalid(_)
            | Error::IllegalMove(_)
            | Error::Record(_)
            | Error::NoGpuSupport(_) => Failure::input(error),
            Error::NoSwapRule => Failure::Input(format!("{error}; add --swap")),
            Error::NotTaken { option, takers: [only] } => {
                Failure::Input(format!("--{option} is only for --policy {only}"))
            }
            Error::NotTaken { .. } => Failure::Input(format!("--{error}")),
            Error::Search(error) => error.into(),
            Error::Output(error) => error.into(),
            Error::Other(cause) => cause.into(),
            _ => Failure::System(error.to_string()),
        }
    }
}

/// A failure that has passed through one of the libraries is the same when it comes back.
impl From<Cause> for Failure {
    fn from(cause: Cause) -> Failure {
        match cause.downcast::<Failure>().map_err(|cause| cause.downcast::<Error>()) {
            Ok(failure) => *failure,
            Err(Ok(error)) => (*error).into(),
            Err(Err(cause)) => Failure::System(cause.to_string()),
        }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Input(cause) | Failure::System(cause) => f.write_str(cause),
            Failure::ClosedPipe => f.write_str("the output is closed"),
        }
    }
}

impl std::error::Error for Failure {}
