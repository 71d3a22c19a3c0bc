//! The program with the `wgpu` feature, alone and on two ranks. The validation layer writes to standard output, where
//! anything that it said would spoil the JSON or the GTP.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use pleach_games::Colour;
use pleach_games::hex::Move;
use pleach_oracles::only_move;
use serde_json::{Value, json};

use crate::mpirun::{SHARED_MEMORY, ending, mpirun};

const SCHEDULERS: [&str; 5] = ["tree", "leaf", "block", "root", "block --hybrid"];

/// The program on so many ranks. An underscore stands for a space within a word.
fn pleach(ranks: usize, arguments: &str) -> Command {
    if ranks > 1 {
        return mpirun(SHARED_MEMORY, &format!("-np {ranks} pleach {arguments}"));
    }
    let mut command = Command::new(std::env::var("PLEACH_PROGRAM").unwrap());
    command.args(arguments.split(' ').map(|word| word.replace('_', " ")));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn run(command: &mut Command) -> (i32, String, String) {
    ending(command.spawn().unwrap())
}

fn assert_warned_once(errors: &str) {
    assert!(
        errors.starts_with("warning: ")
            && errors.contains("is software")
            && errors.lines().count() == 1,
        "{errors}"
    );
}

/// What a command prints that searches on software.
fn searched(ranks: usize, arguments: &str) -> Value {
    let (status, output, errors) = run(&mut pleach(ranks, &format!("{arguments} --json")));
    assert_warned_once(&errors);
    assert_eq!(status, 0);
    serde_json::from_str(&output).unwrap()
}

#[test]
fn the_validation_layer_is_listening() {
    let chatty = ("VK_LAYER_ENABLES", "VK_VALIDATION_FEATURE_ENABLE_BEST_PRACTICES_EXT");
    let (status, output, _) = run(pleach(1, "search hex --device wgpu --playouts 99")
        .envs([chatty])
        .env("VK_KHRONOS_VALIDATION_REPORT_FLAGS", "error,warn,perf"));
    assert!(status == 0 && output.contains("BestPractices"), "{output}");
}

#[test]
fn devices_lists_and_checks_each_adapter_and_names_software() {
    let (status, output, errors) =
        run(pleach(1, "devices --check --json").env("FAULTY_DISCRETE", "1"));
    assert_eq!((status, &*errors), (0, ""));
    let listed: Value = serde_json::from_str(&output).unwrap();
    let each = |list: &str, field: &str| {
        Value::from_iter(listed[list].as_array().unwrap().iter().map(|row| row[field].clone()))
    };
    assert_eq!(each("adapters", "kind"), json!(["discrete", "software"]));
    assert_eq!(each("checks", "gpu"), json!([0, 0, 0, 0, 0, 1, 1, 1, 1, 1]));
    assert!(
        listed["checks"][9]["device"] == "wgpu"
            && listed["checks"][9]["compared"].as_u64() > Some(10_000)
    );
    let text = run(&mut pleach(1, "devices")).1;
    assert_eq!(text.matches("software on the CPU, not a GPU").count(), 2, "{text}");
}

#[test]
fn software_is_taken_only_if_there_is_no_gpu() {
    let search = |ranks, device| {
        run(pleach(ranks, &format!("search hex --playouts 999 --threads 1 --device {device}"))
            .env("FAULTY_DISCRETE", "1"))
    };
    for ranks in [1, 2] {
        let (status, output, errors) = search(ranks, "wgpu");
        assert!(status == 0 && errors.is_empty() && output.contains("GPU 0"), "{errors}");
        let (_, _, errors) = search(ranks, "wgpu:0,1");
        assert_warned_once(&errors);
        assert!(
            errors.contains("adapter 1, llvmpipe") && errors.contains("Adapter 0 is a GPU"),
            "{errors}"
        );
    }
}

#[test]
fn what_is_missing_or_wrong_is_named_in_one_line() {
    let none = ("VK_ICD_FILENAMES", "none.json");
    for (variable, arguments, status, words) in [
        (none, "search hex --device wgpu", 1, "no GPU adapter was found: install a Vulkan driver"),
        (("WGPU_BACKEND", "dx12"), "search hex --device wgpu", 1, "that WGPU_BACKEND names"),
        (none, "devices --check", 1, "no GPU adapter was found"),
        (("FAULTY", ""), "search hex --device wgpu:2", 2, "no GPU 2: give 0 to 1"),
        (("FAULTY", ""), "search go --device wgpu", 2, "hex, othello and samegame"),
        (
            ("FAULTY", ""),
            "search hex --device wgpu --scheduler leaf --blocks 4096 --block-size 65536",
            1,
            "at most 65535: use fewer blocks",
        ),
    ] {
        let (found, output, errors) =
            run(pleach(1, arguments).env("FAULTY_DISCRETE", "1").envs([variable]));
        assert!(errors.contains(words) && errors.lines().count() == 1, "{arguments}: {errors}");
        assert_eq!((found, &*output), (status, ""), "{errors}");
    }
    let (status, output, _) = run(pleach(1, "devices").envs([none]));
    assert!(status == 0 && output.contains("none: no GPU adapter was found"), "{output}");
}

/// The validation layer does not know that a lost device has no work in flight, so this runs without it.
#[test]
#[ignore = "it runs apart"]
fn a_lost_device_ends_the_program_with_an_error() {
    let search = "search hex --device wgpu --time 100s";
    for (ranks, arguments) in [(1, search), (2, search), (1, "devices --check")] {
        for fault in ["vkQueueSubmit:9:-4", "vkGetSemaphoreCounterValue:9:-4"] {
            let (status, output, errors) =
                run(pleach(ranks, arguments).envs([("FAULTY_DISCRETE", "1"), ("FAULTY", fault)]));
            assert!(
                errors.contains("the GPU was lost") && (ranks > 1 || errors.lines().count() == 1),
                "{errors}"
            );
            assert_eq!((status, &*output), (1, ""));
        }
    }
}

#[test]
fn each_scheduler_keeps_to_its_limits_alone_and_on_two_ranks() {
    for (ranks, scheduler) in
        [1, 2].into_iter().flat_map(|ranks| SCHEDULERS.map(|each| (ranks, each)))
    {
        let search = format!("search othello --device wgpu:0,1 --scheduler {scheduler}");
        let report = searched(ranks, &format!("{search} --playouts 10003"));
        let visits: u64 = report["moves"]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["visits"].as_u64().unwrap())
            .sum();
        let found =
            json!([report["playouts"], visits, report["device"], report["gpus"], report["ranks"]]);
        assert_eq!(
            found,
            json!([10_003, 10_003, "wgpu", [0, 1], (ranks > 1).then_some(ranks)]),
            "{scheduler}"
        );
        assert_eq!(searched(ranks, &format!("{search} --time 100ms"))["stopped_by"], "time");
    }
}

