//! Keeping and pruning, against a plain tree of boxes.

use pleach_core::{
    Game, Inline, Node, Playouts, Policy, Sem, Settings, Shortlist, Tree, TreeError, Turn, Uct,
};
use pleach_oracles::{ByPrior, Generated, legal_moves, memory, rng};

use crate::Choices;

type Position = Generated<3>;

#[derive(Clone, Debug, PartialEq)]
struct Plain {
    visits: u32,
    sum: f64,
    variance: Option<f64>,
    children: Vec<(u16, Plain)>,
}

impl Plain {
    /// Also checks that children are the legal moves.
    fn of(node: Node<'_, Position>, position: Position) -> Plain {
        let child = |child: Node<'_, Position>| {
            let (mv, mut next) = (child.last_move().unwrap(), position);
            next.play(mv);
            (mv, Plain::of(child, next))
        };
        let children: Vec<_> = node.children().map(child).collect();
        let mut moves: Vec<_> = children.iter().map(|&(mv, _)| mv).collect();
        moves.sort();
        let legal = legal_moves(&position);
        assert!(moves.is_sorted_by(|a, b| a < b) && moves.iter().all(|mv| legal.contains(mv)));
        assert!(moves.is_empty() || moves.len() + node.missing_moves() == legal.len());
        Plain { visits: node.visits(), sum: node.reward_sum(), variance: node.variance(), children }
    }

    fn nodes(&self) -> Vec<&Plain> {
        [self]
            .into_iter()
            .chain(self.children.iter().flat_map(|(_, child)| child.nodes()))
            .collect()
    }

    /// The most slots that it takes. Each parent that began with a shortlist has one more.
    fn slots(&self, has_stubs: bool) -> usize {
        let slots = |node: &Plain| 1 + usize::from(has_stubs && !node.children.is_empty());
        self.nodes().into_iter().map(slots).sum()
    }

    /// The same, where only the root and nodes with at least `visits` have children.
    fn pruned(mut self, visits: u32) -> Plain {
        for (_, child) in &mut self.children {
            *child = child.clone().pruned(visits);
            child.children.retain(|_| child.visits >= visits);
        }
        self
    }
}

/// Searches, moves and prunings in any order, on a small pool. Each leaves exactly the nodes that it
/// should, with their counts, in a tree that can be searched on.
pub fn keeping(bytes: &[u8]) {
    let mut choose = Choices::new(bytes);
    match choose.among(0..=2) {
        0 => run(Uct::new(f32::from(choose.among(0..=8u8)) / 4.0), false, choose),
        1 => run(Sem::default(), false, choose),
        _ => {
            let visits = if choose.yes() { choose.among(1..=40) } else { 0 };
            run(
                Shortlist::new(ByPrior, choose.among(1..=2)).until_visits(visits),
                visits > 0,
                choose,
            )
        }
    }
}

fn run<P: Policy>(policy: P, has_stubs: bool, mut choose: Choices<'_>) {
    let (seed, width) = (choose.among(0..=u16::MAX).into(), choose.among(1..=5));
    let root = Position { seed, width, depth: choose.among(1..=30), chance: choose.yes() };
    let settings =
        Settings::default().packet(choose.among(1..=8)).expand_after(choose.among(0..=3));
    let (words, random) = (memory(choose.among(12..=300)), &mut rng(seed));
    let mut tree = Tree::new(words, root, policy, settings, random).unwrap();
    for _ in 0..24 {
        let (mut position, nodes) = (*tree.position(), tree.nodes());
        let before = Plain::of(tree.root(), position);
        match choose.among(0..=3) {
            0 | 1 => {
                tree.limit_playouts(choose.among(0..=300));
                tree.batch(Inline::<8, 64, 16>).search(&mut Playouts, random, || None).unwrap();
            }
            2 => {
                let most = choose.among(0..=nodes);
                assert_eq!(tree.prune(most), nodes - tree.nodes());
                assert_pruned(before, &Plain::of(tree.root(), position), most, has_stubs);
                assert!(tree.nodes() == nodes || !tree.is_full());
            }
            _ => {
                let (mut moves, mut kept, mut illegal) = (Vec::new(), Some(&before), None);
                for index in 0..choose.among(0..=3) {
                    let mv = choose.among(0..=width);
                    moves.push(mv);
                    if !legal_moves(&position).contains(&mv) {
                        illegal = Some(TreeError::IllegalMove { index });
                        break;
                    }
                    position.play(mv);
                    let child =
                        |node: &&Plain| node.children.iter().position(|child| child.0 == mv);
                    kept = kept.and_then(|node| Some(&node.children[child(&node)?].1));
                }
                let old = *tree.position();
                let has_room = !tree.is_full() && nodes + usize::from(width) <= tree.capacity();
                assert_eq!(tree.advance(&moves, random).err(), illegal);
                let (position, kept) =
                    if illegal.is_some() { (old, Some(&before)) } else { (position, kept) };
                let after = Plain::of(tree.root(), position);
                assert_eq!(*tree.position(), position);
                assert_eq!(after.children.is_empty(), position.turn() == Turn::Over);
                // A shortlist gets its other moves, or in a full pool is not kept.
                let is_whole = |node: &Plain| node.children.len() == after.children.len();
                let is_kept = |node: &&Plain| is_whole(node) || after.visits > 0 || has_room;
                match kept.filter(|node| !node.children.is_empty()).filter(is_kept) {
                    Some(node) => {
                        let (old, new) = after.children.split_at(node.children.len());
                        assert_eq!(old, node.children);
                        assert!(new.iter().all(|(_, child)| has_stubs && child.visits == 0));
                    }
                    None => assert_eq!(
                        (after.visits, after.nodes().len()),
                        (0, 1 + after.children.len())
                    ),
                }
            }
        }
        assert_eq!(tree.check(), Ok(()));
        // The root has the same point of view as its children, even at a chance event.
        let now = Plain::of(tree.root(), *tree.position());
        let below = now.children.iter().fold((0, 0.0), |(n, w), (_, c)| (n + c.visits, w + c.sum));
        assert_eq!(((now.visits, now.sum), tree.root().missing_moves()), (below, 0));
        assert!((now.slots(false)..=now.slots(has_stubs)).contains(&tree.nodes()));
    }
}

fn assert_pruned(before: Plain, after: &Plain, most: usize, has_stubs: bool) {
    let parents = after.nodes().into_iter().skip(1).filter(|node| !node.children.is_empty());
    let least = parents.map(|node| node.visits).min().unwrap_or(u32::MAX);
    assert_eq!(*after, before.clone().pruned(least), "not the least visited went");
    assert!(after.nodes().len() <= most.max(1 + after.children.len()), "too few went");
    if before != *after {
        let lost = before.nodes().into_iter().skip(1).filter(|node| !node.children.is_empty());
        let greatest = lost.map(|node| node.visits).filter(|&visits| visits < least).max().unwrap();
        // Visits are ranked in steps of at most a quarter.
        assert!(before.pruned(greatest * 3 / 4).slots(has_stubs) > most, "too many went");
    }
}
