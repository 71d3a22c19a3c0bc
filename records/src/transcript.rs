//! Othello games as lists of squares.

use pleach_games::othello::{Move, Othello};

use super::othello::{pass_if_forced, play_written};
use super::text::{lines, offset_in};
use super::{Problem, Replay};

/// The moves of `text`, whether or not spaces part them. Move numbers and results are skipped, and
/// whatever else is not a move is given whole, for the error.
pub fn moves_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|c: char| c.is_whitespace() || ",.;!?\"".contains(c));
    let is_aside = |word: &&str| word.chars().all(|c| c.is_ascii_digit() || "-:/*+".contains(c));
    words.filter(move |word| !is_aside(word)).flat_map(|mut rest| {
        std::iter::from_fn(move || {
            let is_move = |&length: &usize| {
                rest.get(..length).is_some_and(|text| text.parse::<Move>().is_ok())
            };
            let (next, after) =
                rest.split_at([4, 2].into_iter().find(is_move).unwrap_or(rest.len()));
            rest = after;
            Some(next).filter(|next| !next.is_empty())
        })
    })
}

/// Whether `text` has the name of a square anywhere.
pub fn holds_moves(text: &str) -> bool {
    text.as_bytes().windows(2).any(|pair| matches!(pair, [b'a'..=b'h' | b'A'..=b'H', b'1'..=b'8']))
}

/// Tells of the lines before the first game, which starts at `first`: of one with moves, if there is one.
pub fn skip_to(text: &str, first: usize, replay: &mut Replay) {
    let mut before = lines(&text[..first]);
    if let Some((offset, line)) =
        before.clone().find(|(_, line)| holds_moves(line)).or(before.next())
    {
        replay.skip(offset, line);
    }
}

/// A title holds no move, and does not start like a mistyped one.
fn is_title(line: &str) -> bool {
    let mistyped = matches!(moves_in(line).next().map(str::as_bytes), Some([_, b'0'..=b'9', ..]));
    !mistyped && moves_in(line).all(|word| word.parse::<Move>().is_err())
}

/// Plays `moves`, which are slices of `text`, as far as `replay` asks.
pub fn play_all<'a>(
    position: &mut Othello,
    text: &str,
    moves: impl Iterator<Item = &'a str>,
    replay: &mut Replay,
) -> Result<(), Problem> {
    for written in moves {
        if replay.is_done() {
            if !replay.has_stopped && written.parse() != Ok(Move::PASS) {
                pass_if_forced(position);
            }
            replay.has_stopped = true;
            break;
        }
        replay.count(offset_in(text, written), written, play_written(position, written))?;
    }
    Ok(())
}

/// One game over any number of lines, or a game on each line.
pub fn replay(text: &str, replay: &mut Replay) -> Result<Othello, Problem> {
    let mut rest = lines(text).skip_while(|(_, line)| is_title(line)).peekable();
    let Some(&(first, _)) = rest.peek() else {
        return Err(Problem::new("it holds no Othello transcript, PGN, GGF, SGF or OBF"));
    };
    skip_to(text, first, replay);
    let games = std::iter::from_fn(|| {
        let (start, line) = rest.next()?;
        let mut so_far = SoFar { position: Some(Othello::new()), taken: 0 }.after(line);
        while let Some((_, line)) = rest.next_if(|(_, line)| !so_far.is_ended_by(line)) {
            so_far = so_far.after(line);
        }
        Some(Ok(&text[start..rest.peek().map_or(text.len(), |&(end, _)| end)]))
    });
    let (game, mut position) = (replay.pick(games)?, Othello::new());
    play_all(&mut position, text, lines(game).flat_map(|(_, line)| moves_in(line)), replay)?;
    Ok(position)
}

/// The lines of a game up to some point.
#[derive(Clone, Copy)]
struct SoFar {
    /// `None` if they cannot be played.
    position: Option<Othello>,
    /// A bit for each square that they name.
    taken: u128,
}

fn squares(line: &str) -> impl Iterator<Item = u128> {
    let moves = moves_in(line).filter_map(|word| word.parse::<Move>().ok());
    moves.map(|mv| 1 << pleach_core::Move::encode(mv))
}

impl SoFar {
    fn after(self, line: &str) -> SoFar {
        let position = self.position.and_then(|mut position| {
            moves_in(line)
                .all(|written| play_written(&mut position, written).is_ok())
                .then_some(position)
        });
        SoFar { position, taken: squares(line).fold(self.taken, |all, square| all | square) }
    }

    /// Whether `line` starts another game. It must be able to open one, and not by chance: so it is long,
    /// or starts on a square that is taken, or cannot go on from here.
    fn is_ended_by(self, line: &str) -> bool {
        let is_apart = || match squares(line).take(9).count() {
            ..2 => false,
            _ if squares(line).next().is_some_and(|first| self.taken & first != 0) => true,
            2 => false,
            3..9 => self.position.is_some() && self.after(line).position.is_none(),
            _ => true,
        };
        is_apart() && opens_a_game(line)
    }
}

fn opens_a_game(line: &str) -> bool {
    let mut position = Othello::new();
    moves_in(line).take(9).all(|written| play_written(&mut position, written).is_ok())
}
