//! What each command prints.

use serde_json::{Value, json};

use crate::{json, text};

/// Asserts that `report` has each of the fields of `expected`.
pub fn assert_has(report: &Value, expected: Value) {
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(report.get(name), Some(value), "{name}");
    }
}

#[test]
fn a_search_reports_every_field_for_the_mover() {
    let report =
        json("search hex --size 3 --moves A1 --playouts 20k --threads 2 --seed 5 --solver off");
    let expected = json!({
        "game": "hex", "to_move": "white", "best_move": "b2", "proven": null, "playouts": 20_000,
        "policy": "rave", "pool_full": false, "threads": 2, "seed": 5, "stopped_by": "playouts",
    });
    assert_has(&report, expected);
    let number = |name: &str| report[name].as_f64().unwrap();
    // Of two threads, one may be put to sleep while it expands the best move, which then stays a leaf.
    let alone =
        json("search hex --size 3 --moves A1 --playouts 20k --threads 1 --seed 5 --solver off");
    assert!(alone["value"].as_f64() > Some(0.8) && alone["max_depth"].as_u64() >= Some(4));
    assert!((number("playouts_per_second") * number("seconds") - 20_000.0).abs() < 1.0);
    assert_eq!(number("memory_bytes"), number("nodes") * 32.0);
    assert_eq!(report["pv"][0], "b2");

    let moves = report["moves"].as_array().unwrap();
    let visits: Vec<_> = moves.iter().map(|row| row["visits"].as_u64().unwrap()).collect();
    assert!(visits.is_sorted_by(|a, b| a >= b));
    assert_eq!((visits.len(), visits.iter().sum()), (8, 20_000));
    assert_has(&moves[0], json!({ "move": "b2", "value": report["value"], "proven": null }));
}

#[test]
fn with_no_flags_it_searches_for_a_second_on_all_cores() {
    let (report, devices) = (json("search hex"), json("devices"));
    let expected = json!({
        "stopped_by": "time", "threads": devices["cores"], "instruction_set": devices["instruction_set"],
    });
    assert_has(&report, expected);
    assert!(report["seconds"].as_f64().unwrap() >= 1.0);
    assert_eq!(report["moves"].as_array().unwrap().len(), 121);
}

#[test]
fn the_text_has_the_move_the_line_the_table_and_the_speed() {
    let output = text(
        "search hex --size 3 --moves a1 --playouts 20k --threads 1 --candidates 3 --solver off",
    );
    for part in
        ["White to move", "Best move  b2\n", "Main line  b2 ", "and 5 more", "20,000 playouts in"]
    {
        assert!(output.contains(part), "no {part:?} in {output}");
    }
    assert!(output.contains("playouts a second on 1 thread,"));
}

#[test]
fn two_processes_with_one_seed_print_the_same_counts() {
    let run = |flags: &str| json(&format!("search hex --threads 1 --playouts 50k{flags}"));
    let first = run("");
    let again = run(&format!(" --seed {}", first["seed"]));
    for name in ["moves", "pv", "nodes", "max_depth"] {
        assert_eq!(first[name], again[name]);
    }
    assert_ne!(first["moves"], run("")["moves"]);
}

#[test]
fn each_search_flag_has_its_effect() {
    let run = |flags: &str| {
        json(&format!("search hex --size 7 --threads 1 --seed 1 --playouts 9k{flags}"))
    };
    let usual = run("");
    for flags in [
        "--exploration 2",
        "--expand-after 1",
        "--packet 1",
        "--prior-weight 1",
        "--rave-equivalence 10",
        "--policy uct",
        "--playout light",
        "--final-move mean",
        "--final-move lcb",
    ] {
        assert_ne!(run(&format!(" {flags}"))["moves"], usual["moves"], "{flags}");
    }
    assert_eq!(run(" --final-move lcb --sigma 0")["moves"], run(" --final-move mean")["moves"]);
    let plain = |flags: &str| run(&format!(" --policy uct --playout light --solver off {flags}"));
    let same = plain("--scheduler tree --virtual-loss off --instruction-set portable");
    assert_has(
        &same,
        json!({ "moves": plain("--packet 64")["moves"], "instruction_set": "portable" }),
    );
    assert_has(
        &plain("--memory 800 --prune off"),
        json!({ "pool_full": true, "nodes": 50, "playouts": 9000 }),
    );
}

#[test]
fn a_finished_game_zero_playouts_and_a_single_move_say_so() {
    let over = "search hex --size 2 --moves a1_b1_a2";
    let expected =
        json!({ "stopped_by": "game_over", "best_move": null, "to_move": null, "moves": [] });
    assert_has(&json(over), expected);
    assert!(text(over).contains("game over: Black has won"));

    let unsearched = json("search hex --playouts 0");
    assert_has(&unsearched, json!({ "stopped_by": "playouts", "playouts": 0, "value": null }));
    assert!(unsearched["best_move"].is_string());
    assert!(text("search hex --time 0").contains("no playout was run"));
    assert!(
        text("search hex --size 2 --moves a1_b1_b2 --playouts 9")
            .contains("a2 (the only legal move)")
    );
}

#[test]
fn show_draws_the_board_and_lists_the_moves() {
    let expected = "\
Hex 3x3 after 2 moves, Black to move

   a b c
 1  . . X  1
  2  . . .  2
   3  . O .  3
       a b c

X Black joins top and bottom; O White joins left and right.

7 legal moves:
  a1 b1 a2 b2 c2 a3 c3
";
    assert_eq!(text("show hex --size 3 --moves C1,b3"), expected);
    let expected = json!({
        "game": "hex", "size": 2, "to_move": "white", "moves_played": 1,
        "legal_moves": ["a1", "a2", "b2", "swap-pieces"], "over": false, "winner": null, "score": null,
        "width": 2, "height": 2, "players": [null, null], "seed": null,
    });
    assert_eq!(json("show hex --size 2 --swap --moves b1"), expected);
    let expected = json!({ "to_move": null, "legal_moves": [], "over": true, "winner": "black" });
    assert_has(&json("show hex --size 2 --moves a1_b1_a2"), expected);
    assert_has(
        &json("show hex --moves a1 --to-move black"),
        json!({ "to_move": "black", "size": 11 }),
    );
}

#[test]
fn perft_prints_its_count_alone() {
    assert_eq!(text("perft hex 2"), "14520\n");
    assert_eq!(json("perft hex 2 --size 3 --swap")["count"], 81);
}

#[test]
fn devices_and_help_say_what_there_is() {
    let devices = text("devices");
    assert!(
        devices.contains("present: portable") && devices.contains("no CUDA support"),
        "{devices}"
    );
    assert!(text("search --help").contains("--expand-after"));
}

#[test]
fn completions_name_the_commands_flags_and_values() {
    for shell in ["bash", "zsh", "fish"] {
        let script = text(&format!("completions {shell}"));
        for word in ["perft", "expand-after", "coarse-lock"] {
            assert!(script.contains(word), "{shell} lacks {word}");
        }
    }
}
