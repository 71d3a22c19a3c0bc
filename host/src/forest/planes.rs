//! The columns of a batch of positions, and the cache in front of them.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use pleach_core::tree::check_moves;

use super::softmax::Softmax;
use super::world::{Asked, Reached, Scale, Sheet, TreeOf};
use super::{ForestError, Observations};
use crate::cache::{Asker, Ticket};
use crate::{Cache, Move, Observe, Rewards};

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
    fn list_moves(&mut self, row: usize) -> Result<usize, ForestError> {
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
            return Err(ForestError::Numbering { action, actions: self.width });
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
    fn ask(&mut self, leaf: Reached<'_, '_, G>) -> Result<Option<Asked<Question>>, ForestError> {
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
    ) -> Result<G::Rewards, ForestError> {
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
                    ForestError::check_value("a value", value)?;
                    ForestError::check_value(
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
