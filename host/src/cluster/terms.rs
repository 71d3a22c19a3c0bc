//! What the ranks settle before a run: rank 0's limits, and that all have the same moves at the root.

use std::time::Duration;

use super::gains::words;
use super::{Cluster, Sharing};
use crate::plan::share;
use crate::{Error, Limits};

/// Stands for no limit. As a time it would be 584 years.
const NONE: u64 = u64::MAX;

/// This rank's limits, and the job's way of sharing. `position` is a hash, or `None` if the search
/// was built for another rank.
pub(crate) fn agree(
    cluster: &mut Cluster<'_>,
    mut limits: Limits,
    sharing: Sharing,
    position: Option<u64>,
) -> Result<(Limits, Sharing), Error> {
    let nanoseconds =
        |time: Option<Duration>| time.and_then(|time| time.as_nanos().try_into().ok());
    let ours = [
        position.unwrap_or_default(),
        position.is_some().into(),
        limits.playouts.unwrap_or(NONE),
        nanoseconds(limits.time).unwrap_or(NONE),
        u64::from(limits.until_decided) | u64::from(limits.without_pruning) << 1,
        sharing.period.map_or(NONE, |period| nanoseconds(Some(period)).unwrap_or(NONE - 1)),
        sharing.depth.into(),
        sharing.fraction.to_bits(),
    ];
    let mut all = Vec::new();
    for (rank, message) in cluster.gather(ours.map(u64::to_le_bytes).concat()).iter().enumerate() {
        let problem = |problem| Error::Rank { rank, problem };
        let theirs: [u64; 8] = words(message).ok_or_else(|| problem(super::OUT_OF_STEP.into()))?;
        all.push(theirs);
        if theirs[1] == 0 {
            return Err(problem(
                "built its search without its own number: see Builder::rank".into(),
            ));
        } else if theirs[0] != all[0][0] {
            return Err(problem("has another position than rank 0".into()));
        }
    }

    let [_, _, playouts, time, flags, period, depth, fraction] = all[0];
    let given = |word| Some(word).filter(|&word| word != NONE);
    limits.playouts =
        given(playouts).map(|playouts| share(playouts, cluster.ranks(), cluster.rank()));
    limits.time = given(time).map(Duration::from_nanos);
    (limits.until_decided, limits.without_pruning) = (flags & 1 != 0, flags & 2 != 0);
    let period = given(period).map(Duration::from_nanos);
    let sharing = Sharing { period, depth: depth as u32, fraction: f64::from_bits(fraction) };
    sharing.check()?;
    Ok((limits, sharing))
}
