//! What can go wrong in an engine.

use std::{fmt, io};

use pleach::{Cause, TreeError};

use crate::kinds::{Api, PolicyKind};

/// Why an engine could not do what it was asked.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A position, an option or the spelling of a move will not do, for this reason.
    Invalid(String),
    /// A move cannot be played, for this reason.
    IllegalMove(String),
    /// The swap was played in a game of Hex that does not have that rule.
    NoSwapRule,
    /// An option was given to a policy that has no use for it.
    NotTaken {
        /// Its name as a flag, such as `prior-weight`.
        option: &'static str,
        /// The policies that take it.
        takers: &'static [PolicyKind],
    },
    /// A record could not be read.
    Record(pleach_records::Error),
    /// The search could not be built or finished.
    Search(pleach::Error),
    /// A GPU was asked for, and the feature for it is off.
    NoGpuSupport(Api),
    /// The answers of a GTP engine could not be written.
    Output(io::Error),
    /// Something else failed, such as a GPU.
    Other(Cause),
}

impl Error {
    pub(crate) fn invalid(cause: impl fmt::Display) -> Error {
        Error::Invalid(cause.to_string())
    }

    pub(crate) fn illegal(cause: impl fmt::Display) -> Error {
        Error::IllegalMove(cause.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Invalid(cause) | Error::IllegalMove(cause) => f.write_str(cause),
            Error::NoSwapRule => pleach_games::hex::Error::NoSwapRule.fmt(f),
            Error::NotTaken { option, takers: [only] } => {
                write!(f, "{option} is only for the policy {only}")
            }
            Error::NotTaken { option, takers } => {
                let names: Vec<_> = takers.iter().map(|taker| taker.name()).collect();
                write!(f, "{option} is only for the policies {}", names.join(" and "))
            }
            Error::Record(error) => error.fmt(f),
            Error::Search(error) => error.fmt(f),
            Error::NoGpuSupport(api) => {
                let title = if *api == Api::Cuda { "CUDA" } else { api.name() };
                write!(
                    f,
                    "this build has no {title} support: build or install pleach with --features {api}"
                )
            }
            Error::Output(error) => write!(f, "cannot write the output: {error}"),
            Error::Other(cause) => cause.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<pleach::Error> for Error {
    fn from(error: pleach::Error) -> Error {
        match error {
            pleach::Error::Tree(TreeError::IllegalMove { .. }) => Error::illegal(error),
            _ => Error::Search(error),
        }
    }
}

impl From<pleach_records::Error> for Error {
    fn from(error: pleach_records::Error) -> Error {
        Error::Record(error)
    }
}
