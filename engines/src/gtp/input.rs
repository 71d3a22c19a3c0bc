//! The controller's lines, read on a thread of its own so that a search hears of the next line.

use std::io::{self, BufRead};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pleach::Instant;
use pleach::StopHandle;

use super::reading::{self, Command, Request};

/// A search for a move goes on for this many tenths of a second after the input has ended. A script that
/// is piped in ends at once, and still wants its moves.
const GRACE: u32 = 20;

/// The most requests that are read ahead.
const AHEAD: usize = 256;

pub struct Input {
    pub request: Request,
    pub arrived: Instant,
    /// Stopped by the next line, even a blank one, and by the end of the input.
    pub superseded: StopHandle,
    /// Stopped when the input ends with no `quit`.
    abandoned: StopHandle,
}

impl Input {
    /// Runs `search`, whose handle is stopped soon after the controller has left.
    pub fn while_wanted<T>(&self, search: impl FnOnce(&StopHandle) -> T) -> io::Result<T> {
        let (stop, (running, ended)) = (&StopHandle::new(), mpsc::channel::<()>());
        let watch = move || {
            let mut tenths = 0;
            while ended.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
                tenths += u32::from(self.abandoned.is_stopped());
                if tenths == GRACE {
                    return stop.stop();
                }
            }
        };
        thread::scope(|scope| {
            let _running = running;
            thread::Builder::new().spawn_scoped(scope, watch).map(|_| search(stop))
        })
    }
}

/// The requests in order, up to `quit`.
pub fn requests(mut lines: Box<dyn BufRead + Send>) -> io::Result<Receiver<Input>> {
    let (sender, receiver) = mpsc::sync_channel(AHEAD);
    let read = move || {
        let (mut superseded, abandoned) = (StopHandle::new(), StopHandle::new());
        while let Ok(Some(line)) = reading::read_line(&mut lines) {
            std::mem::take(&mut superseded).stop();
            let Some(request) = reading::parse(&line) else { continue };
            let is_last = request.command == Ok(Command::Quit);
            let (superseded, abandoned) = (superseded.clone(), abandoned.clone());
            let input = Input { request, arrived: Instant::now(), superseded, abandoned };
            if sender.send(input).is_err() || is_last {
                return;
            }
        }
        superseded.stop();
        abandoned.stop();
    };
    thread::Builder::new().spawn(read).map(|_| receiver)
}
