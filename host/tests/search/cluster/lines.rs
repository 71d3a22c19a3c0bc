//! Which nodes are shared, and how ranks part ways and take up each other's lines.

use std::convert::Infallible;
use std::task::Poll;
use std::time::Duration;

use pleach::cluster::{Gains, Sharing};
use pleach::{
    Builder, Evaluator, FinalMove, Game, Leaves, Limits, Move, Policy, Puct, Rng, Search,
};
use pleach_games::hex::Hex;
use pleach_oracles::{Ledger, Table, Traced, counts};

const SHARING: Sharing = Sharing::every(Duration::MAX);

fn exchange<G: Game, P: Policy, E>(ranks: &mut [Search<G, P, E>], sharing: Sharing) -> usize {
    let mut all = Gains::default();
    ranks.iter_mut().for_each(|search| all.add(&search.gains(sharing)));
    ranks.iter_mut().for_each(|search| search.absorb(&all, sharing));
    all.len()
}

/// Two ranks with so many `playouts`.
fn pair(evaluator: Playouts, playouts: [u64; 2]) -> [Search<Hex, Puct, Playouts>; 2] {
    [0, 1].map(|rank| {
        let builder = Search::builder(Hex::new(3).unwrap())
            .policy(Puct::default())
            .evaluator(evaluator.clone());
        let mut search = builder.threads(1).seed(1).rank(rank).build().unwrap();
        search.run(Limits::new().playouts(playouts[rank])).unwrap();
        search
    })
}

/// Random playouts, which may give the leaves their priors.
#[derive(Clone)]
struct Playouts {
    gives_priors: bool,
}

impl Evaluator<Hex> for Playouts {
    type Error = Infallible;

    fn submit(
        &mut self,
        leaves: Leaves<'_, Hex>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        for index in (0..leaves.positions().len()).filter(|_| self.gives_priors) {
            leaves.set_priors(index, rng, |_| 1.0).unwrap();
        }
        pleach::Playouts.submit(leaves, rng)
    }
}

const PLAIN: Playouts = Playouts { gives_priors: false };

#[test]
fn the_moves_of_a_node_are_shared_once_it_is_known_to_be_large_in_the_job() {
    let mut ranks = pair(PLAIN, [50_000, 9]);
    let sharing = |fraction| SHARING.depth(2).fraction(fraction);
    let mut shares: Vec<_> = ranks[0]
        .tree()
        .root()
        .children()
        .map(|child| f64::from(child.visits()) / 50_009.0)
        .collect();
    shares.sort_by(|a, b| b.total_cmp(a));
    let only_the_best = shares[0].midpoint(shares[1]);
    for (fraction, nodes) in
        [(only_the_best, 1 + 9), (1.0, 0), (only_the_best, 1 + 8), (only_the_best, 0)]
    {
        assert_eq!(exchange(&mut ranks, sharing(fraction)), nodes);
    }
}

#[test]
fn a_rank_takes_up_a_whole_line_at_once_unless_its_evaluator_gives_priors() {
    for gives_priors in [false, true] {
        let mut ranks = pair(Playouts { gives_priors }, [1, 20_000]);
        (0..2).for_each(|_| _ = exchange(&mut ranks, SHARING));
        let [ours, theirs] = ranks.each_ref().map(|search| {
            assert_eq!(search.tree().check(), Ok(()));
            let line = search.tree().root().main_line().take(4);
            line.map(|node| (node.last_move(), node.visits() / 2)).collect::<Vec<_>>()
        });
        assert_eq!(theirs.len(), 4);
        if gives_priors {
            assert!(ours.len() <= 2, "{ours:?}");
        } else {
            assert_eq!(ours[1..], theirs[1..]);
        }
    }
}

#[test]
fn merging_skips_only_what_a_thorough_merging_would_leave_as_it_is() {
    let ledger = Ledger::default();
    let mut ranks = [0, 1, 2].map(|rank| {
        let builder = Search::builder(Traced::new(Hex::new(4).unwrap())).policy(Puct::default());
        builder.evaluator(ledger.clone()).threads(1).seed(1).rank(rank).build().unwrap()
    });
    let visits = |search: &Search<_, _, _>| {
        Vec::from_iter(counts(search.tree().root()).into_iter().map(|(path, own)| (path, own.0)))
    };
    for round in 0..60 {
        for (rank, search) in (0..).zip(&mut ranks) {
            search.run(Limits::new().playouts(1 + (round + rank) % 3 * 40)).unwrap();
        }
        exchange(&mut ranks, SHARING);
        if round % 10 == 9 {
            for search in &mut ranks {
                let before = visits(search);
                // After an exchange under reduce, no node is taken to be up to date.
                search.absorb(&Gains::default(), Sharing::REDUCE);
                search.absorb(&Gains::default(), SHARING);
                assert!(visits(search) == before, "round {round}");
            }
        }
    }
    // At a fraction of 0, the nodes are sent with no shortcut either.
    exchange(&mut ranks, SHARING.fraction(0.0));
    for search in &mut ranks {
        search.absorb(&Gains::default(), Sharing::REDUCE);
        search.absorb(&Gains::default(), SHARING.fraction(0.0));
        let nodes = visits(search);
        assert!(nodes.len() > 500);
        for (path, visits) in nodes {
            let moves = Vec::from_iter(path.into_iter().map(<Hex as Game>::Move::decode));
            assert_eq!(visits, ledger.of(&moves).0, "{moves:?}");
        }
    }
}

