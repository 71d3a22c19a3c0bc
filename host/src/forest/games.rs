//! A forest of a game's positions, whose leaves a network observes.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::plot::{Plot, Room};
use super::record::Record;
use super::world::{Asked, Reached, Scale, Sheet, TreeOf, World};
use super::{Forest, Problem};
use crate::cache::{Asker, Ticket};
use crate::{Cache, Cause, Error, Limits, Move, Observe, Rewards, StopReason, TreeError, Turn};

/// A batch of positions for a network, with a row for each. Set their `logits` and `values`.
///
/// Each column is one slice, row after row, which a tensor library can use in place. A player is to move in every position,
/// and all is as that player [sees it](Observe).
#[derive(Debug)]
#[non_exhaustive]
pub struct Observations<'a, G> {
    /// The tree that each row is for.
    pub trees: &'a [usize],
    /// Each row's position.
    pub positions: &'a [G],
    /// Each row's [observation](Observe::observe).
    pub planes: &'a [f32],
    /// For each row and [action](Observe::action), whether it is legal.
    pub legal: &'a [bool],
    /// For each row and action, the logarithm of its prior, plus any constant. They are 0 at first, which makes all
    /// equally likely. Those of illegal actions are not read.
    pub logits: &'a mut [f32],
    /// Each row's value, which must be set: from -1 for the mover's least reward to 1 for its greatest, or with
    /// [rewards along the way](crate::Game::STEP_REWARDS) the return. Unless the game is [zero-sum](Observe::ZERO_SUM), a row
    /// has one for each player.
    pub values: &'a mut [f32],
}

impl<G> Observations<'_, G> {
    /// The number of rows: at least 1.
    pub fn rows(&self) -> usize {
        self.trees.len()
    }

    /// Copies a network's output into `logits` and `values`, unless a length is wrong.
    pub fn answer(&mut self, logits: &[f32], values: &[f32]) -> Result<(), Error> {
        Problem::check_length(self.trees, "logits", logits.len(), self.logits.len() / self.rows())?;
        Problem::check_length(self.trees, "values", values.len(), self.values.len() / self.rows())?;
        self.logits.copy_from_slice(logits);
        self.values.copy_from_slice(values);
        Ok(())
    }
}

impl<G: Observe + Send> Forest<G> {
    /// Searches until each tree has had the playouts of the `limits`, or another of those is reached. Without a limit of
    /// playouts, each tree goes on to [its own](Forest::limit), so that is how to resume after a stop or an error.
    ///
    /// Each thread fills a batch from its own trees, and calls `evaluate` on it, while the others fill theirs. No two
    /// calls overlap. If one fails, there is no other, and its error comes back as [`Error::InBatch`].
    ///
    /// # Panics
    ///
    /// If the game or `evaluate` does. The trees are true then too, and can be searched on.
    pub fn run(
        &mut self,
        limits: Limits,
        mut evaluate: impl FnMut(Observations<'_, G>) -> Result<(), Cause> + Send,
    ) -> Result<StopReason, Error> {
        self.run_within(&limits, &mut |sheet| evaluate(sheet.lend()))
    }

    /// For a loop of your own: the next batch, or `None` once every tree has had its [limit](Forest::limit). Answer it, and then
    /// call [`tell`](Forest::tell). A batch that was not told is cancelled. All the work is done on this thread.
    pub fn ask(&mut self) -> Result<Option<Observations<'_, G>>, Error> {
        Ok(self.next_sheet(&Forest::plain())?.map(Planes::lend))
    }

    /// The position at the root of a `tree`.
    pub fn position(&self, tree: usize) -> &G {
        self.plot(tree).tree.position()
    }

    /// The move of the tree's [decision](Forest::decision).
    pub fn best_move(&self, tree: usize) -> Option<G::Move> {
        self.plot(tree).best_move()
    }

    /// Plays a move or a chance outcome at the root of a `tree`, ends its search, and keeps what is known of the new
    /// position. If the move is illegal, nothing has changed.
    pub fn advance(&mut self, tree: usize, mv: G::Move) -> Result<(), Error> {
        let room = self.room();
        self.change(tree, |plot| plot.play(mv, room))
    }
}

