//! Full pools, deep trees, and what the search takes from the heap and the stack.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use pleach::{Game, Heap, Limits, Pages, Playouts, Search, Settings, Tree, Turn, Uct};
use pleach_games::hex::Hex;
use pleach_oracles::{Line, Table, legal_moves, rng};

/// These pools hold a few of the root's children, most of them, and all with a few grandchildren.
/// Where only some siblings have children, a long search is most easily misled.
#[test]
#[ignore = "long: verification/run long"]
fn with_a_tiny_pool_a_hundred_times_the_playouts_play_no_worse() {
    const GAMES: u64 = 40;
    let mut total = 0;
    for (cap, prune) in
        [(4 << 10, false), (8 << 10, false), (16 << 10, false), (4 << 10, true), (16 << 10, true)]
    {
        let mut wins = 0;
        for game in 0..GAMES {
            let (mut board, long_side) = (Hex::new(5).unwrap(), game as u8 % 2);
            while let Turn::Player(mover) = board.turn() {
                let playouts = if mover == long_side { 100_000 } else { 1000 };
                let seed = game * 100 + legal_moves(&board).len() as u64;
                let mut search = Search::builder(board)
                    .memory(cap)
                    .prune(prune)
                    .threads(1)
                    .seed(seed)
                    .build()
                    .unwrap();
                let report = search.run(Limits::new().playouts(playouts)).unwrap();
                assert!(report.memory_bytes as u64 <= cap && report.playouts == playouts);
                let must_fill = mover == long_side && report.moves.len() >= 20;
                assert!(report.pool_full || !must_fill, "the pool is not tiny");
                board.play(report.best_move().unwrap());
            }
            wins += board.rewards()[usize::from(long_side)] as u64;
        }
        assert!(
            wins >= GAMES * 45 / 100,
            "with {cap} bytes, the longer search won {wins} of {GAMES}"
        );
        total += wins;
    }
    assert!(total >= 5 * GAMES / 2, "the longer search won {total} of {}", 5 * GAMES);
}

/// If exploration went on shrinking in a full pool, some of these searches would end on a weak move that never got the
/// children that refute it.
#[test]
fn in_a_full_pool_a_long_search_does_not_drift_to_moves_that_it_never_examined() {
    // The short diagonal, and the centre's other neighbours.
    let strong = ["a5", "b4", "c3", "d2", "e1", "b3", "d3", "c2", "c4"];
    for (cap, seed) in
        [8 << 10, 16 << 10].into_iter().flat_map(|cap| (0..20).map(move |seed| (cap, seed)))
    {
        let builder = Search::builder(Hex::new(5).unwrap()).memory(cap).prune(false);
        let mut search = builder.threads(1).seed(seed).build().unwrap();
        let report = search.run(Limits::new().playouts(400_000)).unwrap();
        let best = report.best_move().unwrap().to_string();
        assert!(
            report.pool_full && strong.contains(&&*best),
            "{best} in {cap} bytes, with seed {seed}"
        );
    }
}

#[test]
fn a_chain_of_100_000_moves_is_searched_on_a_small_stack() {
    let search = || {
        let (chain, random) = (Line { left: Some(100_000), resolution: 0 }, &mut rng(1));
        let (pages, settings) = (Pages::new(1 << 21).unwrap(), Settings::default().expand_after(0));
        let mut tree = Tree::new(pages, chain, Uct::default(), settings, random).unwrap();
        tree.limit_playouts(20);
        tree.batch(Heap::RESERVED).search(&mut Playouts, random, || None).unwrap();
        let last = tree.root().main_line().last().unwrap();
        (
            tree.max_depth(),
            tree.root().main_line().count(),
            last.visits(),
            last.value(),
            tree.check(),
        )
    };
    let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(search).unwrap();
    assert_eq!(thread.join().unwrap(), (100_000, 100_000, 20, Some(1.0), Ok(())));
}

#[test]
fn the_most_moves_and_the_largest_packet_both_fit() {
    let builder = Search::builder(Table::new(0, &[0.0, 1.0, 0.5])).threads(1);
    let mut search = builder.settings(Settings::default().packet(65_535)).build().unwrap();
    assert_eq!(search.run(Limits::new().playouts(1_200_000)).unwrap().best_move(), Some(1));

    #[derive(Clone)]
    struct Widest(Option<u16>);
    impl Game for Widest {
        type Move = u16;
        type Rewards = [f32; 1];
        fn turn(&self) -> Turn {
            self.0.map_or(Turn::Player(0), |_| Turn::Over)
        }
        fn legal_moves(&self, each: impl FnMut(u16)) {
            (0..u16::MAX).for_each(each);
        }
        fn play(&mut self, mv: u16) {
            self.0 = Some(mv);
        }
        fn rewards(&self) -> [f32; 1] {
            [if self.0 == Some(40_000) { 1.0 } else { 0.0 }]
        }
    }
    let mut search = Search::builder(Widest(None)).threads(1).build().unwrap();
    assert_eq!(search.run(Limits::new().playouts(70_000)).unwrap().best_move(), Some(40_000));
}

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn the_search_loop_allocates_nothing() {
    let (pages, board, random) = (Pages::new(1 << 24).unwrap(), Hex::new(9).unwrap(), &mut rng(1));
    let mut tree = Tree::new(pages, board, Uct::default(), Settings::default(), random).unwrap();
    tree.limit_playouts(100_000);
    let at_first = ALLOCATIONS.get();
    let mut batch = tree.batch(Heap::RESERVED);
    let with_scratch = ALLOCATIONS.get();
    batch.search(&mut Playouts, random, || None).unwrap();
    assert!(with_scratch > at_first);
    assert_eq!(ALLOCATIONS.get(), with_scratch);
}
