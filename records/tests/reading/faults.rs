//! Files that people's programs write, and that are easy to misread: the ones in `../faults`, and others
//! of their kinds.

use pleach_core::Game;
use pleach_games::Colour::{Black, White};
use pleach_games::go::{Go, Rules};
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;
use pleach_records::{Record, Recorded, Selection};

use crate::{GIB, NGF, read};

/// Reads a file of `../faults` if `name` is one, and otherwise `name` itself.
fn open<B: Recorded>(name: &str) -> Result<Record<B>, String> {
    let file = std::fs::read(format!("{}/tests/faults/{name}", env!("CARGO_MANIFEST_DIR")));
    read(&file.unwrap_or(name.into()), Selection::default())
}

/// The position, whose note must hold `words`, or be absent if those are none.
fn noted<B: Recorded>(name: &str, words: &str) -> Record<B> {
    let position = open::<B>(name).unwrap_or_else(|error| panic!("{name}: {error}"));
    let note = position.note.as_deref().unwrap_or_default();
    let fits = note.contains(words) && note.is_empty() == words.is_empty() && !note.contains('\n');
    assert!(fits, "{name}: '{note}' lacks '{words}'");
    position
}

fn assert_refused<B: Recorded>(name: &str, start: &str) {
    let error = open::<B>(name).err().unwrap_or_else(|| panic!("{name} was read"));
    assert!(error.starts_with(start), "{name}: {error}");
}

fn othello(moves: &str) -> Othello {
    noted(moves, "").board
}

#[test]
fn a_komi_is_found_however_it_is_written_and_a_guess_is_told() {
    for (name, komi, words) in [
        ("komi-ko-tag.sgf", 6.5, "line 4, column 1: KO[6.5]: taken for a komi of 6.5"),
        ("komi-ko-words.sgf", 6.5, "KO[黒6目半]"),
        ("komi-fox-zero.sgf", 6.5, "KM[0]: taken for a komi of 6.5"),
        ("komi-handicap-none.sgf", 0.5, "no komi, so 0.5"),
        ("(;AB[dd][pp];W[cc])", 0.5, "no komi"),
        ("(;RU[Japanese];B[dd])", 6.5, "no komi"),
        ("(;KM[6.5];B[dd]KO[])", 6.5, ""),
        ("(;KM[0]RU[Japanese])", 0.0, ""),
        ("(;KM[0]HA[1]AP[foxwq])", 0.0, ""),
        ("(;KM[0]RU[Chinese]AP[foxwq])", 7.5, "taken for"),
        ("(;KM[3.75])", 7.5, "taken for"),
        ("(;AP[Pleach:0.1.0]KM[3.75])", 3.75, ""),
        ("(;KM[6.5-point])", 6.5, "taken for"),
        ("(;KM[−6 and a half])", -6.5, "taken for"),
        ("(;KO[6.5]KM[0])", 0.0, "KO[6.5]: skipped, since another differs"),
        ("(;KO[五目半])", 5.5, "taken for"),
        ("(;KO[６．５])", 6.5, "taken for"),
        ("(;KO[덤 6집반])", 6.5, "taken for"),
        ("(;KO[半目])", 0.5, "taken for"),
        ("(;KO[逆コミ十目])", -10.0, "taken for"),
        ("(;KO[なし])", 0.0, "taken for"),
        ("(;KO[see 1 or 2])", 7.5, "taken for"),
        ("(;KM[黑贴3又3/4子])", 7.5, "taken for"),
        ("(;KM[6 1/2 points])", 6.5, "taken for"),
    ] {
        assert_eq!(noted::<Go>(name, words).board.komi(), komi, "{name}");
    }
}

