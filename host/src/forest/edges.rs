//! The columns of a batch of a model's steps, and the numbers of its states.
//!
//! A node that has been stepped to holds its state's number within its tree. The caller sees that number times the
//! trees, plus the tree's own. So numbers are dense, and owe nothing to threads or batches.

use std::ops::Range;

use pleach_core::search::alone::STATES;

use super::softmax::Softmax;
use super::world::{Asked, Reached, Sheet, TreeOf};
use super::{ForestError, Root, Steps};
use crate::{Cache, Game, TreeError, Turn};

const TOO_MANY_STATES: TreeError =
    TreeError::Mismatch("a tree of a model holds at most 16,777,215 states");

/// The game that stands in for a model's. It knows nothing but how many actions there are.
#[derive(Clone, Copy, Debug)]
pub struct StandIn {
    actions: u16,
    last: u16,
}

impl StandIn {
    pub(super) fn new(actions: usize) -> Self {
        StandIn { actions: actions as u16, last: 0 }
    }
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
pub struct Numbers {
    /// Those from here on have never been used.
    unused: u32,
    free: Vec<u32>,
    /// The state and the action that lead to the root, since it was advanced.
    way_in: (u32, u16),
}

/// The first root has the number 0.
impl Default for Numbers {
    fn default() -> Self {
        Numbers { unused: 1, free: Vec::new(), way_in: (0, 0) }
    }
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

    /// Frees all but those that are `held`, that of the state before the root, and 0, which is kept for a restart.
    pub(super) fn keep(&mut self, held: impl Iterator<Item = u32>, way_in: (u32, u16)) {
        self.way_in = way_in;
        self.free.clear();
        self.free.extend(0..self.unused);
        held.chain([0, way_in.0]).for_each(|state| self.free[state as usize] = u32::MAX);
        self.free.retain(|&state| state != u32::MAX);
        self.free.reverse();
    }
}

/// The legal actions of some states, and their priors.
pub(super) struct Choices {
    /// Every action, and then the legal ones of each state that has others.
    actions: Vec<u16>,
    width: usize,
    /// Where each state's are.
    rows: Vec<Range<usize>>,
    softmax: Softmax,
}

impl Choices {
    pub fn new(width: usize) -> Self {
        Choices {
            actions: (0..width as u16).collect(),
            width,
            rows: Vec::new(),
            softmax: Softmax::new(),
        }
    }

    /// Reads a row for each state.
    pub fn read(&mut self, logits: &[f32], legal: &[bool]) {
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
    pub fn of(
        &mut self,
        row: usize,
    ) -> Result<impl ExactSizeIterator<Item = (u64, f32)> + use<'_>, ForestError> {
        let actions = &self.actions[self.rows[row].clone()];
        if actions.is_empty() {
            return Err(ForestError::NoAction);
        }
        Ok(actions.iter().map(|&action| action.into()).zip(self.softmax.priors(row)?))
    }
}

pub struct Edges {
    width: usize,
    all_trees: usize,
    pub(super) states: usize,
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
    /// It raises the count of all sheets' `states` to its own.
    pub(super) fn lend(&mut self, states: &mut usize) -> Steps<'_> {
        *states = self.states.max(*states);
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
            states: *states,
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
            position: StandIn::new(actions),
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
    fn ask(&mut self, leaf: Reached<'_, '_, Root>) -> Result<Option<Asked<usize>>, ForestError> {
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
    ) -> Result<[f32; 1], ForestError> {
        let [reward, discount, value] = [0, 1, 2].map(|column| self.answers[column][row]);
        ForestError::check_value("a reward", reward)?;
        if !(-1.0..=1.0).contains(&discount) {
            return Err(ForestError::Number {
                name: "a discount",
                allowed: "-1 to 1",
                value: discount,
            });
        } else if discount == 0.0 {
            tree.set_gain(node, [reward], discount);
            return Ok([0.0]);
        }
        ForestError::check_value("a value", value)?;
        let children = self.choices.of(row)?;
        tree.set_gain(node, [reward], discount);
        tree.expand(node, 0, value, children);
        Ok([value])
    }
}