/// One conversation over GTP, which may take no other output for an answer.
fn talk(ranks: usize, arguments: &str, conversation: impl FnOnce(&mut dyn FnMut(&str) -> String)) {
    let mut child = pleach(ranks, &format!("gtp {arguments} --device wgpu")).spawn().unwrap();
    let (mut input, mut lines) = (
        child.stdin.take().unwrap(),
        BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap),
    );
    conversation(&mut |command| {
        writeln!(input, "{command}").unwrap();
        // An analysis has no end, so any command stops it once it has reported.
        if command.starts_with("lz-analyze") {
            assert_eq!(lines.next().unwrap().trim(), "=");
            assert!(lines.next().unwrap().starts_with("info"));
            writeln!(input, "name").unwrap();
            assert!(
                lines
                    .by_ref()
                    .take_while(|line| !line.is_empty())
                    .all(|line| line.starts_with("info"))
            );
        }
        let answer: Vec<_> = lines.by_ref().take_while(|line| !line.is_empty()).collect();
        answer
            .join("\n")
            .strip_prefix('=')
            .unwrap_or_else(|| panic!("{command}: {answer:?}"))
            .trim()
            .into()
    });
    drop(input);
    let (rest, (status, _, errors)) = (lines.count(), ending(child));
    assert_warned_once(&errors);
    assert_eq!((status, rest), (0, 0));
}

#[test]
fn each_scheduler_plays_a_whole_game_over_gtp_and_stops_an_analysis_alone_and_on_two_ranks() {
    for (ranks, scheduler) in
        [1, 2].into_iter().flat_map(|ranks| SCHEDULERS.map(|each| (ranks, each)))
    {
        let playouts = if scheduler == "root" { 200 } else { 3000 };
        talk(
            ranks,
            &format!("othello --scheduler {scheduler} --blocks 4 --playouts {playouts}"),
            |ask| {
                ask("lz-analyze 5");
                let mut game = pleach_games::othello::Othello::new();
                while pleach::Game::turn(&game) != pleach::Turn::Over {
                    let colour = if game.to_move() == Colour::Black { "b" } else { "w" };
                    game.try_play(ask(&format!("genmove {colour}")).parse().unwrap()).unwrap();
                }
                assert!(ask("final_score").ends_with(&game.score().abs().to_string()));
            },
        );
    }
}

/// The eight most open positions are left to one rank, since two would take minutes over them.
#[test]
fn two_ranks_find_the_only_winning_move_under_each_scheduler() {
    for flags in [
        "tree --blocks 64 --block-size 8 --playouts 100k",
        "leaf --blocks 1 --block-size 16 --expand-after 16 --playouts 60k",
        "block --blocks 2 --block-size 16 --expand-after 16 --playouts 60k",
        // Until the solver ends it, which takes up to about 50,000, the best means are too close to rely on.
        "root --blocks 16 --expand-after 1 --playouts 400k",
        "block --hybrid --blocks 2 --block-size 16 --playouts 100k",
    ] {
        talk(2, &format!("hex --threads 1 --seed 1 --scheduler {flags}"), |ask| {
            for (board, winning) in &only_move::positions()[8..] {
                let (size, name) =
                    (board.size() as u8, |colour| if colour == Colour::Black { "b" } else { "w" });
                ask(&format!("boardsize {size}"));
                for (column, row) in (0..size * size).map(|cell| (cell % size, cell / size)) {
                    if let Some(colour) = board.stone(column, row) {
                        ask(&format!("play {} {}", name(colour), Move::at(column, row)));
                    }
                }
                assert_eq!(
                    ask(&format!("genmove {}", name(board.to_move()))).parse(),
                    Ok(*winning),
                    "{flags}"
                );
            }
        });
    }
}

#[test]
fn a_puzzle_is_solved_and_a_match_is_played() {
    let solved = searched(1, "solve samegame --seed 1 --device wgpu --playouts 3000");
    let moves: Vec<_> =
        solved["moves"].as_array().unwrap().iter().map(|mv| mv.as_str().unwrap()).collect();
    let end =
        run(&mut pleach(1, &format!("show samegame --seed 1 --json --moves {}", moves.join("_"))))
            .1;
    let end: Value = serde_json::from_str(&end).unwrap();
    assert_eq!((&end["score"], &end["over"]), (&solved["score"], &json!(true)));

    let weak = "--playouts_1_--threads_1_--policy_uct_--playout_light";
    let played = searched(
        1,
        &format!(
            "match hex --size 4 --games 4 --seed 1 --first --device_wgpu_--playouts_20k --second {weak}"
        ),
    );
    assert_eq!(played["first_wins"], 4);
}
