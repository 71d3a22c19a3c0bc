//! `pleach play`, with the player's lines piped in.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Stdio;

use serde_json::json;

use crate::{folder, json_of, pleach, succeeded};

const NAME: &str = r"A]nn \ [B] ;W[aa] \";

fn play(folder: &Path, arguments: &str, typed: &str) -> String {
    let mut command = pleach(&format!("play {arguments} --playouts 600 --threads 1 --seed 1"));
    command.current_dir(folder).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    if !arguments.contains("--position") {
        command.args(["--name", NAME]);
    }
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(typed.as_bytes()).unwrap();
    succeeded(child.wait_with_output().unwrap())
}

#[test]
fn a_game_and_its_players_name_survive_saving_loading_and_saving_again() {
    let folder = folder("saving");
    for (game, mv, moves) in [
        ("hex", "f 6", 2),
        ("go", "Q16", 2),
        ("othello", "d3", 2),
        ("samegame --colours 1", "3 0", 1),
    ] {
        let name = game.split(' ').next().unwrap();
        let screen = play(&folder, game, &format!("hint\n{mv}\nundo\nsave {name}\n{mv}\nsave\n"));
        assert!(
            screen.contains("Try ") && screen.matches(&format!("Saved as {name}.")).count() == 2,
            "{screen}"
        );
        play(&folder, &format!("{name} --position {name}"), &format!("save {name} again\n"));
        let show =
            |file: &str| json_of(pleach(&format!("show {name} --position")).arg(folder.join(file)));
        let first = show(name);
        assert_eq!((&first["players"][0], &first["moves_played"]), (&json!(NAME), &json!(moves)));
        if name != "samegame" {
            let second = show(&format!("{name} again"));
            assert_eq!(
                [&second["players"], &second["legal_moves"]],
                [&first["players"], &first["legal_moves"]]
            );
        }
    }
}

#[test]
fn another_file_is_never_overwritten() {
    let folder = folder("overwriting");
    fs::write(folder.join("hex-1.sgf"), "precious").unwrap();
    let screen = play(&folder, "hex", "save hex-1.sgf\nsave no/folder\nsave\n");
    assert!(
        screen.matches("The game is not saved").count() == 2
            && screen.contains("Saved as hex-2.sgf.")
    );
    assert_eq!(fs::read_to_string(folder.join("hex-1.sgf")).unwrap(), "precious");
}

#[test]
fn a_slip_is_answered_and_the_game_goes_on() {
    let screen = play(
        &folder("slips"),
        "go --size 9 --as both",
        "undo\nhnit\n5e\ni5\nz1\ne5\ne5\n\x1b[2J\nmoves\n",
    );
    for answer in [
        "There is nothing to undo.",
        "Did you mean hint?",
        "Did you mean e5?",
        "a column letter other than i",
        "z1 cannot be played: it is off the board",
        ".>X .",
        "e5 cannot be played: Black already has a stone there",
        r"'\u{1b}[2J'",
        "81 legal moves",
    ] {
        assert!(screen.contains(answer), "{answer}: {screen}");
    }
}

#[test]
fn each_way_of_ending_is_told_and_recorded() {
    let folder = folder("endings");
    for (arguments, typed, told, recorded) in [
        ("hex --size 2 --as white", "resign", "White resigns: Black has won.", "RE[B+R]"),
        ("hex --size 2 --moves a1_b1", "a2\nb2", "Game over: Black has won.", "RE[B+]"),
        ("go --size 9 --komi 90 --as white", "", "Black resigns: White has won.", "RE[W+R]"),
        (
            "go --size 3 --as both",
            "b2\na1\nb1\npass\nb3\npass\nc2\npass\npass",
            "with 1 dead stone (a1): Black has won by 1.5.",
            "RE[B+1.5]",
        ),
        (
            "othello --as both --moves d3c3b3b2f5a3a1",
            "c1",
            "Black has no move, and passes.",
            "W[c1]B[PA]",
        ),
    ] {
        let screen = play(&folder, arguments, &format!("{typed}\nsave record\n"));
        let record = fs::read_to_string(folder.join("record")).unwrap();
        assert!(screen.contains(told) && record.contains(recorded), "{screen}{record}");
        fs::remove_file(folder.join("record")).unwrap();
    }
}
