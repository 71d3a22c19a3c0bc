//! A network of channels.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, ThreadId};

use pleach::cluster::{Links, Network};

/// To a rank, and from it.
type Ends = (Sender<Vec<u8>>, Receiver<Vec<u8>>);

pub struct Channels {
    rank: usize,
    to: Vec<Sender<Vec<u8>>>,
    from: Vec<Receiver<Vec<u8>>>,
    come: Vec<Vec<u8>>,
    owner: Option<ThreadId>,
    links: Vec<Ends>,
    has_given_up: bool,
}

impl Channels {
    /// With only the four methods that a network must have.
    pub fn without_links(self) -> Channels {
        Channels { links: Vec::new(), ..self }
    }

    fn check_thread(&mut self) {
        assert_eq!(self.owner, Some(thread::current().id()), "called from another thread");
        assert!(!self.has_given_up, "called after it was given up");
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

    fn links(&mut self) -> Option<&mut dyn Links> {
        if self.links.is_empty() { None } else { Some(self) }
    }

    fn give_up(&mut self) {
        self.has_given_up = true;
    }
}

/// A rank that has left is silent.
impl Links for Channels {
    fn post(&mut self, to: usize, message: Vec<u8>) {
        self.check_thread();
        self.links[to].0.send(message).ok();
    }

    fn collect(&mut self, from: usize) -> Option<Vec<u8>> {
        self.check_thread();
        self.links[from].1.try_recv().ok()
    }
}

/// For each rank, its ends of the channels with each rank.
fn mesh(ranks: usize) -> Vec<Vec<Ends>> {
    let (mut senders, mut receivers) = (vec![Vec::new(); ranks], Vec::new());
    for _ in 0..ranks {
        let (to, from): (Vec<_>, Vec<_>) = (0..ranks).map(|_| channel()).unzip();
        senders.iter_mut().zip(to).for_each(|(own, sender)| own.push(sender));
        receivers.push(from);
    }
    senders
        .into_iter()
        .zip(receivers)
        .map(|(to, from)| to.into_iter().zip(from).collect())
        .collect()
}

/// Runs `work` on each rank, and returns the results in order.
pub fn job<T: Send>(ranks: usize, work: impl Fn(Channels) -> T + Sync) -> Vec<T> {
    let (both, linked) = (mesh(ranks), mesh(ranks));
    let all = both.into_iter().zip(linked).enumerate().map(|(rank, (both, links))| {
        let (to, from) = both.into_iter().unzip();
        Channels { rank, to, from, come: Vec::new(), owner: None, links, has_given_up: false }
    });
    let work = |network| work(Channels { owner: Some(thread::current().id()), ..network });
    thread::scope(|scope| {
        let threads: Vec<_> = all.map(|network| scope.spawn(|| work(network))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
