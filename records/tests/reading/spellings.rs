//! A file that is saved another ordinary way gives the same position.

use std::fmt::Debug;

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use pleach_games::Colour;
use pleach_games::go::{Go, Move};
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;
use pleach_records::{Recorded, Selection};

use crate::{GGF, GIB, GO, GRID, HEX, LITTLE_GOLEM, NGF, OBF, PGN, TRANSCRIPT, read};

fn board<B: Recorded>(text: &str) -> B {
    read(text.as_bytes(), Selection::default())
        .unwrap_or_else(|error| panic!("{text}: {error}"))
        .board
}

fn assert_same_however_saved<B: Recorded + Debug>(text: &str) {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{feff}{text}");
    let mut files: Vec<Vec<u8>> = vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
    ];
    let texts = [
        marked,
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', " \n\n\t"),
        text.to_lowercase(),
        text.to_uppercase(),
        text.trim_end().into(),
        format!("From: a friend (see [1]) (;)\nRound 2, table 7\n\n{text}"),
        text.replace("6.5", "6,5"),
    ];
    files.extend(texts.map(String::into_bytes));
    // The second bytes of ソ, 表, ゾ, 評, 許 and 廬 are a backslash or a closing bracket.
    let names = [
        (SHIFT_JIS, "ソ"),
        (SHIFT_JIS, "表ゾ"),
        (SHIFT_JIS, "評; a"),
        (BIG5, "許"),
        (GBK, "廬"),
        (GBK, "古力"),
    ];
    for (encoding, name) in names.into_iter().chain([
        (EUC_KR, "이세돌"),
        (WINDOWS_1252, "André"),
        (WINDOWS_1251, "Илья"),
    ]) {
        let named = text.replace("NAME", name);
        files.push(encoding.encode(&named).0.into());
        files.push(encoding.encode(&named.replace("FF[4]", "CA[UTF-8]")).0.into());
    }
    let expected = format!("{:?}", board::<B>(text));
    for file in files {
        let found =
            read::<B>(&file, Selection::default()).map(|position| format!("{:?}", position.board));
        assert!(
            found.as_ref() == Ok(&expected),
            "{:?}: {:?}",
            String::from_utf8_lossy(&file),
            found.err()
        );
    }
}

#[test]
fn encodings_line_ends_case_blank_lines_and_titles_change_nothing() {
    [GO, GIB, NGF].into_iter().for_each(assert_same_however_saved::<Go>);
    [HEX, LITTLE_GOLEM].into_iter().for_each(assert_same_however_saved::<Hex>);
    [TRANSCRIPT, PGN, GGF, OBF].into_iter().for_each(assert_same_however_saved::<Othello>);
    [GRID, "1 2 2 3\n1 1 3 3\n2 3 3 1\n"]
        .into_iter()
        .for_each(assert_same_however_saved::<SameGame>);
}

#[test]
fn the_formats_of_one_game_agree() {
    assert_eq!(
        [PGN, GGF, OBF, "1. f5, d6 2. c3, d3 3. c4"].map(board::<Othello>),
        [board(TRANSCRIPT); 4]
    );
    assert_eq!(board::<SameGame>(GRID), board("0,1,1,2\n0,0,2,2\n1,2,2,0"));
    assert_eq!(board::<SameGame>("A..\nAB.\n").size(), (3, 2));

    let hex: Hex = board(HEX);
    assert_eq!(hex, board(&LITTLE_GOLEM.replace("NAME", "a]z [2k]")));
    assert_eq!(
        [(1, 0), (0, 1), (2, 2)].map(|(column, row)| hex.stone(column, row)),
        [None, Some(Colour::White), Some(Colour::Black)]
    );
}

#[test]
fn a_swap_that_white_follows_is_one_of_sides() {
    for swap in ["swap-sides", "swap-pieces", "SWAP"] {
        let hex: Hex = board(&format!("(;GM[11]SZ[5:5];B[b1];W[{swap}];W[c3])"));
        assert_eq!(
            (hex.stone(1, 0), hex.stone(2, 2), hex.to_move()),
            (Some(Colour::Black), Some(Colour::White), Colour::Black)
        );
    }
}

