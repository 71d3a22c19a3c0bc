//! Reading and writing whole files.

use std::fs::{self, File};
use std::io::{self, Read, Write};

use crate::MAX_BYTES;

/// The bytes of a record, up to just beyond the most that are allowed.
pub fn load(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}

/// Writes a file that must not be there yet, whole or not at all.
pub fn create(file: &str, text: &str) -> io::Result<()> {
    let written = File::create_new(file)?.write_all(text.as_bytes());
    written.inspect_err(|_| drop(fs::remove_file(file)))
}

/// Writes a file. One that is there stays until the new one is whole.
pub fn replace(file: &str, text: &str) -> io::Result<()> {
    let beside = format!("{file}.new");
    create(&beside, text)?;
    fs::rename(&beside, file).inspect_err(|_| drop(fs::remove_file(&beside)))
}
