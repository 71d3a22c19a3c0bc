//! A game of Hex on a Cortex-M with 16 KiB of RAM and no allocator. The main loop and a timer
//! interrupt search one tree at once.

#![no_std]
#![no_main]

mod board;
mod timer;

use cortex_m_rt::entry;
use pleach_core::{
    AtomicU64, FinalMove, Game, Inline, Playouts, Settings, StopReason, Stream, Streams, Tree,
    Turn, Uct,
};
use pleach_games::Colour;
use pleach_games::hex::Hex;

use crate::board::{check, fail, say};

const SIZE: usize = 5;
const PLAYOUTS: u32 = 2000;
/// A node takes two words, so this is 6 KiB.
static POOL: [AtomicU64; 2 * 384] = [const { AtomicU64::new(0) }; 2 * 384];
/// Packets of up to 4 playouts, which pass up to 32 nodes, of up to 32 moves each.
const SCRATCH: Inline<4, 32, 32> = Inline;

type HexTree = Tree<Hex, Uct, &'static [AtomicU64]>;

#[entry]
fn main() -> ! {
    let (Some(mut chip), Ok(empty)) = (cortex_m::Peripherals::take(), Hex::new(SIZE)) else {
        fail("no board")
    };
    print_a_seeded_search(empty);
    timer::start(&mut chip.SYST);
    play_a_game(empty);
    board::finish()
}

fn new_tree(position: Hex, rng: &mut Stream) -> HexTree {
    let tree = Tree::new(&POOL[..], position, Uct::default(), Settings::default(), rng);
    let Ok(mut tree) = tree else { fail("the pool is too small") };
    tree.limit_playouts(PLAYOUTS.into());
    tree
}

/// Searches until the tree's limit is met, or for this many packets. Returns whether it was met.
/// It is never inlined, so that flash holds one copy of the search.
#[inline(never)]
fn search(tree: &HexTree, rng: &mut Stream, mut packets: u32) -> bool {
    let stop = || {
        let enough = packets == 0;
        packets = packets.saturating_sub(1);
        enough.then_some(StopReason::Interrupt)
    };
    let Ok(reason) = tree.batch(SCRATCH).search(&mut Playouts, rng, stop) else {
        fail("bad scratch")
    };
    reason == StopReason::Playouts
}

/// With no interrupt, one seed gives the same counts here as on any host.
fn print_a_seeded_search(position: Hex) {
    let rng = &mut Streams::new(1).take_one();
    let tree = new_tree(position, rng);
    search(&tree, rng, u32::MAX);
    for child in tree.root().children() {
        let Some(mv) = child.last_move() else { continue };
        say!("counts ", mv, " ", child.visits(), " ", child.reward_sum() as u32);
    }
    say!("counts nodes ", tree.nodes() as u32);
}

/// Black searches, and White plays at random.
fn play_a_game(mut position: Hex) {
    let mut streams = Streams::new(2);
    let (mut main_rng, mut timer_rng) = (streams.take_one(), streams.take_one());
    let mut timer_packets = 0;
    while position.turn() != Turn::Over {
        let (mover, tree) = (position.to_move(), new_tree(position, &mut main_rng));
        if mover == Colour::Black {
            let mut one_packet = || timer_packets += u32::from(!search(&tree, &mut timer_rng, 1));
            timer::alongside(&mut one_packet, || search(&tree, &mut main_rng, u32::MAX));
            check(tree.root().visits() == PLAYOUTS, "the playouts are not the limit");
        }
        check(tree.check().is_ok(), "the tree is damaged");

        // A tree that was not searched has its moves in random order.
        let best = tree.root().best_child(FinalMove::Visits).and_then(|child| child.last_move());
        let Some(mv) = best else { fail("no move") };
        check(position.try_play(mv).is_ok(), "the move is illegal");
        say!(if mover == Colour::Black { "Black" } else { "White" }, " plays ", mv);
    }
    check(position.winner() == Some(Colour::Black), "the search lost to random play");
    check(timer_packets > 0, "the interrupt never searched");
    say!("Black has won, and the interrupt searched ", timer_packets, " packets");
}
