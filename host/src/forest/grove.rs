//! The trees that one thread has at a time, and the batch that they fill.
//!
//! ```text
//! fill: gather a leaf or a few from each tree  ->  the caller answers the sheet  ->  tell: back up
//! ```
//!
//! A tree gathers only when all its earlier leaves are backed up, and those of one gathering are backed up together, even if
//! some needed no evaluator. So nothing about batches, threads or the cache can change what a tree does.
//!
//! The trees are at rest between calls. A batch that is not told is cancelled by forgetting it.

use std::collections::VecDeque;
use std::mem::take;
use std::ops::Range;

use pleach_core::search::alone::{Arrival, Passed, Paths};
use pleach_core::search::routes::{ABREAST, Routes};

use super::plot::{Place, Plot};
use super::world::{Asked, Reached, RewardsOf, Sheet, World};
use super::{ForestError, Totals};
use crate::{Error, Game, Rewards, Stream, Turn};

/// The most descents for each leaf that is wanted. The others have collided.
const DESCENTS_A_LEAF: u32 = 4;

/// How many trees ahead their nodes are brought into the cache.
const AHEAD: usize = 2;

/// A tree with fewer nodes is in the cache often enough to be quicker without a [route](Routes), if at most so many
/// trees take turns.
const LARGE: usize = 640;
const FEW: usize = 256;

/// For each row of a batch, the most gatherings that need no evaluator. Without a bound, trees that the cache serves would
/// race ahead of those that wait for the batch, and a stop would not be seen.
const UNASKED_A_ROW: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Filled {
    Batch,
    /// There is more to do, but nothing has needed the evaluator so far.
    NotYet,
    Done,
}

/// What a run adds to the filling of batches.
pub(super) struct Course<'a, W: World> {
    pub stop: &'a (dyn Fn() -> bool + Sync),
    /// Is given each tree whose search has ended, and says whether it is to be queued again.
    pub keeper: &'a (dyn Fn(&mut Plot<W>) -> Result<bool, ForestError> + Sync),
    /// Whether all trees must keep pace, since the run may be cut short.
    pub in_step: bool,
}

struct Leaf<W: World> {
    path: Range<usize>,
    worth: Worth<W>,
}

enum Worth<W: World> {
    Ended(RewardsOf<W>),
    Asked(<W::Sheet as Sheet<W>>::Question),
    /// A root's answer counts as no playout.
    Root(<W::Sheet as Sheet<W>>::Question),
}

/// The leaves of one gathering.
struct Group {
    plot: usize,
    first_leaf: usize,
    /// The tree's stream from before, so that it will gather the same again if this is cancelled.
    rng: Stream,
}

#[repr(align(128))]
pub(super) struct Grove<W: World> {
    pub plots: Vec<Plot<W>>,
    pub sheet: W::Sheet,
    pub totals: Totals,
    queue: VecDeque<usize>,
    groups: Vec<Group>,
    leaves: Vec<Leaf<W>>,
    paths: Paths,
    routes: Routes,
    /// From the start of a fill until it is told or cancelled, which includes after a panic.
    is_open: bool,
    batch_size: usize,
    most_leaves: u32,
}

impl<W: World> Grove<W> {
    pub fn new(plots: Vec<Plot<W>>, sheet: W::Sheet, batch_size: usize, most_leaves: u32) -> Self {
        Grove {
            queue: VecDeque::with_capacity(plots.len()),
            plots,
            sheet,
            totals: Totals::default(),
            groups: Vec::new(),
            leaves: Vec::new(),
            paths: Paths::default(),
            routes: Routes::default(),
            is_open: false,
            batch_size,
            most_leaves,
        }
    }

    /// Queues a tree that has been changed. An answer that it was waiting for will be ignored.
    pub fn wake(&mut self, index: usize) {
        if std::mem::replace(&mut self.plots[index].place, Place::Queued) != Place::Queued {
            self.queue.push_back(index);
        }
    }

