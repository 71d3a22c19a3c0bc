//! `pleach match` between searches.

use std::fs;

use serde_json::{Value, json};

use crate::{folder, json, json_of, pleach, text};

const SIDES: &str =
    "--first --playouts_2000_--threads_1 --second --playouts_10_--threads_1_--playout_light";

#[test]
fn the_stronger_side_wins_with_either_colour_and_the_figures_agree() {
    let result = json(&format!("match hex --size 6 --games 30 --seed 1 {SIDES}_--prior-weight_0"));
    let count = |name: &str| result[name].as_f64().unwrap();
    assert_eq!(
        (count("games"), count("first_wins") + count("second_wins") + count("draws")),
        (30.0, 30.0)
    );
    assert!(
        count("first_wins") >= 28.0 && count("white_wins") >= 13.0 && count("black_wins") >= 13.0
    );
    assert!((count("score") - count("first_wins") / 30.0).abs() < 1e-12);
    assert!(
        result["ci95"][0].as_f64().unwrap() > 0.75
            && result["elo_ci95"][0].as_f64().unwrap() > 200.0
    );
    assert_eq!((&result["stopped_by"], &result["forfeits"]), (&json!("games"), &json!([])));
    assert!(text(&format!("match hex --size 4 --games 2 {SIDES}")).contains("95% interval"));
}

#[test]
fn simulated_ranks_beat_one_of_them_which_may_resign() {
    let first = "--first --threads_1_--ranks_8_--exchanges_10_--playouts_4000_--memory_64M";
    let arguments = format!(
        "match hex --size 7 --games 12 --seed 1 {first} --second --threads_1_--playouts_1000"
    );
    let play = |name, flags| {
        let (result, files) =
            records(name, &format!("{arguments}_--policy_uct_--playout_light{flags}"));
        let moves: usize =
            files.iter().map(|file| fs::read_to_string(file).unwrap().matches(';').count()).sum();
        (result["first_wins"].as_u64().unwrap(), moves)
    };
    let (whole, cut) = (play("to-the-end", ""), play("resigning", "_--resign_0.7"));
    assert!(whole.0 >= 10 && cut.0 >= 10 && cut.1 < whole.1, "{whole:?}, {cut:?}");
}

/// The records of a match, by their names' order.
fn records(name: &str, arguments: &str) -> (Value, Vec<std::path::PathBuf>) {
    let folder = folder(name);
    let result = json_of(pleach(arguments).arg("--records").arg(&folder));
    let mut files: Vec<_> =
        fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
    files.sort();
    (result, files)
}

#[test]
fn a_seed_gives_the_same_games_however_many_are_played_at_once() {
    let games = |flags: &str| {
        let (_, files) =
            records("seeded", &format!("match hex --size 5 --games 6 {SIDES} {flags}"));
        files.iter().map(|file| fs::read_to_string(file).unwrap()).collect::<Vec<_>>()
    };
    let first = games("--seed 1 --jobs 1");
    assert_eq!(first, games("--seed 1 --jobs 3"));
    assert!(first != games("--seed 2") && first[0] != first[2]);
    assert!(first[0].contains("PB[--playouts 2000") && first[1].contains("PW[--playouts 2000"));

    let opened = games("--seed 1 --opening 3");
    let opening = |game: usize| opened[game].split(';').skip(2).take(3).collect::<String>();
    assert!(opening(0) == opening(1) && opening(1) != opening(2));
}

#[test]
fn records_read_back_with_the_winners_that_were_counted() {
    let even = "--first --playouts_200_--threads_1 --second --playouts_200_--threads_1";
    for (game, position) in [
        ("hex", "--size 3 --swap --moves b2"),
        ("hex", "--size 5 --moves a1_b2_c3"),
        ("othello", "--opening 4"),
        ("othello", "--moves f5"),
        ("go", "--size 5 --komi 0"),
        ("go", "--size 7 --handicap 2"),
        ("go", "--size 5 --moves c3_pass"),
    ] {
        let (result, files) =
            records("back", &format!("match {game} {position} --games 4 --seed 1 {even}"));
        let ends: Vec<_> = files
            .iter()
            .map(|file| json_of(pleach(&format!("show {game} --position")).arg(file)))
            .collect();
        let won = |name: &str| json!(ends.iter().filter(|end| end["winner"] == name).count());
        let counted = ["black_wins", "white_wins", "draws"].map(|name| result[name].clone());
        assert_eq!(["black", "white", "draw"].map(won), counted, "{game} {position}");
        let swaps =
            files.iter().any(|file| fs::read_to_string(file).unwrap().contains("W[swap-pieces]"));
        assert_eq!((files.len(), swaps), (4, position.contains("swap")));
    }
}

#[test]
fn samegame_is_won_by_the_higher_score_on_the_same_grid() {
    let (result, files) =
        records("duel", &format!("match samegame --size 8 --opening 3 --games 6 --seed 1 {SIDES}"));
    assert_eq!((&result["first_wins"], &result["black_wins"]), (&json!(6), &Value::Null));
    for file in files {
        let record = fs::read_to_string(&file).unwrap();
        let (title, _) = record.split_once(':').unwrap();
        let end = json_of(pleach("show samegame --position").arg(&file));
        assert_eq!(
            (title, &end["over"]),
            (&*format!("# {} points by the moves", end["score"]), &json!(true))
        );
    }
}

