//! A network of channels.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, ThreadId};

use pleach::cluster::Network;

pub struct Channels {
    rank: usize,
    to: Vec<Sender<Vec<u8>>>,
    from: Vec<Receiver<Vec<u8>>>,
    come: Vec<Vec<u8>>,
    owner: Option<ThreadId>,
}

impl Channels {
    fn check_thread(&mut self) {
        assert_eq!(self.owner, Some(thread::current().id()), "called from another thread");
    }
}

impl Network for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.to.len()
    }

    fn send(&mut self, message: Vec<u8>) {
        self.check_thread();
        self.to.iter().for_each(|to| to.send(message.clone()).unwrap());
    }

    fn poll(&mut self) -> Option<Vec<Vec<u8>>> {
        self.check_thread();
        while let Some(from) = self.from.get(self.come.len()) {
            match from.try_recv() {
                Err(std::sync::mpsc::TryRecvError::Empty) => return None,
                message => self.come.push(message.expect("a rank has left too early")),
            }
        }
        Some(std::mem::take(&mut self.come))
    }
}

/// Runs `work` on each rank, and returns the results in order.
pub fn job<T: Send>(ranks: usize, work: impl Fn(Channels) -> T + Sync) -> Vec<T> {
    let new =
        |rank| Channels { rank, to: Vec::new(), from: Vec::new(), come: Vec::new(), owner: None };
    let mut all: Vec<_> = (0..ranks).map(new).collect();
    for (from, to) in (0..ranks).flat_map(|from| (0..ranks).map(move |to| (from, to))) {
        let (sender, receiver) = channel();
        all[from].to.push(sender);
        all[to].from.push(receiver);
    }
    let work = |network| work(Channels { owner: Some(thread::current().id()), ..network });
    thread::scope(|scope| {
        let threads: Vec<_> =
            all.into_iter().map(|network| scope.spawn(|| work(network))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
