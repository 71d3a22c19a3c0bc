//! Ranks that search, exchange and move in any order, against a record of each one's playouts.

use std::time::Duration;

use pleach::cluster::{Gains, Sharing, sums_of};
use pleach::{Limits, Node, Policy, Scheduler, Search, Sem, Settings, Uct};
use pleach_oracles::{Generated, Ledger, Traced, legal_moves};

use crate::Choices;

type Position = Traced<Generated<3>>;

/// No rank's tree ever holds a playout twice, or one that was not run. After an exchange with no search under way, every
/// report has exactly the playouts of all; and where every node is shared, so has every node. Only a lean may add to its rewards.
pub fn merging(bytes: &[u8]) {
    let mut gains = Gains::default();
    let mut again = (Gains::default(), Vec::new());
    if gains.read(bytes).is_some() {
        gains.write(&mut again.1);
        assert_eq!(again.0.read(&again.1), Some(()), "a message cannot be read back");
        assert_eq!(again.0, gains, "a message is read back as another");
    }
    let (first, second) = bytes.split_at(bytes.len() / 16 * 8);
    for messages in [&[bytes][..], &[first, second]] {
        for (kind, sum) in sums_of(messages).iter().enumerate() {
            assert_eq!(sums_of(&[sum])[kind], *sum, "a sum is read back as another");
        }
    }
    let mut choose = Choices::new(bytes);
    if choose.yes() { run(Uct::default(), choose) } else { run(Sem::default(), choose) }
}

fn run<P: Policy + Sync>(policy: P, mut choose: Choices<'_>) {
    let (seed, width) = (choose.among(0..=u16::MAX).into(), choose.among(1..=5));
    let root =
        Traced::new(Generated { seed, width, depth: choose.among(1..=12), chance: choose.yes() });
    let (depth, fraction) = (choose.among(1..=4), [0.0, 0.05, 0.3][choose.among(0..=2)]);
    let shares = choose.among(0..=3) > 0;
    let sharing = if shares {
        Sharing::every(Duration::MAX).depth(depth).fraction(fraction)
    } else {
        Sharing::REDUCE
    };
    let (ledger, small, moving) = (Ledger::default(), choose.yes(), choose.yes());
    let build = |rank| {
        let builder =
            Search::builder(root.clone()).policy(policy).evaluator(ledger.clone()).threads(1);
        let builder =
            if choose.yes() { builder } else { builder.scheduler(Scheduler::Block).block_size(1) };
        let settings = Settings::default().expand_after(choose.among(0..=8));
        builder
            .settings(settings)
            .memory(if small { 1500 } else { 1 << 20 })
            .seed(seed)
            .rank(rank)
            .build()
            .unwrap()
    };
    let mut ranks: Vec<_> = (0..2 + seed as usize % 3).map(build).collect();
    let mut played = Vec::new();
    for _ in 0..8 {
        let (mut all, last) = (Gains::default(), choose.yes());
        for search in &mut ranks {
            search.run(Limits::new().playouts(choose.among(0..=60))).unwrap();
            let mut message = Vec::new();
            search.gains(sharing).write(&mut message);
            all.read(&message).unwrap();
            // The search goes on while the exchange is under way.
            search
                .run(Limits::new().playouts(if last { 0 } else { choose.among(0..=20) }))
                .unwrap();
        }
        // Pruning forgets playouts below the root, and those can come to be at the root.
        let whole = !small || played.is_empty();
        for (rank, search) in ranks.iter_mut().enumerate() {
            search.absorb(&all, sharing);
            // A rank's own trees do not share with each other.
            let all_shared = shares && fraction == 0.0 && !small && search.trees().len() == 1;
            let exact = if last && all_shared { depth } else { 0 };
            for tree in search.trees() {
                assert_eq!(tree.check(), Ok(()));
                compare(tree.root(), &mut played.clone(), &ledger, exact, rank > 0 && !P::MOMENTS);
            }
            for row in search.run(Limits::new().playouts(0)).unwrap().moves {
                let (visits, sum) = ledger.of(&[&played[..], &[row.mv]].concat());
                assert!(row.visits <= visits.into());
                if last && whole {
                    assert_eq!(row.visits, visits.into());
                    assert_eq!(row.value, (visits > 0).then(|| sum / f64::from(visits)));
                }
            }
        }
        let moves = legal_moves(ranks[0].tree().position());
        if moving && !moves.is_empty() && choose.yes() {
            played.push(moves[choose.among(0..=moves.len() - 1)]);
            ranks
                .iter_mut()
                .for_each(|search| search.advance(&played[played.len() - 1..]).unwrap());
        }
    }
}

/// The nodes of the first `exact` levels have all the job's playouts, and no node has more. If the rank `leans`, a move may have
/// 6.2 standard errors more than it has earned.
fn compare(
    node: Node<'_, Position>,
    path: &mut Vec<u16>,
    ledger: &Ledger,
    exact: u32,
    leans: bool,
) {
    for child in node.children() {
        path.extend(child.last_move());
        let (held, all) = ((child.visits(), child.reward_sum()), ledger.of(path));
        assert!(
            if exact > 0 { held.0 == all.0 && held.1 >= all.1 } else { held.0 <= all.0 },
            "{path:?}: {held:?} of {all:?}"
        );
        // The last term is for rounding.
        let lean = if leans { 3.1 * f64::from(held.0).sqrt() + 0.1 } else { 0.0 };
        assert!(held.1 <= all.1 + lean, "{path:?}: {held:?} is more than {all:?} allows");
        compare(child, path, ledger, exact.saturating_sub(1), leans);
        path.pop();
    }
}