impl<G: Observe + Send> Plot<G> {
    pub(super) fn play(&mut self, mv: G::Move, room: Room) -> Result<(), Problem> {
        let (mut position, mut legal) = (self.tree.position().clone(), false);
        if position.turn() != Turn::Over {
            position.legal_moves(|other| legal |= other == mv);
        }
        if !legal {
            return Err(Problem::IllegalMove);
        }
        position.play(mv);
        self.advance(mv, position, room)
    }
}

impl<G: Observe + Send> World for G {
    type Game = G;
    type Own = Option<Box<Record>>;
    type Sheet = Planes<G>;

    fn root_layout(&self) -> [usize; 4] {
        let [planes, rows, columns] = self.shape();
        [planes, rows, columns, self.actions()]
    }

    fn root_position(&self) -> Result<G, Problem> {
        let for_two = TreeError::Mismatch("only a game for two can be zero-sum");
        if G::ZERO_SUM && G::Rewards::PLAYERS != 2 { Err(for_two.into()) } else { Ok(self.clone()) }
    }

    fn plant_in(&self, _: &mut Plot<G>) {}

    #[inline]
    fn action_of(position: &G, mv: G::Move) -> usize {
        position.action(mv)
    }
}

#[derive(Clone, Copy)]
pub struct Question {
    /// Where its legal moves are in the sheet's lists.
    first_move: u32,
    moves: u32,
    mover: u8,
    scale: Scale,
    source: Source,
}

#[derive(Clone, Copy)]
enum Source {
    /// The answer is to be cached, if it has a ticket.
    Row(u32, Option<Ticket>),
    /// The answer starts at this index of those that were found in the cache.
    Found(u32),
}

pub struct Planes<G> {
    size: usize,
    width: usize,
    trees: Vec<usize>,
    /// There may be more than rows. The first of those is the one that descends.
    positions: Vec<G>,
    planes: Vec<f32>,
    legal: Vec<bool>,
    logits: Vec<f32>,
    values: Vec<f32>,
    /// The legal moves of every question.
    codes: Vec<u64>,
    actions: Vec<u32>,
    cache: Option<Cache>,
    found: Vec<f32>,
    rows: HashMap<Ticket, u32>,
    /// The logits of one leaf's legal moves.
    own_logits: Vec<f32>,
}

impl<G: Observe> Planes<G> {
    const VALUES: usize = if G::ZERO_SUM { 1 } else { G::Rewards::PLAYERS };

    pub(super) fn lend(&mut self) -> Observations<'_, G> {
        let Planes { trees, positions, planes, legal, logits, values, .. } = self;
        Observations { positions: &positions[..trees.len()], trees, planes, legal, logits, values }
    }

    /// Makes a row of the position that has descended, whose legal moves start at `first`.
    #[inline(always)]
    fn add_row(&mut self, tree: usize, first: usize) -> Result<(), Problem> {
        let row = self.trees.len();
        self.legal.resize((row + 1) * self.width, false);
        let legal = &mut self.legal[row * self.width..];
        for action in self.actions[first..].iter().map(|&action| action as usize) {
            match legal.get_mut(action) {
                Some(legal @ false) => *legal = true,
                _ => return Err(Problem::Numbering { action, actions: self.width }),
            }
        }
        self.planes.resize((row + 1) * self.size, 0.0);
        self.positions[row].observe(&mut self.planes[row * self.size..]);
        self.logits.resize((row + 1) * self.width, 0.0);
        (0..Self::VALUES).for_each(|_| self.values.push(f32::NAN));
        self.trees.push(tree);
        Ok(())
    }

    /// Where the answer will be for the position that has descended, if the cache has a say.
    #[inline(always)]
    fn look_up(&mut self, first: usize) -> Option<Source> {
        let (cache, row, found) = (self.cache.as_ref()?, self.trees.len(), self.found.len());
        let (key, codes) = (self.positions[row].cache_key()?, self.codes[first..].iter().copied());
        Some(match cache.find((Asker::Forest, key), codes, &mut self.found) {
            Ok(()) => Source::Found(found as u32),
            Err(ticket) => match self.rows.entry(ticket) {
                Entry::Occupied(earlier) => Source::Row(*earlier.get(), None),
                Entry::Vacant(new) => Source::Row(*new.insert(row as u32), Some(ticket)),
            },
        })
    }
}

impl<G: Observe + Send> Sheet<G> for Planes<G> {
    type Question = Question;

