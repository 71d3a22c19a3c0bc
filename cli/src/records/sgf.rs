//! The syntax of SGF, which GGF shares: the main line of each game, as a list of properties.
//!
//! The SGF crates refuse a root node that lacks its semicolon, take a bare `]` in a name for its
//! end, and give no places with their errors. Real files need all three.

use super::{Problem, excerpt};

/// Servers nest one level for each move.
const MAX_NESTING: usize = 100_000;
const MAX_VALUES: usize = 100_000;

/// The properties that bear on a position, with their long names of FF[3]. A bracket never belongs
/// to their values.
const POSITIONAL: &[(&str, &str)] = &[
    ("B", "Black"),
    ("W", "White"),
    ("AB", "AddBlack"),
    ("AW", "AddWhite"),
    ("AE", "AddEmpty"),
    ("PL", "PLayer"),
    ("SZ", "SiZe"),
    ("KM", "KoMi"),
    ("HA", "HAndicap"),
    ("GM", "GaMe"),
    ("BO", "BOard"),
];

/// The properties that tell whose habits a record has, and who played.
const TELLING: &[&str] = &["AP", "EV", "SO", "TY", "PB", "PW"];

/// One value of a property.
#[derive(Clone, Copy)]
pub struct Property<'a> {
    pub name: &'static str,
    /// Trimmed, with its escapes left in.
    pub value: &'a str,
    pub offset: usize,
}

impl Property<'_> {
    pub fn problem(&self, cause: impl std::fmt::Display) -> Problem {
        Problem::at(self.offset, format!("{}[{}]: {cause}", self.name, excerpt(self.value)))
    }

    /// Whether the value holds `word`, which is in lower case.
    pub fn mentions(&self, word: &str) -> bool {
        self.value.to_ascii_lowercase().contains(word)
    }
}

/// The first variation of a game, in the order written.
pub struct MainLine<'a>(pub Vec<Property<'a>>);

impl<'a> MainLine<'a> {
    /// The first value of a property that is not empty.
    pub fn get(&self, name: &str) -> Option<&Property<'a>> {
        self.0.iter().find(|property| property.name == name && !property.value.is_empty())
    }

    /// Black's name and White's, without their escapes.
    pub fn names(&self) -> [Option<String>; 2] {
        ["PB", "PW"].map(|name| {
            let mut chars = self.get(name)?.value.chars();
            let plain =
                || chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) });
            Some(std::iter::from_fn(plain).collect())
        })
    }

    /// The game, as in `hex` or `gomoku`, if the record is from Little Golem, which writes no `GM`.
    pub fn little_golem_game(&self) -> Option<String> {
        let event =
            self.get("EV").map(|event| event.value.to_ascii_lowercase()).unwrap_or_default();
        let from_there = self.get("SO").is_some_and(|source| source.mentions("littlegolem"));
        if self.get("GM").is_some() || !(from_there || event.starts_with("hex.")) {
            return None;
        }
        Some(match event.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default() {
            // With no event to tell, only Hex has White start.
            "" | "null" if self.first_tag() == Some("W") => "hex".into(),
            "" | "null" => "go".into(),
            game => game.into(),
        })
    }

    /// Whether the first move is tagged `B` or `W`.
    pub fn first_tag(&self) -> Option<&'static str> {
        self.0.iter().map(|property| property.name).find(|name| matches!(*name, "B" | "W"))
    }

    /// The side of a square board, from `SZ[n]` or `SZ[n:n]`, and a board of that size.
    pub fn board<B, E: std::fmt::Display>(
        &self,
        usual: usize,
        new: fn(usize) -> Result<B, E>,
    ) -> Result<B, Problem> {
        let Some(size) = self.get("SZ") else { return new(usual).map_err(Problem::new) };
        let (width, height) = size.value.split_once(':').unwrap_or((size.value, size.value));
        match (width.trim().parse::<usize>(), height.trim().parse::<usize>()) {
            (Ok(width), Ok(height)) if width == height => {
                new(width).map_err(|error| size.problem(error))
            }
            (Ok(_), Ok(_)) => Err(size.problem("only square boards are supported")),
            _ => Err(size.problem("a size is a whole number")),
        }
    }
}

