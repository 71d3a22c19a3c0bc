//! SEM and SP-MCTS, and the raw sums behind them.

use pleach_core::{
    AtomicU64, FinalMove, Game, Gathered, Playouts, Policy, SearchError, Sem, Settings, SpMcts,
    Tree, TreeError, random_below,
};
use pleach_oracles::{Table, memory, rng};

use crate::SCRATCH;

type Bandit<P> = Tree<Table, P, Vec<AtomicU64>>;

fn bandit<P: Policy>(policy: P, arms: usize, settings: Settings) -> Bandit<P> {
    Tree::new(memory(2 * arms + 2), Table::new(0, &vec![0.5; arms]), policy, settings, &mut rng(1))
        .unwrap()
}

/// Runs playouts whose reward is `reward(move, its earlier playouts)`. Returns each move's rewards.
fn pull<P: Policy>(
    tree: &mut Bandit<P>,
    playouts: u64,
    mut reward: impl FnMut(usize, usize) -> f32,
) -> Vec<Vec<f32>> {
    tree.limit_playouts(playouts);
    let (mut batch, random) = (tree.batch(SCRATCH), &mut rng(1));
    let mut log = vec![Vec::new(); tree.root().children().len()];
    while let Gathered::Leaves(_) = batch.gather(random).unwrap() {
        let (positions, rewards) = batch.leaves().into_parts();
        for (position, rewards) in positions.iter().zip(rewards) {
            let arm = usize::from(position.played.unwrap());
            *rewards = [reward(arm, log[arm].len()); 2];
            log[arm].push(rewards[0]);
        }
        batch.backup(random).unwrap();
    }
    log
}

fn moments(rewards: &[f32]) -> (f64, f64) {
    let average = |of: &dyn Fn(f64) -> f64| {
        rewards.iter().map(|&x| of(x.into())).sum::<f64>() / rewards.len() as f64
    };
    let mean = average(&|x| x);
    (mean, average(&|x| (x - mean).powi(2)))
}

fn noisy(scale: f32, offset: f32) -> impl FnMut(usize, usize) -> f32 {
    let mut random = rng(2);
    move |arm, _| (10 * arm as u32 + random_below(100, &mut random)) as f32 * scale + offset
}

#[test]
fn nodes_hold_the_raw_mean_and_variance_far_outside_the_range() {
    for virtual_loss in [true, false] {
        let mut tree = bandit(Sem::default(), 4, Settings::default().virtual_loss(virtual_loss));
        let log = pull(&mut tree, 5000, noisy(50.0, -4000.0));
        for child in tree.root().children() {
            let (mean, variance) = moments(&log[usize::from(child.last_move().unwrap())]);
            assert!(
                (child.value().unwrap() - mean).abs() < 1e-6
                    && (child.variance().unwrap() - variance).abs() < 1e-3
            );
        }
        for rule in [FinalMove::Visits, FinalMove::Mean, FinalMove::LowerBound { sigma: 3.0 }] {
            assert_eq!(tree.root().best_child(rule).unwrap().last_move(), Some(3));
        }
        assert_eq!(tree.check(), Ok(()));
    }
}

/// With packets of one, each pull must be of an arm that is best by `score(arm's rewards, all rewards)`.
fn assert_follows(policy: impl Policy, score: impl Fn(&[f32], &[f32]) -> f64) {
    let (mut seen, mut reward) = (vec![Vec::new(); 5], noisy(7.0, -100.0));
    pull(&mut bandit(policy, 5, Settings::default().packet(1)), 600, |arm, count| {
        let all = seen.concat();
        let of = |own: &Vec<f32>| if own.is_empty() { f64::INFINITY } else { score(own, &all) };
        assert!(
            of(&seen[arm]) >= seen.iter().map(of).fold(f64::MIN, f64::max) - 1e-3,
            "pull {}",
            all.len()
        );
        seen[arm].push(reward(arm, count));
        seen[arm][count]
    });
    assert!(seen.iter().all(|own| own.len() < 590));
}

#[test]
fn both_policies_follow_their_formulas() {
    assert_follows(SpMcts::new(100.0, 10_000.0), |own, all| {
        let ((mean, _), n) = (moments(own), own.len() as f64);
        let squares: f64 = own.iter().map(|&x| f64::from(x).powi(2)).sum();
        mean + 100.0 * ((all.len() as f64).ln() / n).sqrt()
            + ((squares - n * mean * mean + 10_000.0) / n).sqrt()
    });
    assert_follows(Sem::new(2.5, 4), |own, all| {
        let ((mean, variance), n) = (moments(own), own.len() as f64);
        let floor = moments(all).1 * (all.len() as f64).ln() / n;
        if n < 4.0 { f64::INFINITY } else { mean + 2.5 * (variance.max(floor) / n).sqrt() }
    });
}

#[test]
fn sem_searches_alike_at_any_scale() {
    let visits = |scale| {
        let log =
            pull(&mut bandit(Sem::default(), 6, Settings::default()), 3000, noisy(scale, 0.0));
        log.iter().map(Vec::len).collect::<Vec<_>>()
    };
    assert_eq!([visits(1024.0), visits(1.0 / 1024.0)], [visits(1.0), visits(1.0)]);
}

#[test]
fn a_child_whose_first_playouts_all_agree_is_not_starved() {
    let mut tree = bandit(Sem::default(), 2, Settings::default());
    // The first arm wins 60%. The second loses its first three, and wins from then on.
    let log = pull(&mut tree, 5000, |arm, count| {
        f32::from(if arm == 0 { count % 5 < 3 } else { count >= 3 })
    });
    assert!(log[1].len() > 4000);

    let log = pull(&mut bandit(Sem::default(), 3, Settings::default().packet(1)), 300, |_, _| 0.1);
    assert!(log.iter().all(|own| (90..=110).contains(&own.len())), "equal arms take turns");
}

#[test]
fn pending_and_added_playouts_keep_the_mean_true() {
    let (mut tree, random) = (bandit(Sem::default(), 1, Settings::default()), &mut rng(1));
    tree.add_playouts(&[0], 25_600, [-50.0, 0.0]).unwrap();
    let mut batch = tree.batch(SCRATCH);
    assert_eq!(batch.gather(random), Ok(Gathered::Leaves(20)));
    let root = tree.root();
    assert_eq!((root.visits(), root.value(), root.variance()), (25_620, Some(-50.0), Some(0.0)));
}

#[test]
fn infinite_rewards_and_bad_parameters_are_errors() {
    fn outcome(policy: impl Policy, game: impl Game) -> Option<TreeError> {
        let search =
            |tree: Tree<_, _, _>| tree.batch(SCRATCH).search(&mut Playouts, &mut rng(1), || None);
        let tree = Tree::new(memory(8), game, policy, Settings::default(), &mut rng(1));
        tree.and_then(|tree| search(tree).map_err(|SearchError::Tree(error)| error)).err()
    }
    let game = || Table::new(0, &[f32::INFINITY]);
    assert_eq!(outcome(Sem::default(), game()), Some(TreeError::RewardNotANumber));
    for error in [
        outcome(Sem::new(-1.0, 3), game()),
        outcome(Sem::new(3.0, 0), game()),
        outcome(SpMcts::new(1.0, f32::NAN), game()),
    ] {
        assert!(matches!(error, Some(TreeError::OutOfRange { .. })));
    }
}
