//! The commands one by one, and bad input.

use super::Engine;
use crate::{folder, pleach};

#[test]
fn every_listed_command_is_known_and_each_game_has_its_own() {
    let everywhere = "protocol_version name version known_command list_commands quit boardsize clear_board komi play \
        genmove undo showboard loadsgf reg_genmove time_settings time_left final_score kgs-time_settings lz-analyze \
        lz-genmove_analyze list_games set_game";
    let go = "fixed_handicap place_free_handicap set_free_handicap final_status_list kgs-genmove_cleanup";
    for (game, own, foreign) in [
        ("go", go, "hexgui-analyze_commands"),
        ("hex", "hexgui-analyze_commands", go),
        ("othello", "", go),
    ] {
        let mut engine = Engine::new(game);
        let listed = engine.ask("list_commands");
        for name in everywhere.split(' ').chain(own.split_whitespace()) {
            assert!(listed.lines().any(|line| line == name), "{name}");
            assert_eq!(engine.ask(&format!("known_command {name}")), "true");
        }
        for name in foreign.split(' ') {
            engine
                .expect(&format!("known_command {name} -> = false\n{name} 2 -> ? unknown command"));
        }
        engine.expect("protocol_version -> = 2\n12 name -> =12 Pleach\nquit");
        assert_eq!(engine.close(), "");
    }
}

#[test]
fn a_failed_command_has_the_fixed_message_and_changes_nothing() {
    let mut engine = Engine::new("go --size 9");
    let before = engine.expect("undo -> ? cannot undo\nplay B e5\nplay WHITE D4").ask("showboard");
    engine.expect(
        "3 frobnicate -> ?3 unknown command
        boardsize 20 -> ? unacceptable size
        boardsize 99999999999999999999999 -> ? unacceptable size
        boardsize 9 13 -> ? unacceptable size
        play b e5 -> ? illegal move
        play b k1 -> ? illegal move
        play red a1 -> ? syntax error: give black or white, not 'red'
        play b a1 a2 -> ? syntax error: 'a2' is not expected
        komi nan -> ? syntax error: give a komi, not 'nan'
        time_settings 1 -1 0 -> ? syntax error: give a number of seconds, not '-1'
        loadsgf /no/such/file -> ? cannot load file
        loadsgf /dev/stdin -> ? cannot load file
        fixed_handicap 2 -> ? board not empty
        set_game Hex -> ? unsupported game",
    );
    assert_eq!(engine.ask("showboard"), before);
    assert!(before.contains(" 5  . . . . X . . . .  5"), "{before}");
    engine.expect("undo\nundo\nundo -> ? cannot undo").close();
}

#[test]
fn noise_is_ignored_and_unreadable_lines_get_an_error() {
    let mut engine = Engine::new("hex");
    assert_eq!(engine.send(b"\n \t\n# \xff\n\x015\tna\x07me # what?\r").answer(), "=5 Pleach");
    assert_eq!(engine.send(b"6 play b \xff\xfe").answer(), "?6 the line is not UTF-8");
    let long = format!("7 name {}", "x ".repeat(1 << 20));
    assert_eq!(engine.send(long).answer(), "?7 the line is longer than 65536 bytes");
    engine.expect("\u{feff}name -> = Pleach").close();
}

#[test]
#[ignore = "long: verification/run long"]
fn the_end_of_input_ends_any_search() {
    let cases = [
        ("--time 1h", "genmove b", "= "),
        ("--time 1h", "genmove b\nname", "= Pleach"),
        ("--time 1h", "lz-genmove_analyze b 1", "play "),
        ("--time 1h", "lz-analyze 1", ""),
        ("--playouts 100 --ponder", "genmove b", "= "),
    ];
    // A move gets some time after the end of input, so these wait together.
    std::thread::scope(|scope| {
        for (flags, command, last) in cases {
            scope.spawn(move || {
                let mut engine = Engine::new(&format!("go --size 9 {flags}"));
                engine.send(command);
                let rest = engine.close();
                let last_line = rest.strip_suffix("\n\n").unwrap().lines().last().unwrap();
                assert!(last_line.starts_with(last), "{rest}");
            });
        }
    });
}

#[test]
fn a_clock_of_any_kind_outranks_a_long_time_limit() {
    let mut engine = Engine::new("hex --time 1h");
    for clock in [
        "time_settings 2 0 0",
        "time_settings 0 1 5",
        "kgs-time_settings absolute 2",
        "kgs-time_settings byoyomi 0 0.2 3",
        "kgs-time_settings canadian 0 1 5",
        "kata-time_settings fischer 1 0.1",
        "time_settings 9999999 0 0\ntime_left b 1 0",
        "kgs-time_settings absolute 9999999\ntime_left b -3 0",
        "time_settings 0 1 0\ntime_left b 1 5",
    ] {
        engine.expect(clock).ask("genmove b");
    }
    engine.close();
}

#[test]
fn a_move_in_byo_yomi_does_not_come_at_once() {
    let mut engine = Engine::new("go --size 9");
    engine.expect("kgs-time_settings byoyomi 0 2 1");
    let start = std::time::Instant::now();
    engine.ask("genmove b");
    assert!(start.elapsed().as_secs_f64() > 1.6);
    engine.close();
}

#[test]
fn a_record_is_loaded_up_to_a_move_and_can_be_undone() {
    let file = folder("loadsgf").join("a game.sgf");
    std::fs::write(&file, "(;GM[1]SZ[5]KM[0.5];B[cc];W[bb];B[dd])").unwrap();
    let (mut engine, file) = (Engine::new("go"), file.display());
    engine.expect(&format!(
        "loadsgf {file} 2\nfinal_score -> = B+24.5
        loadsgf {file} 99\nplay w d2 -> ? illegal move
        komi 2\nundo\nplay w d2\nundo\nundo\nfinal_score -> = B+23
        undo\nfinal_score -> = W+2\nundo -> ? cannot undo"
    ));
    let board = engine.ask("showboard");
    engine.ask("reg_genmove w");
    assert_eq!(engine.ask("showboard"), board);
    engine.close();
}

#[test]
fn flags_that_cannot_work_are_refused_before_any_command() {
    for arguments in [
        "gtp samegame",
        "gtp go --memory 100",
        "gtp go --position -",
        "play go --position -",
        "gtp go --resign 2",
        "gtp go --ponder --keep-tree off",
        "play samegame --as white",
    ] {
        let output = pleach(arguments).output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &b""[..]), "{arguments}");
    }
}

#[test]
fn zeros_for_a_clock_that_there_is_not_are_ignored() {
    let mut engine = Engine::new("go --playouts 3000");
    assert_eq!(
        engine.expect("kgs-time_settings none\ntime_left b 0 0").visits_behind_a_move("b"),
        3000
    );
    engine.close();
}
