//! Starts the command under test, and ends it with all its descendants.

#[cfg(not(unix))]
pub use elsewhere::{end, end_children_on_signal, start};
#[cfg(unix)]
pub use unix::{end, end_children_on_signal, start};

use std::io;
use std::process::{Child, Command, Stdio};

fn spawn_with_pipes(command: &mut Command) -> io::Result<Child> {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
}

/// The command runs under a keeper, which does the ending.
#[cfg(unix)]
mod unix {
    use std::ffi::OsString;
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};
    use std::sync::{Mutex, MutexGuard, PoisonError};

    use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    use super::spawn_with_pipes;
    use crate::validate::subject::process::signals::{END_NOW, heeded_endings};

    /// The keeper that is running. There is never more than one.
    static KEEPER: Mutex<Option<Pid>> = Mutex::new(None);

    fn keeper() -> MutexGuard<'static, Option<Pid>> {
        KEEPER.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn start(command: &[OsString]) -> io::Result<Child> {
        let mut builder = Command::new(std::env::current_exe()?);
        builder.args(["keep", &std::process::id().to_string(), "--"]).args(command);
        // In a group of its own it survives a signal to all of ours.
        builder.process_group(0);
        // Held across the spawn, so that a signal cannot come between it and the record of it.
        let mut keeper = keeper();
        let child = spawn_with_pipes(&mut builder)?;
        *keeper = Some(Pid::from_child(&child));
        Ok(child)
    }

    pub fn end(child: &mut Child) {
        let mut keeper = keeper();
        // Once it has been waited for, its number may be another process's.
        if let (Some(pid), Ok(None)) = (keeper.take(), child.try_wait()) {
            tell_to_end(pid);
            child.wait().ok();
        }
    }

    /// Has a signal that ends the harness wait until the command is gone.
    pub fn end_children_on_signal() -> io::Result<()> {
        let mut signals = Signals::new(heeded_endings())?;
        std::thread::spawn(move || {
            let signal = signals.forever().next()?;
            // The lock is never released, so no other child is started.
            let keeper = keeper();
            if let Some(pid) = *keeper {
                tell_to_end(pid);
                waitpid(Some(pid), WaitOptions::empty()).ok();
            }
            emulate_default_handler(signal).ok()
        });
        Ok(())
    }

    fn tell_to_end(keeper: Pid) {
        // A keeper that its command has stopped could not hear the first without the second.
        for signal in Signal::from_named_raw(END_NOW).into_iter().chain([Signal::CONT]) {
            kill_process(keeper, signal).ok();
        }
    }
}

/// Only the command itself is ended. It shares our console, and so our Ctrl-C.
#[cfg(not(unix))]
mod elsewhere {
    use std::ffi::OsString;
    use std::io;
    use std::process::{Child, Command};

    use super::spawn_with_pipes;

    pub fn start(command: &[OsString]) -> io::Result<Child> {
        spawn_with_pipes(Command::new(&command[0]).args(&command[1..]))
    }

    pub fn end(child: &mut Child) {
        child.kill().and_then(|()| child.wait()).ok();
    }

    pub fn end_children_on_signal() -> io::Result<()> {
        Ok(())
    }
}
