//! Go under each set of rules, as servers and GUIs send it.

use std::fs;

use super::{Engine, infos};
use crate::{folder, json, json_of, pleach};

const FAULTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../records/tests/faults");

/// An engine that has been given a script of `../faults`, up to its first question.
fn after_script(name: &str, flags: &str) -> Engine {
    let mut engine = Engine::new(format!("go --playouts 3000 {flags}").trim_end());
    let script = fs::read_to_string(format!("{FAULTS}/{name}.gtp")).unwrap();
    for line in script.lines().take_while(|line| !line.starts_with("final_") && *line != "quit") {
        engine.expect(&line.replace("loadsgf ", &format!("loadsgf {FAULTS}/")));
    }
    engine
}

#[test]
fn white_gets_its_compensation_and_passes_into_the_win() {
    after_script("handicap-count", "")
        .expect("final_score -> = W+0.5\nplay b pass\ngenmove w -> = pass")
        .close();
    for (rules, score) in [
        ("aga", "B+0.5"),
        ("new-zealand", "B+3.5"),
        ("tromp-taylor", "B+3.5"),
        ("japanese", "W+2.5"),
    ] {
        let check = format!("final_score -> = {score}");
        after_script("handicap-count", &format!("--rules {rules}")).expect(&check).close();
        after_script("handicap-count", "")
            .expect(&format!("kgs-rules {}\n{check}", rules.replace('-', "_")))
            .close();
    }
}

#[test]
fn under_japanese_rules_it_fills_no_territory_however_the_game_stands() {
    after_script("japanese-count", "").expect("final_score -> = W+0.5").close();
    for (komi, playouts) in
        [(6.5, 3000), (5.5, 3000), (-9.5, 3000), (25.5, 3000), (6.5, 20), (-9.5, 20)]
    {
        let mut engine =
            after_script("japanese-count", &format!("--resign 0 --playouts {playouts}"));
        engine.expect(&format!("komi {komi}\nreg_genmove b -> = pass\nreg_genmove w -> = pass"));
        // A dead stone is not worth capturing, before the opponent's pass or after it.
        engine.expect(
            "play w b3\nplay b b4\nplay w pass\nplay b b2\nplay w pass\nreg_genmove b -> = pass",
        );
        engine.expect("final_status_list dead -> = B3").close();
    }
}

#[test]
fn under_japanese_rules_bare_walls_are_left_as_they_are() {
    for (row, size) in [("..XO...", 7), ("...XO....", 9)] {
        let mut engine = Engine::new("go --rules japanese --komi 0.5 --playouts 5000");
        engine.set_up(&vec![row; size]).expect("genmove w -> = pass").close();
    }
}

#[test]
fn under_japanese_rules_it_closes_a_border_and_defends_where_it_must() {
    let mut engine = Engine::new("go --rules japanese --komi 0.5 --playouts 5000 --resign 0");
    let open = [".X.XO.O", "XXXXOOO", "..XXO.O", "..X.OOO", "..XXO.O", ".XXXOO.", "X.XXO.O"];
    engine.set_up(&open).expect("play w pass\ngenmove b -> = D4\nplay w pass\ngenmove b -> = pass");
    // The three points in the corner are one eye, or two.
    let weak = ["...XO.O", "XXXXOOO", "OOOOO.O", "OOOOOOO", "XXXXXXX", "X..X..X", "X..X..X"];
    engine.set_up(&weak).expect("genmove b -> = B7\nplay w pass\ngenmove b -> = pass").close();
}

