//! Testing a kernel on the GPU that it will run on.

use std::iter::repeat;
use std::task::Poll;
use std::time::{Duration, Instant};

use pleach_core::{BlockEvaluator, Device, Game, LaunchSize, Rewards, Total};

use crate::{Error, GpuPlayouts, Kernel, PlayoutStream};

/// Single playouts, parts of a warp, whole blocks, and leaves of several blocks.
const SIZES: [u32; 12] = [1, 1, 1, 1, 1, 2, 31, 32, 33, 127, 128, 300];

fn wait<G: Game, E: BlockEvaluator<G>>(evaluator: &mut E) -> Result<Vec<Total>, E::Error> {
    loop {
        match evaluator.poll()? {
            Poll::Ready(totals) => return Ok(totals.to_vec()),
            Poll::Pending => std::thread::yield_now(),
        }
    }
}

/// Whether a GPU's `total` is that of these `rewards`.
fn is_total_of(total: Total, rewards: &[f32]) -> bool {
    let Total { sum, squares } = total_of(rewards);
    let is_exact = |reward: &f32| reward.abs() < 1e6 && (2.0 * reward).fract() == 0.0;
    let largest = f64::from(rewards.iter().fold(0f32, |most, reward| most.max(reward.abs())));
    let slack =
        if rewards.iter().all(is_exact) { 0.0 } else { 1e-6 * largest * rewards.len() as f64 };
    (total.sum - sum).abs() <= slack && (total.squares - squares).abs() <= 2.0 * largest * slack
}

fn total_of(rewards: &[f32]) -> Total {
    rewards.iter().fold(Total::default(), |total, &reward| total + Total::of(reward))
}

impl<K> GpuPlayouts<K> {
    /// Plays a block from each of `positions`, which are `root` or follow it, on the GPU and
    /// [on the CPU](Kernel::on_cpu). The blocks are of twelve sizes, so fewer positions than that are made up with `root`.
    ///
    /// The totals must be equal: exactly for whole numbers and halves below a million, and otherwise to a millionth of
    /// the largest reward for each playout. Returns the playouts compared.
    pub fn check<G: Game + Send + 'static>(&self, root: &G, positions: &[G]) -> Result<u64, Error>
    where
        K: Kernel<G>,
    {
        let count = positions.len().max(SIZES.len());
        let mut evaluator = self.open(root, LaunchSize::new(count, 300, 128))?;
        let blocks =
            || positions.iter().chain(repeat(root)).zip(SIZES.into_iter().cycle()).take(count);
        // The numbers of the streams cross 2^32, and later wrap.
        let mut compared = 0;
        for first in [u64::from(u32::MAX) - 999, u64::MAX - 999] {
            evaluator.launch(&mut blocks(), first)?;
            let (found, mut stream) = (wait(&mut evaluator)?, first);
            for (index, ((position, playouts), found)) in
                blocks().zip(found.chunks(G::Rewards::PLAYERS)).enumerate()
            {
                let mut expected = vec![Vec::new(); found.len()];
                for _ in 0..playouts {
                    let rewards = self
                        .kernel
                        .on_cpu(&mut position.clone(), PlayoutStream(stream))
                        .ok_or(Error::NoTwin)?;
                    expected
                        .iter_mut()
                        .zip(rewards.as_ref())
                        .for_each(|(all, &reward)| all.push(reward));
                    (stream, compared) = (stream.wrapping_add(1), compared + 1);
                }
                if !found.iter().zip(&expected).all(|(&total, all)| is_total_of(total, all)) {
                    let expected: Vec<_> = expected.iter().map(|all| total_of(all)).collect();
                    return Err(Error::Mismatch(format!(
                        "{playouts} playouts of position {index} gave {found:?}, not {expected:?}"
                    )));
                }
            }
        }
        Ok(compared)
    }

    /// The playouts a second from `root` with no tree, over about `time`, with two launches in flight. Each has the whole
    /// [usual grid](Device::usual_blocks), as under the leaf scheduler.
    pub fn speed<G: Game + Send + 'static>(&self, root: &G, time: Duration) -> Result<f64, Error>
    where
        K: Kernel<G>,
    {
        let playouts = 128 * Device::<G>::usual_blocks(self) as u32;
        let size = LaunchSize::new(1, playouts, 128);
        let mut evaluators = [self.open(root, size)?, self.open(root, size)?];
        let (start, mut done) = (Instant::now(), 0);
        while done == 0 || start.elapsed() < time {
            for evaluator in &mut evaluators {
                wait(evaluator)?;
                evaluator.launch(&mut [(root, playouts)].into_iter(), done)?;
                done += u64::from(playouts);
            }
        }
        evaluators.iter_mut().try_for_each(|evaluator| wait(evaluator).map(drop))?;
        Ok(done as f64 / start.elapsed().as_secs_f64())
    }
}

#[test]
fn only_fractions_may_be_rounded() {
    let off_by = |rewards: &[f32], error| {
        let total = total_of(rewards);
        is_total_of(Total { sum: total.sum + error, ..total }, rewards)
    };
    assert!(off_by(&[5000.0, 0.5], 0.0) && !off_by(&[5000.0, 0.5], 1e-9));
    assert!(off_by(&[1.0, -0.3], 1e-7) && !off_by(&[1.0, -0.3], 1e-5));
    assert!(!off_by(&[0.3], f64::NAN) && !is_total_of(Total { sum: 0.3, squares: 0.1 }, &[0.3]));
}
