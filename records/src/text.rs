//! Turning a file's bytes into text.

use std::borrow::Cow;
use std::collections::TryReserveError;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, CoderResult, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252,
};

/// The ways to read `bytes`, likeliest first, with plain line ends and spaces.
///
/// What a record says of its own encoding is often missing or wrong, so it is not asked. Moves are
/// ASCII in every encoding; the guess only decides which bytes of names and comments are brackets.
pub fn readings(bytes: &[u8]) -> impl Iterator<Item = Result<Cow<'_, str>, TryReserveError>> {
    let (first, certain) = likeliest(bytes);
    let others = [SHIFT_JIS, GBK, BIG5, WINDOWS_1252]
        .into_iter()
        .filter(move |&other| !certain && other != first);
    [first].into_iter().chain(others).map(|encoding| decode(bytes, encoding))
}

/// The best guess, and whether it is certain.
fn likeliest(bytes: &[u8]) -> (&'static Encoding, bool) {
    let zeros = |parity: usize| {
        bytes.iter().take(256).skip(parity).step_by(2).filter(|&&byte| byte == 0).count()
    };
    let many = bytes.len().min(256) / 4;
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        (marked, true)
    } else if zeros(0).max(zeros(1)) > many {
        (if zeros(1) > zeros(0) { UTF_16LE } else { UTF_16BE }, true)
    } else if str::from_utf8(bytes).is_ok() {
        (UTF_8, true)
    } else {
        let sample = &bytes[Encoding::ascii_valid_up_to(bytes).saturating_sub(16)..];
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample[..sample.len().min(1 << 16)], false);
        (detector.guess(None, Utf8Detection::Allow), false)
    }
}

/// Makes at most one copy, and fails if there is no memory for that.
fn decode<'a>(
    bytes: &'a [u8],
    encoding: &'static Encoding,
) -> Result<Cow<'a, str>, TryReserveError> {
    let is_tidy = |text: &&str| text.chars().all(|c| tidy(c) == Some(c));
    if let Some(text) = str::from_utf8(bytes).ok().filter(|_| encoding == UTF_8).filter(is_tidy) {
        return Ok(text.into());
    }
    let (mut text, mut piece) = (String::new(), String::with_capacity(1 << 14));
    let (mut decoder, mut rest, mut after_return) = (encoding.new_decoder(), bytes, false);
    loop {
        piece.clear();
        let (outcome, read, _) = decoder.decode_to_string(rest, &mut piece, true);
        if text.capacity() - text.len() < piece.len() {
            text.try_reserve_exact(piece.len() + rest.len().max(text.len() / 8))?;
        }
        for c in piece.chars() {
            text.extend(tidy(c).filter(|_| !(after_return && c == '\n')));
            after_return = c == '\r';
        }
        rest = &rest[read..];
        if outcome == CoderResult::InputEmpty {
            return Ok(text.into());
        }
    }
}

fn tidy(c: char) -> Option<char> {
    match c {
        // Files that were joined keep their byte-order marks, and old ones end with a Ctrl-Z.
        '\u{feff}' | '\u{1a}' | '\0' => None,
        '\r' => Some('\n'),
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    }
}

/// The lines that are not blank or `#` comments, trimmed, each with its offset.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(move |line| (offset_in(text, line), line))
}

/// Where `part`, a slice of `text`, starts.
pub fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr() as usize - text.as_ptr() as usize
}

/// The `#` comments, trimmed, each with its offset.
pub fn comments(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().map(str::trim).filter(|line| line.starts_with('#'));
    lines.map(move |line| (offset_in(text, line), line))
}
