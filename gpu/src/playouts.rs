//! A kernel on a GPU, as an evaluator of blocks.

use std::task::Poll;

use pleach_core::{BlockEvaluator, Device, Game, LaunchSize, Rewards, Total};

use crate::queue::Queue;
use crate::{Error, Gpu, Kernel, PlayoutStream, whole_source};

const WARP: u32 = 32;

/// A job's first stream and its playouts, which come before its state.
const HEADER: usize = 2;

/// A game's playouts on one GPU. Give a search one for each GPU that it is to use.
#[derive(Clone)]
pub struct GpuPlayouts<K> {
    gpu: Gpu,
    pub(crate) kernel: K,
}

impl<K> GpuPlayouts<K> {
    /// The kernel is compiled when a search is built.
    pub fn new(gpu: Gpu, kernel: K) -> Self {
        GpuPlayouts { gpu, kernel }
    }
}

impl<G: Game + Send + 'static, K: Kernel<G>> Device<G> for GpuPlayouts<K> {
    type Evaluator = GpuEvaluator<G, K>;

    /// Eight blocks of 128 threads are enough to keep a multiprocessor busy.
    fn usual_blocks(&self) -> usize {
        8 * self.gpu.info().multiprocessors as usize
    }

    fn open(&self, root: &G, size: LaunchSize) -> Result<GpuEvaluator<G, K>, Error> {
        let source = whole_source(&self.kernel, root);
        let loaded = self.gpu.load(&source)?;
        // A leaf whose block would need too many threads or registers is cut into several.
        let threads =
            size.block_size.clamp(1, loaded.most_threads / WARP * WARP).next_multiple_of(WARP);
        let blocks = size.leaves.saturating_mul(size.playouts.div_ceil(threads) as usize).max(1);
        let words = [HEADER + self.kernel.words(root), 2 * G::Rewards::PLAYERS + 1];
        Ok(GpuEvaluator {
            queue: Queue::new(&self.gpu, loaded, blocks, words)?,
            kernel: self.kernel.clone(),
            source,
            words,
            threads,
            first_stream: 0,
            playouts: Vec::with_capacity(size.leaves),
            leaves: Vec::with_capacity(if G::Rewards::PLAYERS == 1 { size.leaves } else { 0 }),
            totals: Vec::with_capacity(size.leaves * G::Rewards::PLAYERS),
            best: None,
        })
    }
}

/// One stream of launches on a GPU, with buffers that are allocated once.
pub struct GpuEvaluator<G, K> {
    queue: Queue,
    kernel: K,
    source: String,
    /// Those of a job, and of its result.
    words: [usize; 2],
    threads: u32,
    /// Of the launch in flight: its first stream, each leaf's playouts, and for one player the leaves.
    first_stream: u64,
    playouts: Vec<u32>,
    leaves: Vec<G>,
    totals: Vec<Total>,
    /// The best playout so far: its reward as it sorts, where it started, and its stream.
    best: Option<(u32, G, PlayoutStream)>,
}

impl<G: Game, K: Kernel<G>> BlockEvaluator<G> for GpuEvaluator<G, K> {
    type Error = Error;

    fn launch(
        &mut self,
        leaves: &mut dyn Iterator<Item = (&G, u32)>,
        first_stream: u64,
    ) -> Result<(), Error> {
        self.first_stream = first_stream;
        self.playouts.clear();
        self.leaves.clear();
        let launched = self.queue.launch(self.threads, |words| {
            let (mut jobs, mut count, mut stream) =
                (words.chunks_exact_mut(self.words[0]), 0, first_stream);
            for (position, playouts) in leaves {
                self.playouts.push(playouts);
                self.leaves.extend((G::Rewards::PLAYERS == 1).then(|| position.clone()));
                let mut encoded: Option<&[u64]> = None;
                for part in parts(playouts, self.threads) {
                    let (header, state) =
                        jobs.next().ok_or(Error::LaunchTooLarge)?.split_at_mut(HEADER);
                    header.copy_from_slice(&[stream, part.into()]);
                    match encoded {
                        Some(encoded) => state.copy_from_slice(encoded),
                        None => self.kernel.encode(position, state),
                    }
                    (encoded, count, stream) =
                        (Some(&*state), count + 1, stream.wrapping_add(part.into()));
                }
            }
            Ok(count)
        });
        launched.inspect_err(|_| self.playouts.clear())
    }

    fn poll(&mut self) -> Result<Poll<&[Total]>, Error> {
        let Some(words) = self.queue.poll()? else { return Ok(Poll::Pending) };
        let (mut results, mut stream) = (words.chunks_exact(self.words[1]), self.first_stream);
        let players = G::Rewards::PLAYERS;
        self.totals.clear();
        self.totals.resize(self.playouts.len() * players, Total::default());
        for (leaf, (&playouts, totals)) in
            self.playouts.iter().zip(self.totals.chunks_mut(players)).enumerate()
        {
            for (part, result) in parts(playouts, self.threads).zip(&mut results) {
                for (player, total) in totals.iter_mut().enumerate() {
                    let [sum, squares] =
                        [player, players + player].map(|word| f64::from_bits(result[word]));
                    *total = *total + Total { sum, squares };
                }
                let (rank, thread) =
                    ((result[2 * players] >> 32) as u32, !(result[2 * players] as u32));
                if players == 1 && self.best.as_ref().is_none_or(|(best, ..)| rank > *best) {
                    self.best = Some((
                        rank,
                        self.leaves[leaf].clone(),
                        PlayoutStream(stream.wrapping_add(thread.into())),
                    ));
                }
                stream = stream.wrapping_add(part.into());
            }
        }
        Ok(Poll::Ready(&self.totals))
    }

    fn restart(&mut self, root: &G) -> Result<(), Error> {
        if whole_source(&self.kernel, root) != self.source {
            return Err(Error::OtherKernel);
        }
        self.best = None;
        Ok(())
    }

    /// The kernel serves every position that follows the one that it was compiled for, even where a search
    /// that started there would get a simpler kernel.
    fn advance(&mut self, _: &G) -> Result<(), Error> {
        self.best = None;
        Ok(())
    }

    fn best_game(&self) -> Option<G> {
        let (_, mut position, stream) = self.best.clone()?;
        self.kernel.on_cpu(&mut position, stream).map(|_| position)
    }
}

/// The playouts of each block of threads that a leaf needs.
fn parts(playouts: u32, threads: u32) -> impl Iterator<Item = u32> {
    (0..playouts).step_by(threads as usize).map(move |done| threads.min(playouts - done))
}
