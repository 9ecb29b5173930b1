//! Makes a witness small. It prefers fewer changes, then an earlier violation, then slighter changes.
//!
//! A change can alter the whole schedule after it, so a violation of any task is accepted. The result
//! need not be the smallest, and a violation that takes millions of jobs may keep many changes.

use std::cmp::Reverse;

use super::bounds::VariedRuns;
use super::random::{FailingRun, RandomSearch};
use super::run::replay;
use super::witness::Witness;
use crate::model::{Change, Ticks, Time};

/// Shrinking the first witness may simulate this many jobs.
const SHRINK_JOBS: u64 = 20_000_000;

/// The random search is then repeated this often on runs that are no longer than the witness. Each
/// repeat may take so many jobs to find another witness, and ten times as many to shrink it.
const REPEATS: u64 = 16;
const REPEAT_JOBS: u64 = 30_000;

/// Shrinks `witness` and a few other violated runs that end no later, and gives the smallest
/// result.
pub fn smallest(runs: &VariedRuns, witness: Witness) -> Witness {
    let search = RandomSearch { runs, floors: &vec![1; runs.bounds().len()] };
    // The replay puts the changes in order, and drops those that come after the violation.
    let jobs = runs.set().jobs_before(witness.time + 1).saturating_add(1);
    let replayed = replay(runs.set(), search.floors, jobs, witness.changes.clone());
    let first = FailingRun { witness: replayed.witness.unwrap_or(witness), jobs: replayed.jobs };

    let mut best = Shrinker::new(search, first, SHRINK_JOBS).shrink();
    for repeat in 1..=REPEATS {
        // These numbers are far from those of the random search's own attempts.
        if let Ok(other) = search.attempt(u64::MAX - repeat, REPEAT_JOBS, best.jobs + 1) {
            let other = Shrinker::new(search, other, 10 * REPEAT_JOBS).shrink();
            best = std::cmp::min_by_key(best, other, |it| size(search, it));
        }
    }
    best.witness
}

/// Witnesses are compared by the number of changes, the time of the violation, the sum of the work
/// saved and the delays, and the changed jobs' numbers. The task comes last, so that the seed does not
/// choose between tasks that are alike.
fn size(search: RandomSearch, failing: &FailingRun) -> (usize, Time, Time, u64, Reverse<usize>) {
    let Witness { changes, time, task, .. } = &failing.witness;
    let amount = |it: &Change| Time::from(work_saved(search, it)) + Time::from(it.delay);
    let jobs = changes.iter().map(|change| change.job).sum();
    (changes.len(), *time, changes.iter().map(amount).sum(), jobs, Reverse(*task))
}

fn work_saved(search: RandomSearch, change: &Change) -> Ticks {
    change.work.map_or(0, |work| search.runs.set().tasks()[change.task].wcet - work)
}

struct Shrinker<'a> {
    search: RandomSearch<'a>,
    best: FailingRun,
    /// A run may have twice the jobs of the first witness, since fewer changes may fail later.
    longest_run: u64,
    jobs_left: u64,
}

impl<'a> Shrinker<'a> {
    fn new(search: RandomSearch<'a>, best: FailingRun, jobs_left: u64) -> Self {
        Self { search, longest_run: 2 * best.jobs, best, jobs_left }
    }

    fn shrink(mut self) -> FailingRun {
        loop {
            let before = size(self.search, &self.best);
            self.drop_changes();
            for index in 0..self.best.witness.changes.len() {
                self.join_delay(index);
                self.move_earlier(index);
                self.reduce_change(index);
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
        let longest = self.search.runs.bounds()[task].longest_delay;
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

    /// Reduces the delay and the work saved as far as the run stays violated.
    fn reduce_change(&mut self, index: usize) {
        let Some(&change) = self.best.witness.changes.get(index) else { return };
        let halves = |most: Ticks| (0..Ticks::BITS).map(move |it| most >> it).filter(|&it| it > 0);
        for less in halves(change.delay) {
            self.try_edit(index, |changes| {
                changes[index].delay = changes[index].delay.saturating_sub(less);
            });
        }
        let tasks = self.search.runs.set().tasks();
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
        let result = replay(self.search.runs.set(), self.search.floors, self.longest_run, changes);
        self.jobs_left = self.jobs_left.saturating_sub(result.jobs);
        let failing = result.witness.map(|witness| FailingRun { witness, jobs: result.jobs });
        let smaller = failing.filter(|it| size(self.search, it) < size(self.search, &self.best));
        smaller.map(|smaller| self.best = smaller).is_some()
    }
}
