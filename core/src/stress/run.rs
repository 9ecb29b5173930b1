//! The scheduler of the random search, which asks for each job's change only when the job is due.
//!
//! It is made of the fast simulator's parts, and not of a [`Schedule`](crate::schedule::Schedule).
//! That one looks at every task at every event, and the search finds only as much as it can simulate.

use std::cmp::Reverse;

use super::witness::Witness;
use crate::model::{
    Change, LateJobs, Rules, Task, TaskSet, Ticks, TieBreak, Time, longest_k, short_span,
};
use crate::sim::{History, MAX_WORDS, Tournament};

/// This many bits of a ready job's key lie below its distance. A run would need 2⁴⁴ jobs of the
/// longest period and delay to reach a time that does not fit in them.
const TIE_BITS: u32 = 108;

/// How far a job was from taking its task below its floor. The random search tries to make the
/// least margin of a run small.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Margin {
    /// The job's distance minus the floor.
    misses: usize,
    /// This is 0 if the job missed. Otherwise it is 1 more than the ticks that the job would have
    /// had to spare if it had taken its whole wcet.
    slack: Ticks,
}

impl Margin {
    pub const WIDEST: Self = Self { misses: usize::MAX, slack: 0 };
}

pub struct RunResult {
    /// The first outcome that left a distance below its floor, and the changes up to it.
    pub witness: Option<Witness>,
    pub least_margin: Margin,
    /// How many jobs were due.
    pub jobs: u64,
    /// The instant at which the run ended.
    pub reached: Time,
}

/// Runs `set` from its start until a distance is below its floor, or `jobs` jobs have been due.
/// `vary` is given each job's task and number when the job is due, and says how it changes.
pub fn run(
    set: &TaskSet,
    floors: &[usize],
    jobs: u64,
    vary: impl FnMut(usize, u64) -> Change,
) -> RunResult {
    match longest_k(set.tasks()) {
        ..=64 => Run::<1>::new(set, floors).run_for(jobs, vary),
        _ => Run::<MAX_WORDS>::new(set, floors).run_for(jobs, vary),
    }
}

struct Run<'a, const WORDS: usize> {
    rules: Rules,
    tasks: Vec<TaskState<'a, WORDS>>,
    /// When each task next needs attention: a deadline, a job that is due, or a delayed release.
    timers: Tournament,
    /// The pending jobs, by distance and tie key. A job that is too late to run is removed when it
    /// comes first, and a job that has missed is removed when its task's timer is set again.
    ready: Tournament,
    /// The task whose pending job holds the processor.
    running: Option<usize>,
    /// A job that has missed its deadline holds the processor until this instant.
    overrun_end: Time,
    now: Time,
    jobs: u64,
    changes: Vec<Change>,
    least_margin: Margin,
    /// The lowest task that an outcome has left below its floor.
    below_floor: Option<usize>,
}

struct TaskState<'a, const WORDS: usize> {
    spec: &'a Task,
    floor: usize,
    history: History<WORDS>,
    /// The number of the next job, and when it is due.
    next_job: u64,
    next_due: Time,
    /// Whether the newest job is due and still waits for its release.
    is_delayed: bool,
    /// The newest job's deadline, its work left, and the part of its wcet that it will not need.
    deadline: Time,
    work_left: Ticks,
    unneeded_work: Ticks,
}

impl<'a, const WORDS: usize> Run<'a, WORDS> {
    fn new(set: &'a TaskSet, floors: &[usize]) -> Self {
        let mut timers = Tournament::new(floors.len());
        let start = |(index, task): (usize, &'a Task)| {
            timers.set(index, task.offset.into());
            TaskState {
                spec: task,
                floor: floors[index],
                history: History::initial(task),
                next_job: 0,
                next_due: task.offset.into(),
                is_delayed: false,
                deadline: 0,
                work_left: 0,
                unneeded_work: 0,
            }
        };
        Self {
            rules: set.rules(),
            tasks: set.tasks().iter().enumerate().map(start).collect(),
            timers,
            ready: Tournament::new(floors.len()),
            running: None,
            overrun_end: 0,
            now: 0,
            jobs: 0,
            changes: Vec::new(),
            least_margin: Margin::WIDEST,
            below_floor: None,
        }
    }

