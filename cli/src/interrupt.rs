//! Ctrl-C.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use pleach::StopHandle;
use pleach_engines::matches::end_programs_and_exit;

use crate::failure::Failure;
use crate::output;

/// Wrappers such as `timeout` pass one signal on twice. A repeat this soon is no second Ctrl-C.
const ECHO: Duration = Duration::from_secs(1);

/// A handle that the first Ctrl-C stops. A later one ends the program at once.
pub fn on_ctrl_c() -> Result<StopHandle, Failure> {
    let handle = StopHandle::new();
    let (stop, mut first) = (handle.clone(), None);
    let handler = move || {
        stop.stop();
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            end_programs_and_exit(130);
        }
    };
    set_handler(handler).map(|()| handle)
}

/// Ctrl-C for a game in the terminal. It ends the search. If none runs, it may have been meant for one that
/// has just ended, so it takes a second press to end the program.
pub struct Searches(Arc<Mutex<Stage>>);

enum Stage {
    Searching(StopHandle),
    Waiting,
    Warned,
}

impl Searches {
    pub fn listen() -> Result<Searches, Failure> {
        let stage = Arc::new(Mutex::new(Stage::Waiting));
        let shared = stage.clone();
        set_handler(move || match &mut *shared.lock().expect("a panic ends the program") {
            Stage::Searching(search) => search.stop(),
            Stage::Warned => end_programs_and_exit(130),
            stage => {
                *stage = Stage::Warned;
                output::text("\nPress Ctrl-C again to leave without saving, or go on.\n> ").ok();
            }
        })?;
        Ok(Searches(stage))
    }

    /// Runs `search`, whose handle Ctrl-C stops.
    pub fn run<T>(&self, search: impl FnOnce(StopHandle) -> T) -> T {
        let set = |stage| *self.0.lock().expect("a panic ends the program") = stage;
        let handle = StopHandle::new();
        set(Stage::Searching(handle.clone()));
        let outcome = search(handle);
        set(Stage::Waiting);
        outcome
    }
}

fn set_handler(handler: impl FnMut() + Send + 'static) -> Result<(), Failure> {
    ctrlc::set_handler(handler)
        .map_err(|error| Failure::System(format!("cannot listen for Ctrl-C: {error}")))
}