    /// Gathers the next batch.
    pub fn fill(&mut self, course: &Course<'_, W>) -> Result<Filled, Error> {
        if self.is_open {
            self.cancel();
        }
        self.is_open = true;
        self.sheet.clear();
        let mut unasked_left = UNASKED_A_ROW * self.batch_size.max(64);
        let large = LARGE * FEW / self.batch_size.min(self.plots.len()).max(FEW);
        let (mut indices, mut lane, mut routed) = ([0; ABREAST], 0, 0);
        while let Some(&index) = self.queue.front() {
            if self.sheet.trees().len() + self.most_leaves as usize > self.batch_size
                || unasked_left == 0
            {
                break;
            }
            if lane == routed && self.plots[index].tree.nodes() >= large {
                (lane, routed) = (0, self.find_routes(&mut indices));
            } else if let Some(&later) = self.queue.get(AHEAD).filter(|_| lane == routed) {
                self.plots[later].tree.prefetch_root();
            }
            // A tree that gathers again has changed since its route was found.
            let route = (lane < routed && indices[lane] == index).then_some(lane);
            lane += usize::from(route.is_some());
            let plot = &mut self.plots[index];
            let number = plot.number;
            if !plot.is_searching() {
                let again = (course.keeper)(plot).map_err(|problem| problem.in_tree(number))?;
                plot.place = Place::Idle;
                self.queue.pop_front();
                if again {
                    self.wake(index);
                }
            } else if self.gather(index, route).map_err(|problem| self.give_up(index, problem))? {
                self.plots[index].place = Place::Asked;
                self.queue.pop_front();
                continue;
            } else if course.in_step {
                self.queue.rotate_left(1);
            }
            unasked_left -= 1;
        }
        self.is_open = !self.groups.is_empty();
        Ok(match (self.is_open, self.queue.is_empty()) {
            (true, _) => Filled::Batch,
            (false, true) => Filled::Done,
            (false, false) => Filled::NotYet,
        })
    }

    /// Finds the routes of the trees at the front of the queue, and notes their `indices`. Returns how many.
    #[inline(never)]
    fn find_routes(&mut self, indices: &mut [usize; ABREAST]) -> usize {
        let count = self.queue.len().min(self.batch_size - self.sheet.trees().len()).min(ABREAST);
        let mut trees = [None; ABREAST];
        for (lane, &index) in self.queue.iter().take(count).enumerate() {
            let plot = &self.plots[index];
            (indices[lane], trees[lane]) =
                (index, (plot.left > 0 && !plot.is_due).then_some(&plot.tree));
        }
        self.routes.find(trees, &mut self.paths);
        count
    }

    /// Gathers from one tree, first by the route in this `lane`. Returns whether it must now wait for the evaluator. Otherwise its leaves are backed up.
    #[inline(always)]
    fn gather(&mut self, index: usize, lane: Option<usize>) -> Result<bool, ForestError> {
        let Grove { plots, sheet, leaves, paths, routes, .. } = self;
        let (plot, first_leaf, first_node) = (&mut plots[index], leaves.len(), paths.passed.len());
        let bare_root =
            (plot.is_due && plot.tree.alone().is_bare()).then(|| plot.tree.position().turn());
        if bare_root == Some(Turn::Over) {
            plot.stop();
        } else if plot.is_due && bare_root.is_none_or(|turn| turn == Turn::Chance) {
            plot.begin()?;
            plot.is_orderly = self.most_leaves == 1;
        }
        if !plot.is_searching() {
            return Ok(false);
        }

        self.groups.push(Group { plot: index, first_leaf, rng: plot.rng.clone() });
        let full = ForestError::Full { bytes: 0 };
        let (number, own, tree) = (plot.number, &mut plot.own, &plot.tree.alone());
        let (mut waits, mut children) = (false, 0);
        if let Some(Turn::Player(mover)) = bare_root {
            paths.passed.push(Passed::ROOT);
            sheet.position(tree.position());
            let Some(asked) =
                sheet.ask(Reached { number, tree, own, path: &[Passed::ROOT], mover })?
            else {
                plot.stop();
                self.groups.pop();
                return Ok(false);
            };
            (waits, children) = (asked.waits, asked.children);
            leaves.push(Leaf {
                path: first_node..first_node + 1,
                worth: Worth::Root(asked.question),
            });
        } else {
            let wanted = match self.most_leaves {
                1 => 1,
                most => most.min(plot.left).min(tree.fair_leaves()),
            };
            let mut gathering = tree.gather(paths);
            let mut route = lane.map_or(&[][..], |lane| &routes.0[lane]);
            for _ in 0..DESCENTS_A_LEAF * wanted {
                let (start, position) = (gathering.passed().len(), sheet.position(tree.position()));
                let worth = match gathering.descend(position, take(&mut route), &mut plot.rng)? {
                    Arrival::Collision => continue,
                    Arrival::Full => return Err(full),
                    Arrival::End => Worth::Ended(checked(position.rewards())?),
                    Arrival::Leaf(mover) => {
                        let path = &gathering.passed()[start..];
                        match sheet.ask(Reached { number, tree, own, path, mover })? {
                            Some(Asked { question, children: more, waits: this_waits }) => {
                                (waits, children) = (waits | this_waits, children + more);
                                Worth::Asked(question)
                            }
                            None => Worth::Ended(Rewards::all(0.0)),
                        }
                    }
                };
                leaves.push(Leaf { path: start..gathering.passed().len(), worth });
                if leaves.len() - first_leaf == wanted as usize {
                    break;
                }
            }
        }
        if children > tree.room() {
            return Err(full);
        } else if !waits {
            self.back_up(index, first_leaf..self.leaves.len())?;
            self.forget_group(first_leaf, first_node);
        }
        Ok(waits)
    }