#[test]
fn it_does_not_pass_on_a_count_that_its_search_disputes() {
    // Playouts give White the race at the bottom, and a search shows that Black wins it.
    let rows = [
        ".XX.OOXO.",
        "XX.XXOXXO",
        "OXXOXXXO.",
        ".OXOOOXXX",
        "O.OXO.OXO",
        "OOOXOOOOO",
        "OXXXXOXO.",
        "OOXXXXXXO",
        "OXX..XXO.",
    ];
    for rules in ["japanese", "chinese"] {
        let mut engine =
            Engine::new(&format!("go --rules {rules} --komi 0.5 --playouts 3000 --resign 0"));
        let mut turns = ["w", "b"].into_iter().cycle().take(200);
        engine.set_up(&rows);
        let mut passes = 0;
        while passes < 2 {
            let mv = engine.ask(&format!("genmove {}", turns.next().expect("the game ends")));
            passes = if mv == "pass" { passes + 1 } else { 0 };
        }
        assert!(engine.ask("final_score").starts_with("B+"), "{rules}");
        engine.close();
    }
}

#[test]
fn the_search_plays_for_the_count_in_force() {
    // Black has nine points more of area, but two of those are stones that White did not answer.
    let walls =
        "e1_f1_e2_f2_e3_f3_e4_f4_e5_f5_e6_f6_e7_f7_e8_f8_e9_f9_c3_h3_c7_h7_c5_h5_b2_pass_b8_pass";
    for (rules, black_wins) in [("japanese", false), ("chinese", true)] {
        let found = json(&format!(
            "search go --size 9 --komi 8 --rules {rules} --moves {walls} --playouts 4000 --threads 1 --seed 1"
        ));
        assert_eq!(found["value"].as_f64().unwrap() > 0.5, black_wins, "{rules}: {found}");
    }
}

#[test]
fn bent_four_is_dead_and_is_killed_only_where_area_counts() {
    let mut engine = after_script("bent-four", "");
    engine.expect("final_status_list seki\nfinal_score -> = B+13.5\nreg_genmove b -> = A8");
    engine.expect("kgs-rules japanese\nreg_genmove b -> = pass").close();
}

#[test]
fn it_does_not_resign_a_game_that_turns_on_a_seki() {
    // The search's playouts give up White's two stones in the corner, and with them the game.
    let rows = [
        ".O.XO.O..",
        "XOXXOOOOO",
        ".XXOO.O..",
        "XXOOOOOOO",
        "OOOXXXXXX",
        "XXXX.X.X.",
        "..X.X.X.X",
        ".X.X.X.X.",
        "X.X.X.X..",
    ];
    let mut engine = Engine::new("go --komi 23.5 --playouts 3000");
    engine.set_up(&rows).expect("final_status_list dead\nfinal_score -> = W+0.5");
    assert_eq!(engine.ask("final_status_list seki"), "A6 B6 B7 C7 C8 D8 D9\nA8\nB8 B9");
    assert!(!["resign", "A9", "C9"].contains(&&*engine.ask("genmove w")));
    engine.set_up(&rows).expect("komi 70\ngenmove b -> = resign").close();
}

#[test]
fn play_takes_a_repetition_or_a_suicide_that_the_engine_would_not_make() {
    let mut engine = after_script("superko-play", "");
    let answer = engine.expect("undo").ask("lz-genmove_analyze b 10000 allow b b1,j9 1");
    assert!(answer.ends_with("play J9") && !answer.contains("move B1"), "{answer}");
    engine.set_up(&["....", "....", "OO..", "X.O."]).expect(
        "play b b1\nplay w a1\nplay b a2 -> ? illegal move\nplay b b1 -> ? illegal move
        kgs-rules new_zealand\nplay b b1\nplay w b1\nkgs-rules ing -> ? unknown rules: the rules are chinese, japanese, aga, new-zealand or tromp-taylor",
    );
    engine.close();
}

