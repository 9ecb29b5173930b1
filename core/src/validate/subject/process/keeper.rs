//! The process that stands between the harness and the command under test.
//!
//! All of its descendants are the command's, so it can end them without touching a neighbour of the
//! harness, such as a `tee` on its output. And it outlives a harness that is killed outright.

use std::ffi::{OsString, c_int};
use std::fs::File;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use rustix::process::{self, Pid, Resource, Rlimit, Signal};
use signal_hook::consts::SIGCHLD;
use signal_hook::iterator::Signals;
use signal_hook::low_level::{emulate_default_handler, raise};

use super::signals::{END_NOW, die_with_us, heeded_endings};

/// The keeper checks this often whether the harness is still running.
const POLL: Duration = Duration::from_millis(25);

/// Runs `command` until it or `harness` ends, kills its descendants, and exits with the command's
/// status. It returns only if the command cannot be started.
pub fn keep(harness: i32, command: &[OsString]) -> io::Result<std::convert::Infallible> {
    let harness = Pid::from_raw(harness);
    let mut signals = Signals::new([heeded_endings(), vec![SIGCHLD, END_NOW]].concat())?;
    let mut child = start(command)?;
    std::thread::spawn(move || {
        while process::getppid() == harness {
            std::thread::sleep(POLL);
        }
        raise(END_NOW)
    });
    for signal in &mut signals {
        match signal {
            END_NOW => break,
            SIGCHLD if child.try_wait()?.is_some() => break,
            SIGCHLD => {}
            // A command that signals its parent intends the signal for the harness.
            other => pass_on(other, harness),
        }
    }
    process::kill_process_group(Pid::from_child(&child), Signal::KILL).ok();
    child.kill()?;
    let status = child.wait()?;
    kill_orphans();
    end_with(status)
}

fn start(command: &[OsString]) -> io::Result<Child> {
    // As a subreaper we adopt the orphans that have left the process group, and so can find them.
    #[cfg(target_os = "linux")]
    process::set_child_subreaper(Some(process::getpid())).ok();
    let mut builder = Command::new(&command[0]);
    builder.args(&command[1..]).process_group(0);
    die_with_us(&mut builder);
    let child = builder.spawn()?;
    // Our copies of the pipes would keep them open when the command closes its own.
    let nothing = File::options().read(true).write(true).open("/dev/null")?;
    rustix::stdio::dup2_stdin(&nothing)?;
    rustix::stdio::dup2_stdout(&nothing)?;
    Ok(child)
}

fn pass_on(signal: c_int, harness: Option<Pid>) {
    if let (Some(signal), Some(parent)) = (Signal::from_named_raw(signal), process::getppid())
        && Some(parent) == harness
    {
        process::kill_process(parent, signal).ok();
    }
}

fn end_with(status: ExitStatus) -> ! {
    if let Some(signal) = status.signal() {
        // It was the command that crashed, so the keeper must not dump core too.
        process::setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) }).ok();
        emulate_default_handler(signal).ok();
    }
    std::process::exit(status.code().unwrap_or(128 + status.signal().unwrap_or(0)))
}

/// Killing one generation makes the next our children. Only Linux lists a process's children.
fn kill_orphans() {
    const MAX_GENERATIONS: usize = 1000;
    for _ in 0..MAX_GENERATIONS {
        let orphans = children();
        if orphans.is_empty() {
            return;
        }
        for orphan in orphans {
            if process::kill_process(orphan, Signal::KILL).is_ok() {
                process::waitpid(Some(orphan), process::WaitOptions::empty()).ok();
            }
        }
    }
}

fn children() -> Vec<Pid> {
    let mut children = Vec::new();
    for thread in std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten() {
        let ids = std::fs::read_to_string(thread.path().join("children")).unwrap_or_default();
        children.extend(ids.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?)));
    }
    children
}
