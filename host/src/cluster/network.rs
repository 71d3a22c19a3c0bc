//! What a cluster needs of its network.

use std::time::Duration;

/// Exchanges in which every rank sends one message to all, and perhaps [links](Network::links) too. Only the thread that runs the search
/// calls it, and it has one exchange at a time. A message for a rank that has gone may be dropped: the others notice by their
/// [timeout](super::Cluster::set_timeout).
pub trait Network {
    /// This process's number, from 0.
    fn rank(&self) -> usize;

    /// The number of processes.
    fn ranks(&self) -> usize;

    /// Starts an exchange, and does not wait.
    fn send(&mut self, message: Vec<u8>);

    /// Every rank's message in order, this one's too, once all have come. It does not wait.
    fn poll(&mut self) -> Option<Vec<Vec<u8>>>;

    /// Messages from one rank to another. With these a search's counts are summed on the way, and a rank receives at most five
    /// messages in an exchange. Without, as by default, it receives every rank's. Either all ranks have them, or none.
    /// `send` and `poll` still serve to join, and to [gather](super::Cluster::gather).
    fn links(&mut self) -> Option<&mut dyn Links> {
        None
    }

    /// Called when a rank has [not answered in time](super::Cluster::set_timeout). Nothing is sent or polled after it.
    fn give_up(&mut self) {}
}

/// Messages from one rank to another, which arrive in the order that they were posted in. No method waits. They may share a queue with the messages of
/// [`Network::send`].
pub trait Links {
    /// Starts to send a message.
    fn post(&mut self, to: usize, message: Vec<u8>);

    /// The next message from that rank, once it has come.
    fn collect(&mut self, from: usize) -> Option<Vec<u8>>;

    /// For a network that sends only while it is being called: a rank for which a message has not yet left. It is asked until there is
    /// none.
    fn unsent_to(&mut self) -> Option<usize> {
        None
    }
}

/// How long to leave an exchange alone that has already taken `waited`.
pub(crate) fn pause(waited: Duration) -> Duration {
    (waited / 16).clamp(Duration::from_micros(20), Duration::from_millis(2))
}
