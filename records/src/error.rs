//! What can be wrong with a record.

use std::fmt::{self, Display};

/// Why a record could not be read. Its text names the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) String);

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// What is wrong with a record, and where.
pub struct Problem {
    /// A byte offset into the text.
    pub(crate) offset: Option<usize>,
    pub(crate) cause: String,
    /// Whether brackets are amiss, which another encoding might mend.
    pub(crate) syntax: bool,
}

impl Problem {
    pub(crate) fn new(cause: impl Display) -> Problem {
        Problem { offset: None, cause: cause.to_string(), syntax: false }
    }

    pub(crate) fn at(offset: usize, cause: impl Display) -> Problem {
        Problem { offset: Some(offset), ..Problem::new(cause) }
    }

    pub(crate) fn skipped(offset: usize, text: &str) -> Problem {
        Problem::at(offset, format!("skipped '{}'", excerpt(text.lines().next().unwrap_or(text))))
    }

    pub(crate) fn describe(self, text: &str) -> String {
        let Some(before) = self.offset.map(|offset| &text[..offset]) else { return self.cause };
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        format!("line {}, column {column}: {}", before.matches('\n').count() + 1, self.cause)
    }
}

/// The start of some of the user's text, short enough for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(24) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}
