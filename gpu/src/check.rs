//! Testing a kernel on the GPU that it will run on.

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

impl<K> GpuPlayouts<K> {
    /// Plays a block from each of `positions`, which are `root` or follow it, on the GPU and
    /// [on the CPU](Kernel::on_cpu). The totals must be equal bit for bit, so the rewards must be
    /// ones whose sums are exact, such as small whole numbers. Returns the playouts compared.
    pub fn check<G: Game + Send + 'static>(&self, root: &G, positions: &[G]) -> Result<u64, Error>
    where
        K: Kernel<G>,
    {
        let mut evaluator = self.open(root, LaunchSize::new(positions.len(), 300, 128))?;
        let blocks = || positions.iter().zip(SIZES.into_iter().cycle());
        // The numbers of the streams cross 2^32, and later wrap.
        let mut compared = 0;
        for first in [u64::from(u32::MAX) - 999, u64::MAX - 999] {
            evaluator.launch(&mut blocks(), first)?;
            let (found, mut stream) = (wait(&mut evaluator)?, first);
            for (index, ((position, playouts), found)) in
                blocks().zip(found.chunks(G::Rewards::PLAYERS)).enumerate()
            {
                let mut expected = vec![Total::default(); found.len()];
                for _ in 0..playouts {
                    let rewards = self
                        .kernel
                        .on_cpu(&mut position.clone(), PlayoutStream(stream))
                        .ok_or(Error::NoTwin)?;
                    expected
                        .iter_mut()
                        .zip(rewards.as_ref())
                        .for_each(|(total, &reward)| *total = *total + Total::of(reward));
                    (stream, compared) = (stream.wrapping_add(1), compared + 1);
                }
                if found != expected {
                    return Err(Error::Mismatch(format!(
                        "{playouts} playouts of position {index} gave {found:?}, not {expected:?}"
                    )));
                }
            }
        }
        Ok(compared)
    }

    /// The playouts a second from `root` with no tree, over about `time`, with two launches of the
    /// usual size in flight.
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