    fn run_for(mut self, jobs: u64, mut vary: impl FnMut(usize, u64) -> Change) -> RunResult {
        while self.jobs < jobs && self.below_floor.is_none() {
            let (next_timer, _) = self.timers.first().expect("every task always has a timer");
            self.run_until(next_timer);
            while let Some((_, task)) = self.timers.first().filter(|&(due, _)| due == self.now) {
                self.handle_timer(task, &mut vary);
            }
        }
        let witness = self.below_floor.map(|task| {
            let sequence = self.tasks[task].history.sequence(self.tasks[task].spec.k);
            Witness { changes: self.changes, time: self.now, task, sequence }
        });
        RunResult { witness, least_margin: self.least_margin, jobs: self.jobs, reached: self.now }
    }

    /// Gives the processor to one job, or to none, until `limit` at most.
    #[inline(always)]
    fn run_until(&mut self, limit: Time) {
        if self.overrun_end > self.now {
            self.now = limit.min(self.overrun_end);
            return;
        }
        if self.running.is_none() || self.rules.preemptive {
            self.running = self.most_urgent();
        }
        let start = std::mem::replace(&mut self.now, limit);
        let Some(task) = self.running else { return };
        let state = &mut self.tasks[task];
        self.now = limit.min(start + Time::from(state.work_left));
        state.work_left -= short_span(self.now - start);
        if state.work_left == 0 {
            self.running = None;
            self.ready.remove(task);
            self.record_outcome(task, true);
        }
    }

    #[inline(always)]
    fn most_urgent(&mut self) -> Option<usize> {
        loop {
            let (_, task) = self.ready.first()?;
            let TaskState { deadline, work_left, unneeded_work, .. } = self.tasks[task];
            let planned_end = self.now + Time::from(work_left + unneeded_work);
            if planned_end <= deadline || self.rules.late_jobs == LateJobs::Abort {
                return Some(task);
            }
            self.ready.remove(task);
        }
    }

    #[inline(always)]
    fn record_outcome(&mut self, task: usize, met: bool) {
        let state = &mut self.tasks[task];
        let misses = (state.history.distance as usize).saturating_sub(state.floor);
        let spare = || short_span(state.deadline - self.now).saturating_sub(state.unneeded_work);
        let margin = Margin { misses, slack: if met { spare() + 1 } else { 0 } };
        if margin < self.least_margin {
            self.least_margin = margin;
        }
        state.history.record(met, state.spec.into());
        state.work_left = 0;
        if (state.history.distance as usize) < state.floor {
            self.below_floor = Some(self.below_floor.map_or(task, |other| other.min(task)));
        }
    }

    /// A deadline, a job that is due and its release can all fall on one instant, in that order.
    #[inline(always)]
    fn handle_timer(&mut self, task: usize, vary: &mut impl FnMut(usize, u64) -> Change) {
        let now = self.now;
        let TaskState { spec, work_left, is_delayed, .. } = self.tasks[task];
        if work_left > 0 {
            self.record_outcome(task, false);
            if self.running.take_if(|it| *it == task).is_some() && self.rules.overrun {
                self.overrun_end = now + Time::from(work_left);
            }
        }
        let state = &mut self.tasks[task];
        if !is_delayed {
            if state.next_due > now {
                self.ready.remove(task);
                return self.timers.set(task, state.next_due);
            }
            let change = vary(task, state.next_job);
            if !change.is_none() {
                self.changes.push(change);
            }
            self.jobs += 1;
            state.next_job += 1;
            state.next_due = now + Time::from(change.delay) + Time::from(spec.period);
            state.unneeded_work = change.work.map_or(0, |work| spec.wcet - work);
            if change.delay > 0 {
                state.is_delayed = true;
                self.ready.remove(task);
                return self.timers.set(task, now + Time::from(change.delay));
            }
        }
        state.is_delayed = false;
        state.work_left = spec.wcet - state.unneeded_work;
        state.deadline = now + Time::from(spec.deadline);
        let tie_key = match self.rules.tie_break {
            TieBreak::Edf => state.deadline,
            TieBreak::Rm => spec.period.into(),
            TieBreak::Fifo => now,
            TieBreak::Index => 0,
        };
        self.ready.set(task, (Time::from(state.history.distance) << TIE_BITS) + tie_key);
        self.timers.set(task, state.deadline);
    }
}

/// This is like [`run`], for the run with these `changes`. Of two changes to one job, only one
/// counts.
pub fn replay(set: &TaskSet, floors: &[usize], jobs: u64, mut changes: Vec<Change>) -> RunResult {
    changes.sort_by_key(|change| Reverse(change.job));
    let mut to_come = vec![Vec::new(); floors.len()];
    for change in changes {
        to_come[change.task].push(change);
    }
    run(set, floors, jobs, |task, job| {
        let due = std::iter::from_fn(|| to_come[task].pop_if(|change| change.job == job));
        due.last().unwrap_or(Change::none(task, job))
    })
}
