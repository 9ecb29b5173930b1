//! Starts a child in a process group of its own, and ends it with all its descendants.

use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The child that is running. There is never more than one.
static LEADER: Mutex<Option<u32>> = Mutex::new(None);

fn leader() -> MutexGuard<'static, Option<u32>> {
    LEADER.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn spawn(command: &mut Command) -> std::io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    // Descendants that leave the group then come to us when their parent ends, and can be found.
    #[cfg(target_os = "linux")]
    rustix::process::set_child_subreaper(Some(rustix::process::getpid())).ok();
    // Held across the spawn, so that a signal cannot come between it and the record of it.
    let mut leader = leader();
    let child = command.spawn()?;
    *leader = Some(child.id());
    Ok(child)
}

pub fn end(child: &mut Child) {
    if let Some(id) = leader().take_if(|id| *id == child.id()) {
        kill_group(id);
        // Either fails only if the child has ended already.
        child.kill().and_then(|()| child.wait()).ok();
        kill_orphans();
    }
}

/// The child's group does not get the terminal's Ctrl-C, so the harness has to pass it on.
pub fn end_children_on_signal() -> Result<(), ctrlc::Error> {
    const INTERRUPTED: i32 = 130;
    ctrlc::set_handler(|| {
        // The lock is never released, so no other child is started.
        let leader = leader();
        leader.inspect(|&id| kill_group(id));
        kill_orphans();
        std::process::exit(INTERRUPTED);
    })
}

#[cfg(unix)]
fn kill_group(id: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    Pid::from_raw(id as i32).and_then(|group| kill_process_group(group, Signal::KILL).ok());
}

#[cfg(not(unix))]
fn kill_group(_: u32) {}

#[cfg(target_os = "linux")]
fn kill_orphans() {
    use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
    let children = || -> Vec<Pid> {
        let threads = std::fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
        let lists =
            threads.filter_map(|it| std::fs::read_to_string(it.path().join("children")).ok());
        let ids = lists.collect::<Vec<_>>().join(" ");
        ids.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?)).collect()
    };
    // Each round orphans the next generation.
    for generation in std::iter::repeat_with(children).take(64).take_while(|it| !it.is_empty()) {
        for pid in generation {
            kill_process(pid, Signal::KILL)
                .and_then(|()| waitpid(Some(pid), WaitOptions::empty()))
                .ok();
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn kill_orphans() {}
