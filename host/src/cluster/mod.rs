//! One search over many processes, each with trees of its own.
//!
//! Every rank builds a [`Search`] of the same position, with its own [number](crate::Builder::rank), and
//! calls [`Cluster::run`]. With the `mpi` feature, `Mpi` is the [`Network`]; the example `cluster` uses it.
//! [`Search::gains`] and [`Search::absorb`] are the same merging with no network:
//!
//! ```
//! use std::time::Duration;
//! use pleach::cluster::{Gains, Sharing};
//! use pleach::{Limits, Search};
//! use pleach_games::hex::Hex;
//!
//! let (board, sharing) = (Hex::new(5)?, Sharing::every(Duration::from_millis(100)));
//! let build = |rank| Search::builder(board).seed(1).rank(rank).threads(1).build();
//! let mut ranks = [build(0)?, build(1)?];
//! for _ in 0..3 {
//!     let mut all = Gains::default();
//!     for search in &mut ranks {
//!         search.run(Limits::new().playouts(1000))?;
//!         all.add(&search.gains(sharing));
//!     }
//!     ranks.iter_mut().for_each(|search| search.absorb(&all, sharing));
//! }
//! let report = ranks[0].run(Limits::new().playouts(0))?;
//! assert_eq!(report.moves.iter().map(|row| row.visits).sum::<u64>(), 6000);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod apart;
mod books;
mod gains;
mod import;
mod merger;
mod model;
#[cfg(feature = "mpi")]
mod mpi;
mod network;
mod news;
mod path;
mod relay;
mod rounds;
mod sharing;
mod terms;

use std::time::Duration;

#[cfg(feature = "mpi")]
pub use self::mpi::Mpi;
use crate::crew::Manner;
use crate::platform::Instant;
use crate::{Error, Game, Limits, Policy, Report, Search, ThreadEvaluator};
pub use gains::Gains;
pub(crate) use merger::Merger;
#[doc(hidden)]
pub use model::{Load, exchange_in_memory, sums_of};
pub use network::{Links, Network};
use relay::{Relay, Summing};
pub(crate) use rounds::Rounds;
pub use sharing::Sharing;

/// The first message. It must stay plain text, so that any two versions can tell that they differ.
const VERSION: &str = concat!("Pleach ", env!("CARGO_PKG_VERSION"), ", protocol 2");

const OUT_OF_STEP: &str = "is out of step: every rank must make the same calls in the same order";

/// What one rank's exchanges took in a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// The exchanges, of which every rank makes equally many.
    pub exchanges: u64,
    /// The bytes that it sent: on a network with [links](Network::links), the sums that it passed on too.
    pub bytes_sent: u64,
    /// The bytes that it received: on a network with no links, all ranks' messages.
    pub bytes_received: u64,
}

/// A rank's place in a job. Every rank must call the same methods in the same order.
pub struct Cluster<'n> {
    relay: Box<Relay<dyn Network + 'n>>,
}

impl<'n> Cluster<'n> {
    /// Joins the other ranks, which must all have this version of Pleach. It waits for them with no [timeout](Cluster::set_timeout).
    pub fn new(network: impl Network + 'n) -> Result<Self, Error> {
        let mut cluster = Cluster { relay: Box::new(Relay::new(network)) };
        let versions = cluster.gather(VERSION.into());
        let Some(rank) = versions.iter().position(|version| *version != versions[0]) else {
            return Ok(cluster);
        };
        let [first, other] = [0, rank]
            .map(|rank| String::from_utf8_lossy(&versions[rank][..versions[rank].len().min(40)]));
        Err(Error::Rank { rank, problem: format!("runs {other}, but rank 0 runs {first}") })
    }

    /// This process's number, from 0.
    pub fn rank(&self) -> usize {
        self.relay.network.rank()
    }

    /// The number of processes.
    pub fn ranks(&self) -> usize {
        self.relay.network.ranks()
    }

    /// How long this rank waits for the others in one exchange; by default for ever. After that a run or a
    /// [`combine`](Cluster::combine) fails with [`Error::Rank`], as all later ones do. A rank that waits for one below it among the
    /// [links](Network::links) names that one, which may itself be waiting for another. Any other rank names itself.
    ///
    /// A rank whose tree gets no playout in half of this time falls silent, so that the others give up on it too. So leave room for the
    /// slowest evaluation, for pruning, and for a rank that comes late to a run.
    pub fn set_timeout(&mut self, timeout: Duration) {
        self.relay.timeout = timeout;
    }

