//! Tygem's GIB.
//!
//! ```text
//! \HS                           The header: fields of a name and a value.
//! \[GAMEBLACKNAME=Ann (1K)\]
//! \[GAMEGONGJE=65\]             The komi, in tenths of a point.
//! \HE
//! \GS                           The game.
//! INI 0 1 2 &4                  A handicap of 2.
//! STO 0 2 2 15 3                Entry 2: a white stone, column 15 and row 3 from 0 at the top left.
//! SKI 0 3                       Entry 3: a pass.
//! \GE
//! ```

use pleach_games::Colour;
use pleach_games::go::{Go, Move, Rules};

use super::{GoGame, komi, korean_start, vertex};
use crate::text::{lines, offset_in};
use crate::{Problem, Replay, excerpt, sgf};

/// Where each line that is this `marker`, such as `\GS`, starts.
fn marks<'a>(text: &'a str, marker: &'a str) -> impl Iterator<Item = usize> + 'a {
    lines(text).filter(move |(_, line)| line.eq_ignore_ascii_case(marker)).map(|(offset, _)| offset)
}

pub fn is_present(text: &str) -> bool {
    let first = marks(text, r"\HS").chain(marks(text, r"\GS")).next();
    first.is_some_and(|first| !sgf::is_present(&text[..first]))
}

pub fn replay(text: &str, replay: &mut Replay) -> Result<GoGame, Problem> {
    let mut rest = text;
    let games = std::iter::from_fn(|| {
        let end = marks(rest, r"\GE").next().map_or(rest.len(), |end| end + 3);
        let (game, after) = rest.split_at(end);
        rest = after;
        (!game.trim().is_empty()).then_some(Ok(game))
    });
    let game = replay.pick(games)?;
    let cut_short = |marker| {
        Problem::at(
            offset_in(text, game) + game.len(),
            format!("{marker} is missing: the file is cut short"),
        )
    };
    let start = marks(game, r"\GS").next().ok_or_else(|| cut_short(r"\GS"))?;
    let end = marks(&game[start..], r"\GE").next().ok_or_else(|| cut_short(r"\GE"))?;
    let (header, body) = (&game[..start], &game[start + 3..start + end]);
    let is_field = |line: &str| line.starts_with('\\') || line.ends_with(r"\]");
    if let Some((_, line)) = lines(header).find(|(_, line)| !is_field(line)) {
        replay.skip(offset_in(text, line), line);
    }
    replay.names =
        ["GAMEBLACKNAME", "GAMEWHITENAME"].map(|name| field(header, name).map(String::from));

    let entries = lines(body).map(|(_, line)| (offset_in(text, line), line));
    let initial = entries.clone().find(|(_, line)| kind(line) == "INI");
    let handicap = initial.map_or(Ok(0), |(offset, line)| {
        let stones = line.split_whitespace().nth(3).and_then(|word| word.parse().ok());
        stones
            .ok_or_else(|| Problem::at(offset, "the fourth word of INI is the handicap, a number"))
    })?;
    let size = item(header, "LINE").and_then(|size| size.parse().ok()).filter(|&size| size > 0);
    let mut board = korean_start(size.unwrap_or(19), handicap, replay)
        .map_err(|error| Problem::at(initial.map_or(0, |(offset, _)| offset), error))?;
    board.set_komi(komi_of(text, header, handicap == 0, replay)?).map_err(Problem::new)?;
    play(board, entries.filter(|&entry| Some(entry) != initial), replay)
}

fn kind(line: &str) -> String {
    line.split_whitespace().next().map(excerpt).unwrap_or_default().to_ascii_uppercase()
}

/// The value of the field `\[name=value\]`, if it is not empty.
fn field<'a>(header: &'a str, name: &str) -> Option<&'a str> {
    let fields = lines(header).filter_map(|(_, line)| line.strip_prefix(r"\[")?.split_once('='));
    let mut values =
        fields.filter(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value);
    let value = values.next()?.trim_end_matches(r"\]").trim();
    (1..=sgf::MAX_VALUE).contains(&value.len()).then_some(value)
}

