//! A board and the moves that a search favours, as SVG.

use pleach::{Proof, Report};
use pleach_games::{Colour, go, samegame};

use crate::drawing::star_points;
use crate::moves::Move;
use crate::position::Position;

/// The distance between neighbouring cells, in pixels. All other lengths are in cells.
const CELL: f32 = 40.0;
/// The height of a row of hexagons.
const HEX_ROW: f32 = 0.866;

const INK: &str = "#222";
const BLOCKS: [&str; samegame::MAX_COLOURS as usize] = [
    "#e4605e", "#5fbf6b", "#5b9fe8", "#f0cf55", "#b987e0", "#6fd8d8", "#f0a05a", "#c8c8c8",
    "#f3a6c8",
];

/// A picture of `position` with the best so many `candidates` of a `report` on it, as an SVG file.
///
/// Each candidate is a disc with its value above its share of the visits. The best is green, and the others are
/// blue. A pass or a swap is named in the caption if it is the best.
pub fn picture(position: &Position, report: &Report<Move>, candidates: usize) -> String {
    let all = report.moves.iter().map(|row| row.visits).sum::<u64>().max(1) as f64;
    let marks = report.moves.iter().take(candidates).map(|row| Mark {
        mv: row.mv,
        share: row.visits as f64 / all,
        value: row.value,
        proof: row.proof,
    });
    marked_picture(position, report.best_move(), &Vec::from_iter(marks))
}

/// A candidate on a picture.
#[doc(hidden)]
pub struct Mark {
    pub mv: Move,
    pub share: f64,
    pub value: Option<f64>,
    pub proof: Option<Proof>,
}

/// The same for a front that keeps its reports in a form of its own. With no `best` move, it is just the board.
#[doc(hidden)]
pub fn marked_picture(position: &Position, best: Option<Move>, marks: &[Mark]) -> String {
    let mut canvas = Canvas { position, text: String::new() };
    canvas.board();
    canvas.labels();
    for mark in marks.iter().filter(|mark| mark.value.is_some()) {
        canvas.candidate(mark, Some(mark.mv) == best);
    }

    let (columns, rows) = position.dimensions();
    let corners = [0, rows as u8 - 1].map(|row| canvas.centre((columns as u8 - 1, row)));
    let (width, bottom) =
        ((corners[0].0.max(corners[1].0) + 1.4).max(9.0), corners[0].1.max(corners[1].1));
    let verdict = best.map_or(String::new(), |best| format!(": {best} is best"));
    let caption = format!("{}, {}{verdict}", position.title(), position.status());
    canvas.write((width / 2.0, bottom + 1.15), 15.0, &caption);
    if best.is_some() {
        let legend = "A move shows its value, and under that its share of the visits.";
        canvas.write((width / 2.0, bottom + 1.6), 11.0, legend);
    }
    let (width, height) = ((width * CELL).round(), ((bottom + 2.0) * CELL).round());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" text-anchor=\"middle\">\n<title>{caption}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fbfaf7\"/>\n{}</svg>\n",
        canvas.text
    )
}

type Point = (f32, f32);

/// No text of a user's is written on it, so nothing needs escaping.
struct Canvas<'a> {
    position: &'a Position,
    text: String,
}

