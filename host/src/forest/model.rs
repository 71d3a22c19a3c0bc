//! A forest of states that the trees do not own, as of a learned model or a simulator.
//!
//! A node that has been stepped to holds its state's number within its tree. The caller sees that number times the
//! trees, plus the tree's own. So numbers are dense, and owe nothing to threads or batches.

use std::ops::Range;

use pleach_core::search::alone::STATES;

use super::plot::{Plot, Room};
use super::softmax::Softmax;
use super::world::{Asked, Reached, Sheet, TreeOf, World};
use super::{Forest, Problem};
use crate::{Cache, Cause, Error, Game, Limits, MAX_MOVES, StopReason, TreeError, Turn};

const ROOT: u32 = 0;
const TOO_MANY_STATES: TreeError =
    TreeError::Mismatch("a tree of a model holds at most 16,777,215 states");

/// What a model says of the state that a tree starts from. A [`Forest`] of these plans with that model.
///
/// The caller keeps the states, by number. When a tree is built or restarted, its root's number is the tree's own.
#[derive(Clone, Debug, PartialEq)]
pub struct Root {
    logits: Vec<f32>,
    value: f32,
    legal: Vec<bool>,
}

impl Root {
    /// A state with a logit for each action, of which there are 1 to 65,535, and with this `value`.
    pub fn new(logits: &[f32], value: f32) -> Root {
        Root { logits: logits.to_vec(), value, legal: vec![true; logits.len()] }
    }

    /// Says which actions are legal there. By default all are.
    #[must_use]
    pub fn legal(mut self, legal: &[bool]) -> Root {
        self.legal = legal.to_vec();
        self
    }

    fn choices(&self) -> Choices {
        let mut choices = Choices::new(self.logits.len());
        choices.read(&self.logits, &self.legal);
        choices
    }
}

/// A batch of steps for a model, with a row for each. Take each parent's state, apply the action, and keep the new state
/// under the child's number. Then set the rest of the row.
///
/// A step is worth `reward + discount * value`, to the player who took it. Each column is one slice, row after row.
#[derive(Debug)]
#[non_exhaustive]
pub struct Steps<'a> {
    /// The tree that each row is for.
    pub trees: &'a [usize],
    /// The number of the state to step from.
    pub parents: &'a [usize],
    /// The action to take there.
    pub actions: &'a [usize],
    /// The number of the new state. An earlier state that had it is needed no more.
    pub children: &'a [usize],
    /// A length that is enough for an array of all states, these children included. It never shrinks.
    pub states: usize,
    /// What each step earns. It must be set.
    pub rewards: &'a mut [f32],
    /// What the new state's value counts for, from -1 to 1. It must be set. A negative one hands the turn to an opponent.
    /// With 0 the game has ended, and the rest of the row is not read.
    pub discounts: &'a mut [f32],
    /// The return that can be expected from the new state, for the player to move there. It must be set.
    pub values: &'a mut [f32],
    /// For each row and action, the logarithm of its prior in the new state, plus any constant. They are 0 at first.
    pub logits: &'a mut [f32],
    /// For each row and action, whether it is legal in the new state. They are true at first.
    pub legal: &'a mut [bool],
}

impl Steps<'_> {
    /// The number of rows: at least 1.
    pub fn rows(&self) -> usize {
        self.trees.len()
    }

    /// Copies a model's output into these four columns, unless a length is wrong.
    pub fn answer(
        &mut self,
        rewards: &[f32],
        discounts: &[f32],
        logits: &[f32],
        values: &[f32],
    ) -> Result<(), Error> {
        let columns = [
            ("rewards", rewards, &mut *self.rewards),
            ("discounts", discounts, self.discounts),
            ("logits", logits, self.logits),
            ("values", values, self.values),
        ];
        for (name, given, own) in &columns {
            Problem::check_length(self.trees, name, given.len(), own.len() / self.trees.len())?;
        }
        columns.into_iter().for_each(|(_, given, own)| own.copy_from_slice(given));
        Ok(())
    }
}

impl Forest<Root> {
    /// Searches as [a forest of positions does](Forest#method.run), and has `step` answer each batch. No edge is stepped twice,
    /// unless its answer was bad or cancelled, or was [pruned](Forest#method.advance-1).
    pub fn run(
        &mut self,
        limits: Limits,
        mut step: impl FnMut(Steps<'_>) -> Result<(), Cause> + Send,
    ) -> Result<StopReason, Error> {
        let mut states = self.states();
        self.run_within(&limits, &mut |sheet| {
            states = states.max(sheet.states);
            step(sheet.lend(states))
        })
    }

    /// For a loop of your own, as in [a forest of positions](Forest#method.ask).
    pub fn ask(&mut self) -> Result<Option<Steps<'_>>, Error> {
        let states = self.states();
        Ok(self.next_sheet(&Forest::plain())?.map(|sheet| sheet.lend(states.max(sheet.states))))
    }

    /// One more than the greatest number that a state has had.
    pub fn states(&self) -> usize {
        self.groves.iter().map(|grove| grove.sheet.states).fold(self.trees(), usize::max)
    }

