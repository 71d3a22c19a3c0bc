//! Reading another program's answers in the Go Text Protocol.

use std::io::{BufRead, Read};

/// The most that one answer may take, with any blank lines before it.
pub const MAX_BYTES: u64 = 1 << 16;

/// One answer, without its mark and its number.
#[derive(Debug, PartialEq)]
pub enum Answer {
    /// It began with `=`.
    Success(String),
    /// It began with `?`.
    Refusal(String),
}

/// Why no answer could be read.
#[derive(Debug, PartialEq)]
pub enum Broken {
    /// The output ended first.
    Ended,
    /// This line came where an answer should begin.
    NotGtp(String),
    /// It went on beyond [`MAX_BYTES`].
    TooLong,
}

/// Reads up to the blank line that ends an answer.
pub fn read(input: &mut impl BufRead) -> Result<Answer, Broken> {
    let (mut input, mut text) = (input.take(MAX_BYTES), String::new());
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line).is_err() || !line.ends_with(b"\n") {
            return Err(if input.limit() == 0 { Broken::TooLong } else { Broken::Ended });
        }
        let line = String::from_utf8_lossy(&line);
        match (line.trim(), text.is_empty()) {
            ("", true) => (),
            ("", false) => break,
            (line, true) if !line.starts_with(['=', '?']) => {
                return Err(Broken::NotGtp(line.into()));
            }
            (line, _) => text.extend([line, "\n"]),
        }
    }
    let rest = text[1..].trim_start_matches(|c: char| c.is_ascii_digit()).trim().into();
    Ok(if text.starts_with('=') { Answer::Success(rest) } else { Answer::Refusal(rest) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_are_read_one_by_one_in_any_spelling() {
        let mut input =
            &b"= D4\n\n\r\n=12 two\r\nlines \r\n\r\n=\n\n?7 illegal move\n\n= \xff\n\n= cut\n"[..];
        let success = |text: &str| Ok(Answer::Success(text.into()));
        for expected in [
            success("D4"),
            success("two\nlines"),
            success(""),
            Ok(Answer::Refusal("illegal move".into())),
            success("\u{fffd}"),
            Err(Broken::Ended),
        ] {
            assert_eq!(read(&mut input), expected);
        }
        assert_eq!(read(&mut &b"Welcome!\n= D4\n\n"[..]), Err(Broken::NotGtp("Welcome!".into())));
        for endless in [b'=', b'\n'] {
            let mut input = std::io::BufReader::new(std::io::repeat(endless));
            assert_eq!(read(&mut input), Err(Broken::TooLong));
        }
    }
}
