//! Standard input, read on a thread of its own so that a search hears of the next line.

use std::io;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use pleach::StopHandle;

use crate::gtp_command::{self, Request};

/// How long the last command may search on after the input has ended. A script that is piped in ends
/// at once, and still wants its last move.
const GRACE: Duration = Duration::from_secs(2);

pub struct Input {
    pub request: Request,
    pub arrived: Instant,
    /// Stopped by the next line, even a blank one, and by the end of the input.
    pub superseded: StopHandle,
    /// Stopped soon after the end of the input, if no request came before that.
    pub abandoned: StopHandle,
}

/// The requests in order. The channel has no buffer, so at most one is read ahead.
pub fn requests() -> io::Result<Receiver<Input>> {
    let (sender, receiver) = mpsc::sync_channel(0);
    let read = move || {
        let (mut superseded, mut abandoned) = (StopHandle::new(), StopHandle::new());
        while let Ok(Some(line)) = gtp_command::read_line(&mut io::stdin().lock()) {
            superseded.stop();
            let Some(request) = gtp_command::parse(&line) else { continue };
            (superseded, abandoned) = (StopHandle::new(), StopHandle::new());
            let (superseded, abandoned) = (superseded.clone(), abandoned.clone());
            if sender
                .send(Input { request, arrived: Instant::now(), superseded, abandoned })
                .is_err()
            {
                return;
            }
        }
        drop(sender);
        superseded.stop();
        thread::sleep(GRACE);
        abandoned.stop();
    };
    thread::Builder::new().spawn(read).map(|_| receiver)
}
