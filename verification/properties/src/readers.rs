//! The readers of moves, of the quantities in flags, and of GTP answers.

use std::time::Duration;

use pleach_games::hex::Move;

use crate::gtp_answer::{self, Answer};
use crate::quantity;

/// No text makes a reader panic, case does not matter, and what is read means what it says.
pub fn readers(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let (lower, upper) = (text.to_ascii_lowercase(), text.to_ascii_uppercase());
    assert_eq!(lower.parse::<Move>(), upper.parse());
    assert_eq!(quantity::count(&lower), quantity::count(&upper));
    assert_eq!(quantity::time(&lower), quantity::time(&upper));
    assert_eq!(quantity::bytes(&lower), quantity::bytes(&upper));

    assert_eq!(quantity::gpus(&lower), quantity::gpus(&upper));
    for api in ["cuda", "wgpu"] {
        if let Ok(gpus) = quantity::gpus(&format!("{api}:{text}")) {
            assert_eq!(
                (gpus.of_wgpu, gpus.numbers.len()),
                (api == "wgpu", text.split(',').count())
            );
        }
    }

    let mut rest = bytes;
    while gtp_answer::read(&mut rest).is_ok() {}
    if !text.contains('\n') {
        let answer = gtp_answer::read(&mut &[b"=1 ", bytes, b"\r\n\n"].concat()[..]);
        assert_eq!(answer, Ok(Answer::Success(text.trim().into())));
    }

    if let Ok(mv) = text.parse::<Move>() {
        assert!(mv.to_string() == lower || (mv, &*lower) == (Move::SWAP, "swap"));
    }
    if let Ok(number) = text.parse::<u32>().map(u64::from) {
        assert_eq!(quantity::count(&format!("{text}k")), Ok(number * 1000));
        assert_eq!(quantity::time(&text), Ok(Duration::from_secs(number)));
        assert_eq!(
            quantity::time(&format!("{text}ms")).map(|time| (time.as_micros() + 500) / 1000),
            Ok(number.into())
        );
        assert_eq!(quantity::bytes(&format!("{text}M")), Ok(number << 20));
    }
    if text.trim_start().starts_with('-') {
        assert!(quantity::count(&text).is_err() && quantity::time(&text).is_err());
        assert!(quantity::bytes(&text).is_err());
    }
}
