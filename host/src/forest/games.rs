//! A forest of a game's positions, whose leaves a network observes.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use pleach_core::tree::check_moves;

use super::plot::{Plot, Room};
use super::record::Record;
use super::softmax::Softmax;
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
        let (position, mut legal) = (self.position(tree), false);
        if position.turn() != Turn::Over {
            position.legal_moves(|other| legal |= other == mv);
        }
        self.change(tree, |plot| {
            if legal { G::advance_in(plot, mv, room) } else { Err(Problem::IllegalMove) }
        })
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

    fn move_in(plot: &mut Plot<G>, action: usize) -> Result<G::Move, Problem> {
        plot.tree.position().move_of(action).ok_or(Problem::IllegalMove)
    }

    fn advance_in(plot: &mut Plot<G>, mv: G::Move, room: Room) -> Result<(), Problem> {
        let mut position = plot.tree.position().clone();
        position.play(mv);
        plot.advance(mv, position, room)
    }
}

#[derive(Clone, Copy)]
pub struct Question {
    /// Where its legal moves are in the sheet's lists.
    first_move: usize,
    moves: u16,
    mover: u8,
    scale: Scale,
    source: Source,
}

#[derive(Clone, Copy)]
enum Source {
    Row(u32),
    /// The answer starts at this index of those that were found in the cache.
    Found(u32),
}

pub struct Planes<G> {
    size: usize,
    width: usize,
    trees: Vec<usize>,
    /// These three may have more than the rows. The first beyond those is for the leaf that is being asked about.
    positions: Vec<G>,
    planes: Vec<f32>,
    legal: Vec<bool>,
    logits: Vec<f32>,
    values: Vec<f32>,
    /// The legal moves of every question: their codes, and their actions.
    moves: Vec<(u64, usize)>,
    listed: usize,
    /// Where those of each row are, and the ticket with which its answer is to be cached.
    moves_of_rows: Vec<(Range<usize>, Option<Ticket>)>,
    cache: Option<Cache>,
    /// The values and the priors that were found in the cache.
    found: Vec<f32>,
    rows: HashMap<Ticket, u32>,
    softmax: Softmax,
}

impl<G: Observe> Planes<G> {
    const VALUES: usize = if G::ZERO_SUM { 1 } else { G::Rewards::PLAYERS };

