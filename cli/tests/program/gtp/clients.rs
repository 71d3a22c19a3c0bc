//! What Sabaki, Lizzie, HexGui and Othello's clients send, replayed.

use super::{Engine, infos};

#[test]
fn sabaki_analyses_interrupts_and_asks_for_a_move() {
    let mut engine = Engine::new("go --playouts 3000");
    for command in [
        "name",
        "version",
        "protocol_version",
        "list_commands",
        "boardsize 9",
        "clear_board",
        "komi 50",
    ] {
        engine.ask(command);
    }
    // Values are the mover's, and White has the game.
    for (colour, rates) in [("B", 0..3000), ("W", 7000..10_001)] {
        assert_eq!(engine.send(format!("lz-analyze {colour} 2")).line(), "=");
        let deep = std::iter::repeat_with(|| infos(&engine.line()))
            .find(|infos| infos.get(1).is_some_and(|info| info.line.len() > 1));
        assert!(rates.contains(&deep.unwrap()[0].winrate));
        engine.send("protocol_version").answer();
        assert_eq!(engine.answer(), "= 2");
    }
    assert!(engine.ask("showboard").starts_with("Go 9x9, Black to move"));
    let answer = engine.expect("play B E5").ask("lz-genmove_analyze W 1");
    let (analysis, mv) = answer.rsplit_once("\nplay ").unwrap();
    assert_eq!(infos(analysis.lines().last().unwrap())[0].line[0], mv);
    engine.expect(&format!("play B {mv} -> ? illegal move")).close();
}

#[test]
fn lizzie_numbers_its_commands_and_sends_them_without_waiting() {
    let mut engine = Engine::new("go --report-version 0.17");
    engine.send("1 name\n2 version\n3 boardsize 19\n4 komi 7.5\n5 lz-analyze 1\n6 play B Q16\n7 lz-analyze 1");
    for expected in ["=1 Pleach", "=2 0.17", "=3", "=4", "=5", "=6"] {
        assert_eq!(engine.answer().lines().next(), Some(expected));
    }
    assert_eq!(engine.line(), "=7");
    let first = infos(&engine.line());
    assert!(first.iter().all(|info| info.line[0] != "Q16"
        && (info.line[0] == "pass" || info.line[0] == info.line[0].to_uppercase())));
    engine.send("8 name").answer();
    assert_eq!(engine.answer(), "=8 Pleach");
    // A blank line ends it too, and a finished game has nothing to show.
    engine.expect("play W pass\nplay B pass").send("lz-analyze interval 1 minmoves 0\n").answer();
    engine.expect("undo").close();
}

#[test]
fn hexgui_swaps_in_both_ways_and_sees_the_game_end() {
    let mut engine = Engine::new("hex --playouts 500");
    engine.expect("name -> = Pleach\nhexgui-analyze_commands\nplay black a1\nboardsize 3 3");
    let replayed = engine.expect("play black b1\nundo\nplay white a2").ask("showboard");
    engine.expect("boardsize 3 3\nplay white swap-pieces -> ? illegal move\nplay black b1\nplay white swap-pieces");
    assert_eq!(engine.ask("showboard"), replayed);
    assert!(replayed.contains("Black to move") && !replayed.contains('\u{1b}'));
    engine.expect(
        "undo\nplay white swap-sides\nplay white b1 -> ? illegal move
        final_score -> ? cannot score
        play black b2\nplay white a3\ngenmove black -> = b3
        genmove white -> = resign\nfinal_score -> = B+\nplay white resign
        boardsize 3 4 -> ? unacceptable size",
    );
    engine.close();
}

#[test]
fn an_othello_client_may_send_passes_or_skip_the_blocked_player() {
    let mut engine = Engine::new("othello --playouts 100");
    engine.expect("list_games -> = Othello\nset_game Othello\nboardsize 8\nboardsize 6 -> ? unacceptable size\nkomi 0");
    for (colour, mv) in ["b", "w"].iter().cycle().zip("d3 c3 b3 b2 f5 a3 a1 c1".split(' ')) {
        engine.ask(&format!("play {colour} {mv}"));
    }
    let skipped = engine
        .expect("play b e3 -> ? illegal move\nplay w pass -> ? illegal move\nplay w E3")
        .ask("showboard");
    assert_eq!(engine.expect("undo\nplay b PASS\nplay w e3").ask("showboard"), skipped);
    engine.expect("undo\nundo\ngenmove b -> = pass\nclear_board");
    for (colour, mv) in ["b", "w"].iter().cycle().zip("d3 c3 b3 d2 e1 d6 d7 e3 f4".split(' ')) {
        engine.ask(&format!("play {colour} {mv}"));
    }
    engine.expect("genmove w -> = pass\nplay b pass\nfinal_score -> = B+64").close();
}