/// The value of `name:value` in the field that lists the game's terms.
fn item<'a>(header: &'a str, name: &str) -> Option<&'a str> {
    let items = field(header, "GAMEINFOMAIN")?.split(',').filter_map(|item| item.split_once(':'));
    items
        .filter(|(key, _)| key.trim().eq_ignore_ascii_case(name))
        .map(|(_, value)| value.trim())
        .next()
}

/// `GONGJE` is the komi. `DUM` is what Black is given instead, in whole points.
fn komi_of(text: &str, header: &str, is_even: bool, replay: &mut Replay) -> Result<f32, Problem> {
    let tag = |letter: [char; 2]| {
        let mut values =
            field(header, "GAMETAG")?.split(',').filter_map(|tag| tag.strip_prefix(letter));
        values.find(|value| value.parse::<i16>().is_ok())
    };
    let number = |value: Option<&str>| {
        let read = |value: &str| {
            let cause = || format!("the komi is a whole number, not '{}'", excerpt(value));
            value
                .parse::<i16>()
                .map(f32::from)
                .map_err(|_| Problem::at(offset_in(text, value), cause()))
        };
        value.map(read).transpose()
    };
    let tenths = field(header, "GAMEGONGJE").or(item(header, "GONGJE")).or(tag(['G', 'g']));
    let given = field(header, "GAMEDUM").or(item(header, "DUM")).or(tag(['D', 'd']));
    Ok(match (number(tenths)?, number(given)?) {
        (None | Some(0.0), Some(given)) if given > 0.0 => {
            replay.note_on_all(format!("its DUM of {given} is taken for a komi of -{given}"));
            -given
        }
        (Some(tenths), _) => tenths / 10.0,
        (None, _) => {
            let usual = komi::usual(Rules::Japanese, is_even);
            replay.note_on_all(format!("it gives no komi, so {usual} is assumed"));
            usual
        }
    })
}

fn play<'a>(
    board: Go,
    entries: impl Iterator<Item = (usize, &'a str)>,
    replay: &mut Replay,
) -> Result<GoGame, Problem> {
    let (mut game, mut latest) = (GoGame::new(board), None);
    for (offset, line) in entries {
        let words = line.split_whitespace().skip(1).take(6);
        let numbers: Option<Vec<u16>> = words.map(|word| word.parse().ok()).collect();
        let (number, colour, mv) = match (&*kind(line), numbers.as_deref()) {
            ("STO", Some(&[_, number, side @ (1 | 2), column, row])) => {
                let [column, row] = [column, row].map(|index| index.min(255) as u8);
                let colour = if side == 1 { Colour::Black } else { Colour::White };
                (number, colour, vertex(&game.board, (column, row)))
            }
            ("SKI", Some(&[_, number, ..])) => (number, game.board.to_move(), Ok(Move::PASS)),
            ("STO" | "SKI", _) => {
                let cause = "a move is as in 'STO 0 2 1 15 3', and a pass as in 'SKI 0 2'";
                return Err(Problem::at(offset, cause));
            }
            // Two lines of counts come before the moves.
            (first, _)
                if latest.is_none()
                    && first.parse::<u32>().is_ok()
                    && line.split_whitespace().count() <= 3 =>
            {
                continue;
            }
            _ => {
                replay.skip(offset, line);
                continue;
            }
        };
        let is_done = replay.is_done();
        if !is_done
            && latest.map_or(number > 2, |latest: u16| latest.checked_add(1) != Some(number))
        {
            replay.note(offset, "the moves' numbers jump here, so one may be missing");
        }
        latest = Some(number);
        game.play((offset, line), colour, mv, replay)?;
        if is_done {
            break;
        }
    }
    Ok(game)
}
