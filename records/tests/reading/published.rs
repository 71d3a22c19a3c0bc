//! Records that others made, against their known answers.

use std::fs;
use std::path::{Path, PathBuf};

use pleach_core::{Game, Turn};
use pleach_games::Colour;
use pleach_games::go::{Go, KoRule};
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;
use pleach_oracles::{data, legal_moves};
use pleach_records::{Record, Recorded, Selection};

use crate::read;

fn open<B: Recorded>(path: &Path, game: usize, before_move: u32) -> Record<B> {
    let selection =
        Selection::default().game(game as u32).before_move(Some(before_move).filter(|&n| n > 0));
    read(&fs::read(path).unwrap(), selection)
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The files of a folder whose names hold `part`.
fn files(folder: &Path, part: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found: Vec<_> =
        paths.filter(|path| path.file_name().unwrap().to_string_lossy().contains(part)).collect();
    assert!(!found.is_empty(), "no {part} in {}", folder.display());
    found
}

/// The text between each `start` and the next `end`.
fn between(path: &Path, start: &str, end: char) -> Vec<String> {
    let text = String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned();
    text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap().into()).collect()
}

#[test]
fn othello_games_replay_to_their_results() {
    let Some(rows) = data::table("othello/wthor_sample.tsv") else { return };
    let folder = data::path("othello").unwrap();
    assert_eq!(rows.len(), 156);
    for (index, row) in rows.iter().enumerate() {
        let black: i32 = row[2].split('-').next().unwrap().parse().unwrap();
        let board: Othello = open(&folder.join("wthor_sample.pgn"), index + 1, 0).board;
        assert_eq!(
            (board.turn(), board.score()),
            (Turn::Over, 2 * black - 64),
            "game {}",
            index + 1
        );
        assert_eq!(open::<Othello>(&folder.join("wthor_sample.tsv"), index + 1, 0).board, board);
    }
    let results = between(&folder.join("TestGames.ggf"), "RE[", ']');
    assert_eq!(results.len(), 12);
    for (index, result) in results.iter().enumerate() {
        let board: Othello = open(&folder.join("TestGames.ggf"), index + 1, 0).board;
        assert_eq!((board.turn(), board.score() as f32), (Turn::Over, result.parse().unwrap()));
    }
}

#[test]
fn obf_positions_have_their_legal_moves() {
    let Some(folder) = data::path("othello") else { return };
    for path in files(&folder, ".obf") {
        for (index, line) in
            fs::read_to_string(&path).unwrap().lines().filter(|line| !line.is_empty()).enumerate()
        {
            let listed = line.split(';').skip(1).filter_map(|score| score.trim().split_once(':'));
            let mut listed: Vec<_> = listed.map(|(mv, _)| mv.parse().unwrap()).collect();
            listed.sort();
            assert_eq!(legal_moves(&open::<Othello>(&path, index + 1, 0).board), listed, "{line}");
        }
    }
}

#[test]
fn every_go_file_opens_and_cgos_games_have_their_scores() {
    let Some(folder) = data::path("go") else { return };
    for path in [files(&folder, ".sgf"), files(&folder.join("ko"), ".sgf")].concat() {
        assert!(open::<Go>(&path, 1, 0).moves_played > 0, "{}", path.display());
    }
    for path in [files(&folder, "cgos-9-"), files(&folder, "cgos-scored-")].concat() {
        let margin = between(&path, "RE[", ']')[0].replace("B+", "").replace("W+", "-");
        assert_eq!(open::<Go>(&path, 1, 0).board.score().to_string(), margin);
    }
    for (name, game, moves) in
        [("enc-shiftjis-no-ca.sgf", 1, 8), ("enc-utf16le.sgf", 1, 164), ("ff4-example.sgf", 1, 13)]
    {
        assert_eq!(open::<Go>(&folder.join(name), game, 0).moves_played, moves, "{name}");
    }
    assert!(
        (2..=3).all(|game| open::<Go>(&folder.join("collection.sgf"), game, 0).moves_played > 0)
    );
}

#[test]
fn every_ko_answer_is_right() {
    let Some(rows) = data::table("go/ko/answers.tsv") else { return };
    let folder = data::path("go/ko").unwrap();
    let is_legal = |mut board: Go, rule, black: bool, vertex: &str| {
        board.set_ko_rule(rule);
        board.set_to_move(if black { Colour::Black } else { Colour::White });
        let listed = legal_moves(&board).contains(&vertex.parse().unwrap());
        assert_eq!(board.try_play(vertex.parse().unwrap()).is_ok(), listed);
        listed
    };
    assert_eq!(rows.len(), 7);
    for row in rows {
        let board: Go = open(&folder.join(&row[0]), 1, row[1].parse().unwrap()).board;
        for (rule, answer) in
            [KoRule::Simple, KoRule::Situational, KoRule::Positional].into_iter().zip(&row[3..])
        {
            assert_eq!(
                is_legal(board.clone(), rule, row[2].starts_with('B'), &row[2][2..]),
                answer == "yes",
                "{row:?}"
            );
        }
    }
    for path in files(&folder, "cgos-") {
        let (comment, board) =
            (between(&path, ";C[", ']').pop().unwrap(), open::<Go>(&path, 1, 0).board);
        let (black, vertex) =
            (comment.starts_with("black"), comment.split(' ').next_back().unwrap());
        assert!(!is_legal(board.clone(), KoRule::Positional, black, vertex), "{comment}");
        if comment.contains("- KO") {
            assert!(is_legal(board, KoRule::Simple, black, vertex), "{comment} is not superko");
        }
    }
}

#[test]
fn every_hex_file_opens() {
    let Some(folder) = data::path("hex") else { return };
    for path in
        [files(&folder.join("games"), "sgf"), files(&folder.join("puzzles"), ".sgf")].concat()
    {
        let board: Hex = open(&path, 1, 0).board;
        assert!(legal_moves(&board).len() < board.size().pow(2), "{}", path.display());
    }
    let path = folder.join("games/lg-2424182.hsgf");
    let Record { board, moves_played, .. } = open::<Hex>(&path, 1, 0);
    assert_eq!(
        (moves_played, board.stone(0, 3), board.stone(4, 5)),
        (78, Some(Colour::Black), Some(Colour::White))
    );

    for row in data::table("hex/puzzles/answers.tsv")
        .unwrap()
        .iter()
        .filter(|row| row[2] == "winning_moves")
    {
        let legal = legal_moves(&open::<Hex>(&folder.join("puzzles").join(&row[0]), 1, 0).board);
        assert!(
            row[3].split_whitespace().all(|mv| legal.contains(&mv.parse().unwrap())),
            "{row:?}"
        );
    }
}

#[test]
fn every_samegame_solution_gives_its_score() {
    let Some(rows) = data::table("samegame/solutions.tsv") else { return };
    let folder = data::path("samegame").unwrap();
    let grid = |name: String| open::<SameGame>(&folder.join(name), 1, 0).board;
    assert_eq!(rows.len(), 20);
    for row in rows {
        let mut game = grid(format!("positions/{:0>2}.txt", row[1]));
        for mv in row[3].split(' ') {
            game.try_play(mv.split(':').next().unwrap().parse().unwrap()).unwrap();
        }
        assert_eq!((game.score().to_string(), game.is_cleared()), (row[2].clone(), true));
    }
    for number in 1..=3 {
        let (digits, letters) = (
            grid(format!("positions/0{number}.txt")),
            grid(format!("letters/problem0{number}.txt")),
        );
        assert_eq!(legal_moves(&digits), legal_moves(&letters));
    }
}