/// Whether `text` holds anything that starts like a game.
pub fn is_present(text: &str) -> bool {
    next_start(text, 0).is_some()
}

/// The games of a collection. Text before, between and after them is skipped.
pub fn games(text: &str) -> impl Iterator<Item = Result<MainLine<'_>, Problem>> {
    let mut parser = Parser { text, at: 0 };
    let mut start = Some(parser.skip_to_game());
    std::iter::from_fn(move || match start.take()? {
        Ok(false) => None,
        Err(problem) => Some(Err(problem)),
        Ok(true) => Some(parser.game().and_then(|line| {
            start = Some(Ok(parser.skip_to_game()?));
            Ok(line)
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

fn starts_property(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    rest.len() < text.len() && rest.trim_start().starts_with('[')
}

/// The short name of a property that is kept. In a long name, only the capitals count.
fn known_name(written: &str) -> Option<&'static str> {
    let spelt = |name: &str| written.eq_ignore_ascii_case(name);
    let abbreviated = |name: &str| {
        written.len() > 2 && written.bytes().filter(u8::is_ascii_uppercase).eq(name.bytes())
    };
    let by_long_name = POSITIONAL.iter().find(|(_, long)| spelt(long)).map(|&(short, _)| short);
    let mut names = POSITIONAL.iter().map(|&(short, _)| short).chain(TELLING.iter().copied());
    by_long_name
        .or_else(|| names.find(|name| spelt(name) || (name.len() == 2 && abbreviated(name))))
}

fn is_positional(name: &str) -> bool {
    POSITIONAL.iter().any(|&(short, _)| short == name)
}

/// Where `text` ends with the start of a positional property, as in `;B[dd`, if it does.
fn swallowed_property(text: &str) -> Option<usize> {
    let (before, value) = text.rsplit_once('[')?;
    let start = before.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len();
    let plain = value.len() <= 12
        && value.chars().all(|c| c.is_ascii_alphanumeric() || ":.,-/".contains(c));
    (plain && known_name(&before[start..]).is_some_and(is_positional)).then_some(start)
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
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
                Some(')') => (depth, on_main_line) = (depth - 1, false),
                Some(';') => (),
                Some(letter) if letter.is_ascii_alphabetic() => {
                    self.property(Some(&mut line).filter(|_| on_main_line))?;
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
            let value = self.value(name.is_some_and(is_positional))?.trim();
            if let (Some(name), Some(line)) = (name, &mut line) {
                if line.len() == MAX_VALUES {
                    return Err(Problem::at(
                        offset,
                        format!(
                            "the game is longer than the limit of {MAX_VALUES} moves and stones"
                        ),
                    ));
                }
                line.push(Property { name, value, offset });
            }
            self.rest();
            offset = self.at;
        }
        Ok(())
    }

    /// Reads from an opening bracket. In text, a `]` that no SGF follows belongs to the text.
    fn value(&mut self, positional: bool) -> Result<&'a str, Problem> {
        let (start, mut escaped) = (self.at + 1, false);
        for (index, byte) in self.text.bytes().enumerate().skip(start) {
            if !escaped && byte == b']' {
                let after = self.text[index + 1..].trim_start();
                if positional
                    || after.is_empty()
                    || after.starts_with(['[', ';', '(', ')'])
                    || starts_property(after)
                {
                    let value = &self.text[start..index];
                    if let Some(inner) = swallowed_property(value) {
                        return Err(Self::error(
                            start + inner,
                            "the value before this property lacks its ']'",
                        ));
                    }
                    self.at = index + 1;
                    return Ok(value);
                }
            }
            escaped = !escaped && byte == b'\\';
        }
        Err(Self::error(self.at, "this '[' is never closed: the file is cut short"))
    }
}
