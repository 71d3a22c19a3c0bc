//! One exchange, in which the ranks' messages are summed on the way to rank 0, and the sum comes back.
//!
//! ```text
//!            0              A rank adds its children's sums to its own message, and sends that to its parent.
//!      1   2   3   4        So it receives four sums and the total, however many ranks there are.
//!   5 6 7 8  ...            1,024 ranks make five levels below rank 0.
//! ```

use std::mem::take;
use std::ops::Range;
use std::time::Duration;

use super::network::pause;
use super::{Network, Traffic};
use crate::Error;
use crate::platform::Instant;

const CHILDREN: usize = 4;

/// Makes one message of several, each of which comes with its rank. That may be the sum of other ranks' too.
pub type Summing<'a> = &'a mut dyn FnMut(Vec<(usize, Vec<u8>)>) -> Vec<u8>;

/// A rank's exchanges, one at a time.
pub struct Relay<N: ?Sized> {
    pub traffic: Traffic,
    stage: Stage,
    /// How long an exchange may take.
    pub timeout: Duration,
    /// How long this one has taken, and when it was last polled.
    waited: Duration,
    polled: Instant,
    pub network: N,
}

enum Stage {
    Idle,
    /// On a network with no links.
    Gathering,
    /// Those that have come, this rank's among them.
    Summing(Vec<(usize, Vec<u8>)>),
    AwaitingTotal,
    PassingOn(Vec<u8>),
    /// The rank and the problem of its error.
    Broken(usize, String),
}

impl<N> Relay<N> {
    pub fn new(network: N) -> Self {
        let (timeout, waited, polled) = (Duration::MAX, Duration::ZERO, Instant::now());
        Relay { network, traffic: Traffic::default(), stage: Stage::Idle, timeout, waited, polled }
    }
}

impl Relay<dyn Network + '_> {
    fn parent(&self) -> Option<usize> {
        parent(self.network.rank())
    }

    fn children(&self) -> Range<usize> {
        let first = self.network.rank() * CHILDREN + 1;
        first..self.network.ranks().min(first + CHILDREN)
    }

    /// The error with which an exchange has failed, if one has. All later ones fail with it too.
    pub fn check(&self) -> Result<(), Error> {
        match &self.stage {
            Stage::Broken(rank, problem) => {
                Err(Error::Rank { rank: *rank, problem: problem.clone() })
            }
            _ => Ok(()),
        }
    }

    pub fn start(&mut self, message: Vec<u8>) {
        if self.check().is_err() {
            return;
        }
        (self.waited, self.polled) = (Duration::ZERO, Instant::now());
        self.traffic.exchanges += 1;
        self.stage = if self.network.links().is_some() {
            Stage::Summing(vec![(self.network.rank(), message)])
        } else {
            self.traffic.bytes_sent += message.len() as u64;
            self.network.send(message);
            Stage::Gathering
        };
    }

    /// The sum of all ranks' messages, once it has come. It does not wait.
    pub fn poll(&mut self, sum: Summing<'_>) -> Result<Option<Vec<u8>>, Error> {
        self.check()?;
        let total = self.advance(sum);
        // A time in which this rank did not listen, as when the whole job was suspended, is not held against the others.
        let now = Instant::now();
        self.waited += (now - self.polled).min(Duration::from_millis(100));
        self.polled = now;
        if total.is_some() {
            self.stage = Stage::Idle;
        } else if let Some((rank, problem)) = self.overdue() {
            self.stage = Stage::Broken(rank, problem);
            self.network.give_up();
        }
        self.check().map(|()| total)
    }

    /// Waits for the sum, asleep: a blocking call of MPI would spin on a core.
    pub fn wait(&mut self, sum: Summing<'_>) -> Result<Vec<u8>, Error> {
        loop {
            match self.poll(sum)? {
                Some(total) => return Ok(total),
                None => std::thread::sleep(pause(self.waited)),
            }
        }
    }

    /// Takes the exchange as far as what has come allows.
    fn advance(&mut self, sum: Summing<'_>) -> Option<Vec<u8>> {
        let (parent, children) = (self.parent(), self.children());
        let Relay { network, stage, traffic: Traffic { bytes_sent, bytes_received, .. }, .. } =
            self;
        let mut received = |message: &Vec<u8>| *bytes_received += message.len() as u64;
        let Some(links) = network.links() else {
            return Some(sum(network.poll()?.into_iter().inspect(received).enumerate().collect()));
        };
        let mut total = None;
        if let Stage::Summing(come) = stage {
            for child in children.clone() {
                if come.iter().all(|&(rank, _)| rank != child) {
                    come.extend(
                        links.collect(child).inspect(&mut received).map(|part| (child, part)),
                    );
                }
            }
            if come.len() <= children.len() {
                return None;
            }
            come.sort_by_key(|&(rank, _)| rank);
            let own = if come.len() == 1 && parent.is_some() {
                come.remove(0).1
            } else {
                sum(take(come))
            };
            match parent {
                Some(parent) => {
                    *bytes_sent += own.len() as u64;
                    links.post(parent, own);
                    *stage = Stage::AwaitingTotal;
                }
                None => total = Some(own),
            }
        }
        if let (Stage::AwaitingTotal, Some(parent)) = (&stage, parent) {
            total = links.collect(parent).inspect(received);
        }
        if let Some(total) = total {
            *bytes_sent += (total.len() * children.len()) as u64;
            children.for_each(|child| links.post(child, total.clone()));
            *stage = Stage::PassingOn(total);
        }
        let is_sent = links.unsent_to().is_none();
        if let Stage::PassingOn(total) = stage { is_sent.then(|| take(total)) } else { None }
    }

    /// The rank to blame and its problem, if the exchange has taken too long.
    fn overdue(&mut self) -> Option<(usize, String)> {
        let (own, timeout, waited) = (self.network.rank(), self.timeout, self.waited);
        let silent = match &self.stage {
            Stage::Summing(come) => {
                self.children().find(|&child| come.iter().all(|&(rank, _)| rank != child))
            }
            Stage::PassingOn(_) => self.network.links()?.unsent_to(),
            _ => None,
        };
        let Some(silent) = silent else {
            return (waited > timeout)
                .then(|| (own, format!("has not heard from all other ranks within {timeout:?}")));
        };
        // A rank may be silent only because one below it is. So the lower ranks give up first, and name the right one.
        let level = std::iter::successors(self.parent(), |&rank| parent(rank)).count() as u32;
        let is_late = waited > timeout - timeout / 32 * (level + 1);
        is_late.then(|| (silent, format!("has not answered rank {own} within {timeout:?}")))
    }
}

fn parent(rank: usize) -> Option<usize> {
    Some(rank.checked_sub(1)? / CHILDREN)
}
