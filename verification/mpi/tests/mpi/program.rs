//! The program, built with both features.

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::{SHARED_MEMORY, TCP, ending, is_mpich, mpirun, output};

/// The one object that the job prints.
fn json(transport: &str, job: &str) -> Value {
    serde_json::from_str(&output(&mut mpirun(transport, &format!("{job} --json")))).unwrap()
}

fn assert_exact(report: &Value, ranks: usize, playouts: u64) {
    let visits: u64 =
        report["moves"].as_array().unwrap().iter().map(|row| row["visits"].as_u64().unwrap()).sum();
    let found = json!([report["ranks"], report["playouts"], visits, report["stopped_by"]]);
    assert_eq!(found, json!([ranks, playouts, playouts, "playouts"]));
}

#[test]
fn a_launcher_that_sets_only_pmix_rank_or_only_pmi_size_is_seen() {
    let other = if is_mpich() { "PMIX_RANK" } else { "PMI_SIZE" };
    let job = format!(
        "-np 2 env --unset=OMPI_COMM_WORLD_SIZE --unset={other} pleach search hex --playouts 1001"
    );
    assert_exact(&json(SHARED_MEMORY, &job), 2, 1001);
}

#[test]
fn a_playout_limit_is_for_the_whole_job() {
    for (transport, games) in
        [(SHARED_MEMORY, ["hex", "go --size 5"]), (TCP, ["othello", "samegame --size 6 --seed 1"])]
    {
        for ranks in [1, 2, 4, 8] {
            for (game, mode) in games.iter().zip(["share --share-period 2ms", "reduce"]) {
                let job =
                    format!("-np {ranks} pleach search {game} --cluster {mode} --playouts 100003");
                assert_exact(&json(transport, &job), ranks, 100_003);
            }
        }
    }
    assert_exact(&json(TCP, "-np 4 pleach search hex --playouts 3"), 4, 3);
    let timed = json(TCP, "-np 2 pleach search hex --time 300ms --share-period 10ms");
    assert!(timed["stopped_by"] == "time" && timed["exchanges"].as_u64() > Some(1));
}

#[test]
fn only_rank_0_reads_its_flags_and_its_input() {
    let job = "-np 1 pleach search go --position - --playouts 3000 --json : -np 2 pleach search hex --size 99";
    let mut child = mpirun(TCP, job).spawn().unwrap();
    // White may not take the ko back, which a rank knows only if it got the whole position.
    write!(
        child.stdin.take().unwrap(),
        "(;SZ[4];B[ba];W[ca];B[ab];W[bb];B[bc];W[cc];B[ad];W[db];B[cb])"
    )
    .unwrap();
    let report: Value = serde_json::from_str(&ending(child).1).unwrap();
    assert_exact(&report, 3, 3000);
    assert!(report["moves"].as_array().unwrap().iter().all(|row| row["move"] != "b3"));

    let apart =
        output(&mut mpirun(TCP, "-np 2 pleach search hex --cluster off --playouts 5 --json"));
    assert_eq!(apart.matches("best_move").count(), 2);
}

#[test]
fn the_best_game_of_any_rank_wins() {
    // With one playout each, rank 0 finds the same game in every job, and more ranks can only add to it.
    let scores = [1, 2, 4, 8].map(|ranks| {
        let flags = format!("--seed 1 --threads 1 --cluster reduce --playouts {ranks}");
        let result = json(SHARED_MEMORY, &format!("-np {ranks} pleach solve samegame {flags}"));
        let moves: Vec<_> =
            result["moves"].as_array().unwrap().iter().map(|mv| mv.as_str().unwrap()).collect();
        let end = json(
            SHARED_MEMORY,
            &format!("-np 1 pleach show samegame --seed 1 --moves {}", moves.join("_")),
        );
        assert_eq!((&end["score"], &end["over"]), (&result["score"], &json!(true)));
        result["score"].as_i64().unwrap()
    });
    assert!(scores.is_sorted() && scores[3] > scores[0], "{scores:?}");
}

