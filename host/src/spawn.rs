//! Starting threads so that a lack of address space is an error.
//!
//! A new thread allocates before it runs any of our code, and aborts the process if it cannot. So under a limit, as of
//! `ulimit -v`, a thread is started only if there is room to spare, and the next one only once it runs.
//! An abort is still possible: glibc reserves 64 MiB for a thread's heap, even if that is all that is left.

use std::io;
use std::sync::mpsc::{Sender, channel};
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// Enough for a stack, and for what the threads before it have yet to allocate.
const ROOM: u64 = 8 << 20;

/// Starts a thread that nobody joins.
pub(crate) fn detached(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    start(|builder, starting| builder.spawn(after(starting, work))).map(drop)
}

/// Starts a thread of the `scope`.
pub fn scoped<'s, T: Send + 's>(
    scope: &'s Scope<'s, '_>,
    work: impl FnOnce() -> T + Send + 's,
) -> io::Result<ScopedJoinHandle<'s, T>> {
    start(|builder, starting| builder.spawn_scoped(scope, after(starting, work)))
}

/// The new thread drops this when it runs.
type Starting = Option<Sender<()>>;

fn after<T>(starting: Starting, work: impl FnOnce() -> T) -> impl FnOnce() -> T {
    move || {
        drop(starting);
        work()
    }
}

fn start<H>(spawn: impl FnOnce(Builder, Starting) -> io::Result<H>) -> io::Result<H> {
    let builder = Builder::new().name("pleach".into());
    match unused_address_space() {
        None => spawn(builder, None),
        Some(..ROOM) => Err(io::ErrorKind::OutOfMemory.into()),
        Some(_) => {
            let (starting, started) = channel();
            spawn(builder, Some(starting)).inspect(|_| _ = started.recv())
        }
    }
}

/// The bytes that are left, if there is a limit. A trial mapping would take them from the running threads.
/// `ulimit -d` is left out: not all that is mapped counts towards it, so threads that fit would be refused.
#[cfg(target_os = "linux")]
fn unused_address_space() -> Option<u64> {
    let limit = rustix::process::getrlimit(rustix::process::Resource::As).current?;
    Some(limit.saturating_sub(crate::memory_limits::mapped()?))
}

#[cfg(not(target_os = "linux"))]
fn unused_address_space() -> Option<u64> {
    None
}
