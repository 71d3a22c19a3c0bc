//! An exchange among ranks that are all on one thread, for simulations. The messages and their way are those of a real job.

use std::cell::RefCell;
use std::collections::HashMap;
use std::time::Duration;

use super::news::{News, State};
use super::relay::Relay;
use super::{Gains, Links, Network, Traffic};

use crate::platform::Instant;

/// What an exchange has cost one rank.
#[derive(Clone, Copy, Debug, Default)]
pub struct Load {
    /// Its bytes.
    pub traffic: Traffic,
    /// The bytes of its own message, before any other is added.
    pub own_bytes: usize,
    /// Its time to write, add and read messages.
    pub time: Duration,
}

/// The message that waits on each link. In one exchange, no link has two.
type Letters = RefCell<HashMap<(usize, usize), Vec<u8>>>;

struct InMemory<'a> {
    rank: usize,
    ranks: usize,
    letters: &'a Letters,
}

impl Network for InMemory<'_> {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.ranks
    }

    fn send(&mut self, _: Vec<u8>) {
        unreachable!("a relay uses the links");
    }

    fn poll(&mut self) -> Option<Vec<Vec<u8>>> {
        unreachable!("a relay uses the links");
    }

    fn links(&mut self) -> Option<&mut dyn Links> {
        Some(self)
    }
}

impl Links for InMemory<'_> {
    fn post(&mut self, to: usize, message: Vec<u8>) {
        self.letters.borrow_mut().insert((self.rank, to), message);
    }

    fn collect(&mut self, from: usize) -> Option<Vec<u8>> {
        self.letters.borrow_mut().remove(&(from, self.rank))
    }
}

/// The sum of each rank's `gains`, and what it has cost each.
pub fn exchange_in_memory(gains: Vec<Gains>) -> (Gains, Vec<Load>) {
    let (letters, ranks) = (Letters::default(), gains.len());
    let (mut sum, mut loads) = (Gains::default(), vec![Load::default(); ranks]);
    let mut relays: Vec<_> =
        (0..ranks).map(|rank| Relay::new(InMemory { rank, ranks, letters: &letters })).collect();
    // A rank's children come after it. So the sums go up in one pass, and the total comes down in another.
    let up = gains.into_iter().map(Some).enumerate().rev();
    for (rank, gains) in up.chain((1..ranks).map(|rank| (rank, None))) {
        let (relay, start): (&mut Relay<dyn Network>, _) = (&mut relays[rank], Instant::now());
        if let Some(gains) = gains {
            let message = News::of(rank, State::SEARCHING, 0, gains).write();
            loads[rank].own_bytes = message.len();
            relay.start(message);
        }
        if let Some(total) = relay.poll(&mut News::sum).expect("there is no timeout") {
            sum = News::read(0, &total).gains;
        }
        loads[rank].traffic = relay.traffic;
        loads[rank].time += start.elapsed();
    }
    (sum, loads)
}

/// What each kind of exchange makes of these `messages`, for fuzzing.
pub fn sums_of(messages: &[&[u8]]) -> [Vec<u8>; 3] {
    let kinds = [News::sum, super::terms::sum, crate::nested::leaders::sum];
    kinds.map(|sum| sum(messages.iter().map(|message| message.to_vec()).enumerate().collect()))
}