    /// The number of the state at the root of a `tree`; `None` if the step to it is yet to be answered.
    pub fn root_state(&self, tree: usize) -> Option<usize> {
        let own = &self.plot(tree).tree;
        let state = own.states().next()?.filter(|_| own.root_estimate().is_some())?;
        Some(state as usize * self.trees() + tree)
    }

    /// Takes an `action` at the root of a `tree`, ends its search, and keeps what is known of the new state. If that step was
    /// never taken, it is the first of the next search. After an error nothing has changed.
    ///
    /// This trusts the model. If the world has gone another way, [`restart`](Forest::restart) instead. A kept tree that has
    /// grown to the size of 16 searches, or to half of its share of the memory, loses its least visited parts.
    pub fn advance(&mut self, tree: usize, action: usize) -> Result<(), Error> {
        let room = self.room();
        self.change(tree, |plot| {
            Root::move_in(plot, action).and_then(|mv| Root::advance_in(plot, mv, room))
        })
    }
}

/// The game that stands in for a model's. It knows nothing but how many actions there are.
#[derive(Clone, Copy, Debug)]
pub struct StandIn {
    actions: u16,
    last: u16,
}

impl Game for StandIn {
    type Move = u16;
    type Rewards = [f32; 1];
    const STEP_REWARDS: bool = true;

    #[inline(always)]
    fn turn(&self) -> Turn {
        Turn::Player(0)
    }

    #[inline(always)]
    fn legal_moves(&self, each: impl FnMut(u16)) {
        (0..self.actions).for_each(each);
    }

    #[inline(always)]
    fn play(&mut self, action: u16) {
        self.last = action;
    }

    fn rewards(&self) -> [f32; 1] {
        [0.0]
    }
}

/// The numbers of one tree's states.
#[derive(Default)]
pub struct Numbers {
    /// Those from here on have never been used.
    unused: u32,
    free: Vec<u32>,
    /// The state and the action that lead to the root, since it was advanced.
    way_in: (u32, u16),
}

impl Numbers {
    #[inline(always)]
    fn take(&mut self) -> Option<u32> {
        self.free.pop().or_else(|| {
            let next = Some(self.unused).filter(|&next| next < STATES)?;
            self.unused += 1;
            Some(next)
        })
    }

    /// Frees all but those that are `held`, and that of the state before the root.
    fn keep(&mut self, held: impl Iterator<Item = u32>, way_in: (u32, u16)) {
        self.way_in = way_in;
        self.free.clear();
        self.free.extend(0..self.unused);
        held.chain([way_in.0]).for_each(|state| self.free[state as usize] = u32::MAX);
        self.free.retain(|&state| state != u32::MAX);
        self.free.reverse();
    }
}

impl World for Root {
    type Game = StandIn;
    type Own = Numbers;
    type Sheet = Edges;

    fn root_layout(&self) -> [usize; 4] {
        [0, 0, 0, self.logits.len()]
    }

    fn root_position(&self) -> Result<StandIn, Problem> {
        let (width, given) = (self.logits.len(), self.legal.len());
        TreeError::require(
            (1..=MAX_MOVES).contains(&width),
            "a model's actions",
            "1 to 65535",
            width as f64,
        )?;
        if given != width {
            return Err(Problem::Length { column: "legal", given, rows: 1, width });
        }
        Problem::check_value("a value", self.value)?;
        self.choices().of(0).map(|_| StandIn { actions: width as u16, last: 0 })
    }

    fn plant_in(&self, plot: &mut Plot<Root>) {
        let tree = plot.tree.alone();
        tree.expand(ROOT, 0, self.value, self.choices().of(0).expect("it was checked"));
        plot.own = Numbers { unused: 1, ..Numbers::default() };
        tree.set_state(ROOT, 0);
    }

    #[inline]
    fn action_of(_: &StandIn, action: u16) -> usize {
        action.into()
    }

    fn move_in(plot: &mut Plot<Root>, action: usize) -> Result<u16, Problem> {
        let alone = plot.tree.alone();
        if alone.is_bare() && !alone.has_ended(ROOT) {
            return Err(Problem::NotStepped);
        }
        let mut moves = plot.tree.root().children().filter_map(|child| child.last_move());
        moves.find(|&mv| usize::from(mv) == action).ok_or(Problem::IllegalMove)
    }

    fn advance_in(plot: &mut Plot<Root>, action: u16, room: Room) -> Result<(), Problem> {
        let parent = plot.tree.alone().state(ROOT).expect("a node with children has a state");
        plot.advance(action, *plot.tree.position(), room)?;
        plot.own.keep(plot.tree.states().flatten(), (parent, action));
        Ok(())
    }
}

/// The legal actions of some states, and their priors.
struct Choices {
    /// Every action, and then the legal ones of each state that has others.
    actions: Vec<u16>,
    width: usize,
    /// Where each state's are.
    rows: Vec<Range<usize>>,
    softmax: Softmax,
}

impl Choices {
    fn new(width: usize) -> Self {
        Choices {
            actions: (0..width as u16).collect(),
            width,
            rows: Vec::new(),
            softmax: Softmax::new(),
        }
    }

