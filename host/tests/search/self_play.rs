//! Root noise, and drawing moves at a temperature.

use pleach::{Builder, Limits, Proof, Puct, Scheduler, Search, Temperature, Uct};
use pleach_oracles::{Table, rng};

fn ten_moves() -> Builder<Table, Puct> {
    Search::builder(Table::new(0, &[0.5; 10])).policy(Puct::default()).threads(1).memory(1 << 12)
}

/// The priors of the root's moves in each tree, after a run.
fn priors(search: &mut Search<Table, Puct>) -> Vec<[f32; 10]> {
    search.run(Limits::new().playouts(0)).unwrap();
    let trees = search.trees().iter().map(|tree| {
        let mut priors = [0.0; 10];
        for child in tree.root().children() {
            priors[usize::from(child.last_move().unwrap())] = child.prior().unwrap();
        }
        priors
    });
    trees.collect()
}

#[test]
fn noise_has_the_mean_and_the_variance_of_dirichlets() {
    for alpha in [1e-30, 0.03, 0.3, 5.0] {
        let mut search = ten_moves().seed(1).root_noise(alpha, 0.25).build().unwrap();
        let (mut sum, mut squares) = (0.0, 0.0);
        for _ in 0..4000 {
            search.restart(Table::new(0, &[0.5; 10])).unwrap();
            let noise = priors(&mut search)[0].map(|prior| (prior - 0.075) / 0.25);
            assert!(
                noise.iter().all(|&share| share > -1e-6)
                    && (noise.iter().sum::<f32>() - 1.0).abs() < 1e-4
            );
            sum += noise[3] / 4000.0;
            squares += noise.iter().map(|share| (share - 0.1).powi(2)).sum::<f32>() / 40_000.0;
        }
        let variance = 0.1 * 0.9 / (10.0 * alpha + 1.0);
        assert!((sum - 0.1).abs() < 0.015 && (squares / variance - 1.0).abs() < 0.05, "{alpha}");
    }
}

#[test]
fn a_root_gets_its_noise_once_and_all_trees_get_the_same() {
    let builder = ten_moves().threads(2).scheduler(Scheduler::Root).root_noise(1.0, 0.5);
    let mut search = builder.build().unwrap();
    let first = priors(&mut search);
    assert!(
        first[0] != [0.1; 10] && first[0].iter().zip(first[1]).all(|(a, b)| (a - b).abs() < 1e-6)
    );
    search.advance(&[]).unwrap();
    assert_eq!(priors(&mut search), first);
}

#[test]
fn noise_that_cannot_work_is_refused() {
    for (alpha, fraction) in
        [(0.0, 0.2), (f32::NAN, 0.2), (f32::INFINITY, 0.2), (1.0, 1.1), (1.0, f32::NAN)]
    {
        let error = ten_moves().root_noise(alpha, fraction).build().err().unwrap();
        assert!(error.to_string().starts_with("the noise's"));
    }
    let error = ten_moves().policy(Uct::default()).root_noise(1.0, 0.2).build().err().unwrap();
    assert!(error.to_string().contains("priors"));
}

#[test]
fn moves_are_drawn_by_a_power_of_their_visits() {
    let mut search = ten_moves().build().unwrap();
    for (mv, visits) in [(4, 100), (5, 300), (6, 600)] {
        search.tree_mut().add_playouts(&[mv], visits, [0.5; 2]).unwrap();
    }
    let (report, random) = (search.run(Limits::new().playouts(0)).unwrap(), &mut rng(1));
    for (temperature, weights) in [
        (0.0, [0.0, 0.0, 1.0]),
        (1e-30, [0.0, 0.0, 1.0]),
        (0.5, [1.0, 9.0, 36.0]),
        (1.0, [1.0, 3.0, 6.0]),
        (f32::MAX, [1.0; 3]),
    ] {
        let (temperature, mut shares) = (Temperature::new(temperature).unwrap(), [0.0f32; 3]);
        for _ in 0..10_000 {
            let child = search.tree().root().sample_child(temperature, random).unwrap();
            for mv in [report.sample_move(temperature, random), child.last_move()] {
                shares[usize::from(mv.unwrap() - 4)] += 1.0 / 20_000.0;
            }
        }
        let total: f32 = weights.iter().sum();
        assert!(
            shares
                .iter()
                .zip(weights)
                .all(|(share, weight)| (share - weight / total).abs() < 0.012)
        );
    }
    assert!([-1.0, f32::NAN, f32::INFINITY].iter().all(|&bad| Temperature::new(bad).is_err()));
}

#[test]
fn proofs_outrank_the_temperature() {
    let (hot, random) = (Temperature::new(9.0).unwrap(), &mut rng(1));
    let moves = [(1, Some(Proof::Win)), (0, None), (900, Some(Proof::Loss))];
    for first in (0..3).cycle().take(300) {
        assert_eq!(hot.choose(&moves[first..], |&&counts| counts, random), Some(&moves[first]));
    }
}