#[test]
fn a_node_that_was_small_for_a_while_gets_what_came_for_its_children_meanwhile() {
    let mut ranks = pair(Playouts { gives_priors: false }, [2000, 2000]);
    for _ in 0..3 {
        exchange(&mut ranks, SHARING);
    }
    let line = |search: &Search<Hex, Puct, Playouts>| {
        let nodes = search.tree().root().main_line().take(2);
        nodes.map(|node| (node.last_move().unwrap(), node.visits())).unzip::<_, _, Vec<_>, Vec<_>>()
    };
    let (moves, before) = line(&ranks[0]);
    let mut send = |depth, playouts, fraction| {
        ranks[1].tree_mut().add_playouts(&moves[..depth], playouts, [0.5; 2]).unwrap();
        let gains = ranks[1].gains(SHARING);
        ranks[0].absorb(&gains, SHARING.fraction(fraction));
        line(&ranks[0]).1
    };
    send(0, 4000, 0.005);
    assert_eq!(send(2, 100, 0.9), [before[0] + 100, before[1]]);
    assert_eq!(send(1, 1, 0.005), [before[0] + 101, before[1] + 100]);
}

#[test]
fn ranks_lean_towards_moves_in_the_ratios_of_their_visits_and_report_the_truth() {
    let build = |rank| {
        Search::builder(Table::new(0, &[0.5; 3]))
            .threads(1)
            .memory(1 << 12)
            .rank(rank)
            .build()
            .unwrap()
    };
    let (mut other, visits) = (build(0), [1000, 3000, 6000]);
    for (mv, visits) in (0..).zip(visits) {
        other.tree_mut().add_playouts(&[mv], visits, [0.5; 2]).unwrap();
    }
    let (all, mut leaning) = (other.gains(SHARING), [0u32; 3]);
    for rank in 0..=500 {
        let mut search = build(rank);
        search.absorb(&all, SHARING);
        let raised: Vec<_> =
            search.tree().root().children().filter(|child| child.value() != Some(0.5)).collect();
        assert_eq!(raised.len(), rank.min(1));
        for child in raised {
            let errors = (child.value().unwrap() - 0.5) / (0.5 / f64::from(child.visits()).sqrt());
            assert!((errors - 1.2).abs() < 0.05, "{errors}");
            leaning[usize::from(child.last_move().unwrap())] += 1;
        }
        assert!(
            search
                .run(Limits::new().playouts(0))
                .unwrap()
                .moves
                .iter()
                .all(|row| row.value == Some(0.5))
        );
    }
    assert!(
        leaning.iter().zip(visits).all(|(&ranks, visits)| ranks.abs_diff(visits / 20) < 35),
        "{leaning:?}"
    );
}

/// A search in which each move has so many playouts, of such a mean.
fn table(builder: Builder<Table>, moves: [(u32, f32); 2]) -> Search<Table> {
    let mut search = builder.threads(1).memory(1 << 12).build().unwrap();
    for (mv, (visits, mean)) in (0..).zip(moves) {
        search.tree_mut().add_playouts(&[mv], visits, [mean, 1.0 - mean]).unwrap();
    }
    search
}

#[test]
fn a_rank_leans_most_towards_the_move_that_it_has_searched_most() {
    let builder = |rank| Search::builder(Table::new(0, &[0.5; 2])).rank(rank);
    let mut ranks = [(0, [7500, 9900]), (1, [2500, 100])]
        .map(|(rank, visits)| table(builder(rank), visits.map(|own| (own, 0.5))));
    exchange(&mut ranks, SHARING);
    let [first, second] = ranks.each_ref().map(|search| {
        // In tenths of a standard error.
        let child = |mv| search.tree().root().children().find(|own| own.last_move() == Some(mv));
        let lean = |mv| (child(mv).unwrap().value().unwrap() - 0.5) * 2000.0;
        [0, 1].map(|mv| lean(mv).round() as i32)
    });
    assert_eq!(first, [0, 0]);
    assert!([[25 + 12, 5], [25, 5 + 12]].contains(&second), "{second:?}");
}

#[test]
fn once_ranks_have_shared_a_lower_bound_picks_the_move_unless_a_rule_is_given() {
    let cases =
        [(SHARING, None, 1), (Sharing::REDUCE, None, 0), (SHARING, Some(FinalMove::Visits), 0)];
    for (sharing, rule, best) in cases {
        let mut ranks = [0, 1].map(|rank| {
            let builder = Search::builder(Table::new(0, &[0.5; 2])).rank(rank);
            table(rule.into_iter().fold(builder, Builder::final_move), [(600, 0.5), (400, 0.75)])
        });
        exchange(&mut ranks, sharing);
        for search in &mut ranks {
            let report = search.run(Limits::new().playouts(0)).unwrap();
            assert_eq!(
                (report.best_move(), report.final_move == FinalMove::Visits),
                (Some(best), best == 0)
            );
        }
    }
}

#[test]
fn a_lean_is_never_taken_for_a_ranks_own_rewards() {
    // The other rank's one playout of the second move is halved away.
    let build =
        |rank| Search::builder(Table::new(0, &[0.5; 2])).threads(1).rank(rank).build().unwrap();
    let (mut other, mut ours, mut all) = (build(0), build(1), Gains::default());
    other.tree_mut().add_playouts(&[], 4_000_000, [0.5; 2]).unwrap();
    let many = other.gains(SHARING);
    (0..1000).for_each(|_| all.add(&many));
    other.tree_mut().add_playouts(&[1], 1, [0.5; 2]).unwrap();
    all.add(&other.gains(SHARING));
    ours.tree_mut().add_playouts(&[1], 100, [0.5; 2]).unwrap();
    ours.absorb(&all, SHARING);
    let best = ours.run(Limits::new().playouts(0)).unwrap().moves[0];
    assert_eq!((best.mv, best.visits, best.value), (1, 101, Some(0.5)));
}
