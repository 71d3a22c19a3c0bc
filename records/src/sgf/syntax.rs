//! The syntax of SGF.
//!
//! The SGF crates refuse a root node that lacks its semicolon, take a bare `]` in a name for its
//! end, and give no places with their errors. Real files need all three.

use super::{MAX_VALUE, MainLine, Property, is_positional, known_name};
use crate::notes::Notes;
use crate::text::offset_in;
use crate::{Problem, excerpt};

/// Servers nest one level for each move.
const MAX_NESTING: usize = 100_000;
const MAX_VALUES: usize = 100_000;

/// Whether `text` holds anything that starts like a game.
pub fn is_present(text: &str) -> bool {
    next_start(text, 0).is_some()
}

/// The games of a collection, each with what was skipped in it and round it.
pub fn games(text: &str) -> impl Iterator<Item = Result<(MainLine<'_>, Notes), Problem>> {
    let mut parser = Parser { text, at: 0, notes: Notes::default() };
    let mut start = Some(parser.skip_to_game());
    std::iter::from_fn(move || match start.take()? {
        Ok(false) => None,
        Err(problem) => Some(Err(problem)),
        Ok(true) => Some(parser.game().and_then(|line| {
            start = Some(Ok(parser.skip_to_game()?));
            Ok((line, std::mem::take(&mut parser.notes)))
        })),
    })
}

/// Where the next game starts. Brackets in prose, as in `(see [1])` or `(;)`, start none.
fn next_start(text: &str, from: usize) -> Option<usize> {
    text[from..].match_indices('(').map(|(index, _)| from + index).find(|&index| {
        let rest = text[index + 1..].trim_start();
        match rest.strip_prefix(';').map(str::trim_start) {
            // So close to the end, it may be a game that is cut short.
            Some(node) if node.len() < 16 => !node.starts_with(')'),
            Some(node) => node.starts_with([';', '(']) || starts_property(node),
            None => {
                let name = &rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()];
                let is_short = matches!(name.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z']);
                rest[name.len()..].starts_with('[') && (is_short || known_name(name).is_some())
            }
        }
    })
}

/// Whether a mark may be part of a rule or an ornament, which mail and forums put into a record.
fn is_filler(mark: char) -> bool {
    mark.is_ascii_punctuation() && !"[]();\\".contains(mark)
}

/// Whether a property that comes after `before` starts a node, and has a point for its value, though it is
/// neither a mark nor a text.
fn is_mistyped_move(before: &str, name: &str, value: &str) -> bool {
    let others =
        ["C", "N", "GC", "GN", "TR", "CR", "SQ", "MA", "SL", "TB", "TW", "DD", "VW", "M", "L"];
    matches!(value.as_bytes(), [b'a'..=b't', b'a'..=b't' | b'1'..=b'9'])
        && before.trim_end().ends_with(';')
        && !others.iter().any(|other| name.eq_ignore_ascii_case(other))
}

fn starts_property(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    rest.len() < text.len() && rest.trim_start().starts_with('[')
}

/// Where `text` ends with the start of a property that bears on the game, as in `;B[dd`, if it does, and its name.
fn swallowed_property(text: &str) -> Option<(usize, &'static str)> {
    let (before, value) = text.rsplit_once('[')?;
    let start = before.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len();
    let plain = value.len() <= 12
        && value.chars().all(|c| c.is_ascii_alphanumeric() || ":.,-/".contains(c));
    known_name(&before[start..])
        .filter(|name| plain && (is_positional(name) || ["RU", "KO"].contains(name)))
        .map(|name| (start, name))
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    notes: Notes,
}

impl<'a> Parser<'a> {
    fn error(offset: usize, cause: impl std::fmt::Display) -> Problem {
        Problem { syntax: true, ..Problem::at(offset, cause) }
    }

    /// Skips white space, and returns what follows.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    /// Moves to the next game, if there is one. Moves or stones outside a game show that a bracket is amiss.
    fn skip_to_game(&mut self) -> Result<bool, Problem> {
        let start = next_start(self.text, self.at);
        let skipped = &self.text[self.at..start.unwrap_or(self.text.len())];
        for (bracket, _) in skipped.match_indices('[') {
            let name = skipped[..bracket].trim_end_matches(|c: char| c.is_ascii_alphabetic()).len();
            if known_name(&skipped[name..bracket]).is_some_and(is_positional) {
                let cause = "this property is outside any game: a bracket is missing or extra";
                return Err(Self::error(self.at + name, cause));
            }
        }
        // GGF may have a count before each game.
        if skipped.contains(|c: char| !c.is_whitespace() && !c.is_ascii_digit()) {
            let skipped = skipped.trim_start();
            self.notes.add(Problem::skipped(offset_in(self.text, skipped), skipped));
        }
        self.at += skipped.len();
        Ok(start.is_some())
    }

