//! Any order of gathers, backups and cancels, against a plain model of the counts.

use pleach_core::{
    AtomicU64, Batch, Game, Gathered, Inline, Node, Policy, Settings, StopReason, Stream, Tree,
    TreeError, Uct,
};
use pleach_oracles::{ByPrior, Counts, Generated, Traced, counts, legal_moves, memory, rng};

use crate::Choices;

type Position = Traced<Generated<3>>;
type TinyTree<P> = Tree<Position, P, Vec<AtomicU64>>;

const BATCHES: usize = 4;
const LEAVES: u32 = 6;
/// Few enough steps that deep packets run out of them.
type Scratch = Inline<{ LEAVES as usize }, 12, 16>;

/// Several batches take turns on a tiny pool, in any order, up to the playout limit or the visit
/// ceiling. After every step, each node must hold exactly the finished playouts through it, and
/// with virtual loss the pending ones.
pub fn interleavings(bytes: &[u8]) {
    let mut choose = Choices::new(bytes);
    if choose.yes() {
        run(ByPrior, choose);
    } else {
        run(Uct::new(f32::from(choose.among(0..=8u8)) / 4.0), choose);
    }
}

struct Model {
    virtual_loss: bool,
    packet: u32,
    finished: Counts,
    pending: [Vec<Position>; BATCHES],
    /// The root's visits at which gathering stops, and why.
    limit: (u32, StopReason),
}

impl Model {
    fn claimed(&self) -> u32 {
        let finished = self.finished.get([].as_slice()).map_or(0, |root| root.0);
        finished + self.pending.iter().map(Vec::len).sum::<usize>() as u32
    }

    fn next_packet(&self) -> Gathered {
        let claimed = self.claimed();
        // The root has few moves, and the batches share what may be in flight.
        let share = (claimed / 16 / BATCHES as u32).min(claimed.isqrt() / 8);
        match share.clamp(1, self.packet.min(LEAVES)).min(self.limit.0 - claimed) {
            0 => Gathered::Stopped(self.limit.1),
            count => Gathered::Leaves(count as usize),
        }
    }

    fn counts(&self) -> Counts {
        let mut counts = self.finished.clone();
        for leaf in self.pending.iter().flatten().filter(|_| self.virtual_loss) {
            leaf.add_to(&mut counts, &[0.0; 3]);
        }
        counts
    }
}

fn run<P: Policy>(policy: P, mut choose: Choices<'_>) {
    let (seed, width) = (choose.among(0..=u16::MAX).into(), choose.among(1..=5));
    let root =
        Traced::new(Generated { seed, width, depth: choose.among(1..=8), chance: choose.yes() });
    let (virtual_loss, packet) = (choose.yes(), choose.among(1..=8));
    let settings = Settings::default()
        .packet(packet)
        .expand_after(choose.among(0..=3))
        .virtual_loss(virtual_loss);
    let (words, random) = (memory(choose.among(9..=60)), &mut rng(seed));
    let mut tree = Tree::new(words, root, policy, settings, random).unwrap();

    let ceiling = tree.visit_ceiling();
    let preset = [0, 300, 3000, ceiling - 70][choose.among(0..=3)];
    tree.add_playouts(&[], preset, [1.0; 3]).unwrap();
    let (finished, limit) = (counts(tree.root()), (0, StopReason::Playouts));
    let mut model = Model { virtual_loss, packet, finished, pending: Default::default(), limit };
    while choose.remain() {
        let more = choose.among(0..=200);
        tree.limit_playouts(more.into());
        model.limit = match model.claimed() + more {
            limit if limit <= ceiling => (limit, StopReason::Playouts),
            _ => (ceiling, StopReason::VisitLimit),
        };
        take_turns(&tree, &mut model, &mut choose, random);
        assert_eq!(tree.check(), Ok(()));
        assert_eq!(counts(tree.root()), model.finished);
        assert_children_are_the_legal_moves(tree.root(), tree.position());
    }
}

/// Runs steps until the choices say stop, and then drops the batches with whatever they hold.
fn take_turns<P: Policy>(
    tree: &TinyTree<P>,
    model: &mut Model,
    choose: &mut Choices<'_>,
    random: &mut Stream,
) {
    let mut batches: [Batch<'_, _, _, Scratch>; BATCHES] =
        std::array::from_fn(|_| tree.batch(Inline));
    for _ in 0..choose.among(0..=100) {
        let index = choose.among(0..=BATCHES - 1);
        let (batch, held) = (&mut batches[index], std::mem::take(&mut model.pending[index]));
        match choose.among(0..=9) {
            0..=3 => {
                assert_eq!(batch.gather(random), Ok(model.next_packet()));
                model.pending[index] = batch.leaves().positions().to_vec();
            }
            4..=6 => {
                for (leaf, rewards) in held.iter().zip(batch.leaves().into_parts().1) {
                    let quarters = choose.among(0..=124u8);
                    *rewards = [1, 5, 25].map(|digit| f32::from(quarters / digit % 5) / 4.0);
                    leaf.add_to(&mut model.finished, rewards);
                }
                assert_eq!(batch.backup(random), Ok(()));
            }
            7 => batch.cancel(),
            8 => {
                let unset = (!held.is_empty()).then_some(TreeError::RewardNotANumber);
                assert_eq!(batch.backup(random).err(), unset);
            }
            _ => {
                for leaf in 0..held.len() {
                    let mut bad = false;
                    let outcome = batch.leaves().set_priors(leaf, random, |_| {
                        let prior = choose.among(0..=5);
                        bad |= prior > 2;
                        [0.0, 0.1, 1.0, -1.0, f32::NAN, f32::INFINITY][prior]
                    });
                    assert_eq!(outcome.is_err(), bad);
                }
                model.pending[index] = held;
            }
        }
        assert_eq!(counts(tree.root()), model.counts());
    }
    model.pending = Default::default();
}

fn assert_children_are_the_legal_moves(node: Node<'_, Position>, position: &Position) {
    let mut moves = Vec::new();
    for child in node.children() {
        let (mv, mut next) = (child.last_move().unwrap(), position.clone());
        next.play(mv);
        assert_children_are_the_legal_moves(child, &next);
        moves.push(mv);
    }
    moves.sort();
    assert!(moves.is_empty() || moves == legal_moves(position));
}
