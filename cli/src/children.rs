//! Other programs that this one starts. They end with it, and so does anything that they start.
//!
//! On Unix each has a process group, which is killed on every way out but `SIGKILL`. On Windows they
//! are all in one job, which the system ends when this program does, however that happens.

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
pub struct Program(u32);

impl Program {
    /// Starts `command`, and lets `take` have its pipes.
    pub fn start<T>(
        command: &mut Command,
        take: impl FnOnce(&mut Child) -> T,
    ) -> io::Result<(Program, T)> {
        // In a group of its own, it and its helpers can be killed together, and Ctrl-C is ours alone.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        #[cfg(unix)]
        watch_signals()?;
        #[cfg(windows)]
        join_a_job()?;
        let command = LAUNCHER_VARIABLES.iter().fold(command, Command::env_remove);
        let mut running = running();
        let mut child = command.spawn()?;
        let started = (Program(child.id()), take(&mut child));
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

impl Drop for Program {
    fn drop(&mut self) {
        running().extract_if(.., |child| child.id() == self.0).for_each(kill);
    }
}

/// For the ways out that drop nothing.
pub fn end_all_and_exit(status: i32) -> ! {
    let mut running = running();
    running.drain(..).for_each(kill);
    std::process::exit(status)
}

fn kill(mut child: Child) {
    #[cfg(unix)]
    {
        use nix::sys::signal::{Signal, killpg};
        killpg(nix::unistd::Pid::from_raw(child.id() as i32), Signal::SIGKILL).ok();
    }
    child.kill().ok();
    child.wait().ok();
}

/// Puts this program in a job that kills all its members once it is closed. Children are born into it.
#[cfg(windows)]
fn join_a_job() -> io::Result<()> {
    static JOB: Mutex<Option<win32job::Job>> = Mutex::new(None);
    let mut held = JOB.lock().unwrap_or_else(PoisonError::into_inner);
    if held.is_none() {
        let mut limits = win32job::ExtendedLimitInfo::new();
        let job = win32job::Job::create_with_limit_info(limits.limit_kill_on_job_close())?;
        job.assign_current_process()?;
        *held = Some(job);
    }
    Ok(())
}

/// From now on, a signal that would end this program ends the others first. Ctrl-C has its own way.
#[cfg(unix)]
fn watch_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
    static WATCHING: Mutex<bool> = Mutex::new(false);
    let mut watching = WATCHING.lock().unwrap_or_else(PoisonError::into_inner);
    if !*watching {
        let ignored = ignored_signals();
        let fatal = [SIGHUP, SIGQUIT, SIGTERM]
            .into_iter()
            .filter(|signal| ignored >> (signal - 1) & 1 == 0);
        let mut signals = signal_hook::iterator::Signals::new(fatal)?;
        std::thread::Builder::new()
            .spawn(move || signals.forever().next().map(|signal| end_all_and_exit(128 + signal)))?;
        *watching = true;
    }
    Ok(())
}

/// A bit for each signal that this program was started to ignore, as by `nohup`. Where the system
/// does not say, hang-ups are taken to be ignored once the output has left the terminal.
#[cfg(unix)]
fn ignored_signals() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.unwrap_or_else(|| u64::from(!io::IsTerminal::is_terminal(&io::stdout())))
}
