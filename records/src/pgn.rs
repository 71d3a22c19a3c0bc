//! Othello games in PGN: tags, and then a transcript with comments.

use pleach_core::{Game, Turn};
use pleach_games::othello::Othello;

use super::text::offset_in;
use super::transcript::{holds_moves, moves_in, play_all, skip_to};
use super::{Problem, Replay, sgf};

const MAX_TAGS: usize = 1000;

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
    /// A tag that was given before.
    repeated: Option<(usize, &'a str)>,
    /// All the text between its tags and the next game's.
    moves: &'a str,
}

fn has_name(tag: &str, name: &str) -> bool {
    name_of(tag).eq_ignore_ascii_case(name)
}

fn name_of(tag: &str) -> &str {
    tag[1..].split(' ').next().unwrap_or_default()
}

impl<'a> PgnGame<'a> {
    fn tag(&self, name: &str) -> Option<(usize, &'a str)> {
        let &(offset, tag) = self.tags.iter().find(|(_, tag)| has_name(tag, name))?;
        let value = tag.split('"').nth(1).unwrap_or_default();
        Some((offset, &value[..value.floor_char_boundary(sgf::MAX_VALUE)]))
    }

    /// Takes the tag at `offset` of `text`, unless it starts the next game. One that comes again does if
    /// an empty line is before it, or if it is `Event` and others have come between.
    fn takes(&mut self, text: &str, (offset, tag): (usize, &'a str)) -> bool {
        let name = name_of(tag);
        if !self.tags.iter().any(|(_, other)| has_name(other, name)) {
            self.tags.push((offset, tag));
            return self.tags.len() < MAX_TAGS;
        }
        let breaks_before =
            |offset: usize| text[text[..offset].trim_end().len()..offset].matches('\n').count();
        // In some files every other line is empty.
        let usual = self.tags.get(1).map_or(1, |&(second, _)| breaks_before(second).max(1));
        let is_own =
            breaks_before(offset) <= usual && (!has_name(tag, "Event") || self.tags.len() == 1);
        self.repeated = self.repeated.or(is_own.then_some((offset, tag)));
        is_own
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

pub fn replay(text: &str, replay: &mut Replay) -> Result<Othello, Problem> {
    let mut lines = pgn_lines(text).skip_while(|(_, line)| !is_tag(line)).peekable();
    skip_to(text, lines.peek().map_or(0, |&(first, _)| first), replay);
    let games = std::iter::from_fn(|| {
        lines.peek()?;
        let mut game = PgnGame::default();
        while lines.next_if(|&line| is_tag(line.1) && game.takes(text, line)).is_some() {}
        let start = lines.peek().map_or(text.len(), |&(offset, _)| offset);
        while lines.next_if(|(_, line)| !is_tag(line)).is_some() {}
        game.moves = &text[start..lines.peek().map_or(text.len(), |&(offset, _)| offset)];
        Some(Ok(game))
    });
    let game = replay.pick(games)?;
    game.repeated.into_iter().for_each(|(offset, tag)| replay.skip(offset, tag));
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
    let (mut position, mut comment) = (Othello::new(), None);
    for line in game.moves.lines() {
        for piece in line.split_inclusive(['{', '}', ';', '#']) {
            let end = offset_in(text, piece) + piece.len();
            if comment.is_some() {
                comment = comment.filter(|_| !piece.ends_with('}'));
                continue;
            }
            play_all(
                &mut position,
                text,
                moves_in(piece.trim_end_matches(['{', ';', '#'])),
                replay,
            )?;
            if piece.ends_with([';', '#']) {
                // It may have been meant to part the moves.
                let rest = &line[end - offset_in(text, line)..];
                if holds_moves(rest) {
                    replay.skip(end, rest);
                }
                break;
            }
            comment = piece.ends_with('{').then(|| end - 1);
        }
    }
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
                    "the result is {result}, but the moves stop after {} with the game unfinished; if the file is not cut short, give {} {}",
                    replay.played,
                    replay.called.before_move,
                    replay.played + 1
                ),
            ))
        }
        _ => Ok(position),
    }
}
