//! Shows a progress bar on stderr, if that is a terminal and the work has already taken a while.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::output::{Output, Status};
use crate::parallel::in_order;
use crate::sim::Budget;

const FIRST_DRAW_DELAY: Duration = Duration::from_millis(500);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

pub struct Progress {
    done: Arc<AtomicU64>,
    bar: ProgressBar,
    /// Dropping the sender ends the thread that draws.
    drawing: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// Creates a bar that counts up to `total`. `unit` names what it counts, such as "sets".
    pub fn new(total: u64, unit: &'static str) -> Self {
        let done = Arc::new(AtomicU64::new(0));
        let bar = ProgressBar::with_draw_target(Some(total), ProgressDrawTarget::hidden());
        let drawing = std::io::stderr().is_terminal().then(|| {
            let template = "{wide_bar} {human_pos}/{human_len} {msg}, {elapsed}";
            bar.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
            bar.set_message(unit);
            let ((stop, stopped), bar, done) = (channel(), bar.clone(), Arc::clone(&done));
            let draw = move || {
                let mut wait = FIRST_DRAW_DELAY;
                while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    if std::mem::replace(&mut wait, REDRAW_INTERVAL) == FIRST_DRAW_DELAY {
                        bar.set_draw_target(ProgressDrawTarget::stderr());
                    }
                    bar.set_position(done.load(Ordering::Relaxed));
                    bar.tick();
                }
            };
            (stop, std::thread::spawn(draw))
        });
        Self { done, bar, drawing }
    }

    /// Runs `work` with a budget of `jobs`, and shows a bar that is full at `expected` jobs.
    pub fn of_jobs<T>(jobs: u64, expected: u64, work: impl FnOnce(&Budget) -> T) -> T {
        let progress = Self::new(expected, "jobs");
        work(&Budget::jobs(jobs).with_progress(Arc::clone(&progress.done)))
    }

    pub fn plan(&self, more: u64) {
        self.bar.inc_length(more);
    }

    pub fn add(&self, more: u64) {
        self.done.fetch_add(more, Ordering::Relaxed);
    }

    /// Hides the bar while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.drawing.take() {
            drop(stop);
            thread.join().ok();
            self.bar.finish_and_clear();
        }
    }
}

/// Runs `answer` for the `sets` on all cores, prints the results in order, and returns the worst
/// status. Several sets share one progress bar.
pub fn answer_each<T: Sync>(
    sets: &[T],
    out: &mut Output,
    answer: impl Fn(&T) -> (Status, String) + Sync,
) -> Status {
    let progress = (sets.len() > 1).then(|| Progress::new(sets.len() as u64, "sets"));
    let mut status = Status::Pass;
    let mut left = sets.len();
    let work = |number: u64| answer(&sets[number as usize]);
    in_order(sets.len() as u64, work, |(result, text)| {
        status = status.max(result);
        left -= 1;
        let Some(progress) = &progress else { return out.print(&text) };
        progress.add(1);
        progress.suspend(|| out.print(&text))
    });
    // If stdout was closed early, the remaining sets were never checked and must not count as
    // passed.
    if left > 0 { status.max(Status::Undecided) } else { status }
}
