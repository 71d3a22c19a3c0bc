//! RAVE's counts against their definition, and what priors do.

use std::convert::Infallible;
use std::task::Poll;

use pleach_core::{
    Evaluator, Game, Guided, Inline, Leaves, Node, Playouts, Rave, Rng, Settings, Tree, TreeError,
    Turn, Uct, random_playout,
};
use pleach_oracles::{Generated, Table, memory, rng};

/// A generated game that remembers who made each move. Numbers recur, and some moves have none.
#[derive(Clone)]
struct Numbered {
    game: Generated<3>,
    moves: Vec<(Turn, u16)>,
    priors: &'static [f32],
}

/// What is added to a chance outcome, to tell it from a move.
const OUTCOME: u16 = 100;

impl Game for Numbered {
    type Move = u16;
    type Rewards = [f32; 3];

    fn turn(&self) -> Turn {
        self.game.turn()
    }

    fn legal_moves(&self, mut each: impl FnMut(u16)) {
        self.game
            .legal_moves(|mv| each(if self.turn() == Turn::Chance { mv + OUTCOME } else { mv }));
    }

    fn play(&mut self, mv: u16) {
        self.moves.push((self.turn(), mv));
        self.game.play(mv % OUTCOME);
    }

    fn rewards(&self) -> [f32; 3] {
        self.game.rewards()
    }

    fn priors(&self) -> impl FnMut(u16) -> f32 {
        |mv| self.priors[usize::from(mv) % self.priors.len()]
    }

    fn move_numbers(&self) -> usize {
        6
    }

    fn move_number(&self, mv: u16) -> Option<usize> {
        (mv < 6).then_some(mv.into())
    }
}

fn numbered(seed: u64, width: u16, priors: &'static [f32]) -> Numbered {
    Numbered {
        game: Generated { seed, width, depth: 7, chance: seed % 2 == 1 },
        moves: Vec::new(),
        priors,
    }
}

/// The game's own playouts, with each one's end and the moves that it made in the tree.
#[derive(Default)]
struct Diary(Vec<(Numbered, usize)>);

impl Evaluator<Numbered> for Diary {
    type Error = Infallible;

    fn submit(
        &mut self,
        leaves: Leaves<'_, Numbered>,
        rng: &mut impl Rng,
    ) -> Result<Poll<()>, Infallible> {
        let (positions, rewards, traces) = leaves.into_traced_parts();
        let depths: Vec<_> = positions.iter().map(|position| position.moves.len()).collect();
        Numbered::traced_playouts(positions, rewards, &mut traces.unwrap(), rng);
        self.0.extend(positions.iter().cloned().zip(depths));
        Ok(Poll::Ready(()))
    }
}

/// `games` are those that passed through `node`, which is at `depth`.
fn assert_counts(node: Node<'_, Numbered>, depth: usize, games: &[&(Numbered, usize)]) {
    let going: Vec<_> = games.iter().copied().filter(|(_, in_tree)| *in_tree > depth).collect();
    for child in node.children() {
        let mv = child.last_move().unwrap();
        let reward = |(game, _): &&(Numbered, usize)| {
            let first = game.moves[depth..].iter().find(|(_, other)| *other == mv && mv < 6)?;
            let Turn::Player(chooser) = game.moves[depth].0 else { return None };
            (first.0 == Turn::Player(chooser))
                .then(|| f64::from(game.rewards()[usize::from(chooser)]))
        };
        let rewards: Vec<_> = going.iter().filter_map(reward).collect();
        let mean =
            (!rewards.is_empty()).then(|| rewards.iter().sum::<f64>() / rewards.len() as f64);
        assert_eq!(
            child.amaf().map(|amaf| (amaf.visits(), amaf.value())),
            Some((rewards.len() as u64, mean))
        );
        let below: Vec<_> =
            going.iter().copied().filter(|(game, _)| game.moves[depth].1 == mv).collect();
        assert_counts(child, depth + 1, &below);
    }
}

#[test]
fn packets_of_any_size_give_the_all_moves_as_first_counts_of_the_definition() {
    for (seed, (width, packet)) in
        (0..).zip([(3, 1), (4, 7), (8, 64), (7, 64), (99, 200), (99, 200)])
    {
        // Every playout then goes to the end of the game in the tree, or stays at a node that has no children.
        let settings =
            Settings::default().packet(packet).expand_after(if width < 9 { 0 } else { u32::MAX });
        let (game, random, mut diary) =
            (numbered(seed, width, &[1.0]), &mut rng(seed), Diary::default());
        let mut tree = Tree::new(memory(3000), game, Rave::default(), settings, random).unwrap();
        tree.limit_playouts(if width < 9 { 5000 } else { 60_000 });
        tree.batch(Inline::<200, 2000, 112, 300>).search(&mut diary, random, || None).unwrap();
        assert_counts(tree.root(), 0, &diary.0.iter().collect::<Vec<_>>());
    }
}

#[test]
fn tracing_changes_no_playout() {
    let (mut plain, mut traced, mut rewards) =
        (numbered(1, 5, &[1.0]), [numbered(1, 5, &[1.0])], [[0.0; 3]]);
    Numbered::traced_playouts(
        &mut traced,
        &mut rewards,
        &mut pleach_core::Traces::new(&mut [], 6, 3),
        &mut rng(1),
    );
    assert_eq!(
        (random_playout(&mut plain, &mut rng(1)), &plain.moves),
        (rewards[0], &traced[0].moves)
    );
}

#[test]
fn rave_needs_numbers_and_room_for_traces() {
    let (settings, random) = (Settings::default(), &mut rng(1));
    let unnumbered = Tree::new(memory(9), Table::new(0, &[1.0]), Rave::default(), settings, random);
    assert_eq!(unnumbered.err(), Some(TreeError::NoMoveNumbers));
    let tree =
        Tree::new(memory(9), numbered(0, 3, &[1.0]), Rave::default(), settings, random).unwrap();
    assert_eq!(tree.batch(Inline::<1, 8, 16>).gather(random), Err(TreeError::NoScratch));
}

#[test]
fn the_games_priors_are_scaled_at_every_node_and_lead_the_search() {
    for (weights, shares) in [
        (&[1.0, 7.0], [0.125, 0.875]),
        (&[0.0, 0.0], [0.5, 0.5]),
        (&[-1.0, f32::MAX], [0.0, 1.0]),
        (&[f32::NAN, 2.0], [0.0, 1.0]),
        (&[f32::INFINITY, 2.0], [0.0, 1.0]),
    ] {
        let (policy, random) = (Guided::new(Uct::default(), 1.0), &mut rng(1));
        let settings = Settings::default().expand_after(0);
        let mut tree =
            Tree::new(memory(99), numbered(0, 2, weights), policy, settings, random).unwrap();
        tree.limit_playouts(1);
        tree.batch(Inline::<1, 16, 16>).search(&mut Playouts, random, || None).unwrap();
        let line: Vec<_> = tree.root().main_line().collect();
        assert!(line.len() > 3);
        for node in line {
            assert_eq!(node.prior(), Some(shares[1]));
            assert!(node.last_move() == Some(1) || shares[0] == shares[1]);
        }
    }
    for weight in [-1.0, f32::NAN, f32::INFINITY] {
        let policy = Guided::new(Uct::default(), weight);
        assert!(
            Tree::new(memory(9), Table::new(0, &[1.0]), policy, Settings::default(), &mut rng(1))
                .is_err()
        );
    }
}
