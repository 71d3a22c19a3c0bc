//! Games in which a search with the weights so far labels the positions of its own trees.

use anyhow::Result;
use pleach::matches::legal_moves;
use pleach::{
    Game, Guided, Heap, InstructionSet, Node, Pages, Playouts, Rave, RewardRange, Rng, Settings,
    Stream, Temperature, Traces, Tree, Turn, Widening, dispatch, random_below,
};
use pleach_games::TunedPlayouts;
use pleach_games::hex::learned::priors::Weights;
use pleach_games::hex::{Hex, Move};

/// The sizes that games are played on, in turn.
const SIZES: [usize; 8] = [11, 9, 11, 7, 11, 9, 11, 13];
/// The playouts of a search, and those that make a node of its tree an example.
const PLAYOUTS: u64 = 16_000;
const ENOUGH: u32 = 800;

/// A position, and what the search made of it.
pub struct Labelled {
    pub position: Hex,
    pub visits: Vec<(Move, u32)>,
}

/// A position whose priors come from some other weights than the built-in ones.
#[derive(Clone)]
struct Pupil<'a>(Hex, Weights<'a>);

impl Game for Pupil<'_> {
    type Move = Move;
    type Rewards = [f32; 2];

    fn turn(&self) -> Turn {
        self.0.turn()
    }

    fn legal_moves(&self, each: impl FnMut(Move)) {
        self.0.legal_moves(each);
    }

    fn play(&mut self, mv: Move) {
        self.0.play(mv);
    }

    fn rewards(&self) -> [f32; 2] {
        self.0.rewards()
    }

    fn reward_range(&self) -> RewardRange {
        self.0.reward_range()
    }

    fn priors(&self) -> impl FnMut(Move) -> f32 {
        self.1.priors(&self.0)
    }

    fn move_numbers(&self) -> usize {
        self.0.move_numbers()
    }

    fn move_number(&self, mv: Move) -> Option<usize> {
        self.0.move_number(mv)
    }

    fn traced_playouts(
        pupils: &mut [Self],
        rewards: &mut [[f32; 2]],
        traces: &mut Traces<'_>,
        rng: &mut impl Rng,
    ) {
        let mut boards: Vec<_> = pupils.iter().map(|pupil| pupil.0).collect();
        TunedPlayouts::HEAVY.run(&mut boards, rewards, Some(traces), rng);
    }
}

/// The game with this `number`, from one to three random moves until it is decided.
pub fn play(weights: Weights<'_>, number: usize, rng: &mut Stream) -> Result<Vec<Labelled>> {
    let mut board = Hex::new(SIZES[number % SIZES.len()])?;
    for _ in 0..=random_below(3, rng) {
        let moves = legal_moves(&board);
        board.play(moves[random_below(moves.len() as u32, rng) as usize]);
    }
    let policy = Widening::new(Guided::new(Rave::new(0.0, 1000.0), 0.06), 0.5);
    let settings = Settings::default().packet(32).expand_after(8);
    let mut tree = Tree::new(Pages::new(16 << 20)?, Pupil(board, weights), policy, settings, rng)?;
    let mut examples = Vec::new();
    loop {
        tree.limit_playouts(PLAYOUTS);
        dispatch(
            InstructionSet::WIDEST,
            #[inline(always)]
            || tree.batch(Heap::GROWING).search(&mut Playouts, rng, || None),
        )?;
        if !is_open(&tree.root()) {
            return Ok(examples);
        }
        harvest(tree.root(), board, &mut examples);
        // The tree has labelled the next position too, so two moves are played.
        let mut node = tree.root();
        for _ in 0..2 {
            let Some(child) = node.sample_child(Temperature::new(0.5)?, rng) else { break };
            board.play(child.last_move().expect("a child has a move"));
            node = child;
        }
        tree.restart(Pupil(board, weights), rng)?;
    }
}

/// Once a game is decided, the search's choices say little.
fn is_open(node: &Node<'_, Pupil<'_>>) -> bool {
    node.visits() >= ENOUGH && node.value().is_some_and(|value| (0.05..0.95).contains(&value))
}

fn harvest(node: Node<'_, Pupil<'_>>, position: Hex, examples: &mut Vec<Labelled>) {
    let visited = || {
        node.children()
            .filter(|child| child.visits() > 0)
            .filter_map(|child| Some((child.last_move()?, child)))
    };
    let visits = visited().map(|(mv, child)| (mv, child.visits())).collect();
    examples.push(Labelled { position, visits });
    for (mv, child) in visited().filter(|(_, child)| is_open(child)) {
        let mut after = position;
        after.play(mv);
        harvest(child, after, examples);
    }
}
