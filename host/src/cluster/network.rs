//! The one thing that a cluster needs of its network.

use std::time::{Duration, Instant};

/// Exchanges in which every rank sends one message to all. Only the thread that runs the search
/// calls it, and it has one exchange at a time.
pub trait Network {
    /// This process's number, from 0.
    fn rank(&self) -> usize;

    /// The number of processes.
    fn ranks(&self) -> usize;

    /// Starts an exchange, and does not wait.
    fn send(&mut self, message: Vec<u8>);

    /// Every rank's message in order, this one's too, once all have come. It does not wait.
    fn poll(&mut self) -> Option<Vec<Vec<u8>>>;
}

/// How long to leave an exchange alone that has already taken `waited`.
pub(crate) fn pause(waited: Duration) -> Duration {
    (waited / 16).clamp(Duration::from_micros(20), Duration::from_millis(2))
}

/// Waits for the exchange to end, asleep: a blocking call of MPI would spin on a core.
pub(crate) fn wait(network: &mut dyn Network) -> Vec<Vec<u8>> {
    let start = Instant::now();
    loop {
        match network.poll() {
            Some(messages) => return messages,
            None => std::thread::sleep(pause(start.elapsed())),
        }
    }
}