#[test]
fn rules_and_handicap_are_read_or_guessed_aloud() {
    for (terms, rules, handicap, words) in [
        ("RU[japanese]HA[2]AB[dd][pp]", Rules::Japanese, 2, ""),
        ("RU[AGA]HA[3];B[dd];B[pp];B[dp]", Rules::Aga, 3, ""),
        ("RU[Tromp/Taylor]HA[1]", Rules::TrompTaylor, 0, ""),
        ("RU[Chinese]AB[dd][pp]PL[W]", Rules::Chinese, 0, ""),
        ("RU[Japanese (1989)]", Rules::Japanese, 0, "taken for Japanese rules"),
        ("RU[日本规则]", Rules::Japanese, 0, "taken for Japanese rules"),
        ("RU[GOE]", Rules::NewZealand, 0, "taken for New Zealand rules"),
        ("RU[koSIMPLEscoreTERRITORYtaxSEKIsui0]", Rules::Japanese, 0, "taken for"),
        ("RU[house]", Rules::Chinese, 0, "not known"),
        ("HA[二子]AB[dd][pp]", Rules::Chinese, 2, "taken for 2 stones"),
        ("HA[9]AB[dd][pp]", Rules::Chinese, 9, "Black starts with 2"),
        ("HA[4]", Rules::Chinese, 4, "star points"),
    ] {
        let board = noted::<Go>(&format!("(;KM[0.5]{terms})"), words).board;
        assert_eq!((board.rules(), board.handicap()), (rules, handicap), "{terms}");
    }
}

#[test]
fn slips_in_sgf_are_read_past_aloud_and_lose_no_move() {
    for (name, moves, words) in [
        ("handicap-word.sgf", 4, "taken for an even game"),
        ("player-x.sgf", 4, "PL[X]: skipped"),
        ("dashes.sgf", 4, "line 3, column 1: skipped '---'"),
        ("open-bracket.sgf", 2, "'W[dd]' is taken for part of the text"),
        ("(;KM[0];B[aa]C[well]\n=====\n;W[bb])", 2, "skipped '====='"),
        ("(;KM[0];B[aa]C[or ;W[dd];W[bb])", 2, "part of the text"),
        ("(;KM[0]PB[Ann [3d] of Bonn];B[aa])", 1, "taken for text"),
        ("(;KM[0];B[cc](;W[dd]);B[ff])", 2, "skipped ';B[ff])'"),
        ("(;KM[0];B[cc];WW[dd];TR[cc];B[ee])", 2, "skipped 'WW[dd]'"),
        ("(;KM[0];B[aa]) and then d4", 1, "skipped 'and then d4'"),
        ("(;KM[0];B[aa])(;KM[0];B[bb];W[cc])", 1, "the game number"),
    ] {
        assert_eq!(noted::<Go>(name, words).moves_played, moves, "{name}");
    }
    for text in [
        "(;C[x] y ;B[aa];W[bb])",
        "(;PB[Ann SZ[9];B[aa])",
        "(;PB[Ann RU[Japanese];B[aa])",
        "(;C[or ;W[dd];B[bb])",
        "(;B[aa]\n-W bb-\n)",
    ] {
        assert_refused::<Go>(text, "line ");
    }
    let hex = noted::<Hex>("hex-pass.sgf", "");
    assert_eq!(
        (hex.moves_played, hex.board.to_move(), hex.board.stone(3, 3)),
        (4, Black, Some(Black))
    );
}

#[test]
fn suicide_is_played_unless_the_named_rules_forbid_it() {
    let go = noted::<Go>("suicide-nz.sgf", "");
    assert_eq!((go.moves_played, go.board.stone(0, 4), go.board.stone(0, 3)), (8, None, None));
    let text = include_str!("../faults/suicide-nz.sgf");
    assert_eq!(noted::<Go>(&text.replace("RU[NZ]", ""), "suicide").board.hash(), go.board.hash());
    noted::<Go>(&text.replace("NZ]", "AGA]AP[Pleach:0.1.0]"), "suicide");
    assert_refused::<Go>(
        &text.replace("NZ", "AGA"),
        "line 1, column 62: cannot play 'B[ab]', move 7: it would be suicide",
    );
}

