//! The flags that say which position is meant.

use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use pleach_engines::{GameKind, Setup};
use pleach_games::go::{KoRule, Rules};
use pleach_games::{Colour, samegame};
use pleach_records::Selection;

use super::values::whole;
use crate::failure::Failure;

#[derive(Clone, Copy, ValueEnum)]
enum Side {
    #[value(alias = "b")]
    Black,
    #[value(alias = "w")]
    White,
}

#[derive(Clone, Copy, ValueEnum)]
enum Ko {
    Simple,
    Situational,
    Positional,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Position")]
pub struct PositionFlags {
    /// The game
    #[arg(value_parser = game(), ignore_case = true, help_heading = None)]
    pub game: GameKind,
    /// A record to read: SGF, GIB, NGF, an Othello transcript, PGN, GGF or OBF, or a grid; - is standard input
    #[arg(long, value_name = "FILE")]
    pub position: Option<PathBuf>,
    /// Which game of a collection [default: 1]
    #[arg(long, value_name = "N", requires = "position")]
    #[arg(value_parser = whole(1..=u32::MAX), allow_hyphen_values = true)]
    game_number: Option<u32>,
    /// Stop before this move of the record [default: its end]
    #[arg(long, value_name = "N", requires = "position")]
    #[arg(value_parser = whole(1..=u32::MAX), allow_hyphen_values = true)]
    move_number: Option<u32>,
    /// Moves to play after that, such as "f6 e7"
    #[arg(long, value_name = "MOVES")]
    pub moves: Option<String>,
    /// Who moves next, once those moves are played
    #[arg(long, value_name = "COLOUR", ignore_case = true)]
    to_move: Option<Side>,
    /// The side of the board [default: Hex 11, Go 19, SameGame 15]
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub size: Option<String>,
    /// Hex: let White answer the first move with swap-pieces
    #[arg(long)]
    pub swap: bool,
    /// Go: the points that White is given [default: the record's, or 7.5]
    #[arg(long, value_name = "K", value_parser = komi, allow_hyphen_values = true)]
    pub komi: Option<f32>,
    /// Go: the count, the compensation for a handicap, suicide and ko [default: the record's, or chinese]
    #[arg(long, value_name = "RULES", value_parser = rules(), ignore_case = true)]
    pub rules: Option<Rules>,
    /// Go: which repetitions are forbidden [default: as the rules say]
    #[arg(long, value_name = "RULE")]
    ko: Option<Ko>,
    /// Go: start with this many black stones on the star points
    #[arg(long, value_name = "N", conflicts_with = "position")]
    #[arg(value_parser = whole(2..=9usize), allow_hyphen_values = true)]
    pub handicap: Option<usize>,
    /// SameGame: the colours of a random grid [default: 5]
    #[arg(long, value_name = "N", alias = "colors", conflicts_with = "position")]
    #[arg(value_parser = whole(1..=samegame::MAX_COLOURS), allow_hyphen_values = true)]
    pub colours: Option<u8>,
    /// SameGame: deduct nothing for the blocks that are left
    #[arg(long)]
    pub no_penalty: bool,
    /// The seed of the search and of a random grid [default: random, and reported]
    #[arg(long, value_name = "N", default_value_t = pleach::random_seed(), hide_default_value = true)]
    #[arg(value_parser = whole(0..=u64::MAX), allow_hyphen_values = true)]
    pub seed: u64,
}

fn game() -> impl TypedValueParser<Value = GameKind> {
    let value = |&game: &GameKind| {
        PossibleValue::new(game.name()).aliases((game == GameKind::Othello).then_some("reversi"))
    };
    PossibleValuesParser::new(GameKind::ALL.iter().map(value)).map(|name| {
        let named = GameKind::ALL.iter().find(|game| name.eq_ignore_ascii_case(game.name()));
        *named.unwrap_or(&GameKind::Othello)
    })
}

fn rules() -> impl TypedValueParser<Value = Rules> {
    let names = [
        PossibleValue::new("chinese"),
        PossibleValue::new("japanese").alias("korean"),
        PossibleValue::new("aga"),
        PossibleValue::new("new-zealand").aliases(["new_zealand", "nz"]),
        PossibleValue::new("tromp-taylor").alias("tromp_taylor"),
    ];
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

fn komi(text: &str) -> Result<f32, String> {
    let komi = text.trim().replace(',', ".").parse().ok().filter(|komi: &f32| komi.is_finite());
    komi.ok_or_else(|| "give a finite number, such as 7.5".into())
}

impl PositionFlags {
    /// Refuses a flag that belongs to another game.
    pub fn check(&self) -> Result<(), Failure> {
        use GameKind::{Go, Hex, Othello, SameGame};
        let flags = [
            (self.swap, "--swap", &[Hex][..], "hex"),
            (self.komi.is_some(), "--komi", &[Go], "go"),
            (self.rules.is_some(), "--rules", &[Go], "go"),
            (self.ko.is_some(), "--ko", &[Go], "go"),
            (self.handicap.is_some(), "--handicap", &[Go], "go"),
            (self.colours.is_some(), "--colours", &[SameGame], "samegame"),
            (self.no_penalty, "--no-penalty", &[SameGame], "samegame"),
            (self.to_move.is_some(), "--to-move", &[Hex, Othello, Go], "hex, othello and go"),
        ];
        match flags.into_iter().find(|(given, _, games, _)| *given && !games.contains(&self.game)) {
            Some((_, flag, _, games)) => Err(Failure::Input(format!("{flag} is only for {games}"))),
            None => Ok(()),
        }
    }

    /// Refuses `--position -`, for a command that reads standard input itself.
    pub fn leave_input_alone(&self) -> Result<(), Failure> {
        if self.position.as_ref().is_some_and(|path| path.as_os_str() == "-") {
            return Err(Failure::input(
                "this command reads moves from standard input, so --position needs a file",
            ));
        }
        Ok(())
    }

    /// The size, if one is given. It must be among `sizes`.
    pub fn size(&self, sizes: std::ops::RangeInclusive<usize>) -> Result<Option<usize>, Failure> {
        let read = |text: &String| {
            whole(sizes)(text).map_err(|help| {
                Failure::Input(format!("invalid value '{text}' for '--size <N>': {help}"))
            })
        };
        self.size.as_ref().map(read).transpose()
    }

    pub fn selection(&self) -> Selection {
        Selection::default().game(self.game_number).before_move(self.move_number)
    }

    pub fn to_move(&self) -> Option<Colour> {
        self.to_move.map(|side| match side {
            Side::Black => Colour::Black,
            Side::White => Colour::White,
        })
    }

    /// The start and the rules of a game. They outrank a record's.
    pub fn setup(&self) -> Setup {
        let go = Setup::new()
            .komi(self.komi)
            .rules(self.rules)
            .ko_rule(self.ko_rule())
            .handicap(self.handicap);
        go.swap(self.swap).colours(self.colours).penalty(!self.no_penalty).seed(self.seed)
    }

    /// Whether they describe a puzzle's grid by nothing but a seed.
    pub fn is_random_grid(&self) -> bool {
        self.game.is_puzzle() && self.position.is_none() && self.moves.is_none()
    }

    fn ko_rule(&self) -> Option<KoRule> {
        self.ko.map(|ko| match ko {
            Ko::Simple => KoRule::Simple,
            Ko::Situational => KoRule::Situational,
            Ko::Positional => KoRule::Positional,
        })
    }
}