    /// Reads a row for each state.
    fn read(&mut self, logits: &[f32], legal: &[bool]) {
        self.actions.truncate(self.width);
        self.rows.clear();
        self.softmax.clear();
        for (logits, legal) in logits.chunks_exact(self.width).zip(legal.chunks_exact(self.width)) {
            if legal.iter().fold(true, |all, legal| all & legal) {
                self.rows.push(0..self.width);
                self.softmax.push(logits.iter().copied());
            } else {
                let start = self.actions.len();
                self.actions
                    .extend((0..self.width as u16).filter(|&action| legal[usize::from(action)]));
                self.rows.push(start..self.actions.len());
                self.softmax
                    .push(self.actions[start..].iter().map(|&action| logits[usize::from(action)]));
            }
        }
        self.softmax.finish();
    }

    /// The code and the prior of each legal action in a `row`.
    #[inline(always)]
    fn of(
        &mut self,
        row: usize,
    ) -> Result<impl ExactSizeIterator<Item = (u64, f32)> + use<'_>, Problem> {
        let actions = &self.actions[self.rows[row].clone()];
        if actions.is_empty() {
            return Err(Problem::NoAction);
        }
        Ok(actions.iter().map(|&action| action.into()).zip(self.softmax.priors(row)?))
    }
}

pub struct Edges {
    width: usize,
    all_trees: usize,
    states: usize,
    position: StandIn,
    /// The trees, the parents, the actions and the children.
    asked: [Vec<usize>; 4],
    /// The rewards, the discounts and the values.
    answers: [Vec<f32>; 3],
    logits: Vec<f32>,
    legal: Vec<bool>,
    choices: Choices,
}

impl Edges {
    fn lend(&mut self, states: usize) -> Steps<'_> {
        let Edges { asked: [trees, parents, actions, children], answers, logits, legal, .. } = self;
        answers.iter_mut().for_each(|column| column.resize(trees.len(), f32::NAN));
        logits.resize(trees.len() * self.width, 0.0);
        legal.resize(trees.len() * self.width, true);
        let [rewards, discounts, values] = answers;
        Steps {
            trees,
            parents,
            actions,
            children,
            states,
            rewards,
            discounts,
            values,
            logits,
            legal,
        }
    }
}

impl Sheet<Root> for Edges {
    /// Its row.
    type Question = usize;

    fn new([.., actions]: [usize; 4], trees: usize, _: Option<Cache>) -> Self {
        Edges {
            width: actions,
            all_trees: trees,
            states: 0,
            position: StandIn { actions: actions as u16, last: 0 },
            asked: Default::default(),
            answers: Default::default(),
            logits: Vec::new(),
            legal: Vec::new(),
            choices: Choices::new(actions),
        }
    }

    fn clear(&mut self) {
        self.asked.iter_mut().for_each(Vec::clear);
        self.answers.iter_mut().chain([&mut self.logits]).for_each(Vec::clear);
        self.legal.clear();
    }

    #[inline(always)]
    fn trees(&self) -> &[usize] {
        &self.asked[0]
    }

    #[inline(always)]
    fn position(&mut self, _: &StandIn) -> &mut StandIn {
        &mut self.position
    }

    #[inline(always)]
    fn ask(&mut self, leaf: Reached<'_, '_, Root>) -> Result<Option<Asked<usize>>, Problem> {
        let Reached { number, tree, own, path, .. } = leaf;
        let node = path[path.len() - 1].node;
        if tree.has_ended(node) {
            return Ok(None);
        }
        let (parent, action) = match path {
            [.., parent, _] => {
                (tree.state(parent.node).expect("it was stepped to"), self.position.last)
            }
            _ => own.way_in,
        };
        let child = tree.state(node).or_else(|| own.take()).ok_or(TOO_MANY_STATES)?;
        tree.set_state(node, child);
        let [parent, child] = [parent, child].map(|state| state as usize * self.all_trees + number);
        self.states = self.states.max(child + 1);
        let row = self.asked[0].len();
        self.asked
            .iter_mut()
            .zip([number, parent, action.into(), child])
            .for_each(|(column, own)| column.push(own));
        Ok(Some(Asked { question: row, children: self.width, waits: true }))
    }

    fn read(&mut self) {
        self.choices.read(&self.logits, &self.legal);
    }

    #[inline(always)]
    fn tell(
        &mut self,
        &row: &usize,
        tree: &TreeOf<'_, Root>,
        node: u32,
    ) -> Result<[f32; 1], Problem> {
        let [reward, discount, value] = [0, 1, 2].map(|column| self.answers[column][row]);
        Problem::check_value("a reward", reward)?;
        if !(-1.0..=1.0).contains(&discount) {
            return Err(Problem::Number {
                name: "a discount",
                allowed: "-1 to 1",
                value: discount,
            });
        } else if discount == 0.0 {
            tree.set_gain(node, [reward], discount);
            return Ok([0.0]);
        }
        Problem::check_value("a value", value)?;
        let children = self.choices.of(row)?;
        tree.set_gain(node, [reward], discount);
        tree.expand(node, 0, value, children);
        Ok([value])
    }
}
