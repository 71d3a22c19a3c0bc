//! The tree checker finds each kind of fault. These tests damage the pool's words directly.

use std::sync::atomic::Ordering::Relaxed;

use pleach_core::{Fault, Playouts, Settings, Tree, Uct};
use pleach_games::hex::Hex;
use pleach_oracles::{memory, rng};

use crate::SCRATCH;

const SLOTS: usize = 100;
/// Where the columns start. The game is Hex 2x2, so the root's children are slots 1 to 4.
const STATS: usize = 0;
const LINKS: usize = SLOTS;

/// The verdict on a fully grown tree, once `damage` has changed the word at `index`.
fn verdict(
    index: usize,
    damage: impl FnOnce(u64, &dyn Fn(usize) -> u64) -> u64,
) -> Result<(), Fault> {
    let (words, random) = (memory(SLOTS), &mut rng(1));
    let mut tree =
        Tree::new(&words, Hex::new(2).unwrap(), Uct::new(9.0), Settings::default(), random)
            .unwrap();
    tree.limit_playouts(2000);
    tree.batch(SCRATCH).search(&mut Playouts, random, || None).unwrap();
    let read = |index: usize| words[index].load(Relaxed);
    words[index].store(damage(read(index), &read), Relaxed);
    tree.check()
}

#[test]
fn each_kind_of_damage_is_named() {
    assert_eq!(verdict(STATS, |word, _| word), Ok(()));
    assert_eq!(verdict(STATS, |word, _| word + 1), Err(Fault::Unaccounted));
    assert_eq!(verdict(STATS + 2, |word, _| word + 1), Err(Fault::FewerVisitsThanChildren(0)));
    assert_eq!(verdict(STATS + 2, |word, _| word + (2000 << 32)), Err(Fault::RewardAboveVisits(2)));
    assert_eq!(verdict(LINKS + 3, |word, _| word & 0xffff | 1 << 32), Err(Fault::StillClaimed(3)));
    assert_eq!(verdict(LINKS + 3, |word, _| word + (90 << 32)), Err(Fault::LinkOutOfRange(3)));
    assert_eq!(verdict(LINKS + 3, |_, read| read(LINKS)), Err(Fault::LinkOutOfRange(3)));
    assert_eq!(verdict(LINKS + 3, |word, _| word & 0xffff), Err(Fault::BlocksOverlap));
}

#[test]
fn two_parents_of_one_family_are_found() {
    // The busier parent takes the other's children, so that its visits still cover them.
    let steal =
        |thief: usize, victim: usize| verdict(LINKS + thief, |_, read| read(LINKS + victim));
    assert!([steal(1, 2), steal(2, 1)].contains(&Err(Fault::BlocksOverlap)));
}

#[test]
fn a_pending_packet_is_found_even_if_its_batch_is_forgotten() {
    let random = &mut rng(1);
    let tree =
        Tree::new(memory(SLOTS), Hex::new(2).unwrap(), Uct::default(), Settings::default(), random);
    let tree = tree.unwrap();
    let mut batch = tree.batch(SCRATCH);
    batch.gather(random).unwrap();
    std::mem::forget(batch);
    assert_eq!(tree.check(), Err(Fault::OpenBatch));
}
