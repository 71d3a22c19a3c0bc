//! What the ranks of a nested search tell each other after each move.
//!
//! ```text
//! a message:  [ tag | flags | playouts | the best game | the best lines of the beam ... ]
//! a line:     [ reward | key | whether it ends | its length | its moves' codes ... ]
//! ```

use std::collections::HashSet;

use super::best_first;
use super::branching::Line;
use crate::cluster::Cluster;
use crate::{Error, Move, StopReason};

/// So many lines travel, however many ranks there are. The others stay with the rank that found them.
const LEADERS: usize = 256;

const TAG: u64 = u64::from_le_bytes(*b"a beam. ");

/// The flags. The job has each that any rank has.
const PARTIAL: u64 = 1;
const UNSPENT: u64 = 2;
const OUT_OF_TIME: u64 = 4;
const INTERRUPTED: u64 = 8;

/// How one rank stands, or the whole job.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    /// Whether no position has been left out.
    pub whole: bool,
    pub is_spent: bool,
    pub reached: Option<StopReason>,
    pub playouts: u64,
}

struct Message {
    flags: u64,
    playouts: u64,
    best: Line<u64>,
    leaders: Vec<Line<u64>>,
}

/// Returns how the job stands, and gives this rank the job's `best` game and its share of the leaders. The `beam` is best first. After
/// this it is empty only if every rank's is.
pub(super) fn meet<M: Move>(
    cluster: &mut Cluster<'_>,
    own: Standing,
    best: &mut Line<M>,
    beam: &mut Vec<Line<M>>,
) -> Result<Standing, Error> {
    let flags = [
        (PARTIAL, !own.whole),
        (UNSPENT, !own.is_spent),
        (OUT_OF_TIME, own.reached == Some(StopReason::Time)),
        (INTERRUPTED, own.reached == Some(StopReason::Interrupt)),
    ];
    let message = Message {
        flags: flags.iter().map(|&(flag, holds)| flag * u64::from(holds)).sum(),
        playouts: own.playouts,
        best: best.map(M::encode),
        leaders: beam.iter().take(LEADERS).map(|line| line.map(M::encode)).collect(),
    };
    let total = Message::read(&cluster.exchange(message.write(), &mut sum)?);
    let Message { flags, playouts, leaders, best: winner } =
        total.ok_or_else(|| cluster.out_of_step())?;
    *best = winner.map(M::decode);

    let keys: HashSet<_> = leaders.iter().map(|line| line.key).collect();
    beam.retain(|line| !keys.contains(&line.key));
    // Where there are too few to go round, several ranks play out the same position.
    let dealt = leaders.iter().skip(cluster.rank() % leaders.len().max(1)).step_by(cluster.ranks());
    beam.splice(..0, dealt.map(|line| line.map(M::decode)));

    let reasons = [(INTERRUPTED, StopReason::Interrupt), (OUT_OF_TIME, StopReason::Time)];
    let reached = reasons.into_iter().find(|(flag, _)| flags & flag != 0).map(|(_, reason)| reason);
    Ok(Standing { whole: flags & PARTIAL == 0, is_spent: flags & UNSPENT == 0, reached, playouts })
}

/// It is empty if any of the `messages` is something else.
pub(crate) fn sum(messages: Vec<(usize, Vec<u8>)>) -> Vec<u8> {
    let all: Option<Vec<_>> = messages.iter().map(|(_, message)| Message::read(message)).collect();
    all.and_then(|all| all.into_iter().reduce(Message::add)).map_or(Vec::new(), |sum| sum.write())
}

impl<M: Copy> Line<M> {
    fn map<N>(&self, change: impl Fn(M) -> N) -> Line<N> {
        let Line { reward, key, ends, .. } = *self;
        Line { reward, key, ends, moves: self.moves.iter().map(|&mv| change(mv)).collect() }
    }
}

impl Message {
    fn add(mut self, other: Message) -> Message {
        self.flags |= other.flags;
        self.playouts = self.playouts.saturating_add(other.playouts);
        if other.best.reward > self.best.reward {
            self.best = other.best;
        }
        self.leaders.extend(other.leaders);
        best_first(&mut self.leaders);
        self.leaders.truncate(LEADERS);
        self
    }

    fn write(&self) -> Vec<u8> {
        let mut words = vec![TAG, self.flags, self.playouts];
        for Line { reward, key, ends, moves } in [&self.best].into_iter().chain(&self.leaders) {
            words.extend([reward.to_bits().into(), *key, (*ends).into(), moves.len() as u64]);
            words.extend(moves);
        }
        words.into_iter().flat_map(u64::to_le_bytes).collect()
    }

    fn read(bytes: &[u8]) -> Option<Message> {
        let (words, []) = bytes.as_chunks() else { return None };
        let words: Vec<_> = words.iter().map(|&word| u64::from_le_bytes(word)).collect();
        let (&[TAG, flags, playouts], mut rest) = words.split_first_chunk()? else { return None };
        let mut lines = Vec::new();
        while !rest.is_empty() {
            let (&[reward, key, ends, length], after) = rest.split_first_chunk()?;
            let (moves, after) = after.split_at_checked(length.try_into().ok()?)?;
            lines.push(Line {
                reward: f32::from_bits(reward as u32),
                key,
                ends: ends != 0,
                moves: moves.into(),
            });
            rest = after;
        }
        let best = (!lines.is_empty()).then(|| lines.remove(0))?;
        Some(Message { flags, playouts, best, leaders: lines })
    }
}
