//! SameGame grids.

use std::collections::BTreeSet;

use pleach_games::samegame::{MAX_COLOURS, MAX_SIZE, Move, SameGame};

use super::text::{comments, lines, offset_in};
use super::{Played, Problem, Recorded, Replay, excerpt};

const GAP: char = '.';
/// No grid has more lines, titles included, nor a longer one.
const MAX_LINES: usize = 10_000;
const MAX_LINE: usize = 4096;

/// What marks the comments of our own records.
const MOVES: &str = " points by the moves:";
const PLAYER: &str = "# Player:";

impl Recorded for SameGame {
    const TITLE: &'static str = "SameGame";
    const EXTENSION: &'static str = "txt";

    /// The moves and the player are comments, so that other programs can read the grid.
    fn write(game: &Played<SameGame>) -> String {
        let (width, height) = game.start.size();
        let mut text = format!("# {}{MOVES}", game.end().score() - game.start.points());
        text.extend(game.moves.iter().map(|mv| format!(" {mv}")));
        text += &format!("\n{PLAYER} {}", game.names[0].replace(char::is_control, " "));
        for row in (0..height as u8).rev() {
            let colour = |column| game.start.colour(Move { column, row });
            let mark = |column| colour(column).map_or(GAP, |colour| char::from(b'0' + colour));
            text.extend(['\n'].into_iter().chain((0..width as u8).map(mark)));
        }
        text + "\n"
    }

    fn replay(text: &str, replay: &mut Replay) -> Result<SameGame, Problem> {
        replay.pick([Ok(())])?;
        let mut board = grid(text, replay)?;
        let comments = || comments(text).map(|(_, line)| line);
        let name = comments().find_map(|line| line.strip_prefix(PLAYER)).map(str::trim);
        replay.names[0] =
            name.filter(|name| (1..=MAX_LINE).contains(&name.len())).map(String::from);
        let moves = comments().find_map(|line| {
            let (points, moves) = line[1..].split_once(MOVES)?;
            points.trim().parse::<i32>().ok().map(|_| moves)
        });
        for written in moves.unwrap_or_default().split_whitespace() {
            if !replay.is_done() {
                let outcome = written.parse().and_then(|block| board.try_play(block));
                replay.count(offset_in(text, written), written, outcome.map(drop))?;
            }
        }
        Ok(board)
    }
}

/// The lines from the header or the first row on. Titles are skipped, but nothing that may be a
/// damaged row.
fn grid_lines<'a>(text: &'a str, replay: &mut Replay) -> Result<Vec<(usize, &'a str)>, Problem> {
    let is_empty = |line: &str| words(line).next().is_none();
    let mut kept: Vec<_> =
        lines(text).filter(|(_, line)| !is_empty(line)).take(MAX_LINES + 1).collect();
    if let Some(&(offset, _)) =
        kept.get(MAX_LINES).or(kept.iter().find(|(_, line)| line.len() > MAX_LINE))
    {
        return Err(Problem::at(
            offset,
            format!(
                "this is too long for a grid, which has at most {MAX_SIZE} rows of {MAX_SIZE} blocks"
            ),
        ));
    }
    let last = *kept.last().ok_or(Problem::new("it holds no grid"))?;
    let (sample, is_parted) = (row(last)?, words(last.1).count() > 1);
    let is_title = |line| {
        header(line).is_none()
            && !resembles(line, &sample)
            && !is_damaged_row(line, &sample, is_parted)
    };
    let titles = kept.iter().take_while(|(_, line)| is_title(line)).count().min(kept.len() - 1);
    kept.drain(..titles).for_each(|(offset, line)| replay.skip(offset, line));
    if let Some((offset, line)) = lines(text).find(|(_, line)| is_empty(line)) {
        replay.skip(offset, line);
    }
    let is_ours =
        |line: &str| line.starts_with(PLAYER) || line.contains(MOVES) || line.len() > MAX_LINE;
    for (offset, line) in comments(text).filter(|(_, line)| !is_ours(line)) {
        // A spreadsheet writes `#N/A` in a cell that it cannot work out.
        if is_damaged_row(line, &sample, is_parted) && !line[1..].starts_with(char::is_whitespace) {
            return Err(not_a_row(offset, line));
        } else if row((offset, line[1..].trim())).is_ok_and(|row| row.len() == sample.len()) {
            replay.skip(offset, line);
        }
    }
    Ok(kept)
}

