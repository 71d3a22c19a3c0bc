//! The commands of Go alone: rules, komi, dead stones, the record, and moves to leave out.

use pleach_games::Colour;
use pleach_games::go::{self, Go, Move};

use super::table::{Reply, Table};
use super::{Dialect, handicap};
use crate::gtp_command::{Command, Filter, Status};
use crate::manners::{PLAYOUTS, vertices};
use crate::records::{GoGame, Selection, read_go_game};

impl Dialect for Go {
    const OWN_COMMANDS: &[&str] = &[
        "fixed_handicap",
        "place_free_handicap",
        "set_free_handicap",
        "final_status_list",
        "kgs-genmove_cleanup",
        "kgs-rules",
        "printsgf",
    ];

    fn side_to_move(&self) -> Colour {
        self.to_move()
    }

    /// Lizzie reads only capitals.
    fn spell(mv: Move) -> String {
        if mv == Move::PASS { mv.to_string() } else { mv.to_string().to_ascii_uppercase() }
    }

    /// Players go on after two passes to settle a dispute.
    fn give_turn(&mut self, colour: Colour) {
        self.resume();
        self.set_to_move(colour);
    }

    fn inherit(&mut self, other: &Go, same_game: bool) {
        self.set_komi(other.komi()).expect("a board's komi is finite");
        if same_game {
            self.set_rules(other.rules());
            self.set_ko_rule(other.ko_rule());
        }
    }

    fn after_foreign(&self, mv: Move) -> Option<Go> {
        let mut board = self.clone();
        board.try_play_leniently(mv).ok().map(|()| board)
    }

    fn filtered(&self, filters: &[Filter]) -> Result<Go, String> {
        let mut board = self.clone();
        for filter in filters {
            // A ban of no length only checks the vertex.
            let mut corners = filter.moves.as_flattened().iter();
            corners.try_for_each(|&mv| {
                board.avoid(filter.colour, mv, 0).map_err(|cause| format!("{mv}: {cause}"))
            })?;
            let depth = u8::try_from(filter.depth).unwrap_or(u8::MAX);
            for mv in
                vertices(self).chain([Move::PASS]).filter(|&mv| filter.names(mv) != filter.allows)
            {
                board.avoid(filter.colour, mv, depth).expect("the vertex is on the board");
            }
        }
        Ok(board)
    }

    fn about_stones(table: &mut Table<'_, Go>, command: &Command) -> Reply {
        let board = table.board();
        match command {
            &Command::Komi(komi) if komi != board.komi() => {
                table.amend(|board| board.set_komi(komi).expect("a komi that was read is finite"));
            }
            Command::Komi(_) => (),
            &Command::SetRules(rules) => {
                let (is_new, ko) = (rules != board.rules(), table.flags.ko_rule());
                table.rules = Some(rules);
                if is_new {
                    table.amend(|board| {
                        board.set_rules(rules);
                        board.set_ko_rule(ko.unwrap_or(rules.ko_rule()));
                    });
                }
            }
            &Command::FinalStatusList(status) => return Ok(chains(board, status)),
            Command::PrintSgf(None) => return Ok(game(table)?.to_sgf().trim_end().into()),
            Command::PrintSgf(Some(file)) => save(file, &game(table)?.to_sgf())?,
            _ => return handicap::place(table, command),
        }
        Ok(String::new())
    }
}

pub fn spelt(vertices: &[Move]) -> String {
    vertices.iter().map(|&vertex| Go::spell(vertex)).collect::<Vec<_>>().join(" ")
}

pub fn stones(board: &Go) -> Vec<Move> {
    let is_taken = |vertex: &Move| vertex.cell().is_some_and(|(x, y)| board.stone(x, y).is_some());
    vertices(board).filter(is_taken).collect()
}

/// The chains that have this status, each on a line.
fn chains(board: &Go, status: Status) -> String {
    let (count, status) = (
        board.count(PLAYOUTS),
        match status {
            Status::Alive => go::Status::Alive,
            Status::Dead => go::Status::Dead,
            Status::Seki => go::Status::Seki,
        },
    );
    let lines =
        vertices(board).filter(|&stone| count.status(stone) == Some(status)).filter_map(|stone| {
            let mut chain = Vec::new();
            board.chain(stone, |other| chain.push(other));
            (chain[0] == stone).then(|| spelt(&chain))
        });
    lines.collect::<Vec<_>>().join("\n")
}

/// The game from its start, or from that of the record that was loaded, on the terms now in force.
fn game(table: &Table<'_, Go>) -> Result<GoGame, String> {
    let mut game = match &table.record {
        Some((bytes, played)) => {
            read_go_game(bytes, Selection { game: None, before_move: Some(played + 1) })?
        }
        None => GoGame::new(
            table.earlier.first().map_or(&table.line, |step| &step.line).board().clone(),
        ),
    };
    game.start.inherit(table.board(), true);
    game.moves.extend(table.earlier.iter().filter_map(|step| step.mv));
    Ok(game)
}

/// A file that is there stays until the new one is whole.
fn save(file: &str, text: &str) -> Result<(), String> {
    let is_special = std::fs::metadata(file).is_ok_and(|found| !found.is_file());
    let outcome = if is_special {
        Err(std::io::Error::other("it is not a file"))
    } else {
        crate::output::replace(file, text)
    };
    outcome.map_err(|error| format!("cannot write {file}: {error}"))
}