impl Canvas<'_> {
    fn centre(&self, (column, row): (u8, u8)) -> Point {
        let (x, y, rows) = (f32::from(column), f32::from(row), self.position.dimensions().1 as f32);
        match self.position {
            Position::Hex(_) => (1.5 + x + y / 2.0, 1.5 + y * HEX_ROW),
            Position::Othello(_) => (1.5 + x, 1.5 + y),
            Position::Go(_) | Position::SameGame(_) => (1.5 + x, 0.5 + rows - y),
        }
    }

    fn board(&mut self) {
        let (columns, rows) = self.position.dimensions();
        let (right, last) = (columns as u8 - 1, rows as u8 - 1);
        let cells = (0..=last).flat_map(|row| (0..=right).map(move |column| (column, row)));
        match self.position {
            Position::Hex(board) => {
                // Each side's edges lie behind the cells, in its colour.
                let corners =
                    [(0, 0), (right, 0), (right, last), (0, last)].map(|cell| self.centre(cell));
                let out = [(-1.1, -0.64), (0.37, -0.64), (1.1, 0.64), (-0.37, 0.64)];
                for (side, colour) in [INK, "#fff", INK, "#fff"].into_iter().enumerate() {
                    let outer = |at: usize| {
                        (corners[at].0 + 1.1 * out[at].0, corners[at].1 + 1.1 * out[at].1)
                    };
                    let next = (side + 1) % 4;
                    self.polygon(
                        &[corners[side], outer(side), outer(next), corners[next]],
                        colour,
                        "#777",
                    );
                }
                for cell in cells {
                    let (x, y) = self.centre(cell);
                    let round = [
                        (0.0, -2.0),
                        (0.5, -1.0),
                        (0.5, 1.0),
                        (0.0, 2.0),
                        (-0.5, 1.0),
                        (-0.5, -1.0),
                    ];
                    self.polygon(
                        &round.map(|(dx, dy)| (x + dx, y + dy * HEX_ROW / 3.0)),
                        "#e6c98c",
                        "#8a7346",
                    );
                    self.piece(cell, board.stone(cell.0, cell.1));
                }
            }
            Position::Othello(board) => cells.for_each(|cell| {
                self.square(cell, "#2f8f57", "#1c5a35");
                self.piece(cell, board.disc(cell.0, cell.1));
            }),
            Position::Go(board) => {
                let [(left, top), (far, low)] =
                    [(0, last), (right, 0)].map(|cell| self.centre(cell));
                let [left, top, far, low] = [left - 0.55, top - 0.55, far + 0.55, low + 0.55];
                self.polygon(
                    &[(left, top), (far, top), (far, low), (left, low)],
                    "#e0b96f",
                    "#8a7346",
                );
                for line in 0..=last {
                    for ends in [[(line, 0), (line, last)], [(0, line), (right, line)]] {
                        self.polygon(&ends.map(|cell| self.centre(cell)), "none", INK);
                    }
                }
                for star in star_points(columns).into_iter().filter_map(go::Move::cell) {
                    self.disc(star, 0.09, INK);
                }
                cells.for_each(|cell| self.piece(cell, board.stone(cell.0, cell.1)));
            }
            Position::SameGame(board) => cells.for_each(|(column, row)| {
                let colour = board.colour(samegame::Move { column, row });
                self.square(
                    (column, row),
                    colour.map_or("#eee", |colour| BLOCKS[usize::from(colour) - 1]),
                    "#fff",
                );
            }),
        }
    }

    /// The names of the columns and the rows, as moves spell them.
    fn labels(&mut self) {
        let (columns, rows) = self.position.dimensions();
        let (lean, first_row) = match self.position {
            Position::Hex(_) => (0.45, 1),
            Position::SameGame(_) => (0.0, 0),
            _ => (0.0, 1),
        };
        for column in 0..columns as u8 {
            let name = match self.position {
                Position::Go(_) => go::Move::at(column, 0).to_string()[..1].into(),
                Position::SameGame(_) => column.to_string(),
                _ => char::from(b'a' + column).to_string(),
            };
            self.write((self.centre((column, 0)).0 - lean, 0.5), 13.0, &name);
        }
        for row in 0..rows as u8 {
            let (x, y) = self.centre((0, row));
            self.write((x - 0.9 - 0.6 * lean, y), 13.0, &(row + first_row).to_string());
        }
    }

    fn candidate(&mut self, row: &Mark, is_best: bool) {
        let Some(cell) = row.mv.cell() else { return };
        let value = match (row.proof, row.value.unwrap_or_default()) {
            (Some(Proof::Win), _) => "win".into(),
            (Some(Proof::Draw), _) => "draw".into(),
            (Some(Proof::Loss), _) => "loss".into(),
            (None, points) if self.position.kind().is_puzzle() => format!("{points:.0}"),
            (None, value) => format!("{value:.2}"),
        };
        let (x, y) = self.centre(cell);
        self.disc(cell, 0.46, if is_best { "#8be59a" } else { "#b9dcf7" });
        self.write((x, y - 0.12), 12.0, &value);
        self.write((x, y + 0.19), 10.0, &format!("{:.0}%", 100.0 * row.share));
    }

    fn piece(&mut self, cell: (u8, u8), colour: Option<Colour>) {
        if let Some(colour) = colour {
            self.disc(cell, 0.44, if colour == Colour::Black { INK } else { "#fff" });
        }
    }

    fn disc(&mut self, cell: (u8, u8), radius: f32, fill: &str) {
        let (x, y) = self.centre(cell);
        let [x, y, radius] = [x, y, radius].map(|length| length * CELL);
        self.text += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{fill}\" stroke=\"{INK}\"/>\n"
        );
    }

    fn square(&mut self, cell: (u8, u8), fill: &str, stroke: &str) {
        let (x, y) = self.centre(cell);
        let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)];
        self.polygon(&corners.map(|(dx, dy)| (x + dx, y + dy)), fill, stroke);
    }

    fn polygon(&mut self, corners: &[Point], fill: &str, stroke: &str) {
        let corners: Vec<_> =
            corners.iter().map(|(x, y)| format!("{:.1},{:.1}", x * CELL, y * CELL)).collect();
        self.text += &format!(
            "<polygon points=\"{}\" fill=\"{fill}\" stroke=\"{stroke}\"/>\n",
            corners.join(" ")
        );
    }

    /// Centres `words` on a point, in letters of so many `pixels`.
    fn write(&mut self, (x, y): Point, pixels: f32, words: &str) {
        let (x, y) = (x * CELL, y * CELL + 0.35 * pixels);
        self.text += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{pixels}\" fill=\"{INK}\">{words}</text>\n"
        );
    }
}