    pub(super) fn lend(&mut self) -> Observations<'_, G> {
        let (rows, trees) = (self.trees.len(), &self.trees);
        let (logits, values) = (&mut self.logits, &mut self.values);
        logits.resize(rows * self.width, 0.0);
        values.resize(rows * Self::VALUES, f32::NAN);
        let (planes, legal) = (&self.planes[..rows * self.size], &self.legal[..rows * self.width]);
        Observations { trees, positions: &self.positions[..rows], planes, legal, logits, values }
    }

    /// Notes the legal moves of the position that has descended, in its row too, and counts them.
    #[inline(always)]
    fn list_moves(&mut self, row: usize) -> Result<usize, Problem> {
        let (position, legal) =
            (&self.positions[row], &mut self.legal[row * self.width..][..self.width]);
        if self.moves.len() < self.listed + legal.len() {
            self.moves.resize(2 * self.listed + legal.len(), (0, 0));
        }
        let moves = &mut self.moves[self.listed..][..legal.len()];
        let (mut count, mut greatest, mut misnumbered) = (0, 0, None);
        legal.fill(false);
        position.legal_moves(|mv| {
            let (code, action) = (mv.encode(), position.action(mv));
            match (legal.get_mut(action), moves.get_mut(count)) {
                (Some(legal @ false), Some(own)) => (*legal, *own) = (true, (code, action)),
                _ => misnumbered = Some(action),
            }
            (count, greatest) = (count + 1, code.max(greatest));
        });
        if let Some(action) = misnumbered {
            return Err(Problem::Numbering { action, actions: self.width });
        }
        self.listed += count;
        Ok(check_moves::<G::Move>(count, greatest)?)
    }

    /// Where the answer will be for the position that has descended, if the cache has a say.
    #[inline(always)]
    fn look_up(&mut self, first: usize) -> Option<(Source, Option<Ticket>)> {
        let (cache, row, found) = (self.cache.as_ref()?, self.trees.len(), self.found.len());
        let (key, codes) = (
            self.positions[row].cache_key()?,
            self.moves[first..self.listed].iter().map(|mv| mv.0),
        );
        Some(match cache.find((Asker::Forest, key), codes, &mut self.found) {
            Ok(()) => (Source::Found(found as u32), None),
            Err(ticket) => match self.rows.entry(ticket) {
                Entry::Occupied(earlier) => (Source::Row(*earlier.get()), None),
                Entry::Vacant(new) => (Source::Row(*new.insert(row as u32)), Some(ticket)),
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
            moves: Vec::new(),
            listed: 0,
            moves_of_rows: Vec::new(),
            cache,
            found: Vec::new(),
            rows: HashMap::new(),
            softmax: Softmax::new(),
        }
    }

    fn clear(&mut self) {
        [&mut self.logits, &mut self.values, &mut self.found].into_iter().for_each(Vec::clear);
        self.trees.clear();
        self.listed = 0;
        self.moves_of_rows.clear();
        self.rows.clear();
    }

    #[inline(always)]
    fn trees(&self) -> &[usize] {
        &self.trees
    }

    #[inline(always)]
    fn position(&mut self, root: &G) -> &mut G {
        let row = self.trees.len();
        if let Some(old) = self.positions.get_mut(row) {
            old.clone_from(root);
        } else {
            self.planes.resize((row + 1) * self.size, 0.0);
            self.legal.resize((row + 1) * self.width, false);
            self.positions.push(root.clone());
        }
        &mut self.positions[row]
    }

    #[inline(always)]
    fn ask(&mut self, leaf: Reached<'_, '_, G>) -> Result<Option<Asked<Question>>, Problem> {
        let (row, first) = (self.trees.len(), self.listed);
        let (children, scale) = (self.list_moves(row)?, Scale::of(&self.positions[row]));
        let (source, ticket) = self.look_up(first).unwrap_or((Source::Row(row as u32), None));
        if matches!(source, Source::Row(own) if own as usize == row) {
            let planes = &mut self.planes[row * self.size..][..self.size];
            planes.fill(0.0);
            self.positions[row].observe(planes);
            self.trees.push(leaf.number);
            self.moves_of_rows.push((first..first + children, ticket));
        }
        let (first_move, moves, waits) =
            (first, children as u16, matches!(source, Source::Row(..)));
        let question = Question { first_move, moves, mover: leaf.mover, scale, source };
        Ok(Some(Asked { question, children, waits }))
    }

    fn read(&mut self) {
        self.softmax.clear();
        for ((moves, _), logits) in
            self.moves_of_rows.iter().zip(self.logits.chunks_exact(self.width))
        {
            self.softmax.push(self.moves[moves.clone()].iter().map(|&(_, action)| logits[action]));
        }
        self.softmax.finish();
    }

    #[inline(always)]
    fn tell(
        &mut self,
        question: &Question,
        tree: &TreeOf<'_, G>,
        node: u32,
    ) -> Result<G::Rewards, Problem> {
        let Question { first_move, moves, mover, scale, source } = *question;
        let codes = self.moves[first_move..][..moves.into()].iter().map(|&(code, _)| code);
        let values = match source {
            Source::Found(start) => {
                let (values, priors) = self.found[start as usize..].split_at(Self::VALUES);
                tree.expand(
                    node,
                    mover,
                    scale.reward(values[0]),
                    codes.zip(priors.iter().copied()),
                );
                values
            }
            Source::Row(row) => {
                let values = &self.values[row as usize * Self::VALUES..][..Self::VALUES];
                for &value in values {
                    Problem::check_value("a value", value)?;
                    Problem::check_value(
                        "the reward that a value stands for",
                        scale.reward(value),
                    )?;
                }
                let priors = self.softmax.priors(row as usize)?;
                if let Some(cache) = &self.cache
                    && let Some(ticket) = self.moves_of_rows[row as usize].1.take()
                {
                    cache.store(ticket, values, priors.clone());
                }
                tree.expand(node, mover, scale.reward(values[0]), codes.zip(priors));
                values
            }
        };
        let (mut rewards, players) = (G::Rewards::all(0.0), G::Rewards::PLAYERS);
        for (player, reward) in rewards.as_mut().iter_mut().enumerate() {
            let seat = (player + players - usize::from(mover)) % players;
            // With no branch, since the mover cannot be predicted.
            let value = if G::ZERO_SUM { values[0] * [1.0, -1.0][seat] } else { values[seat] };
            *reward = scale.reward(value);
        }
        Ok(rewards)
    }

    #[inline]
    fn forget(&mut self, first: &Question) {
        self.listed = first.first_move;
        if let Source::Found(start) = first.source {
            self.found.truncate(start as usize);
        }
    }
}
