//! The processes of other programs. On Unix each has a process group, so that what it starts ends with it.

use std::io;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// What tells a process that `mpirun` or `srun` has started it. A child is no rank, and does not get them.
pub const LAUNCHER_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"];

static RUNNING: Mutex<Vec<Child>> = Mutex::new(Vec::new());

fn running() -> MutexGuard<'static, Vec<Child>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A running program, which is killed when this is dropped.
pub struct Process(u32);

impl Process {
    /// Starts `command`, and lets `take` have its pipes.
    pub fn start<T>(
        command: &mut Command,
        take: impl FnOnce(&mut Child) -> T,
    ) -> io::Result<(Process, T)> {
        // In a group of its own, it and its helpers can be killed together, and Ctrl-C is ours alone.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let command = LAUNCHER_VARIABLES.iter().fold(command, Command::env_remove);
        let mut running = running();
        let mut child = command.spawn()?;
        let started = (Process(child.id()), take(&mut child));
        running.push(child);
        Ok(started)
    }

    /// How it ended, if it does so within `patience`.
    pub fn ending(&self, patience: Duration) -> Option<String> {
        let start = Instant::now();
        loop {
            let status =
                running().iter_mut().find(|child| child.id() == self.0)?.try_wait().ok()?;
            if status.is_some() || start.elapsed() > patience {
                return status.map(|status| status.to_string());
            }
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        running().extract_if(.., |child| child.id() == self.0).for_each(kill);
    }
}

/// For the ways out that drop nothing.
pub fn end_programs_and_exit(status: i32) -> ! {
    let mut running = running();
    running.drain(..).for_each(kill);
    std::process::exit(status)
}

fn kill(mut child: Child) {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        kill_process_group(Pid::from_child(&child), Signal::KILL).ok();
    }
    child.kill().ok();
    child.wait().ok();
}