fn grid(text: &str, replay: &mut Replay) -> Result<SameGame, Problem> {
    let lines = grid_lines(text, replay)?;

    // In a grid of three digits a row, with spaces, the first row looks like a header.
    let like_a_row =
        row(lines[0]).is_ok() && lines.get(1).is_none_or(|next| header(next.1).is_some());
    let stated = header(lines[0].1);
    if like_a_row
        && stated.is_some_and(|[width, height, _]| (width, height) == (3, lines.len() - 1))
    {
        return Err(Problem::at(
            lines[0].0,
            "this may be a header or a row: write the rows without spaces",
        ));
    }
    let stated = stated.filter(|_| !like_a_row && lines.len() > 1);
    let rows: Vec<_> = lines[usize::from(stated.is_some())..]
        .iter()
        .map(|&line| Ok((line.0, row(line)?)))
        .collect::<Result<_, _>>()?;
    let (width, height) = (rows[0].1.len(), rows.len());
    if let Some((offset, other)) = rows.iter().find(|(_, row)| row.len() != width) {
        return Err(Problem::at(
            *offset,
            format!("this row has {} blocks, but the first has {width}", other.len()),
        ));
    }
    let indent = |line| cells(line).take_while(|cell| cell.is_empty()).count();
    let body = &lines[lines.len() - height..];
    if let Some((offset, _)) = body.iter().find(|(_, line)| indent(line) != indent(body[0].1)) {
        return Err(Problem::at(*offset, EMPTY_CELL));
    }
    let symbols: BTreeSet<_> =
        rows.iter().flat_map(|(_, row)| row).copied().filter(|&symbol| symbol != GAP).collect();
    if let Some([a, b, _]) =
        stated.filter(|&[a, b, _]| ![(a, b), (b, a)].contains(&(width, height)))
    {
        return Err(Problem::at(
            lines[0].0,
            format!("the header says {a}x{b}, but the grid is {width}x{height}"),
        ));
    } else if symbols.len() > MAX_COLOURS.into() {
        return Err(Problem::new(format!(
            "the grid has {} colours, but at most {MAX_COLOURS} are allowed",
            symbols.len()
        )));
    }
    let colour = |symbol: char| {
        symbols.iter().position(|&other| other == symbol).map_or(0, |index| index as u8 + 1)
    };
    SameGame::new(width, height, |block| {
        colour(rows[height - 1 - usize::from(block.row)].1[usize::from(block.column)])
    })
    .map_err(|error| Problem::at(rows[0].0, error))
}

const EMPTY_CELL: &str = "a cell is empty: write a dot for a gap";

/// The cells of a spreadsheet's line, without their quotes. Any other line is one cell.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split([',', ';']).map(|cell| cell.trim().trim_matches('"').trim())
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    let words = cells(line).flat_map(str::split_whitespace);
    words.map(|word| word.trim_matches('"')).filter(|word| !word.is_empty())
}

fn not_a_row(offset: usize, line: &str) -> Problem {
    let cause = "is not a row of a grid, which has one digit or letter for each block";
    Problem::at(offset, format!("'{}' {cause}", excerpt(line)))
}

/// The width, the height and the colours, if the line could be a header.
fn header(line: &str) -> Option<[usize; 3]> {
    let numbers: Option<Vec<usize>> = words(line).take(4).map(|word| word.parse().ok()).collect();
    numbers
        .filter(|_| {
            cells(line).take(3).all(|cell| !cell.is_empty())
                || cells(line).skip(1).all(str::is_empty)
        })?
        .try_into()
        .ok()
}

/// A row: digits or letters, all run together or all apart, with dots for gaps.
fn row((offset, line): (usize, &str)) -> Result<Vec<char>, Problem> {
    let symbols: Vec<_> =
        words(line).flat_map(str::chars).map(|symbol| symbol.to_ascii_uppercase()).collect();
    let all = |kind: fn(&char) -> bool| symbols.iter().all(|symbol| kind(symbol) || *symbol == GAP);
    let parted_evenly = [1, symbols.len()].contains(&words(line).count());
    if symbols.is_empty()
        || !parted_evenly
        || !(all(char::is_ascii_digit) || all(char::is_ascii_alphabetic))
    {
        Err(not_a_row(offset, line))
    } else if cells(line)
        .skip_while(|cell| cell.is_empty())
        .skip_while(|cell| !cell.is_empty())
        .any(|cell| !cell.is_empty())
    {
        Err(Problem::at(offset, EMPTY_CELL))
    } else if symbols.len() > MAX_SIZE {
        Err(Problem::at(
            offset,
            format!("this row has {} blocks, but at most {MAX_SIZE} are allowed", symbols.len()),
        ))
    } else {
        Ok(symbols)
    }
}

/// Whether a line is like the row `sample`: mostly its kind of symbol, and not words of prose.
fn resembles(line: &str, sample: &[char]) -> bool {
    let digits = sample.iter().any(char::is_ascii_digit);
    let alike = line
        .chars()
        .filter(|&c| c == GAP || if digits { c.is_ascii_digit() } else { c.is_ascii_alphabetic() });
    let symbols: usize = words(line).map(|word| word.chars().count()).sum();
    let singles = words(line).filter(|word| word.len() == 1).count();
    let is_prose =
        words(line).count() > 1 && 2 * singles <= words(line).count() && symbols != sample.len();
    let is_word = matches!(line.as_bytes(), [b'A'..=b'Z', rest @ ..] if rest.len() > 1 && rest.iter().all(u8::is_ascii_lowercase));
    let has_its_cells =
        words(line).count() == sample.len() && words(line).all(|word| word.len() <= 2);
    has_its_cells || (!is_prose && !is_word && 2 * alike.count() > symbols)
}

/// Whether a line would be a row like `sample`, but for words or errors in some of its cells. The
/// sample's blocks may be parted, or run together.
fn is_damaged_row(line: &str, sample: &[char], is_parted: bool) -> bool {
    let digits = sample.iter().any(char::is_ascii_digit);
    let is_block =
        |c: char| c == GAP || if digits { c.is_ascii_digit() } else { c.is_ascii_alphabetic() };
    if !is_parted {
        let blocks = line.chars().filter(|&c| is_block(c) && !c.is_ascii_lowercase()).count();
        return line.starts_with('#')
            && line.chars().count() == sample.len()
            && 2 * blocks >= sample.len().max(3);
    }
    let blocks = words(line).filter(|word| word.len() == 1 && word.starts_with(is_block)).count();
    let errors = words(line).filter(|word| word.starts_with('#')).count();
    let filled = line.split([',', ';', '\t']).filter(|cell| !cell.trim().is_empty()).count();
    (blocks + errors >= 2 && blocks + errors + 1 >= sample.len())
        || (filled == sample.len() && blocks + errors > 0)
}
