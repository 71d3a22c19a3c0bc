//! What the records that we write have in common.

use pleach_core::{Game, Turn};
use pleach_games::Colour;

/// A game that was played.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Played<B: Game> {
    /// The position before the moves.
    pub start: B,
    /// The moves, passes included. Each must be legal.
    pub moves: Vec<B::Move>,
    /// Black's name, and White's.
    pub names: [String; 2],
    /// `None` for a draw.
    pub winner: Option<Colour>,
    /// How it ended.
    pub ending: Ending,
}

/// How a game ended.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ending {
    /// By the rules. In Go every stone then counts as alive.
    Over,
    /// By the rules, with this margin for Black once the dead stones were taken off.
    Agreed(f32),
    /// It has not ended.
    Open,
    /// It went on too long, and the board was counted as it stood.
    TooLong,
    /// The loser resigned.
    Resigned,
    /// The loser broke down or broke the rules, as this says.
    Forfeited(String),
}

/// A property of SGF or GGF, whatever its value holds.
pub fn property(name: &str, value: &str) -> String {
    let value = value
        .replace('\\', "\\\\")
        .replace('[', "\\[")
        .replace(']', "\\]")
        .replace(char::is_control, " ");
    format!("{name}[{value}]")
}

/// `B` or `W`.
pub fn tag(colour: Colour) -> &'static str {
    if colour == Colour::Black { "B" } else { "W" }
}

impl<B: Game> Played<B> {
    /// A game that has not ended, between players with no names. Set the other fields as you need.
    pub fn new(start: B, moves: Vec<B::Move>) -> Self {
        Played { start, moves, names: Default::default(), winner: None, ending: Ending::Open }
    }

    /// The same game with this result.
    #[must_use]
    pub fn ended(self, winner: Option<Colour>, ending: Ending) -> Self {
        Played { winner, ending, ..self }
    }

    /// The same game with these names for Black and White.
    #[must_use]
    pub fn between(self, names: [String; 2]) -> Self {
        Played { names, ..self }
    }

    /// The position after the moves.
    pub fn end(&self) -> B {
        let mut end = self.start.clone();
        self.moves.iter().for_each(|&mv| end.play(mv));
        end
    }

    /// The players' names as properties.
    pub(super) fn players(&self) -> String {
        let named = ["PB", "PW"].into_iter().zip(&self.names).filter(|(_, name)| !name.is_empty());
        named.map(|(side, name)| property(side, name)).collect()
    }

    /// Each move as a property, with `spell` giving its value.
    pub(super) fn move_properties(&self, spell: impl Fn(B::Move) -> String) -> Vec<String> {
        let mut board = self.start.clone();
        let written = self.moves.iter().map(|&mv| {
            let name = if board.turn() == Turn::Player(0) { "B" } else { "W" };
            board.play(mv);
            property(name, &spell(mv))
        });
        written.collect()
    }

    /// SGF with the game's `own` properties, the `stones` of the start, the winner's `margin`, and the
    /// properties of the `moves`.
    pub(super) fn sgf(
        &self,
        own: &str,
        stones: impl Iterator<Item = (String, Option<Colour>)>,
        margin: &str,
        moves: &[String],
    ) -> String {
        let (how, comment) = match &self.ending {
            Ending::Over | Ending::Open => (margin, String::new()),
            Ending::Agreed(margin) => (&*margin.abs().to_string(), String::new()),
            Ending::TooLong => {
                (margin, property("GC", "Stopped for its length, and counted as it stood"))
            }
            Ending::Resigned => ("R", String::new()),
            Ending::Forfeited(reason) => ("F", property("GC", reason)),
        };
        let result = self.winner.map_or("0".into(), |winner| format!("{}+{how}", tag(winner)));
        let version = env!("CARGO_PKG_VERSION");
        let mut text = format!("(;FF[4]CA[UTF-8]AP[Pleach:{version}]{own}");
        let mut people = self.players();
        if self.ending != Ending::Open {
            people += &format!("RE[{result}]{comment}");
        }
        // An empty line would end an answer in GTP.
        if !people.is_empty() {
            text += &format!("\n{people}");
        }
        let stones: Vec<_> = stones.collect();
        for colour in [Colour::Black, Colour::White] {
            let own = stones.iter().filter(|(_, stone)| *stone == Some(colour));
            let points: String = own.map(|(point, _)| format!("[{point}]")).collect();
            if !points.is_empty() {
                text += &format!("\nA{}{points}", tag(colour));
            }
        }
        if self.start.turn() == Turn::Player(1) {
            text += "PL[W]";
        }
        for line in moves.chunks(12) {
            text += &format!("\n;{}", line.join(";"));
        }
        text + ")\n"
    }
}

/// The column and the row of each point of a square board.
pub fn points(size: usize) -> impl Iterator<Item = (u8, u8)> {
    (0..size as u8).flat_map(move |row| (0..size as u8).map(move |column| (column, row)))
}
