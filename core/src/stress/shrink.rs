//! Makes a witness small: few changes first, then an early violation, then slight changes.
//!
//! A change can alter the whole schedule after it, so any violation will do, of any task.

use std::cmp::Reverse;

use super::Witness;
use super::run::run;
use super::search::{Found, Leeway, Search};
use crate::model::{Change, Ticks, Time};

/// The jobs that shrinking may simulate for the first witness.
const SHRINK_JOBS: u64 = 20_000_000;

/// How often the search is repeated on shorter runs, and the jobs that each repeat may take to find
/// a witness. It has ten times as many to shrink it.
const REPEATS: u64 = 16;
const REPEAT_JOBS: u64 = 30_000;

/// The smallest witness that shrinking `found`, and a few others that end no later, leads to.
pub fn smallest(search: Search, found: Found) -> Found {
    let mut best = Shrinker::new(search, found, SHRINK_JOBS).shrink();
    for repeat in 1..=REPEATS {
        // The numbers are far from those of the search's own attempts.
        if let Some(other) = search.attempt(u64::MAX - repeat, REPEAT_JOBS, best.jobs + 1) {
            let other = Shrinker::new(search, other, 10 * REPEAT_JOBS).shrink();
            best = std::cmp::min_by_key(best, other, |it| size(search, it));
        }
    }
    best
}

/// The number of changes, the time of the violation, the work saved and the delays, and the changed
/// jobs' numbers. Last comes the task, so that between tasks that are alike the seed does not choose.
fn size(search: Search, found: &Found) -> (usize, Time, Time, u64, Reverse<usize>) {
    let Witness { changes, time, task, .. } = &found.witness;
    let amount = |it: &Change| Time::from(work_saved(search, it)) + Time::from(it.delay);
    let jobs = changes.iter().map(|change| change.job).sum();
    (changes.len(), *time, changes.iter().map(amount).sum(), jobs, Reverse(*task))
}

fn work_saved(search: Search, change: &Change) -> Ticks {
    change.work.map_or(0, |work| search.set.tasks()[change.task].wcet - work)
}

struct Shrinker<'a> {
    search: Search<'a>,
    best: Found,
    /// A violation with fewer changes may come somewhat later.
    longest_run: u64,
    jobs_left: u64,
}

impl<'a> Shrinker<'a> {
    fn new(search: Search<'a>, best: Found, jobs_left: u64) -> Self {
        Self { search, longest_run: 2 * best.jobs, best, jobs_left }
    }

    fn shrink(mut self) -> Found {
        loop {
            let before = size(self.search, &self.best);
            self.drop_changes();
            for index in 0..self.best.witness.changes.len() {
                self.join_delay(index);
                self.move_earlier(index);
                self.soften(index);
            }
            if size(self.search, &self.best) == before {
                return self.best;
            }
        }
    }

    /// Drops stretches of the changes, from all of them down to single ones.
    fn drop_changes(&mut self) {
        let mut length = self.best.witness.changes.len();
        while length > 0 {
            let mut start = 0;
            while start < self.best.witness.changes.len() {
                let end = self.best.witness.changes.len().min(start + length);
                if !self.try_edit(start, |changes| drop(changes.drain(start..end))) {
                    start = end;
                }
            }
            length /= 2;
        }
    }

    /// Adds a delay to the task's change before it, which leaves the later releases where they are.
    fn join_delay(&mut self, index: usize) {
        let changes = &self.best.witness.changes;
        let Some(&Change { task, delay: delay @ 1.., .. }) = changes.get(index) else { return };
        let Some(earlier) = changes[..index].iter().rposition(|it| it.task == task) else { return };
        let longest =
            Leeway::new(&self.search.set.tasks()[task], self.search.options).longest_delay;
        self.try_edit(index, |changes| {
            changes[earlier].delay = longest.min(changes[earlier].delay + delay);
            changes[index].delay = 0;
        });
    }

    /// Tries the change on earlier jobs of its task.
    fn move_earlier(&mut self, index: usize) {
        let Some(&Change { job, .. }) = self.best.witness.changes.get(index) else { return };
        let mut earlier =
            (0..job.min(4)).chain((job > 4).then(|| [job / 2, job - 1]).into_iter().flatten());
        earlier.any(|earlier| self.try_edit(index, |changes| changes[index].job = earlier));
    }

    /// Takes as much off the delay, and off the work saved, as keeps a violation.
    fn soften(&mut self, index: usize) {
        let Some(&change) = self.best.witness.changes.get(index) else { return };
        let halves = |most: Ticks| (0..Ticks::BITS).map(move |it| most >> it).filter(|&it| it > 0);
        for less in halves(change.delay) {
            self.try_edit(index, |changes| {
                changes[index].delay = changes[index].delay.saturating_sub(less);
            });
        }
        let tasks = self.search.set.tasks();
        for more in halves(work_saved(self.search, &change)) {
            self.try_edit(index, |changes| {
                let Change { task, work, .. } = &mut changes[index];
                *work = work.map(|work| work + more).filter(|&work| work < tasks[*task].wcet);
            });
        }
    }

    /// Keeps the edited changes if they give a smaller witness. `edit` is called only if there still
    /// is a change at `index`.
    fn try_edit(&mut self, index: usize, edit: impl FnOnce(&mut Vec<Change>)) -> bool {
        if self.jobs_left == 0 || index >= self.best.witness.changes.len() {
            return false;
        }
        let mut changes = self.best.witness.changes.clone();
        edit(&mut changes);
        changes.sort_by_key(|change| Reverse(change.job));
        let Search { set, floors, .. } = self.search;
        let mut to_come = vec![Vec::new(); floors.len()];
        for change in changes {
            to_come[change.task].push(change);
        }
        let end = run(set, floors, self.longest_run, |task, job| {
            let due = std::iter::from_fn(|| to_come[task].pop_if(|change| change.job == job));
            due.last().unwrap_or(Change::none(task, job))
        });
        self.jobs_left = self.jobs_left.saturating_sub(end.jobs);
        let found = end.witness.map(|witness| Found { witness, jobs: end.jobs });
        let smaller = found.filter(|it| size(self.search, it) < size(self.search, &self.best));
        smaller.map(|smaller| self.best = smaller).is_some()
    }
}
