//! Walking the whole tree.

use std::collections::BTreeMap;

use pleach::{Limits, Scheduler, Search, Settings, Turn};
use pleach_oracles::{Generated, Traced, counts};

#[test]
fn a_walk_has_the_nodes_of_all_trees_within_its_cut_in_order() {
    let game = Traced::new(Generated::<3> { seed: 2, width: 4, depth: 6, chance: true });
    let builder = Search::builder(game).scheduler(Scheduler::Root).threads(3).memory(1 << 20);
    let mut search = builder.seed(1).build().unwrap();
    search.run(Limits::new().playouts(9000)).unwrap();
    let mut all = BTreeMap::<_, (u64, f64)>::new();
    for (path, (visits, sum)) in search.trees().iter().flat_map(|tree| counts(tree.root())) {
        let merged = all.entry(path).or_default();
        *merged = (merged.0 + u64::from(visits), merged.1 + sum);
    }

    for (depth, least) in [(u32::MAX, 1), (0, 1), (2, 1), (u32::MAX, 50), (3, 10_000)] {
        let mut expected = all.clone();
        expected.retain(|path, (visits, _)| {
            path.is_empty() || path.len() <= depth as usize && *visits >= least
        });
        // Of each node on the way: its turn, its moves from the root, and its visits.
        let mut way: Vec<(Turn, Vec<u64>, u64)> = Vec::new();
        for node in search.walk().max_depth(depth).min_visits(least) {
            let (path, depth) = (node.position.path().to_vec(), node.depth as usize);
            let (visits, sum) = expected.remove(&path).unwrap();
            assert_eq!(
                (node.visits, node.value, depth),
                (visits, Some(sum / visits as f64), path.len())
            );
            assert!(way.get(depth).is_none_or(|sibling| sibling.2 >= visits));
            way.truncate(depth);
            let from_parent = way
                .last()
                .map(|(turn, before, _)| (*turn, [&before[..], &path[depth - 1..]].concat()));
            assert_eq!(from_parent, node.last_move.map(|(turn, _)| (turn, path.clone())));
            assert_eq!(node.last_move.map(|(_, mv)| u64::from(mv)), path.last().copied());
            way.push((pleach::Game::turn(&node.position), path, visits));
        }
        assert!(expected.is_empty());
    }
    assert!(all.len() > 100);
    assert_eq!(
        search.walk().min_visits(0).max_depth(1).count(),
        1 + search.tree().root().children().len()
    );
}

#[test]
fn a_reports_main_line_is_the_trees_own() {
    let mut moves = 0;
    for seed in 0..200 {
        let game = Generated::<2> { seed, width: 4, depth: 6, chance: false };
        let builder = Search::builder(game)
            .threads(1)
            .memory(1 << 20)
            .settings(Settings::default().solver(seed % 2 == 0));
        let mut search = builder.seed(seed).build().unwrap();
        let report = search.run(Limits::new().playouts(5 + seed * seed / 8)).unwrap();
        let mut children = search.tree().root().children();
        let Some(first) = children.find(|child| child.last_move() == report.best_move()) else {
            continue;
        };
        let line: Vec<_> = first.main_line().filter_map(|node| node.last_move()).collect();
        assert_eq!(report.main_line[1..], line, "{seed}");
        moves += line.len();
    }
    assert!(moves > 200, "{moves}");
}