#[test]
fn analysis_leaves_out_what_it_is_told_to() {
    let mut engine = Engine::new("go --size 5 --playouts 3000 --resign 0");
    let mut lines = |filters: &str| {
        let answer =
            engine.expect("clear_board").ask(&format!("lz-genmove_analyze b 10000 {filters}"));
        infos(answer.lines().rev().nth(1).unwrap())
            .into_iter()
            .map(|info| info.line)
            .collect::<Vec<_>>()
    };
    assert_eq!(lines("")[0][0], "C3");
    let avoided = lines("avoid b c3 1 avoid B b2:d2,resign 1");
    assert!(avoided.iter().all(|line| !["C3", "B2", "C2", "D2"].contains(&&*line[0])));
    assert_eq!(avoided[0][1], "C3");
    assert!(
        lines("avoid b c3 3 avoid w c3 3")
            .iter()
            .all(|line| !line.iter().take(3).any(|mv| mv == "C3"))
    );
    let allowed = lines("allow b a1 1 allow b pass 1 allow w e5 2");
    assert!(
        allowed
            .iter()
            .all(|line| ["A1", "pass"].contains(&&*line[0])
                && line.get(1).is_none_or(|mv| mv == "E5"))
    );
    // The filters end with the analysis.
    engine.expect("genmove w -> = C3\nlz-analyze 10 avoid b k9 1 -> ? k9: it is off the board, which runs from a1 to e5");
    assert_eq!(engine.send("lz-analyze 10 avoid b d4 1").line(), "=");
    assert!(infos(&engine.line()).iter().all(|info| info.line[0] != "D4"));
    engine.close();
}

#[test]
fn printsgf_gives_the_whole_game_on_its_true_terms() {
    let file = folder("printsgf").join("a game.sgf");
    let mut engine = Engine::new("go --size 9");
    engine.expect("kgs-rules aga\nkomi 0.5\nfixed_handicap 2 -> = C3 G7\nplay w a1\nplay b a2\nplay b b1\nplay w pass\nplay b e5\nundo");
    let record = engine.ask("printsgf");
    assert!(
        record.ends_with("GM[1]SZ[9]KM[0.5]RU[AGA]HA[2]\nAB[cg][gc]PL[W]\n;W[ai];B[ah];B[bi];W[])"),
        "{record}"
    );
    let (score, file) = (engine.ask("final_score"), file.display());
    engine.expect(&format!(
        "printsgf {file}\nkgs-rules japanese\nclear_board\nloadsgf {file}\nfinal_score -> = {score}"
    ));
    assert_eq!(engine.ask("printsgf"), record);
    assert_eq!(engine.expect("undo\nplay w e5").ask("printsgf"), record.replace("W[])", "W[ee])"));
    // A record's rules end with its game.
    assert!(engine.expect("clear_board").ask("printsgf").ends_with("RU[Japanese])"));
    engine.close();
}

#[test]
fn a_match_is_counted_by_its_rules_and_its_records_say_so() {
    for (rules, name) in [
        ("japanese", "Japanese"),
        ("aga", "AGA"),
        ("new-zealand", "NZ"),
        ("tromp-taylor", "Tromp-Taylor"),
    ] {
        let folder = folder(&format!("match-{rules}"));
        let other = format!(
            "gtp:'{}' gtp go --playouts 300 --threads 1 --resign 0",
            env!("CARGO_BIN_EXE_pleach")
        );
        let mut command = pleach(&format!(
            "match go --size 7 --handicap 2 --komi 9.5 --rules {rules} --games 2 --first --playouts_300"
        ));
        let result = json_of(command.args(["--second", &other, "--records"]).arg(&folder));
        assert_eq!((&result["forfeits"], &result["games"]), (&serde_json::json!([]), &2.into()));
        for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let record = fs::read_to_string(&file).unwrap();
            assert!(record.contains(&format!("KM[9.5]RU[{name}]HA[2]")), "{record}");
            let mut engine = Engine::new("go");
            let score = engine.expect(&format!("loadsgf {}", file.display())).ask("final_score");
            assert!(
                record.contains(&format!("RE[{score}]")) || record.contains("GC["),
                "{score}: {record}"
            );
            engine.close();
        }
    }
}
