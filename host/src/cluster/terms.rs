//! What the ranks settle before a run: rank 0's limits, and that all have the same moves at the root.

use std::time::Duration;

use super::gains::words;
use super::{Cluster, Sharing, Traffic};
use crate::plan::share;
use crate::{Error, Limits};

/// Stands for no limit. As a time it would be 584 years.
const NONE: u64 = u64::MAX;

/// A rank, its kind, its position, and then its limits and its way of sharing.
type Terms = [u64; 9];

/// The kinds. None is a state of a run, so a message of one is not taken for terms.
const SOUND: u64 = u64::MAX;
const UNNUMBERED: u64 = u64::MAX - 1;
const UNREADABLE: u64 = u64::MAX - 2;

fn write(all: &[Terms]) -> Vec<u8> {
    all.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// The terms in a message `from` a rank: at least one.
fn read(from: usize, message: &[u8]) -> Vec<Terms> {
    let all: Option<Vec<Terms>> = message.chunks(size_of::<Terms>()).map(words).collect();
    let all = all.filter(|all| !all.is_empty() && all.iter().all(|terms| terms[1] >= UNREADABLE));
    all.unwrap_or_else(|| {
        let mut terms = Terms::default();
        (terms[0], terms[1]) = (from as u64, UNREADABLE);
        vec![terms]
    })
}

/// The terms of the lowest rank, and of the lowest that is of another kind or position.
pub(super) fn sum(messages: Vec<(usize, Vec<u8>)>) -> Vec<u8> {
    let mut all: Vec<_> =
        messages.iter().flat_map(|(rank, message)| read(*rank, message)).collect();
    all.sort_unstable();
    all.dedup_by(|later, first| later[1..3] == first[1..3]);
    write(&all[..all.len().min(2)])
}

/// Begins a run, and its traffic. Returns this rank's limits, and the job's way of sharing. `position` is a hash, or `None` if the search
/// was built for another rank.
pub(crate) fn agree(
    cluster: &mut Cluster<'_>,
    mut limits: Limits,
    sharing: Sharing,
    position: Option<u64>,
) -> Result<(Limits, Sharing), Error> {
    let nanoseconds =
        |time: Option<Duration>| time.and_then(|time| time.as_nanos().try_into().ok());
    let ours: Terms = [
        cluster.rank() as u64,
        position.map_or(UNNUMBERED, |_| SOUND),
        position.unwrap_or_default(),
        limits.playouts.unwrap_or(NONE),
        nanoseconds(limits.time).unwrap_or(NONE),
        u64::from(limits.until_decided) | u64::from(limits.without_pruning) << 1,
        sharing.period.map_or(NONE, |period| nanoseconds(Some(period)).unwrap_or(NONE - 1)),
        sharing.depth.into(),
        sharing.fraction.to_bits(),
    ];
    let all = read(0, &cluster.exchange(write(&[ours]), &mut sum)?);
    for &[rank, kind, position, ..] in &all {
        let problem = match kind {
            UNNUMBERED => "built its search without its own number: see Builder::rank",
            SOUND if position == all[0][2] => continue,
            SOUND => "has another position than rank 0",
            _ => super::OUT_OF_STEP,
        };
        return Err(Error::Rank { rank: rank as usize, problem: problem.into() });
    }

    let [_, _, _, playouts, time, flags, period, depth, fraction] = all[0];
    let given = |word| Some(word).filter(|&word| word != NONE);
    limits.playouts =
        given(playouts).map(|playouts| share(playouts, cluster.ranks(), cluster.rank()));
    limits.time = given(time).map(Duration::from_nanos);
    (limits.until_decided, limits.without_pruning) = (flags & 1 != 0, flags & 2 != 0);
    let period = given(period).map(Duration::from_nanos);
    let sharing = Sharing { period, depth: depth as u32, fraction: f64::from_bits(fraction) };
    sharing.check()?;
    cluster.relay.traffic = Traffic::default();
    Ok((limits, sharing))
}
