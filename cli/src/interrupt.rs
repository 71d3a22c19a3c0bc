//! Ctrl-C.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use pleach::StopHandle;

use crate::children;
use crate::failure::Failure;

/// Wrappers such as `timeout` pass one signal on twice. A repeat this soon is no second Ctrl-C.
const ECHO: Duration = Duration::from_secs(1);

/// A handle that the first Ctrl-C stops. A later one ends the program at once.
pub fn on_ctrl_c() -> Result<StopHandle, Failure> {
    let handle = StopHandle::new();
    let (stop, mut first) = (handle.clone(), None);
    let handler = move || {
        stop.stop();
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            children::end_all_and_exit(130);
        }
    };
    set_handler(handler).map(|()| handle)
}

/// Ctrl-C for a program that searches now and then: it ends the search, or if none runs, the program.
pub struct Searches(Arc<Mutex<Option<StopHandle>>>);

impl Searches {
    pub fn listen() -> Result<Searches, Failure> {
        let running = Arc::new(Mutex::new(None::<StopHandle>));
        let shared = running.clone();
        set_handler(move || match &*shared.lock().expect("a panic ends the program") {
            Some(search) => search.stop(),
            None => children::end_all_and_exit(130),
        })?;
        Ok(Searches(running))
    }

    /// Runs `search`, whose handle Ctrl-C stops.
    pub fn run<T>(&self, search: impl FnOnce(StopHandle) -> T) -> T {
        let set = |handle| *self.0.lock().expect("a panic ends the program") = handle;
        let handle = StopHandle::new();
        set(Some(handle.clone()));
        let outcome = search(handle);
        set(None);
        outcome
    }
}

fn set_handler(handler: impl FnMut() + Send + 'static) -> Result<(), Failure> {
    ctrlc::set_handler(handler)
        .map_err(|error| Failure::System(format!("cannot listen for Ctrl-C: {error}")))
}