#[test]
fn gib_and_ngf_give_the_game_that_sgf_does() {
    let summary = |Record { board, moves_played, names, .. }: Record<Go>| {
        (
            board.hash(),
            board.turn(),
            board.score(),
            board.handicap(),
            board.rules(),
            moves_played,
            names,
        )
    };
    let sgf = "(;KM[6.5]RU[Japanese]PB[NAME 1K]PW[Bob 2K];B[pd];W[dq];B[];W[ab])";
    let expected = summary(noted(sgf, ""));
    assert_eq!([GIB, NGF].map(|text| summary(noted(text, ""))), [expected.clone(), expected]);
    assert_eq!(noted::<Go>("tygem.gib", "no komi, so 6.5").moves_played, 2);

    let three = summary(noted(
        "(;KM[0]RU[Japanese]PB[NAME 1K]PW[Bob 2K]HA[3]AB[dp][pd][dd];W[dq];B[];W[ab])",
        "",
    ));
    let gib = GIB.replace("1 0 &4\nSTO 0 2 1 15 3", "1 3 &4").replace(":65", ":0");
    let gib = gib
        .replace("STO 0 3", "STO 0 2")
        .replace("SKI 0 4", "SKI 0 3")
        .replace("STO 0 5", "STO 0 4");
    let ngf = NGF
        .replace("0\n0\n6\n", "3\n0\n0\n")
        .replace("4\nPMABBQEEQ\nPMAC", "3\nPMAB")
        .replace("PMAD", "PMAC")
        .replace("PMAE", "PMAD");
    assert_eq!([gib, ngf].map(|text| summary(noted(&text, ""))), [three.clone(), three]);

    for text in [GIB, NGF] {
        let early = read::<Go>(text.as_bytes(), Selection::default().before_move(2)).unwrap();
        assert_eq!((early.moves_played, early.board.to_move(), early.note), (1, White, None));
    }
    noted::<Go>(&GIB.replace("STO 0 3 2 3 16\n", ""), "one may be missing");
    noted::<Go>(
        &GIB.replace("STO 0 2 ", "0 2 "),
        "skipped '0 2 1 15 3'; line 11, column 1: the moves' numbers",
    );
    noted::<Go>(&GIB.replace("SKI", "SKY"), "skipped 'SKY 0 4'");
    noted::<Go>(&NGF.replace("PMAEWBCCB\n", ""), "says 4 moves, but there are 3");
    assert_refused::<Go>(&GIB.replace("3 16", "3 1x"), "line 11, column 1: a move is as in");
    assert_refused::<Go>(&GIB.replace("3 16", "3 19"), "line 11, column 1: cannot play");
    assert_refused::<Go>(&NGF.replace("PMACWERRE\n", ""), "line 14, column 1: this is move 3");
    assert_refused::<Go>(
        &NGF.replace("WERRE", "WERRF"),
        "line 14, column 1: 'PMACWERRF' is not a move",
    );
}

