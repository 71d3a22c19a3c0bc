//! What a reader has guessed or skipped.

use super::Problem;

/// No more are spelt out.
const MOST: usize = 4;

/// Remarks on a record that was read all the same.
#[derive(Default)]
pub struct Notes {
    first: Vec<Problem>,
    more: usize,
}

impl Notes {
    pub fn add(&mut self, note: Problem) {
        // The same guess at several places is told once.
        if self.first.len() < MOST && self.first.iter().all(|other| other.cause != note.cause) {
            self.first.push(note);
        } else {
            self.more += 1;
        }
    }

    pub fn append(&mut self, other: Notes) {
        other.first.into_iter().for_each(|note| self.add(note));
        self.more += other.more;
    }

    /// All of them on one line, with their places in `text`; `None` if there are none.
    pub fn describe(self, text: &str) -> Option<String> {
        let more = (self.more > 0).then(|| format!("and {} more", self.more));
        let notes: Vec<_> =
            self.first.into_iter().map(|note| note.describe(text)).chain(more).collect();
        (!notes.is_empty()).then(|| notes.join("; "))
    }
}
