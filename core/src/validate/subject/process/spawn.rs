//! Starts the command under test, and ends it with all its descendants.

#[cfg(not(unix))]
pub use elsewhere::{end, end_children_on_signal, end_if_signalled, most_copies, start};
#[cfg(unix)]
pub use unix::{end, end_children_on_signal, end_if_signalled, most_copies, start};

use std::io;
use std::process::{Child, Command, Stdio};

fn spawn_with_pipes(command: &mut Command) -> io::Result<Child> {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
}

/// On Unix the command runs under a keeper process, which ends it and its descendants.
#[cfg(unix)]
mod unix {
    use std::ffi::{OsString, c_int};
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};
    use std::sync::atomic::Ordering::Relaxed;
    use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
    use std::time::Duration;

    use rustix::process::{Pid, Resource, Signal, WaitOptions, getrlimit, kill_process, waitpid};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    use super::spawn_with_pipes;
    use crate::validate::judge::INTERRUPTED;
    use crate::validate::subject::process::signals::{END_NOW, heeded_endings};

    /// After a signal, the harness has this long to print its report.
    const TIME_TO_REPORT: Duration = Duration::from_secs(10);

    static KEEPERS: Mutex<Vec<Pid>> = Mutex::new(Vec::new());
    /// This is set to the signal that has asked the harness to end.
    static SIGNAL: OnceLock<c_int> = OnceLock::new();

    fn keepers() -> MutexGuard<'static, Vec<Pid>> {
        KEEPERS.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn start(command: &[OsString]) -> io::Result<Child> {
        let mut builder = Command::new(std::env::current_exe()?);
        builder.args(["keep", &std::process::id().to_string(), "--"]).args(command);
        // In its own process group, the keeper survives a signal that is sent to our group.
        builder.process_group(0);
        // The lock is held across the spawn, so that a signal cannot miss an unrecorded keeper.
        let mut keepers = keepers();
        if SIGNAL.get().is_some() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let child = spawn_with_pipes(&mut builder)?;
        keepers.push(Pid::from_child(&child));
        Ok(child)
    }

    /// How many commands can run at once, given the limit on open files.
    pub fn most_copies() -> u64 {
        const OUR_FILES: u64 = 16;
        // A command has three pipes. As it starts we hold both ends, and the last one's may linger.
        const FILES_PER_COPY: u64 = 12;
        let files = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
        (files.saturating_sub(OUR_FILES) / FILES_PER_COPY).max(1)
    }

    pub fn end(child: &mut Child) {
        let pid = Pid::from_child(child);
        let mut keepers = keepers();
        keepers.retain(|&keeper| keeper != pid);
        // Once the keeper has been waited for, its process ID may belong to another process.
        if let Ok(None) = child.try_wait() {
            tell_to_end(pid);
            child.wait().ok();
        }
    }

    /// Arranges for a signal to end the commands and the run at once. The harness itself ends at
    /// [`end_if_signalled`], at a second signal, or after [`TIME_TO_REPORT`].
    pub fn end_children_on_signal() -> io::Result<()> {
        let mut signals = Signals::new(heeded_endings())?;
        std::thread::spawn(move || {
            let signal = signals.forever().next()?;
            INTERRUPTED.store(true, Relaxed);
            SIGNAL.get_or_init(|| signal);
            keepers().iter().copied().for_each(tell_to_end);
            std::thread::spawn(|| {
                std::thread::sleep(TIME_TO_REPORT);
                end_if_signalled();
            });
            // One Ctrl-C can arrive twice, from the terminal and from a wrapper that passes it on.
            std::thread::sleep(Duration::from_millis(200));
            signals.pending().for_each(drop);
            signals.forever().next().map(|_| end_if_signalled())
        });
        Ok(())
    }

    /// If a signal has come, waits until the commands are gone and ends the harness by that signal.
    pub fn end_if_signalled() {
        if let Some(&signal) = SIGNAL.get() {
            let keepers = keepers();
            for &keeper in keepers.iter() {
                waitpid(Some(keeper), WaitOptions::empty()).ok();
            }
            emulate_default_handler(signal).ok();
        }
    }

    fn tell_to_end(keeper: Pid) {
        // The command may have stopped its keeper, which then needs SIGCONT to handle the signal.
        for signal in Signal::from_named_raw(END_NOW).into_iter().chain([Signal::CONT]) {
            kill_process(keeper, signal).ok();
        }
    }
}

/// Elsewhere only the command itself is ended. It shares our console, so Ctrl-C reaches it.
#[cfg(not(unix))]
mod elsewhere {
    use std::ffi::OsString;
    use std::io;
    use std::process::{Child, Command};

    use super::spawn_with_pipes;

    pub fn start(command: &[OsString]) -> io::Result<Child> {
        spawn_with_pipes(Command::new(&command[0]).args(&command[1..]))
    }

    pub fn most_copies() -> u64 {
        u64::MAX
    }

    pub fn end(child: &mut Child) {
        child.kill().and_then(|()| child.wait()).ok();
    }

    pub fn end_children_on_signal() -> io::Result<()> {
        Ok(())
    }

    pub fn end_if_signalled() {}
}