#[test]
fn a_game_that_would_never_end_is_counted_as_it_stands() {
    let sides = "--first --playouts_200_--threads_1 --second --playouts_200_--threads_1";
    let (result, files) = records(
        "endless",
        &format!("match go --size 2 --ko simple --komi 0 --games 20 --seed 1 {sides}"),
    );
    let noted = files
        .iter()
        .filter(|file| fs::read_to_string(file).unwrap().contains("GC[Stopped"))
        .count();
    assert!(noted > 0 && result["unfinished"] == noted);
}

#[test]
fn records_are_never_overwritten() {
    let folder = folder("kept");
    fs::write(folder.join("game-0002.sgf"), "mine").unwrap();
    let output = pleach(&format!("match hex --size 3 --games 2 {SIDES} --records"))
        .arg(&folder)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("game-0002.sgf is there already"));
    assert_eq!(fs::read_to_string(folder.join("game-0002.sgf")).unwrap(), "mine");
}

#[test]
fn games_run_at_once_only_with_cores_of_their_own() {
    let cores = json("devices")["cores"].as_u64().unwrap();
    let games = 4 * cores;
    let jobs = |first: &str| {
        let second = "--playouts_9_--threads_1_--memory_1M";
        json(&format!("match hex --size 2 --games {games} --first {first}_--playouts_9_--memory_1M --second {second}"))["jobs"].clone()
    };
    assert_eq!([jobs("--threads_1"), jobs(&format!("--threads_{cores}"))], [cores, 1]);
}

#[test]
fn every_scheduler_is_reached_by_its_flags() {
    for &scheduler in pleach::Scheduler::ALL {
        let result =
            json(&format!("search othello --playouts 1001 --threads 2 --scheduler {scheduler}"));
        let visits =
            result["moves"].as_array().unwrap().iter().map(|row| row["visits"].as_u64().unwrap());
        assert_eq!((visits.sum::<u64>(), &result["threads"]), (1001, &json!(2)));
    }
    let search =
        |flags: &str| json(&format!("search hex --playouts 100 --threads 2 --scheduler {flags}"));
    assert_eq!(search("task-threads --tasks 7")["threads"], 7);
    assert_eq!(search("task-threads --tasks 7 --lock fine")["threads"], 7);
    assert_eq!(search("coarse-lock --tasks 8")["playouts"], search("tree")["playouts"]);
    assert_eq!(search("pipeline --tokens 1")["threads"], 1);
    assert_eq!(search("block --blocks 5")["nodes"], 5 * 122);
    assert!(
        text("search hex --playout light --scheduler leaf --blocks 1 --playouts 64")
            .contains("119 of 121 moves were never")
    );
    assert_eq!(search("leaf --block-size 50")["moves"][0]["visits"], 100);
}

#[test]
fn a_sequential_test_stops_the_match_and_says_what_it_found() {
    let play =
        |flags: &str| json(&format!("match hex --size 6 --opening 2 --seed 1 {SIDES} {flags}"));
    let (passed, open) = (play("--sprt -50,100"), play("--sprt 0,5,0.01 --games 4"));
    assert_eq!([&passed["stopped_by"], &passed["sprt"]["verdict"]], ["sprt", "passed"]);
    assert!(
        passed["games"].as_u64() < Some(60)
            && passed["sprt"]["llr"].as_f64() >= passed["sprt"]["bound"].as_f64()
    );
    assert!(
        open["stopped_by"] == "games" && open["sprt"]["verdict"].is_null() && open["games"] == 4
    );
    assert!((open["sprt"]["bound"].as_f64().unwrap() - 99f64.ln()).abs() < 1e-9);
}

#[test]
fn a_swap_that_looks_lost_is_left_though_it_had_all_the_playouts() {
    let flags = "--playouts 200 --widening 100 --threads 1 --seed 1";
    let found = json(&format!("search hex --swap --moves a1 {flags}"));
    let swap = &found["moves"][1];
    assert_eq!((&swap["move"], &swap["visits"]), (&"swap-pieces".into(), &200.into()));
    assert!(swap["value"].as_f64() < Some(0.5));
}

#[test]
#[ignore = "long: verification/run long"]
fn search_and_match_take_a_winning_first_move_of_hex_and_leave_a_losing_one() {
    let flags = "--playouts_100k_--threads_1";
    for (first, swaps) in [("d4", true), ("b5", true), ("a1", false), ("d1", false)] {
        let position = format!("hex --size 6 --swap --moves {first} --seed 1");
        let found = json(&format!("search {position} {}", flags.replace('_', " ")));
        assert_eq!(
            (found["best_move"] == "swap-pieces", &found["pv"][0]),
            (swaps, &found["best_move"]),
            "{first}"
        );
        assert!(swaps || found["value"].as_f64() > Some(0.5));
    }
    // Either way, White is then the side that wins. On this board it cannot go wrong later.
    for first in ["c3", "a1"] {
        let position = format!("hex --size 5 --swap --moves {first} --seed 1");
        let result = json(&format!("match {position} --games 2 --first {flags} --second {flags}"));
        assert_eq!(result["white_wins"], 2, "{first}");
    }
}
