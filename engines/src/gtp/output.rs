//! Where answers and notes go.

use std::io::Write;

use crate::error::Error;

/// Hears of a file, and of a guess or a fault in it.
pub type Notes = dyn FnMut(&str, &str) + Send;

pub struct Output<'a> {
    pub answers: &'a mut dyn Write,
    pub notes: &'a mut Notes,
}

impl Output<'_> {
    pub fn write(&mut self, text: &str) -> Result<(), Error> {
        self.answers
            .write_all(text.as_bytes())
            .and_then(|()| self.answers.flush())
            .map_err(Error::Output)
    }
}
