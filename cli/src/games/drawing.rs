//! Drawing boards. The symbols alone tell all, so that colour can be left out.

use anstyle::{Ansi256Color, Style};
use pleach_games::Colour;

pub fn paint(style: Style, text: &str) -> String {
    format!("{style}{text}{style:#}")
}

/// Ink on a background, by their numbers among a terminal's 256 colours.
pub fn ink_on(ink: u8, background: u8) -> Style {
    Ansi256Color(ink).on(Ansi256Color(background))
}

/// A black or a white piece on a board of this colour, or `otherwise`.
pub fn piece(colour: Option<Colour>, otherwise: char, board: u8) -> (char, Style) {
    match colour {
        Some(Colour::Black) => ('X', ink_on(16, board).bold()),
        Some(Colour::White) => ('O', ink_on(231, board).bold()),
        None => (otherwise, ink_on(238, board)),
    }
}

/// What stands before a piece.
pub fn mark(is_last_move: bool) -> char {
    if is_last_move { '>' } else { ' ' }
}

/// A rectangular board with labels all round. `rows` are from the top, each with the number that is
/// passed to `cell`, after the column's.
pub fn grid(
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
