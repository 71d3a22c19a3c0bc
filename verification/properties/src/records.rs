//! The readers of game records.

use pleach_cli::records::{Recorded, Selection, read};
use pleach_games::go::Go;
use pleach_games::hex::Hex;
use pleach_games::othello::Othello;
use pleach_games::samegame::SameGame;
use pleach_oracles::legal_moves;

/// No file makes a reader panic. What is read has moves and rewards, and is read the same with other
/// line ends and in UTF-16.
pub fn records(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let number = |bits: u8| (bits > 0).then_some(bits.into());
    let selection = Selection { game: number(choice >> 2 & 3), before_move: number(choice >> 4) };
    [check::<Hex>, check::<Othello>, check::<Go>, check::<SameGame>][usize::from(choice & 3)](
        bytes, selection,
    );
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
