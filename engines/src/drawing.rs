//! Boards as text. The symbols alone tell all, so that colour can be left out.

use std::fmt;

use anstyle::{Ansi256Color, AnsiColor, Style};
use pleach_games::Colour;
use pleach_games::go::{self, Go, Rules};
use pleach_games::hex::Hex;
use pleach_games::othello::{self, Othello};
use pleach_games::samegame::{self, SameGame};

use crate::moves::Move;
use crate::position::Position;

// Among a terminal's 256 colours.
const WOOD: u8 = 179;
const BAIZE: u8 = 35;
const BLOCK_COLOURS: [u8; samegame::MAX_COLOURS as usize] =
    [203, 77, 75, 221, 177, 87, 215, 252, 218];

impl Position {
    /// The board in a terminal's colours, with a mark on the `last` move and a legend. Printing the position
    /// gives the same without colours.
    pub fn draw(&self, last: Option<Move>) -> String {
        let last = last.and_then(Move::cell);
        match self {
            Position::Hex(board) => draw_hex(board, last),
            Position::Othello(board) => draw_othello(board, last),
            Position::Go(board) => draw_go(board, last),
            Position::SameGame(board) => draw_samegame(board),
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Each colour is an escape, and then a code that ends in `m`.
        let drawn = self.draw(None);
        let mut parts = drawn.split('\x1b');
        f.write_str(parts.next().unwrap_or_default())?;
        parts.try_for_each(|part| f.write_str(part.split_once('m').map_or(part, |(_, text)| text)))
    }
}

fn paint(style: Style, text: &str) -> String {
    format!("{style}{text}{style:#}")
}

/// Ink on a background, by their numbers among a terminal's 256 colours.
fn ink_on(ink: u8, background: u8) -> Style {
    Ansi256Color(ink).on(Ansi256Color(background))
}

/// A black or a white piece on a board of this colour, or `otherwise`.
fn piece(colour: Option<Colour>, otherwise: char, board: u8) -> (char, Style) {
    match colour {
        Some(Colour::Black) => ('X', ink_on(16, board).bold()),
        Some(Colour::White) => ('O', ink_on(231, board).bold()),
        None => (otherwise, ink_on(238, board)),
    }
}

/// What stands before a piece.
fn mark(is_last_move: bool) -> char {
    if is_last_move { '>' } else { ' ' }
}

/// A rectangular board with labels all round. `rows` are from the top, each with the number that is
/// passed to `cell`, after the column's.
fn grid(
    columns: &[String],
    rows: &[(u8, String)],
    last_move: Option<(u8, u8)>,
    cell: impl Fn(u8, u8) -> (char, Style),
) -> String {
    let width = columns.iter().map(String::len).max().unwrap_or(1) + 1;
    let labels: String = columns.iter().map(|label| format!("{label:>width$}")).collect();
    let mut text = format!("   {labels}\n");
    for (row, label) in rows {
        text += &format!("{label:>2} ");
        let mut last = Style::new();
        for column in 0..columns.len() as u8 {
            let (symbol, style) = cell(column, *row);
            let marked = format!("{}{symbol}", mark(last_move == Some((column, *row))));
            text += &paint(style, &format!("{marked:>width$}"));
            last = style;
        }
        text += &format!("{} {label}\n", paint(last, " "));
    }
    text + &format!("   {labels}\n\n")
}

/// A rhombus, with each side's edges labelled in its colour.
fn draw_hex(position: &Hex, last: Option<(u8, u8)>) -> String {
    let black = AnsiColor::Red.on_default().bold();
    let white = AnsiColor::Cyan.on_default().bold();
    let size = position.size();
    let letters: String = ('a'..).take(size).flat_map(|letter| [' ', letter]).collect();
    let mut text = format!("  {}\n", paint(black, &letters));
    for row in 0..size {
        let number = (row + 1).to_string();
        text += &paint(white, &format!("{number:>0$} ", row + 2));
        for column in 0..size {
            text.push(mark(last == Some((column as u8, row as u8))));
            text += &match position.stone(column as u8, row as u8) {
                Some(Colour::Black) => paint(black, "X"),
                Some(Colour::White) => paint(white, "O"),
                None => ".".into(),
            };
        }
        text += &format!("  {}\n", paint(white, &number));
    }
    text += &format!("{:1$}{2}\n\n", "", size + 3, paint(black, &letters));
    let (x, o) = (paint(black, "X"), paint(white, "O"));
    text + &format!("{x} Black joins top and bottom; {o} White joins left and right.\n")
}

fn draw_othello(position: &Othello, last: Option<(u8, u8)>) -> String {
    let columns: Vec<_> = ('a'..='h').map(String::from).collect();
    let rows: Vec<_> = (0..8).map(|row| (row, (row + 1).to_string())).collect();
    let board = grid(&columns, &rows, last, |column, row| {
        let legal =
            othello::Move::at(column, row).is_some_and(|mv| { *position }.try_play(mv).is_ok());
        piece(position.disc(column, row), if legal { '+' } else { '.' }, BAIZE)
    });
    let discs = |colour| {
        (0..64).filter(|square| position.disc(square % 8, square / 8) == Some(colour)).count()
    };
    board
        + &format!(
            "X Black has {}; O White has {}; + marks a legal move.\n",
            discs(Colour::Black),
            discs(Colour::White)
        )
}

/// The star points of a board of Go: those of its greatest usual handicap.
pub(crate) fn star_points(size: usize) -> Vec<go::Move> {
    let handicap = |stones| {
        let mut board = Go::new(size).ok()?;
        board.place_handicap(stones).ok().map(|()| board.occupied().collect())
    };
    handicap(if size >= 15 { 9 } else { 5 }).or_else(|| handicap(4)).unwrap_or_default()
}

fn draw_go(position: &Go, last: Option<(u8, u8)>) -> String {
    let size = position.size() as u8;
    let columns: Vec<_> =
        (0..size).map(|column| go::Move::at(column, 0).to_string()[..1].into()).collect();
    let rows: Vec<_> = (0..size).rev().map(|row| (row, (row + 1).to_string())).collect();
    let stars = star_points(position.size());
    let board = grid(&columns, &rows, last, |column, row| {
        let star = stars.contains(&go::Move::at(column, row));
        piece(position.stone(column, row), if star { '+' } else { '.' }, WOOD)
    });
    let mut legend = format!("X Black; O White, with a komi of {}", position.komi());
    if position.rules() != Rules::default() {
        legend += &format!(", under {} rules", position.rules());
    }
    if position.rules().counts_territory() {
        let [black, white] = [Colour::Black, Colour::White].map(|side| position.prisoners(side));
        legend += &format!(". Black has captured {black}, and White {white}");
    }
    board + &legend + ".\n"
}

fn draw_samegame(position: &SameGame) -> String {
    let (width, height) = position.size();
    let columns: Vec<_> = (0..width).map(|column| column.to_string()).collect();
    let rows: Vec<_> = (0..height as u8).rev().map(|row| (row, row.to_string())).collect();
    let board = grid(&columns, &rows, None, |column, row| {
        match position.colour(samegame::Move { column, row }) {
            Some(colour) => {
                (char::from(b'A' + colour - 1), ink_on(16, BLOCK_COLOURS[usize::from(colour) - 1]))
            }
            None => ('.', Style::new().dimmed()),
        }
    });
    board + "A move is column,row. Each letter is a colour.\n"
}