    fn game(&mut self) -> Result<MainLine<'a>, Problem> {
        let (mut line, mut depth, mut on_main_line) = (Vec::new(), 0, true);
        loop {
            let rest = self.rest();
            match rest.chars().next() {
                None => {
                    return Err(Self::error(
                        self.at,
                        "the file ends before the game's last ')': it is cut short",
                    ));
                }
                Some('(') if depth == MAX_NESTING => {
                    return Err(Problem::at(
                        self.at,
                        format!("variations nest deeper than the limit of {MAX_NESTING}"),
                    ));
                }
                Some('(') => depth += 1,
                Some(')') => {
                    (depth, on_main_line) = (depth - 1, false);
                    // Only other variations may follow one.
                    let after = rest[1..].trim_start();
                    if depth > 0 && (after.starts_with(';') || starts_property(after)) {
                        self.notes.add(Problem::skipped(offset_in(self.text, after), after));
                    }
                }
                Some(';') => (),
                Some(letter) if letter.is_ascii_alphabetic() => {
                    self.property(Some(&mut line).filter(|_| on_main_line))?;
                    continue;
                }
                Some(mark) if is_filler(mark) => {
                    let filler = &rest[..rest.len() - rest.trim_start_matches(is_filler).len()];
                    self.notes.add(Problem::skipped(self.at, filler));
                    self.at += filler.len();
                    continue;
                }
                Some(_) => {
                    return Err(Self::error(
                        self.at,
                        format!("'{}' is not a property", excerpt(rest)),
                    ));
                }
            }
            self.at += 1;
            if depth == 0 {
                return Ok(MainLine(line));
            }
        }
    }

    fn property(&mut self, mut line: Option<&mut Vec<Property<'a>>>) -> Result<(), Problem> {
        let (start, rest) = (self.at, self.rest());
        let written = &rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()];
        let name = known_name(written);
        self.at += written.len();
        if !self.rest().starts_with('[') {
            let cut = if self.rest().is_empty() { ": the file is cut short" } else { "" };
            return Err(Self::error(
                start,
                format!("'{}' has no value in brackets{cut}", excerpt(written)),
            ));
        }
        let mut offset = start;
        while self.rest().starts_with('[') {
            let value = self.value(written, name.is_some_and(is_positional))?.trim();
            if name.is_none()
                && line.is_some()
                && is_mistyped_move(&self.text[..start], written, value)
            {
                self.notes.add(Problem::skipped(start, &self.text[start..self.at]));
            }
            if let (Some(name), Some(line)) = (name, &mut line) {
                if line.len() == MAX_VALUES {
                    return Err(Problem::at(
                        offset,
                        format!(
                            "the game is longer than the limit of {MAX_VALUES} moves and stones"
                        ),
                    ));
                }
                if value.len() > MAX_VALUE && is_positional(name) {
                    return Err(Property { name, value, offset }.problem("the value is too long"));
                }
                line.push(Property {
                    name,
                    value: &value[..value.floor_char_boundary(MAX_VALUE)],
                    offset,
                });
            }
            self.rest();
            offset = self.at;
        }
        Ok(())
    }

    /// Reads the value of the property that is `written` so, from its opening bracket. In text, a `]` that
    /// no SGF follows belongs to the text.
    fn value(&mut self, written: &str, positional: bool) -> Result<&'a str, Problem> {
        let (start, mut escaped, mut bare) = (self.at + 1, false, None);
        for (index, byte) in
            self.text[start..].bytes().enumerate().map(|(index, byte)| (start + index, byte))
        {
            if !escaped && byte == b']' {
                let after = self.text[index + 1..].trim_start();
                // Filler on a line of its own does not keep a value open.
                let is_apart = self.text[index + 1..self.text.len() - after.len()].contains('\n');
                let after =
                    if is_apart { after.trim_start_matches(is_filler).trim_start() } else { after };
                if positional
                    || after.is_empty()
                    || after.starts_with(['[', ';', '(', ')'])
                    || starts_property(after)
                {
                    let value = &self.text[start..index];
                    self.check_for_a_lost_bracket(
                        written,
                        value,
                        after,
                        positional || bare.is_some(),
                    )?;
                    if let Some(bare) = bare {
                        self.notes.add(Problem::at(bare, "this ']' is taken for text"));
                    }
                    self.at = index + 1;
                    return Ok(value);
                }
                bare = bare.or(Some(index));
            }
            escaped = !escaped && byte == b'\\';
        }
        Err(Self::error(self.at, "this '[' is never closed: the file is cut short"))
    }

    /// A `value` that ends like a property, as in `;B[dd`, has lost its own `]`, or else it is text that
    /// speaks of a move: SGF needs no escape for a `[`. It is taken for text unless the value is `strict`,
    /// or the property would fit the game that goes on `after` it.
    fn check_for_a_lost_bracket(
        &mut self,
        written: &str,
        value: &str,
        after: &str,
        strict: bool,
    ) -> Result<(), Problem> {
        let Some((inner, name)) = swallowed_property(value) else { return Ok(()) };
        let offset = offset_in(self.text, value) + inner;
        let is_comment =
            ["C", "GC", "N", "Comment"].iter().any(|name| written.eq_ignore_ascii_case(name));
        let is_text = match (matches!(name, "B" | "W"), value[..inner].trim_end().ends_with(';')) {
            (true, true) => {
                let next = after.trim_start_matches([';', ' ', '\n']).split('[').next();
                is_comment && next.and_then(known_name) == Some(name)
            }
            (is_move, starts_a_node) => !starts_a_node && (is_move || is_comment),
        };
        if strict || !is_text {
            return Err(Self::error(offset, "the value before this property lacks its ']'"));
        }
        let cause =
            format!("'{}]' is taken for part of the text before it", excerpt(&value[inner..]));
        self.notes.add(Problem::at(offset, cause));
        Ok(())
    }
}
