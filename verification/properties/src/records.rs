//! The readers of game records.

use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;
use pleach_oracles::legal_moves;
use pleach_records::{Recorded, Selection, read, read_go_game};

/// No file makes a reader panic. What is read has moves and rewards, and is read the same with other
/// line ends and in UTF-16.
pub fn records(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let number = |bits: u8| (bits > 0).then_some(bits.into());
    let selection =
        Selection::default().game(number(choice >> 2 & 3)).before_move(number(choice >> 4));
    [check::<Hex>, check::<Othello>, check::<Go>, check::<SameGame>][usize::from(choice & 3)](
        bytes, selection,
    );
}

/// Whole records of Go's three formats, which random bytes would seldom get far into.
const GO_RECORDS: [&str; 3] = [
    "(;GM[1]SZ[7]KO[黒6目半]HA[2]RU[Japanese]AB[cc][ee];W[ab];B[aa]C[not B[bb];B[]\n--\n;W[ba];B[dd])",
    "\\HS\n\\[GAMEBLACKNAME=A\\]\n\\[GAMEINFOMAIN=DUM:0,GONGJE:65,LINE:9\\]\n\\HE\n\\GS\n2 1 0\nINI 0 1 2 &4\n\
     STO 0 2 2 0 1\nSTO 0 3 1 0 0\nSKI 0 4\nSTO 0 5 2 1 0\n\\GE\n",
    "Game\n9\nB 2K\nA 1K\nsite\n2\n0\n0\n20240305\n5\nWhite wins\n3\nPMABWBCCB\nPMACBAAAA\nPMADWCBBC\n",
];

/// The same of a record of Go after some edits: each three bytes are a place, a kind of edit and a byte.
/// What is read is written as SGF, and that is read back as the same game, with no guess but of a suicide.
pub fn go_records(bytes: &[u8]) {
    let Some((&choice, edits)) = bytes.split_first() else { return };
    let mut record = GO_RECORDS[usize::from(choice) % 3].as_bytes().to_vec();
    for &[place, kind, byte] in edits.as_chunks().0 {
        let place = usize::from(place) * record.len() / 256;
        let end =
            record.len().min(place + [0, 1, 1, usize::from(byte % 16)][usize::from(kind % 4)]);
        record.splice(place..end, (kind % 4 < 2).then_some(byte));
    }
    let selection =
        Selection::default().before_move(Some(u32::from(choice >> 5)).filter(|&n| n > 0));
    check::<Go>(&record, selection);
    let Ok(game) = read_go_game(&record, selection).map(|record| record.board) else { return };
    let again =
        read::<Go>(game.to_sgf().as_bytes(), Selection::default()).expect("our record is read");
    let summary = |go: &Go| (go.hash(), go.score(), go.rules(), go.handicap());
    let guess = again.note.filter(|note| !note.contains("suicide"));
    assert_eq!((summary(&again.board), guess), (summary(&game.board), None));
}

fn check<G: Recorded>(bytes: &[u8], selection: Selection) {
    let summary = |bytes: &[u8]| {
        let position = read::<G>(bytes, selection).ok()?;
        let (turn, moves) = (position.board.turn(), legal_moves(&position.board));
        let rewards = position.board.rewards().as_ref().to_vec();
        Some((position.moves_played, turn, moves, rewards))
    };
    let first = summary(bytes);
    if let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains(['\0', '\r'])) {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert!(summary(&utf16) == first, "UTF-16 with CRLF is read differently");
    }
}
