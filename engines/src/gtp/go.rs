//! The commands of Go alone: rules, komi, dead stones and the record.

use pleach_games::go::{Go, Move, Status};
use pleach_records::{GoGame, Selection, read_go_game};

use super::dialect::{spell, take_terms};
use super::handicap;
use super::reading::Command;
use super::table::{Reply, Table};
use crate::position::{COUNT_PLAYOUTS, Position};

/// Carries out a command about rules, komi, handicap, dead stones or the record.
pub fn carry_out(table: &mut Table, command: &Command) -> Reply {
    // Match tools send a komi whatever the game.
    let Position::Go(board) = table.position().clone() else { return Ok(String::new()) };
    match command {
        &Command::Komi(komi) if komi != board.komi() => {
            table.amend(|board| board.set_komi(komi).expect("a komi that was read is finite"));
        }
        Command::Komi(_) => (),
        &Command::SetRules(rules) => {
            let ko = table.setup.ko_rule;
            table.rules = Some(rules);
            if rules != board.rules() {
                table.amend(|board| {
                    board.set_rules(rules);
                    board.set_ko_rule(ko.unwrap_or(rules.ko_rule()));
                });
            }
        }
        &Command::FinalStatusList(status) => return Ok(chains(&board, status)),
        Command::PrintSgf(None) => return Ok(game(table, &board)?.to_sgf().trim_end().into()),
        Command::PrintSgf(Some(file)) => save(file, &game(table, &board)?.to_sgf())?,
        _ => {
            let (start, chosen) = handicap::place(board, command)?;
            table.set(start.into());
            return Ok(spelt(&chosen));
        }
    }
    Ok(String::new())
}

fn spelt(vertices: &[Move]) -> String {
    vertices.iter().map(|&vertex| spell(vertex.into())).collect::<Vec<_>>().join(" ")
}

/// The chains that have this status, each on a line.
fn chains(board: &Go, status: Status) -> String {
    let count = board.count(COUNT_PLAYOUTS);
    let lines =
        board.occupied().filter(|&stone| count.status(stone) == Some(status)).filter_map(|stone| {
            let mut chain = Vec::new();
            board.chain(stone, |other| chain.push(other));
            (chain[0] == stone).then(|| spelt(&chain))
        });
    lines.collect::<Vec<_>>().join("\n")
}

/// The game from its start, or from that of the record that was loaded, on the terms of the board `now`.
fn game(table: &Table, now: &Go) -> Result<GoGame, String> {
    let mut game =
        match (&table.record, table.earlier.first().map(|earlier| earlier.line.position())) {
            (Some((bytes, played)), _) => {
                let selection = Selection::default().before_move(played + 1);
                read_go_game(bytes, selection).map_err(|error| error.to_string())?.board
            }
            (None, Some(Position::Go(start))) => GoGame::new(start.clone()),
            (None, _) => GoGame::new(now.clone()),
        };
    take_terms(&mut game.start, now, true);
    let moves = table.earlier.iter().filter_map(|earlier| earlier.mv);
    game.moves.extend(moves.filter_map(|(colour, mv)| Some((colour, mv.try_into().ok()?))));
    Ok(game)
}

/// A file that is there stays until the new one is whole.
fn save(file: &str, text: &str) -> Result<(), String> {
    let is_special = std::fs::metadata(file).is_ok_and(|found| !found.is_file());
    let outcome = if is_special {
        Err(std::io::Error::other("it is not a file"))
    } else {
        pleach_records::replace(file, text)
    };
    outcome.map_err(|error| format!("cannot write {file}: {error}"))
}
