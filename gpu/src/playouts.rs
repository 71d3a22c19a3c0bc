//! A kernel on a GPU, as an evaluator of blocks.

use std::sync::Arc;
use std::task::Poll;

use pleach_core::{BlockEvaluator, Device, Game, LaunchSize, Rewards, Total};

use crate::backend::{Driver, Language, Queue, Shape};
use crate::{Backend, Error, Kernel, PlayoutStream};

/// A game's playouts on one GPU. Give a search one for each GPU that it is to use.
#[derive(Clone)]
pub struct GpuPlayouts<K> {
    gpu: Arc<dyn Driver>,
    pub(crate) kernel: K,
}

impl<K> GpuPlayouts<K> {
    /// The kernel is compiled when a search is built.
    pub fn new(gpu: impl Backend, kernel: K) -> Self {
        GpuPlayouts { gpu: Arc::new(gpu), kernel }
    }
}

impl<G: Game + Send + 'static, K: Kernel<G>> Device<G> for GpuPlayouts<K> {
    type Evaluator = GpuEvaluator<G, K>;

    fn usual_blocks(&self) -> usize {
        self.gpu.usual_blocks()
    }

    fn open(&self, root: &G, size: LaunchSize) -> Result<GpuEvaluator<G, K>, Error> {
        let language = self.gpu.language();
        let source = language.whole(&self.kernel, root)?;
        let shape =
            Shape { size, state_words: self.kernel.words(root), players: G::Rewards::PLAYERS };
        Ok(GpuEvaluator {
            queue: self.gpu.queue(&source, shape)?,
            kernel: self.kernel.clone(),
            language,
            source,
            shape,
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
    queue: Box<dyn Queue>,
    kernel: K,
    language: Language,
    source: String,
    shape: Shape,
    /// Of the launch in flight: its first stream, each leaf's playouts, and for one player the leaves.
    first_stream: u64,
    playouts: Vec<u32>,
    leaves: Vec<G>,
    totals: Vec<Total>,
    /// The best playout so far: its reward as it sorts, where it started, and its stream.
    best: Option<(u32, G, PlayoutStream)>,
}

impl<G: Game, K: Kernel<G>> GpuEvaluator<G, K> {
    /// Returns how many there are.
    fn write_jobs(&mut self, leaves: &mut dyn Iterator<Item = (&G, u32)>) -> Result<usize, Error> {
        let (threads, mut count, mut stream) = (self.queue.threads(), 0, self.first_stream);
        let mut jobs = self.queue.jobs()?.chunks_exact_mut(self.shape.job_words());
        for (position, playouts) in leaves {
            self.playouts.push(playouts);
            self.leaves.extend((G::Rewards::PLAYERS == 1).then(|| position.clone()));
            let mut encoded: Option<&[u64]> = None;
            for part in parts(playouts, threads) {
                let (header, state) =
                    jobs.next().ok_or(Error::LaunchTooLarge)?.split_at_mut(Shape::HEADER);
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
    }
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
        let launched = self.write_jobs(leaves).and_then(|blocks| match blocks {
            0 => Ok(()),
            _ => self.queue.start(blocks),
        });
        launched.inspect_err(|_| self.playouts.clear())
    }

    fn poll(&mut self) -> Result<Poll<&[Total]>, Error> {
        let threads = self.queue.threads();
        let Some(words) = self.queue.poll()? else { return Ok(Poll::Pending) };
        let (mut results, mut stream) =
            (words.chunks_exact(self.shape.result_words()), self.first_stream);
        let players = G::Rewards::PLAYERS;
        self.totals.clear();
        self.totals.resize(self.playouts.len() * players, Total::default());
        for (leaf, (&playouts, totals)) in
            self.playouts.iter().zip(self.totals.chunks_mut(players)).enumerate()
        {
            for (part, result) in parts(playouts, threads).zip(&mut results) {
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
        if self.language.whole(&self.kernel, root)? != self.source {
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
