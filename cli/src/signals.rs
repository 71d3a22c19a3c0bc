//! Ending the programs of a match when this one is ended from outside.
//!
//! On Unix they are killed on every way out but `SIGKILL`. On Windows they are all in one job, which the system
//! ends when this program does, however that happens.

use std::io;

/// Puts this program in a job that kills all its members once it is closed. Children are born into it.
#[cfg(windows)]
pub fn guard_programs() -> io::Result<()> {
    let mut limits = win32job::ExtendedLimitInfo::new();
    let job = win32job::Job::create_with_limit_info(limits.limit_kill_on_job_close())?;
    job.assign_current_process()?;
    std::mem::forget(job);
    Ok(())
}

#[cfg(not(any(unix, windows)))]
pub fn guard_programs() -> io::Result<()> {
    Ok(())
}

/// From now on, a signal that would end this program ends the others first. Ctrl-C has its own way.
#[cfg(unix)]
pub fn guard_programs() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
    let ignored = ignored_signals();
    let fatal =
        [SIGHUP, SIGQUIT, SIGTERM].into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0);
    let mut signals = signal_hook::iterator::Signals::new(fatal)?;
    let exit = |signal| pleach_engines::matches::end_programs_and_exit(128 + signal);
    std::thread::Builder::new().spawn(move || signals.forever().next().map(exit)).map(drop)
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