    fn new([planes, rows, columns, actions]: [usize; 4], _: usize, cache: Option<Cache>) -> Self {
        Planes {
            size: planes * rows * columns,
            width: actions,
            trees: Vec::new(),
            positions: Vec::new(),
            planes: Vec::new(),
            legal: Vec::new(),
            logits: Vec::new(),
            values: Vec::new(),
            codes: Vec::new(),
            actions: Vec::new(),
            cache,
            found: Vec::new(),
            rows: HashMap::new(),
            own_logits: Vec::new(),
        }
    }

    fn clear(&mut self) {
        for column in [&mut self.planes, &mut self.logits, &mut self.values, &mut self.found] {
            column.clear();
        }
        self.trees.clear();
        self.legal.clear();
        self.codes.clear();
        self.actions.clear();
        self.rows.clear();
    }

    #[inline(always)]
    fn trees(&self) -> &[usize] {
        &self.trees
    }

    #[inline(always)]
    fn position(&mut self, root: &G) -> &mut G {
        let row = self.trees.len();
        match self.positions.get_mut(row) {
            Some(old) => old.clone_from(root),
            None => self.positions.push(root.clone()),
        }
        &mut self.positions[row]
    }

    #[inline(always)]
    fn ask(&mut self, leaf: Reached<'_, '_, G>) -> Result<Option<Asked<Question>>, Problem> {
        let (row, first) = (self.trees.len(), self.codes.len());
        let (position, mut greatest) = (&self.positions[row], 0);
        position.legal_moves(|mv| {
            greatest = mv.encode().max(greatest);
            self.codes.push(mv.encode());
            self.actions.push(u32::try_from(position.action(mv)).unwrap_or(u32::MAX));
        });
        let (children, scale) = (self.codes.len() - first, Scale::of(position));
        pleach_core::tree::check_moves::<G::Move>(children, greatest)?;

        let source = self.look_up(first).unwrap_or(Source::Row(row as u32, None));
        if matches!(source, Source::Row(own, _) if own as usize == row) {
            self.add_row(leaf.number, first)?;
        }
        let (first_move, moves, waits) =
            (first as u32, children as u32, matches!(source, Source::Row(..)));
        let question = Question { first_move, moves, mover: leaf.mover, scale, source };
        Ok(Some(Asked { question, children, waits }))
    }

    #[inline(always)]
    fn tell(
        &mut self,
        question: Question,
        tree: &TreeOf<'_, G>,
        node: u32,
    ) -> Result<G::Rewards, Problem> {
        let Question { first_move, moves, mover, scale, source } = question;
        let (moves, logits) =
            (first_move as usize..(first_move + moves) as usize, &mut self.own_logits);
        logits.clear();
        let values = match source {
            Source::Found(start) => {
                let (values, rest) = self.found[start as usize..].split_at(Self::VALUES);
                logits.extend_from_slice(&rest[..moves.len()]);
                values
            }
            Source::Row(row, ticket) => {
                let all = &self.logits[row as usize * self.width..][..self.width];
                logits
                    .extend(self.actions[moves.clone()].iter().map(|&action| all[action as usize]));
                Problem::check_logits(logits)?;
                let values = &self.values[row as usize * Self::VALUES..][..Self::VALUES];
                for &value in values {
                    Problem::check_value("a value", value)?;
                    Problem::check_value("a value's reward", scale.reward(value))?;
                }
                if let Some((cache, ticket)) = self.cache.as_ref().zip(ticket) {
                    cache.store(ticket, values, logits);
                }
                values
            }
        };
        let (mut rewards, players) = (G::Rewards::all(0.0), G::Rewards::PLAYERS);
        for (player, reward) in rewards.as_mut().iter_mut().enumerate() {
            let seat = (player + players - usize::from(mover)) % players;
            *reward = scale.reward(values.get(seat).copied().unwrap_or(-values[0]));
        }
        tree.expand(node, &self.codes[moves], logits, scale.reward(values[0]));
        Ok(rewards)
    }

    #[inline]
    fn forget(&mut self, first: Question) {
        self.codes.truncate(first.first_move as usize);
        self.actions.truncate(first.first_move as usize);
        if let Source::Found(start) = first.source {
            self.found.truncate(start as usize);
        }
    }
}