#[test]
fn the_quirks_of_go_servers_are_understood() {
    let go: Go = board(GO);
    let stones = ["c7", "g4", "g3", "e5", "e4", "d5", "a9"].map(|text| {
        let (column, row) = text.parse::<Move>().unwrap().cell().unwrap();
        go.stone(column, row).map_or('.', |colour| if colour == Colour::Black { 'X' } else { 'O' })
    });
    assert_eq!(
        (String::from_iter(stones), go.to_move(), go.komi()),
        ("XXXOXO.".into(), Colour::White, 6.5)
    );

    for (root, komi) in [
        ("KM[]", 7.5),
        ("KM[375]", 7.5),
        ("AP[x]KM[650]AP[foxwq]", 6.5),
        ("AP[foxwq]KM[50]", 0.5),
        ("KM[100]", 100.0),
        ("KoMi[-2]", -2.0),
    ] {
        assert_eq!(board::<Go>(&format!("(;{root};B[dd])")).komi(), komi, "{root}");
    }
    let state = |text: &str| {
        let go: Go = board(text);
        (go.size(), go.hash(), go.to_move())
    };
    let handicap = state("(;HA[2]AB[dp][pd])");
    assert_eq!((handicap.0, handicap.2), (19, Colour::White));
    for text in [
        "(;HA[2];B[dp];B[pd])",
        "(;HA[2])",
        "(;AddBlack[dp][pd]PLayer[W])",
        "(;B[dp];W[tt];B[];W[];B[pd])",
        "(SiZe[19];Black[dp];AB[aa][pd];AE[aa])",
        "(;C[a \\] and a \\\\]LB[dd:\\\\];B[dp]PlayerBlack[x];B[pd]))",
    ] {
        assert_eq!(state(text), handicap, "{text}");
    }
}

#[test]
fn a_game_and_a_move_can_be_picked() {
    fn pick<B: Recorded>(text: &str, game: u32, before_move: u32) -> (B, u32) {
        let position =
            read(text.as_bytes(), Selection::default().game(game).before_move(before_move))
                .unwrap();
        (position.board, position.moves_played)
    }
    let lines = "e6f4e3f6g5d6e7f5c5\nf5d6c3d3c4f4f6f3e6e7\n";
    for collection in
        [lines.into(), format!("{}\n{PGN}", PGN.replace("F5 D6", "D3 C5")), format!("{GGF}2 {GGF}")]
    {
        assert_eq!(pick::<Othello>(&collection, 2, 3), (board("f5d6"), 2));
    }
    let (go, played): (Go, _) = pick(&format!("(;SZ[5];B[aa])\n{GO}"), 2, 1);
    assert_eq!((go.size(), go.to_move(), played), (9, Colour::White, 0));
}

#[test]
fn rarer_habits_are_read_too() {
    for text in [
        "[Event \"a\"] [White_Elo \"1\"] 1. f5! d6 ; b1\n2. c3 {a;\n# b} d3 c4",
        &format!("----- Othello FFO Problems {}\n{TRANSCRIPT}", "-".repeat(40)),
    ] {
        assert_eq!(board::<Othello>(text), board(TRANSCRIPT), "{text}");
    }
    let second = read::<Othello>(b"f5d6c3\nf5f6e6", Selection::default().game(2));
    assert_eq!(second.unwrap().board, board("f5f6e6"));
    assert_eq!(board::<SameGame>("Level\nAABBA\nABABB").size(), (5, 2));
    assert_eq!(
        board::<Hex>(&LITTLE_GOLEM.replace("hex.mc.1]", "null]SO[littlegolem]")),
        board(HEX)
    );
    assert_eq!(board::<Go>("(;AP[foxwq]KM[-650])").komi(), -6.5);
    for text in ["(;B[aa];W[];B[];W[])", "(;B[aa];W[];B[];PL[W])"] {
        assert_eq!(pleach_core::Game::turn(&board::<Go>(text)), pleach_core::Turn::Over);
    }
}