#[test]
fn whole_games_are_searched_across_ranks() {
    for (flags, method) in
        [("--method nested", "nested"), ("--size 12", "anneal"), ("--cluster share", "tree")]
    {
        let result =
            json(TCP, &format!("-np 3 pleach solve samegame --seed 1 --playouts 6001 {flags}"));
        assert_eq!(
            json!([result["ranks"], result["playouts"], result["method"]]),
            json!([3, 6001, method])
        );
        assert!(result["bytes_received"].as_u64() > Some(0));
    }
    // Each rank has what one process has alone, and rank 0 has its streams too.
    let score = |ranks: u64| {
        let job = format!("-np {ranks} pleach solve samegame --seed 1 --playouts {}", 2000 * ranks);
        json(SHARED_MEMORY, &job)["score"].as_i64().unwrap()
    };
    assert!(score(8) > score(1));
}

#[test]
fn a_whole_game_is_played_and_analysed_on_4_ranks() {
    for (transport, mode) in [(SHARED_MEMORY, "share --share-period 5ms --ponder"), (TCP, "reduce")]
    {
        let job = format!(
            "-np 4 pleach gtp go --playouts 4000 --resign 0 --memory 256K --cluster {mode}"
        );
        let mut child = mpirun(transport, &job).spawn().unwrap();
        let (mut input, mut lines) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
        let mut answer = || {
            lines
                .by_ref()
                .map(Result::unwrap)
                .take_while(|line| !line.is_empty())
                .collect::<Vec<_>>()
        };
        let mut ask = |command: &str| {
            writeln!(input, "{command}").unwrap();
            let answer = answer();
            assert!(answer[0].starts_with('='), "{command}: {answer:?}");
            answer
        };
        ask("boardsize 5");
        ask("komi 0.5");
        let (mut passes, mut kept) = (0, false);
        for colour in ["b", "w"].iter().cycle().take(300) {
            let answer = ask(&format!("lz-genmove_analyze {colour} 10000"));
            let visits = answer[1]
                .split(" visits ")
                .skip(1)
                .map(|rest| rest.split(' ').next().unwrap().parse::<u64>().unwrap());
            kept |= visits.sum::<u64>() > 4000;
            passes = if answer.last().unwrap() == "play pass" { passes + 1 } else { 0 };
            if passes == 2 {
                break;
            }
        }
        assert!(passes == 2 && kept);
        ask("final_score");
        ask("clear_board");
        writeln!(input, "lz-analyze 1").unwrap();
        assert!(lines.any(|line| line.unwrap().starts_with("info")));
        drop(input);
        assert_eq!(lines.last().unwrap().unwrap(), "");
        assert_eq!(ending(child), (0, "".into(), "".into()));
    }
}

#[test]
fn threads_that_are_bound_to_one_core_get_a_warning() {
    let binding = if is_mpich() { "hwthread" } else { "hwthread:overload-allowed" };
    let default = (pleach::available_threads() > 1).then_some("-np 1 pleach search hex");
    for job in default.into_iter().chain(["-np 2 pleach search hex --threads 2"]) {
        let job = format!("--bind-to {binding} {job} --playouts 9");
        let (status, _, errors) = ending(mpirun(SHARED_MEMORY, &job).spawn().unwrap());
        assert!(status == 0 && errors.lines().count() == 1, "{errors}");
        assert!(errors.contains("add --bind-to none"), "{errors}");
    }
}

#[test]
fn each_rank_has_the_gpu_of_its_number_on_the_stand_in_driver() {
    let search = "pleach search othello --playouts 20003 --blocks 4 --share-period 5ms";
    for flags in ["--device cuda", "--device cuda --hybrid --scheduler block --cluster share"] {
        let report = json(SHARED_MEMORY, &format!("-np 3 {search} {flags}"));
        assert_exact(&report, 3, 20_003);
    }
    // Only rank 1 is to take the second GPU of the list, which is not there.
    let (status, _, errors) = ending(
        mpirun(SHARED_MEMORY, &format!("-np 2 {search} --device cuda:1,7")).spawn().unwrap(),
    );
    assert!(
        status == 2 && errors.contains("error: rank 1: ") && errors.contains("no GPU 7"),
        "{errors}"
    );
}
