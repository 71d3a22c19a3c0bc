//! Each fuzz target, on random bytes from a fixed seed.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn interleavings(bytes in vec(any::<u8>(), 0..1000)) {
        pleach_properties::interleavings(&bytes);
    }

    #[test]
    fn distinct(bytes in vec(any::<u8>(), 0..1000)) {
        pleach_properties::distinct(&bytes);
    }

    #[test]
    fn keeping(bytes in vec(any::<u8>(), 0..120)) {
        pleach_properties::keeping(&bytes);
    }

    #[test]
    fn gtp(words in vec(select(words(include_str!("../../../fuzz/gtp.dict"))), 0..8)) {
        pleach_properties::gtp(words.concat().as_bytes());
    }

    #[test]
    fn merging(bytes in vec(any::<u8>(), 0..200)) {
        pleach_properties::merging(&bytes);
    }

    #[test]
    fn minimax(bytes in vec(any::<u8>(), 0..300)) {
        pleach_properties::minimax(&bytes);
    }

    #[test]
    fn problems(bytes in vec(any::<u8>(), 0..60)) {
        pleach_properties::problems(&bytes);
    }

    #[test]
    fn hex(bytes in vec(any::<u8>(), 0..1000)) {
        pleach_properties::hex(&bytes);
    }

    #[test]
    fn readers(bytes in vec(select(&b"0011223456789aAeEkKmMsSiB.-+ \xc3\xa9"[..]), 0..5)) {
        pleach_properties::readers(&bytes);
    }

    #[test]
    fn go_records(bytes in vec(any::<u8>(), 0..11)) {
        pleach_properties::go_records(&bytes);
    }

    #[test]
    fn records(choice: u8, words in vec(select(record_words()), 0..8)) {
        pleach_properties::records(&[&[choice & 0x33], words.concat().as_bytes()].concat());
    }
}

/// The fuzzer's dictionary, and the brackets and line ends that join its words.
fn record_words() -> Vec<String> {
    let joints = [")", ")", ")", "]", "\n"].map(String::from);
    words(include_str!("../../../fuzz/records.dict")).into_iter().chain(joints).collect()
}

fn words(dictionary: &str) -> Vec<String> {
    let unescape =
        |word: &str| word.replace("\\x0a", "\n").replace("\\\"", "\"").replace("\\\\", "\\");
    dictionary.lines().map(|line| unescape(&line[1..line.len() - 1])).collect()
}
