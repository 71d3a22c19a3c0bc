//! SGF, whose form GGF shares: the main line of each game, as a list of properties.

mod syntax;

use super::{Problem, Replay, excerpt};
pub use syntax::{games, is_present};

/// The bytes that are kept of a name or another text.
pub const MAX_VALUE: usize = 4096;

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

/// The properties that tell whose habits a record has, who played, and on what terms.
const TELLING: &[&str] = &["AP", "EV", "SO", "TY", "PB", "PW", "RU", "KO", "XP"];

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
        Problem::at(self.offset, format!("{self}: {cause}"))
    }

    pub fn note(&self, replay: &mut Replay, guess: impl std::fmt::Display) {
        replay.notes.add(self.problem(guess));
    }

    /// Whether the value holds `word`, which is in lower case.
    pub fn mentions(&self, word: &str) -> bool {
        self.value.to_ascii_lowercase().contains(word)
    }
}

impl std::fmt::Display for Property<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}[{}]", self.name, excerpt(self.value))
    }
}

/// The first variation of a game, in the order written.
pub struct MainLine<'a>(pub Vec<Property<'a>>);

impl<'a> MainLine<'a> {
    /// The first value of a property that is not empty.
    pub fn get(&self, name: &str) -> Option<&Property<'a>> {
        self.0.iter().find(|property| property.name == name && !property.value.is_empty())
    }

    /// Whether a program whose name holds `word`, which is in lower case, wrote the record.
    pub fn is_by(&self, word: &str) -> bool {
        self.0.iter().any(|property| property.name == "AP" && property.mentions(word))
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
