//! Devices of any type behind one pointer, so that a search is not compiled again for each.

use std::fmt;
use std::sync::Arc;
use std::task::Poll;

use crate::plan::Plan;
use crate::schedulers::{Feed, Feeding, feed_devices};
use crate::{BlockEvaluator, Cause, Device, Error, Game, LaunchSize, Total};

pub(crate) type AnyEvaluator<G> = Box<dyn BlockEvaluator<G, Error = Error> + Send>;
type Open<G> = dyn Fn(&G, LaunchSize) -> Result<AnyEvaluator<G>, Error> + Send + Sync;
type OpenFeeds<G> = fn(&Plan, &[AnyDevice<G>], &G) -> Result<Vec<Feed<G>>, Error>;

#[derive(Clone)]
pub(crate) struct AnyDevice<G> {
    pub usual_blocks: usize,
    pub open: Arc<Open<G>>,
    /// These come with a device, so that a search without one does not compile them.
    pub open_feeds: OpenFeeds<G>,
    pub feeding: Feeding<G>,
}

impl<G> fmt::Debug for AnyDevice<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Device").finish_non_exhaustive()
    }
}

/// A device that threads can share, and whose errors a search can return.
pub trait ThreadDevice<G: Game>:
    Device<G, Evaluator: BlockEvaluator<G, Error: Into<Cause>> + Send + 'static> + Send + Sync + 'static
{
}

impl<G: Game, D> ThreadDevice<G> for D where
    D: Device<G, Evaluator: BlockEvaluator<G, Error: Into<Cause>> + Send + 'static>
        + Send
        + Sync
        + 'static
{
}

fn failed(cause: impl Into<Cause>) -> Error {
    Error::Device(cause.into())
}

impl<G: Game> AnyDevice<G> {
    pub fn new(device: impl ThreadDevice<G>) -> Self {
        AnyDevice {
            usual_blocks: device.usual_blocks(),
            open_feeds: Feed::open_all,
            feeding: feed_devices,
            open: Arc::new(move |root, size| {
                Ok(Box::new(Boxed(device.open(root, size).map_err(failed)?)))
            }),
        }
    }
}

struct Boxed<E>(E);

impl<G: Game, E: BlockEvaluator<G, Error: Into<Cause>>> BlockEvaluator<G> for Boxed<E> {
    type Error = Error;

    fn launch(
        &mut self,
        leaves: &mut dyn Iterator<Item = (&G, u32)>,
        first_stream: u64,
    ) -> Result<(), Error> {
        self.0.launch(leaves, first_stream).map_err(failed)
    }

    fn poll(&mut self) -> Result<Poll<&[Total]>, Error> {
        self.0.poll().map_err(failed)
    }

    fn restart(&mut self, root: &G) -> Result<(), Error> {
        self.0.restart(root).map_err(failed)
    }

    fn advance(&mut self, root: &G) -> Result<(), Error> {
        self.0.advance(root).map_err(failed)
    }

    fn best_game(&self) -> Option<G> {
        self.0.best_game()
    }
}