#[test]
fn moves_after_an_othello_board_are_played_or_told_of() {
    let (start, three) = (include_str!("../faults/board-bw.txt").trim(), othello("d3c5f6"));
    for (name, words) in [
        ("board-semicolon-moves.txt", ""),
        ("board-newline-moves.txt", ""),
        ("board-space-moves.txt", ""),
        ("two-dates.pgn", "line 4, column 1: skipped '[Date"),
        ("othello-gm2.sgf", ""),
        ("(;GM[2];B[dc];W[ce];B[ff])", ""),
        (&format!("{start}; 1. d3 c5\n2. f6;"), ""),
        (&format!("[8 {start}] d3\nA fine move\nc5 f6"), "skipped 'A fine move'"),
        ("[Date \"1\"]\n[Event \"a\"]\n[Date \"2\"]\nd3 c5 f6", "skipped '[Date"),
        ("#1 e6f4\nd3c5f6", "skipped '#1 e6f4'"),
        ("f5 d6\n[Event \"a\"]\nd3 c5 f6", "skipped 'f5 d6'"),
    ] {
        let position = noted::<Othello>(name, words);
        assert_eq!((position.board, position.moves_played), (three, 3), "{name}");
    }
    for (name, words) in [
        ("board-ggs.txt", ""),
        ("board-bw.txt", ""),
        (&format!("{start}; D3:+0; C4:+0;"), ""),
        (&format!("{start};F5 +0; D3 +0"), ""),
        (&format!("{start}; F5:+0; f5d6"), "skipped 'f5d6'"),
        (&format!("{start}; Bf5 Wd6"), "skipped 'Bf5 Wd6'"),
        (&format!("{start}\nf5 is best"), "skipped 'f5 is best'"),
        (&format!("Title\nf5d6\n{start}"), "skipped 'f5d6'"),
        (&format!("{start}; best is d3"), "skipped 'best is d3'"),
        (&format!("{start}\n% d3 c5"), "skipped"),
    ] {
        assert_eq!(noted::<Othello>(name, words).board, Othello::new(), "{name}");
    }
    assert_eq!(noted::<Othello>("[Event \"a\"]\nd3;c5;f6", "skipped 'c5;f6'").moves_played, 1);
    assert_refused::<Othello>(&format!("{start}\nd3 c9"), "line 2, column 4: cannot play 'c9'");
    assert_refused::<Othello>(
        &format!("{} b3", &start[1..]),
        "line 1, column 1: a board is 64 squares",
    );
}

#[test]
fn short_games_on_lines_of_their_own_are_apart() {
    assert_eq!(
        noted::<Othello>("two-openings.txt", "the game number").board,
        othello("f5d6c3d3c4f4f6f3")
    );
    let second = Selection::default().game(2);
    let second = read::<Othello>(include_bytes!("../faults/two-openings.txt"), second).unwrap();
    assert_eq!((second.board, second.note), (othello("e6f4c3c4d3d6f6c6"), None));
}

#[test]
fn no_row_of_a_spreadsheet_is_dropped() {
    for (name, line) in [
        ("grid-first-row-hash.csv", 1),
        ("grid-first-row-word.csv", 1),
        ("1,1,2\n#REF!,2,2\n2,1,1", 2),
        ("1;1;2\n2;1;1\n#N/A;#N/A;#N/A", 3),
        ("#N/A\t2\t#N/A\t1\n2\t1\t3\t1", 1),
        ("2 1 3 1\n#REF! #REF! 3 1\n1 1 2 2", 2),
        ("#BAB\nABAB", 1),
        ("2131\n#23x\n1122", 2),
        ("row 1 2 2 3\n1 1 2 3", 1),
        ("\"one\",\"two\",\"2\"\n\"1\",\"1\",\"2\"", 1),
        ("1,,2\n1,1,2", 1),
        ("4,,2,3\n1,1,2,3\n2,3,3,1", 1),
        (",1,2\n1,2,", 2),
    ] {
        assert_refused::<SameGame>(name, &format!("line {line}, column 1: "));
    }
    for (name, size, words) in [
        ("grid-quoted.csv", (3, 2), ""),
        ("grid-empty-rows.csv", (4, 2), "line 3, column 1: skipped ',,,'"),
        ("My grid;;\n;;\n1;2;2\n1;1;2", (3, 2), "skipped 'My grid;;'"),
        ("# 1 2 2 3\n1 1 2 3", (4, 1), "skipped '# 1 2 2 3'"),
        ("Level 1 2\n#seed 1 2\n213\n122", (3, 2), "skipped 'Level 1 2'"),
        ("# a comment\n1123", (4, 1), ""),
    ] {
        assert_eq!(noted::<SameGame>(name, words).board.size(), size, "{name}");
    }
}
