//! Ctrl-C.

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
    ctrlc::set_handler(handler)
        .map_err(|error| Failure::System(format!("cannot listen for Ctrl-C: {error}")))?;
    Ok(handle)
}