    /// Every rank's message, in order. It sleeps while it waits, and has no [timeout](Cluster::set_timeout). What a rank receives grows with
    /// the ranks, so prefer [`combine`](Cluster::combine) in a large job.
    ///
    /// # Panics
    ///
    /// If an earlier call has timed out.
    pub fn gather(&mut self, message: Vec<u8>) -> Vec<Vec<u8>> {
        self.relay.check().unwrap_or_else(|error| panic!("{error}"));
        self.relay.network.send(message);
        let start = Instant::now();
        loop {
            match self.relay.network.poll() {
                Some(messages) => return messages,
                None => std::thread::sleep(network::pause(start.elapsed())),
            }
        }
    }

    /// One message made of all ranks', the same on each: to pass a position round, say, or to find the best game of a puzzle. It sleeps
    /// while it waits.
    ///
    /// `add` makes one message of two, either of which may be its own result. They come in no stated order.
    pub fn combine(
        &mut self,
        message: Vec<u8>,
        mut add: impl FnMut(Vec<u8>, Vec<u8>) -> Vec<u8>,
    ) -> Result<Vec<u8>, Error> {
        const TAG: &[u8] = b"combine.";
        let open = |message: &[u8]| message.strip_prefix(TAG).map(Vec::from);
        let total = self.exchange([TAG, &message].concat(), &mut |all| {
            let all: Option<Vec<_>> = all.iter().map(|(_, message)| open(message)).collect();
            let sum = all.and_then(|all| all.into_iter().reduce(&mut add));
            sum.map_or(Vec::new(), |sum| [TAG, &sum].concat())
        })?;
        open(&total).ok_or_else(|| self.out_of_step())
    }

    /// The error for a total that is of another kind than this rank's message.
    pub(crate) fn out_of_step(&self) -> Error {
        Error::Rank { rank: self.rank(), problem: format!("has met a rank that {OUT_OF_STEP}") }
    }

    /// What this rank's exchanges have taken since the last run began.
    pub fn traffic(&self) -> Traffic {
        self.relay.traffic
    }

    pub(crate) fn exchange(
        &mut self,
        message: Vec<u8>,
        sum: Summing<'_>,
    ) -> Result<Vec<u8>, Error> {
        self.relay.start(message);
        self.relay.wait(sum)
    }

    /// Searches together with the other ranks, under the `limits` and the `sharing` of rank 0.
    ///
    /// All must have the same position; only its legal moves, and those advanced by, are compared.
    /// A playout limit is for the whole job, and is dealt out equally. A stop handle or an error on any
    /// rank ends the run on all. The report's playouts and moves are the job's; the rest is this rank's.
    /// All ranks have the same best move, unless two moves tie in their counts and the ranks give them different priors.
    pub fn run<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
        &mut self,
        search: &mut Search<G, P, E>,
        sharing: Sharing,
        limits: Limits,
    ) -> Result<Report<G::Move>, Error> {
        self.run_with_progress(search, sharing, limits, Duration::MAX, |_| ())
    }

    /// Like [`run`](Cluster::run), and passes a report to `progress` each `period`. That has what the
    /// other ranks have shared so far.
    pub fn run_with_progress<G: Game + Send + Sync, P: Policy + Sync, E: ThreadEvaluator<G>>(
        &mut self,
        search: &mut Search<G, P, E>,
        sharing: Sharing,
        limits: Limits,
        period: Duration,
        mut progress: impl FnMut(&Report<G::Move>),
    ) -> Result<Report<G::Move>, Error> {
        let moves = search.tree().root().children().filter_map(|child| child.last_code());
        let root = search.merger.root();
        let position = moves.fold(root.key, |hash, mv| hash.wrapping_add(root.then(mv).key));
        let position = (search.rank == self.rank()).then_some(position);
        let (limits, sharing) = terms::agree(self, limits, sharing, position)?;
        let mut manner = Manner::on_threads();
        manner.rounds = Some(Rounds::new(&mut *self.relay, sharing, &limits));
        search.run_in(manner, &limits, period, &mut progress)
    }
}

impl<G: Game, P: Policy, E> Search<G, P, E> {
    /// This rank's own playouts at the shared nodes, since it was last asked. Every move at the
    /// root is among them, so an exchange makes the totals exact. Which deeper nodes are large is known once a sum has been absorbed.
    pub fn gains(&mut self, sharing: Sharing) -> Gains {
        self.merger.export(&self.trees, sharing)
    }

    /// Takes in the sum of `all` ranks' [gains](Search::gains), this one's included. Reports count them
    /// from now on, and unless `sharing` is [`Sharing::REDUCE`], so do the trees.
    pub fn absorb(&mut self, all: &Gains, sharing: Sharing) {
        self.merger.absorb(&mut self.trees, all, sharing, self.rank);
    }
}
