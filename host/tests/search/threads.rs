//! Many threads on one tree lose nothing.

use pleach::{Game, InstructionSet, Limits, Search, Settings, StopReason, widest_instruction_set};
use pleach_games::{TunedPlayouts, hex::Hex};
use pleach_oracles::{Generated, Ledger, Line, Traced, counts};

fn assert_exact<G: Game + Send + Sync>(game: G, threads: usize, settings: Settings, memory: u64) {
    let ledger = Ledger::default();
    let builder = Search::builder(Traced::new(game)).evaluator(ledger.clone());
    let mut search = builder
        .threads(threads)
        .settings(settings)
        .memory(memory)
        .prune(false)
        .seed(1)
        .build()
        .unwrap();
    for playouts in [1, 37, 20_011] {
        let report = search.run(Limits::new().playouts(playouts)).unwrap();
        assert_eq!((report.playouts, report.stopped_by), (playouts, Some(StopReason::Playouts)));
        ledger.assert_equals(search.tree().root());
        assert_eq!(search.tree().check(), Ok(()));
    }
    assert_eq!(search.tree().is_full(), memory < 1 << 20);
}

#[test]
fn every_node_holds_exactly_what_the_evaluator_returned() {
    let usual = Settings::default();
    for threads in [1, 2, 64] {
        for settings in [usual, usual.packet(1).expand_after(1), usual.virtual_loss(false)] {
            for memory in [1 << 12, 1 << 26] {
                assert_exact(Hex::new(6).unwrap(), threads, settings, memory);
                let game = Generated::<3> { seed: 3, width: 9, depth: 12, chance: true };
                assert_exact(game, threads, settings, memory);
            }
        }
    }
}

#[test]
fn counts_near_the_ceiling_stop_the_search_with_no_carry() {
    for (resolution, ceiling) in [(0, u32::MAX), (1, u32::MAX >> 1), (8, (1 << 28) - 1)] {
        for virtual_loss in [true, false] {
            let builder = Search::builder(Line { left: Some(3), resolution }).threads(64);
            let settings = Settings::default().virtual_loss(virtual_loss);
            let mut search = builder.settings(settings).build().unwrap();
            search.tree_mut().add_playouts(&[0], ceiling - 500_001, [1.0]).unwrap();
            for (limits, playouts) in
                [(Limits::new().playouts(1 << 40), 500_001), (Limits::new(), 0)]
            {
                let report = search.run(limits).unwrap();
                assert_eq!(report.stopped_by, Some(StopReason::VisitLimit));
                assert_eq!(report.playouts, playouts);
                assert_eq!((report.moves[0].visits, report.value), (ceiling.into(), Some(1.0)));
            }
            assert_eq!(search.tree().check(), Ok(()));
        }
    }
}

#[test]
fn one_thread_and_one_seed_give_one_tree_on_every_instruction_set() {
    let tree = |seed, set| {
        let builder =
            Search::builder(Hex::new(9).unwrap()).evaluator(TunedPlayouts::LIGHT.up_to(set));
        let mut search = builder.threads(1).seed(seed).instruction_set(set).build().unwrap();
        search.run(Limits::new().playouts(60_000)).unwrap();
        counts(search.tree().root())
    };
    let expected = tree(1, InstructionSet::Portable);
    for &set in InstructionSet::ALL.iter().filter(|&&set| set <= widest_instruction_set()) {
        assert!(tree(1, set) == expected, "{set}");
    }
    assert!(tree(2, InstructionSet::Portable) != expected);
}
