//! A forest of states that the trees do not own, as of a learned model or a simulator.

use super::edges::{Choices, Edges, Numbers, StandIn};
use super::plot::{Plot, Room};
use super::world::World;
use super::{Forest, ForestError};
use crate::{Cause, Error, Limits, MAX_MOVES, StopReason, TreeError};

const ROOT: u32 = 0;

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
    /// A length that is enough for an array of all states, these children included. It is the trees times the most states
    /// that any one has held. So if the trees differ much in size, a map takes less room.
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
            ForestError::check_length(self.trees, name, given.len(), own.len() / self.trees.len())?;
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
        self.run_within(&limits, |forest, course| {
            forest.drive(course, &mut |sheet| step(sheet.lend(&mut states)))
        })
    }

    /// For a model that must stay on this thread, as in [a forest of positions](Forest#method.run_here).
    pub fn run_here(
        &mut self,
        limits: Limits,
        mut step: impl FnMut(Steps<'_>) -> Result<(), Cause>,
        mut progress: impl FnMut(u64),
    ) -> Result<StopReason, Error> {
        let mut states = self.states();
        self.run_within(&limits, |forest, course| {
            forest.drive_here(course, &mut |sheet| step(sheet.lend(&mut states)), &mut progress)
        })
    }

    /// For a loop of your own, as in [a forest of positions](Forest#method.ask).
    pub fn ask(&mut self) -> Result<Option<Steps<'_>>, Error> {
        let mut states = self.states();
        Ok(self.next_sheet(&Forest::plain())?.map(|sheet| sheet.lend(&mut states)))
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

impl World for Root {
    type Game = StandIn;
    type Own = Numbers;
    type Sheet = Edges;

    fn root_layout(&self) -> [usize; 4] {
        [0, 0, 0, self.logits.len()]
    }

    fn root_position(&self) -> Result<StandIn, ForestError> {
        let (width, given) = (self.logits.len(), self.legal.len());
        TreeError::require(
            (1..=MAX_MOVES).contains(&width),
            "a model's actions",
            "1 to 65535",
            width as f64,
        )?;
        if given != width {
            return Err(ForestError::Length { column: "legal", given, rows: 1, width });
        }
        ForestError::check_value("a value", self.value)?;
        self.choices().of(0).map(|_| StandIn::new(width))
    }

    fn plant_in(&self, plot: &mut Plot<Root>) {
        let tree = plot.tree.alone();
        tree.expand(ROOT, 0, self.value, self.choices().of(0).expect("it was checked"));
        plot.own = Numbers::default();
        tree.set_state(ROOT, 0);
    }

    #[inline]
    fn action_of(_: &StandIn, action: u16) -> usize {
        action.into()
    }

    fn move_in(plot: &mut Plot<Root>, action: usize) -> Result<u16, ForestError> {
        let alone = plot.tree.alone();
        if alone.is_bare() && !alone.has_ended(ROOT) {
            return Err(ForestError::NotStepped);
        }
        let mut moves = plot.tree.root().children().filter_map(|child| child.last_move());
        moves.find(|&mv| usize::from(mv) == action).ok_or(ForestError::IllegalMove)
    }

    fn advance_in(plot: &mut Plot<Root>, action: u16, room: Room) -> Result<(), ForestError> {
        let parent = plot.tree.alone().state(ROOT).expect("a node with children has a state");
        plot.advance(action, *plot.tree.position(), room)?;
        plot.own.keep(plot.tree.states().flatten(), (parent, action));
        Ok(())
    }
}
