//! A damaged file gives the place and the cause, and never a different position.

use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;
use pleach_records::{MAX_BYTES, Recorded, Selection};

use crate::{GGF, GIB, GO, GRID, HEX, LITTLE_GOLEM, NGF, OBF, PGN, TRANSCRIPT, read};

fn error<B: Recorded>(text: &str) -> String {
    read::<B>(text.as_bytes(), Selection::default())
        .err()
        .unwrap_or_else(|| panic!("{text} was read"))
}

#[test]
fn a_record_of_another_game_is_named() {
    let records = [
        ("Go", GO),
        ("Go", GIB),
        ("Go", NGF),
        ("Hex", HEX),
        ("Hex", LITTLE_GOLEM),
        ("SameGame", GRID),
    ];
    let readers = [
        ("Go", error::<Go> as fn(&str) -> String),
        ("Hex", error::<Hex>),
        ("Othello", error::<Othello>),
        ("SameGame", error::<SameGame>),
    ];
    for (game, text) in
        records.into_iter().chain([TRANSCRIPT, PGN, GGF, OBF].map(|text| ("Othello", text)))
    {
        for (wanted, error) in readers.into_iter().filter(|&(wanted, _)| wanted != game) {
            assert_eq!(error(text), format!("it is a record of {game}, not of {wanted}"));
        }
    }
    assert!(error::<Go>("(;GM[3];W[e2e4])").contains("another game"));
}

#[test]
fn a_record_cut_anywhere_is_refused() {
    fn assert_refused<B: Recorded>(text: &str) {
        (0..text.trim_end().len()).for_each(|end| drop(error::<B>(&text[..end])));
    }
    assert_refused::<Go>(GO);
    assert_refused::<Go>(GIB);
    assert_refused::<Hex>(HEX);
    assert_refused::<Othello>(GGF);
    assert_refused::<Othello>(&OBF[..66]);
    assert_refused::<Othello>("[Result \"64-0\"]\n1. e6 f4 2. e3 f6 3. g5 d6 4. e7 f5 5. c5");
    (7..GRID.len() - 1).for_each(|end| drop(error::<SameGame>(&GRID[..end])));
}

#[test]
fn each_fault_has_its_place_and_its_cause() {
    let [go, hex, othello, grid] = [error::<Go>, error::<Hex>, error::<Othello>, error::<SameGame>];
    for (message, expected) in [
        (
            go("(;SZ[9];B[aa]\n ;W[aa])"),
            "line 2, column 3: cannot play 'W[aa]', move 2: Black already has a stone there",
        ),
        (
            go("(;SZ[9];B[jj])"),
            "line 1, column 9: cannot play 'B[jj]', move 1: it is off the board",
        ),
        (go("(;SZ[9];B[aa];W[b"), "line 1, column 16: this '[' is never closed"),
        (
            go("(;C[oops;B[aa];W[bb])"),
            "line 1, column 10: the value before this property lacks its ']'",
        ),
        (go("(;B[aa]);W[bb])"), "line 1, column 10: this property is outside any game"),
        (go("[aa];W[bb](;B[cc]))"), "line 1, column 6: this property is outside any game"),
        (go("(;PB[Lee ([KR])]AB[cc][gg])"), "line 1, column 17: this property is outside any game"),
        (go("(;EV[gomoku.mc]SO[littlegolem];B[ee])"), "it is Little Golem's record of gomoku"),
        (
            othello("[Event \"a\"]\n\n[Event \"b\"]\n1. f5"),
            "line 1, column 1: this game has tags but no moves",
        ),
        (
            othello("[Event \"a\"] [FEN \"8/8\"]\n1. f5"),
            "line 1, column 13: a game that starts from a FEN",
        ),
        (othello("f9\nd3"), "line 1, column 1: cannot play 'f9'"),
        (othello("Tiger: f5\nd3"), "line 1, column 1: cannot play 'Tiger:'"),
        (othello(&format!("{}\n{OBF}", &OBF[..30])), "line 1, column 1: a board is 64 squares"),
        (grid("-1 -1 -1 0\n1 1 2 0"), "line 1, column 1: '-1 -1 -1 0' is not a row"),
        (go("(;SZ[21])"), "line 1, column 3: SZ[21]: a Go board's size must be 2 to 19"),
        (go("(;SZ[9:13])"), "line 1, column 3: SZ[9:13]: only square"),
        (go("(;KM[six])"), "line 1, column 3: KM[six]: komi must be a finite number"),
        (go("(;SZ[5]AB[aa][ff])"), "line 1, column 14: AB[ff]: it is off the board"),
        (
            hex("(;GM[11];B[a1];W[b1];B[swap])"),
            "line 1, column 22: cannot play 'B[swap]', move 3: only White's answer",
        ),
        (
            othello("f5d6\nc3a1"),
            "line 2, column 3: cannot play 'a1', move 4: White would turn no disc",
        ),
        (othello("f5d6c"), "line 1, column 5: cannot play 'c', move 3: a move is a square"),
        (
            othello(&GGF.replace("W[d3]", "B[d3]")),
            "line 2, column 27: cannot play 'd3', move 4: it is not Black's turn",
        ),
        (othello(&OBF.replacen('X', "Y", 1)), "line 1, column 1: 'Y' is not a square"),
        (grid("ABC\nAB\nABC"), "line 2, column 1: this row has 2 blocks, but the first has 3"),
        (grid("1 2 3x 4\n1 2 3 4"), "line 1, column 1: '1 2 3x 4' is not a row"),
        (grid("4 4 3\nABBC\nAACC"), "line 1, column 1: the header says 4x4, but the grid is 4x2"),
        (grid("3 2 2\n1 2 1\n2 2 1"), "line 1, column 1: this may be a header or a row"),
        (grid("ABCDE\nFGHIJ"), "the grid has 10 colours, but at most 9"),
        (grid("AB\n.B"), "line 1, column 1: the block at 0,1 has a gap below it"),
    ] {
        assert!(message.starts_with(expected), "{message}\nis not\n{expected}");
    }
}

#[test]
fn a_game_or_a_move_that_is_not_there_names_the_range() {
    let error = |game, before_move| {
        read::<Go>(
            GO.repeat(2).as_bytes(),
            Selection::default().game(game).before_move(before_move),
        )
        .unwrap_err()
    };
    assert_eq!(error(Some(3), None), "it holds 2 games, so the game number must be 1 to 2, not 3");
    assert_eq!(
        error(None, Some(6)),
        "the game has 4 moves, so the move number must be 1 to 5, not 6"
    );
}

#[test]
fn the_limits_are_far_above_real_files() {
    let nested = |depth: usize| "(;B[]".repeat(depth) + &")".repeat(depth);
    assert_eq!(
        read::<Go>(nested(100_000).as_bytes(), Selection::default()).unwrap().moves_played,
        100_000
    );
    assert!(error::<Go>(&nested(100_001)).contains("nest deeper than the limit of 100000"));
    assert!(
        error::<Go>(&format!("({})", ";B[]".repeat(100_001)))
            .contains("longer than the limit of 100000")
    );
    assert_eq!(error::<Go>(&" ".repeat(MAX_BYTES + 1)), "it is larger than the limit of 64 MiB");
}
