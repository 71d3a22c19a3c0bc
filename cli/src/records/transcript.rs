//! Othello games as lists of squares: plain transcripts, and PGN.

use std::collections::BTreeSet;

use pleach::{Game, Turn};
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

fn play_all<'a>(
    text: &str,
    moves: impl Iterator<Item = &'a str>,
    replay: &mut Replay,
) -> Result<Othello, Problem> {
    let mut position = Othello::new();
    for written in moves {
        if replay.is_done() {
            if written.parse() != Ok(Move::PASS) {
                pass_if_forced(&mut position);
            }
            break;
        }
        replay.count(offset_in(text, written), written, play_written(&mut position, written))?;
    }
    Ok(position)
}

/// One game over any number of lines, or a game on each line.
pub fn replay_plain(text: &str, replay: &mut Replay) -> Result<Othello, Problem> {
    // A title holds no move, and does not start like a mistyped one.
    let is_title = |line: &str| {
        let mistyped =
            matches!(moves_in(line).next().map(str::as_bytes), Some([_, b'0'..=b'9', ..]));
        !mistyped && moves_in(line).all(|word| word.parse::<Move>().is_err())
    };
    let (mut games, mut taken) = (Vec::<Vec<&str>>::new(), BTreeSet::new());
    for (_, line) in lines(text).skip_while(|(_, line)| is_title(line)) {
        let squares = || moves_in(line).filter_map(|word| word.parse::<Move>().ok());
        // A line starts another game if it could open one, and is too long to do so by chance or
        // starts on a square that is taken.
        let restarts = squares().next().is_some_and(|first| taken.contains(&first));
        let is_new = squares().count() >= if restarts { 2 } else { 9 } && opens_a_game(line);
        match games.last_mut() {
            Some(game) if !is_new => game.push(line),
            _ => {
                games.push(vec![line]);
                taken.clear();
            }
        }
        taken.extend(squares());
    }
    if games.is_empty() {
        return Err(Problem::new("it holds no Othello transcript, PGN, GGF or OBF"));
    }
    let game = replay.pick(games.into_iter().map(Ok))?;
    play_all(text, game.into_iter().flat_map(moves_in), replay)
}

fn opens_a_game(line: &str) -> bool {
    let mut position = Othello::new();
    moves_in(line).take(9).all(|written| play_written(&mut position, written).is_ok())
}

/// Whether a line is a PGN tag, such as `[Event "Open"]`.
pub fn is_tag(line: &str) -> bool {
    let name_and_rest = line.strip_prefix('[').and_then(|tag| tag.split_once(' '));
    name_and_rest.is_some_and(|(name, rest)| {
        !name.is_empty()
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && rest.trim_start().starts_with('"')
    })
}

#[derive(Default)]
struct PgnGame<'a> {
    tags: Vec<(usize, &'a str)>,
    moves: Vec<&'a str>,
}

impl<'a> PgnGame<'a> {
    fn tag(&self, name: &str) -> Option<(usize, &'a str)> {
        self.tags.iter().find_map(|&(offset, line)| {
            let (written, rest) = line[1..].split_once(' ')?;
            written
                .eq_ignore_ascii_case(name)
                .then(|| (offset, rest.split('"').nth(1).unwrap_or_default()))
        })
    }
}

/// The lines of `text`, cut after each tag, since several tags and moves may share a line.
fn pgn_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let pieces = text.lines().flat_map(|mut rest| {
        std::iter::from_fn(move || {
            rest = rest.trim();
            let tag_end = if is_tag(rest) { rest.find("\"]").map(|index| index + 2) } else { None };
            let (piece, after) = rest.split_at(tag_end.unwrap_or(rest.len()));
            rest = after;
            Some(piece).filter(|piece| !piece.is_empty())
        })
    });
    pieces.map(|piece| (offset_in(text, piece), piece))
}

pub fn replay_pgn(text: &str, replay: &mut Replay) -> Result<Othello, Problem> {
    let mut lines = pgn_lines(text).skip_while(|(_, line)| !is_tag(line)).peekable();
    let games = std::iter::from_fn(|| {
        lines.peek()?;
        let (mut game, mut names) = (PgnGame::default(), BTreeSet::new());
        // A tag that comes again belongs to the next game, even if this one has no moves.
        let mut is_new_tag = |line: &str| {
            is_tag(line) && names.insert(line.split(' ').next().map(str::to_lowercase))
        };
        game.tags.extend(std::iter::from_fn(|| lines.next_if(|(_, line)| is_new_tag(line))));
        game.moves.extend(std::iter::from_fn(|| Some(lines.next_if(|(_, line)| !is_tag(line))?.1)));
        Some(Ok(game))
    });
    let game = replay.pick(games)?;
    if let Some((offset, _)) = game.tag("FEN") {
        return Err(Problem::at(
            offset,
            "a game that starts from a FEN position is not supported: use GGF or OBF",
        ));
    } else if game.moves.is_empty() {
        return Err(Problem::at(
            game.tags[0].0,
            "this game has tags but no moves, as if it were cut short",
        ));
    }

    replay.names = ["Black", "White"].map(|side| game.tag(side).map(|(_, name)| name.into()));
    let mut comment = None;
    let mut outside_comments = Vec::new();
    for line in &game.moves {
        for piece in line.split_inclusive(['{', '}', ';', '#']) {
            if comment.is_some() {
                comment = comment.filter(|_| !piece.ends_with('}'));
                continue;
            }
            outside_comments.push(piece.trim_end_matches(['{', ';', '#']));
            if piece.ends_with([';', '#']) {
                break;
            }
            comment = piece.ends_with('{').then(|| offset_in(text, piece) + piece.len() - 1);
        }
    }
    let position = play_all(text, outside_comments.into_iter().flat_map(moves_in), replay)?;
    if replay.is_done() {
        return Ok(position);
    } else if let Some(offset) = comment {
        return Err(Problem::at(offset, "this '{' is never closed: the file is cut short"));
    }

    // Only a count of all 64 discs promises a finished game; 1-0 may be a resignation.
    let discs = |result: &str| {
        result.split('-').map(|count| count.parse::<u8>().ok().map(u32::from)).sum::<Option<u32>>()
    };
    match game.tag("Result") {
        Some((offset, result)) if discs(result) == Some(64) && position.turn() != Turn::Over => {
            Err(Problem::at(
                offset,
                format!(
                    "the result is {result}, but the moves stop after {} with the game unfinished; if the file is not cut short, give --move-number {}",
                    replay.played,
                    replay.played + 1
                ),
            ))
        }
        _ => Ok(position),
    }
}