    /// Undoes the gathering that has met a `problem`. The rest of the batch is cancelled by the next fill.
    #[cold]
    fn give_up(&mut self, index: usize, mut problem: ForestError) -> Error {
        let plot = &mut self.plots[index];
        if let Some(group) = self.groups.pop_if(|group| group.plot == index) {
            plot.rng = group.rng;
        }
        if let ForestError::Full { bytes } = &mut problem {
            *bytes = plot.tree.capacity() * plot.tree.slot_bytes();
        }
        problem.in_tree(plot.number)
    }

    fn forget_group(&mut self, first_leaf: usize, first_node: usize) {
        let question = |leaf: &Leaf<W>| match leaf.worth {
            Worth::Asked(question) | Worth::Root(question) => Some(question),
            Worth::Ended(_) => None,
        };
        if let Some(first) = self.leaves[first_leaf..].iter().find_map(question) {
            self.sheet.forget(&first);
        }
        self.groups.pop();
        self.leaves.truncate(first_leaf);
        self.paths.passed.truncate(first_node);
    }

    /// Backs up those of a tree's `leaves` that have good answers, and returns what is wrong with the first of the others.
    #[inline(always)]
    fn back_up(&mut self, index: usize, leaves: Range<usize>) -> Result<(), ForestError> {
        let (plot, mut outcome) = (&mut self.plots[index], Ok(()));
        let tree = plot.tree.alone();
        for Leaf { path, worth } in &self.leaves[leaves] {
            let path = &self.paths.passed[path.clone()];
            let rewards = match worth {
                Worth::Ended(rewards) => Ok(*rewards),
                Worth::Asked(question) | Worth::Root(question) => {
                    self.totals.leaves += 1;
                    self.sheet.tell(question, &tree, path[path.len() - 1].node)
                }
            };
            match rewards {
                Err(problem) => outcome = outcome.and(Err(problem)),
                Ok(_) if matches!(worth, Worth::Root(_)) => (),
                Ok(rewards) => {
                    tree.back_up(path, rewards);
                    plot.left -= 1;
                    self.totals.playouts += 1;
                }
            }
        }
        outcome
    }

    /// Backs up the batch that has been answered. A tree with a bad answer will ask again, and the first is named.
    pub fn tell(&mut self, in_step: bool) -> Result<(), Error> {
        self.sheet.read();
        self.totals.batches += 1;
        self.totals.rows += self.sheet.trees().len() as u64;
        // While many trees wait, these go on at once, and are still in the processor's cache. The last ones take turns, so
        // that they end together, and batches stay full.
        let (waiting, mut outcome) = (self.queue.len(), Ok(()));
        let go_on = !in_step && waiting * self.most_leaves as usize >= self.batch_size;
        let mut ahead = 0;
        for group in 0..self.groups.len() {
            if let Some(later) = self.groups.get(group + AHEAD) {
                let path = self.leaves[later.first_leaf].path.clone();
                self.plots[later.plot].tree.prefetch_path(&self.paths.passed[path]);
            }
            let (index, first) = (self.groups[group].plot, self.groups[group].first_leaf);
            if self.plots[index].place != Place::Asked {
                continue;
            }
            let end = self.groups.get(group + 1).map_or(self.leaves.len(), |next| next.first_leaf);
            if let Err(problem) = self.back_up(index, first..end) {
                self.plots[index].rng = self.groups[group].rng.clone();
                outcome = outcome.and(Err(problem.in_tree(self.plots[index].number)));
            }
            self.wake(index);
            ahead += usize::from(go_on);
        }
        self.queue.rotate_right(ahead);
        self.close();
        outcome
    }

    /// Forgets the batch, and queues its trees again.
    #[cold]
    fn cancel(&mut self) {
        for Group { plot: index, rng, .. } in self.groups.drain(..).rev() {
            let plot = &mut self.plots[index];
            if plot.place == Place::Asked {
                (plot.place, plot.rng) = (Place::Queued, rng);
                self.queue.push_front(index);
            }
        }
        self.close();
    }

    fn close(&mut self) {
        self.groups.clear();
        self.leaves.clear();
        self.paths.passed.clear();
        self.is_open = false;
    }
}

/// The rewards of a finished game, unless a tree cannot sum them.
#[inline(always)]
fn checked<R: Rewards>(rewards: R) -> Result<R, ForestError> {
    let finite = rewards.as_ref().iter().all(|reward| reward.is_finite());
    if finite { Ok(rewards) } else { Err(crate::TreeError::RewardNotANumber.into()) }
}
