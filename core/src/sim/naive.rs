//! The paper's straightforward test: simulate the whole feasibility interval.
//!
//! It keeps no table of states and takes no shortcut, because its job is to be obviously right.
//!
//! No time can overflow. Every release is charged to the budget, so the clock stays within an
//! offset and 2⁶⁴ periods, each of which is under 2⁶³ ticks.

use std::collections::{BTreeMap, VecDeque};

use super::simulator::{Budget, Simulator};
use crate::model::{
    Change, LateJobs, Outcome, Release, Rules, Sequence, Slice, Task, TaskSet, TieBreak, Time,
    Trace, Verdict, Window,
};

/// This stands for a time that does not fit in a [`Time`]. Every budget ends before it.
const NEVER: Time = Time::MAX;

/// How many jobs pass between two progress reports.
const REPORT_EVERY: u64 = 1 << 12;

/// The simulator that runs all L + B·W hyperperiods of the feasibility interval, stopping early
/// only at a violation, and then measures the period and the transient with further runs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Naive;

impl Simulator for Naive {
    fn name(&self) -> String {
        "naive".into()
    }

    fn verdict(&self, set: &TaskSet, budget: &Budget) -> Verdict {
        let mut meter = Meter { budget, spent: 0 };
        let mut run = Run::new(set, &[]);
        let verdict = match decide(set, &mut run, &mut meter) {
            Ok(verdict) | Err(Stop::Violated(verdict)) => verdict,
            Err(Stop::BudgetSpent) => Verdict::Undecided { clean_until: run.now },
        };
        budget.report(meter.spent);
        verdict
    }

    fn trace(&self, set: &TaskSet, window: Window, budget: &Budget) -> Option<Trace> {
        // A count that has saturated is beyond even the largest budget.
        let jobs = set.jobs_before(window.until);
        if jobs > budget.max_jobs() || jobs == u64::MAX {
            return None;
        }
        let mut trace = record(Run::new(set, &[]), window, budget)?;
        if let Some(first) = trace.slices.first_mut() {
            first.start = first.start.max(window.from);
        }
        Some(trace)
    }

    fn jobs_needed(&self, set: &TaskSet, verdict: &Verdict) -> u64 {
        let to_horizon = set.jobs_before(verdict.horizon());
        match verdict {
            // After the feasibility interval, one period is run to measure it and one to give a run
            // its head start. Then each of the two runs goes through the transient.
            Verdict::Schedulable { .. } => {
                set.jobs_before(interval_end(set)).saturating_add(to_horizon.saturating_mul(2))
            }
            Verdict::Violated { .. } | Verdict::Undecided { .. } => to_horizon,
        }
    }

    fn default_jobs(&self, set: &TaskSet) -> u64 {
        // A job makes at most two events, and an event costs a few scans over the tasks.
        3_000_000_000 / (set.tasks().len() as u64 + 3)
    }
}

impl Naive {
    /// The first violation of the run with these `changes`, if it comes by `until`.
    pub(crate) fn varied_violation(
        set: &TaskSet,
        changes: &[Change],
        until: Time,
    ) -> Option<Verdict> {
        let mut meter = Meter { budget: &Budget::jobs(u64::MAX), spent: 0 };
        match Run::new(set, changes).check_for(until, &mut meter) {
            Err(Stop::Violated(verdict)) => Some(verdict),
            Ok(()) | Err(Stop::BudgetSpent) => None,
        }
    }

    /// The trace of the run with these `changes`. Its first slice may start before the window.
    pub(crate) fn varied_trace(set: &TaskSet, changes: &[Change], window: Window) -> Trace {
        record(Run::new(set, changes), window, &Budget::jobs(u64::MAX)).unwrap_or_default()
    }
}

/// Records what `run` does in `window`. A slice that starts before the window is kept whole.
fn record(mut run: Run, window: Window, budget: &Budget) -> Option<Trace> {
    let mut meter = Meter { budget, spent: 0 };
    let mut recorder = Recorder { window, trace: Trace::default(), last_job: None };
    while run.now < window.until {
        run.step(window.until, &mut meter, &mut recorder).ok()?;
    }
    // The window includes its last instant, whose releases are not charged to the budget.
    run.release(&mut recorder);
    budget.report(meter.spent);
    recorder.trace.slices.retain(|slice| slice.end > window.from);
    Some(recorder.trace)
}

/// The end of the feasibility interval, which is (L + B·W)·P, or [`NEVER`] if that does not fit.
fn interval_end(set: &TaskSet) -> Time {
    let Some(hyperperiod) = set.hyperperiod_time() else { return NEVER };
    Time::try_from(set.feasibility_hyperperiods() * hyperperiod).unwrap_or(NEVER)
}

/// Runs the exact test. `run` starts at time 0 and is left at the furthest instant that was
/// checked.
fn decide(set: &TaskSet, run: &mut Run, meter: &mut Meter) -> Result<Verdict, Stop> {
    let hyperperiod = set.hyperperiod_time().unwrap_or(NEVER);
    run.check_for(interval_end(set), meter)?;

    // Some state has come twice by now, so this one lies on the cycle.
    let on_cycle = run.clone();
    run.check_for(hyperperiod, meter)?;
    while !run.same_state(&on_cycle) {
        run.check_for(hyperperiod, meter)?;
    }
    let period = run.now - on_cycle.now;

    // A state in which a task waits P or more for its first release never comes again. Going through
    // those one by one could take for ever, since a hyperperiod without a job costs no budget.
    let last_offset = set.tasks().iter().map(|task| Time::from(task.offset)).max().unwrap_or(0);
    let earliest = last_offset - last_offset % hyperperiod;

    // Two runs one period apart first agree when the one behind enters the cycle.
    let mut behind = Run::new(set, &[]);
    let mut ahead = Run::new(set, &[]);
    behind.check_for(earliest, meter)?;
    ahead.check_for(earliest + period, meter)?;
    while !behind.same_state(&ahead) {
        behind.check_for(hyperperiod, meter)?;
        ahead.check_for(hyperperiod, meter)?;
    }
    Ok(Verdict::Schedulable { transient: behind.now, period })
}

/// Why a run ended before the time it was asked to reach.
enum Stop {
    Violated(Verdict),
    BudgetSpent,
}

/// Counts the jobs of all runs against one budget.
struct Meter<'a> {
    budget: &'a Budget,
    spent: u64,
}

impl Meter<'_> {
    fn pay(&mut self, jobs: u64) -> Result<(), Stop> {
        if jobs > self.budget.max_jobs() - self.spent {
            return Err(Stop::BudgetSpent);
        }
        if self.spent % REPORT_EVERY + jobs >= REPORT_EVERY {
            self.budget.report(self.spent);
        }
        self.spent += jobs;
        Ok(())
    }
}

/// A k-sequence, as the numbers of the jobs among the last k that met their deadline.
///
/// The initial sequence is jobs 0 to k − 1. Counting to 2⁶⁴ from there would take centuries.
#[derive(Clone)]
struct History {
    m: usize,
    k: u64,
    /// The number of the oldest job in the window.
    oldest: u64,
    /// These numbers are in ascending order.
    met: VecDeque<u64>,
}

impl History {
    fn new(task: &Task) -> Self {
        let mut met = VecDeque::with_capacity(task.k);
        met.extend((0..).zip(task.initial.bits()).filter_map(|(job, &bit)| bit.then_some(job)));
        Self { m: task.m, k: task.k as u64, oldest: 0, met }
    }

    fn append(&mut self, met: bool) {
        if self.met.front() == Some(&self.oldest) {
            self.met.pop_front();
        }
        if met {
            self.met.push_back(self.oldest + self.k);
        }
        self.oldest += 1;
    }

    fn is_error(&self) -> bool {
        self.met.len() < self.m
    }

    /// How many misses push the m-th newest met deadline out of the window.
    fn distance(&self) -> usize {
        if self.is_error() {
            return 0;
        }
        (self.met[self.met.len() - self.m] - self.oldest) as usize + 1
    }

    /// Where the ones stand in the k-sequence.
    fn positions(&self) -> impl Iterator<Item = u64> {
        self.met.iter().map(|job| job - self.oldest)
    }

    fn sequence(&self) -> Sequence {
        let mut ones = self.positions().peekable();
        (0..self.k).map(|position| ones.next_if_eq(&position).is_some()).collect()
    }
}

/// A job that has been released and still has work to do.
#[derive(Clone, Copy)]
struct Job {
    release: Time,
    deadline: Time,
    work_left: Time,
    /// The part of its wcet that it will not need, which the scheduler does not know.
    work_saved: Time,
    distance: usize,
    tie_key: Time,
}

/// A task in the course of a run.
#[derive(Clone)]
struct LiveTask<'a> {
    task: &'a Task,
    history: History,
    next_release: Time,
    /// The number of the job that is released at `next_release`.
    next_job: u64,
    /// The task's changes, by job number. Only a varied run has any.
    changes: BTreeMap<u64, Change>,
    /// The job that has no outcome yet. There is never a second one, since D ≤ T.
    job: Option<Job>,
}

impl LiveTask<'_> {
    fn delay_of_next_job(&self) -> Time {
        self.changes.get(&self.next_job).map_or(0, |change| change.delay.into())
    }
}

/// What the processor does.
#[derive(Clone, Copy)]
enum Processor {
    Idle,
    /// It runs the job of this task.
    Running(usize),
    /// It finishes a job of this task that has already missed its deadline.
    Overrunning(usize, Job),
}

/// One pass over the schedule. Between steps, the outcomes of `now` are recorded and its jobs are
/// not yet released, which is the point at which the model takes the state.
#[derive(Clone)]
struct Run<'a> {
    rules: Rules,
    tasks: Vec<LiveTask<'a>>,
    now: Time,
    processor: Processor,
}

impl<'a> Run<'a> {
    fn new(set: &'a TaskSet, changes: &[Change]) -> Self {
        let start = |task: &'a Task| LiveTask {
            task,
            history: History::new(task),
            next_release: Time::from(task.offset),
            next_job: 0,
            changes: BTreeMap::new(),
            job: None,
        };
        let mut tasks: Vec<_> = set.tasks().iter().map(start).collect();
        for change in changes {
            tasks[change.task].changes.insert(change.job, *change);
        }
        for live in &mut tasks {
            live.next_release += live.delay_of_next_job();
        }
        Self { rules: set.rules(), tasks, now: 0, processor: Processor::Idle }
    }

    /// Whether the states are equal. Both runs must stand at a multiple of P.
    fn same_state(&self, other: &Self) -> bool {
        let same_task = |(ours, theirs): (&LiveTask, &LiveTask)| {
            ours.history.positions().eq(theirs.history.positions())
                && ours.next_release - self.now == theirs.next_release - other.now
                && ours.job.map(|job| job.work_left) == theirs.job.map(|job| job.work_left)
        };
        self.overrun() == other.overrun() && self.tasks.iter().zip(&other.tasks).all(same_task)
    }

    /// The task and the work left of the overrunning job.
    fn overrun(&self) -> Option<(usize, Time)> {
        match self.processor {
            Processor::Overrunning(task, job) => Some((task, job.work_left)),
            Processor::Idle | Processor::Running(_) => None,
        }
    }

    /// Runs on for `duration`, unless a violation or the end of the budget comes first.
    fn check_for(&mut self, duration: Time, meter: &mut Meter) -> Result<(), Stop> {
        let end = self.now.saturating_add(duration);
        while self.now < end {
            if let Some(task) = self.step(end, meter, &mut Unobserved)? {
                let sequence = self.tasks[task].history.sequence();
                return Err(Stop::Violated(Verdict::Violated { time: self.now, task, sequence }));
            }
        }
        Ok(())
    }

    /// Moves to the next event, or to `limit` if that is sooner, and returns the first task that is
    /// violated there.
    fn step(
        &mut self,
        limit: Time,
        meter: &mut Meter,
        observer: &mut impl Observer,
    ) -> Result<Option<usize>, Stop> {
        let due = self.tasks.iter().filter(|live| live.next_release == self.now).count();
        meter.pay(due as u64)?;
        self.release(observer);
        if matches!(self.processor, Processor::Idle) || self.rules.preemptive {
            self.processor = self.most_urgent().map_or(Processor::Idle, Processor::Running);
        }
        self.execute_until(self.next_event().min(limit), observer);
        Ok(self.record_outcomes(observer))
    }

    fn release(&mut self, observer: &mut impl Observer) {
        let now = self.now;
        for (index, live) in self.tasks.iter_mut().enumerate() {
            if live.next_release != now {
                continue;
            }
            let period = Time::from(live.task.period);
            let deadline = now + Time::from(live.task.deadline);
            let tie_key = match self.rules.tie_break {
                TieBreak::Edf => deadline,
                TieBreak::Rm => period,
                TieBreak::Fifo => now,
                TieBreak::Index => 0,
            };
            let distance = live.history.distance();
            let work = live.changes.get(&live.next_job).and_then(|change| change.work);
            let work_left = Time::from(work.unwrap_or(live.task.wcet));
            let work_saved = Time::from(live.task.wcet) - work_left;
            live.job =
                Some(Job { release: now, deadline, work_left, work_saved, distance, tie_key });
            live.next_job += 1;
            live.next_release = now + period + live.delay_of_next_job();
            observer.released(now, index, &live.history);
        }
    }

    /// The task of the allowed job with the least (distance, tie key, index).
    fn most_urgent(&self) -> Option<usize> {
        let priorities = self.tasks.iter().enumerate().filter_map(|(index, live)| {
            let job = live.job.as_ref()?;
            let allowed = match self.rules.late_jobs {
                LateJobs::Skip => self.now + job.work_left + job.work_saved <= job.deadline,
                LateJobs::Abort => true,
            };
            allowed.then_some((job.distance, job.tie_key, index))
        });
        priorities.min().map(|(_, _, index)| index)
    }

    /// The next release, deadline or completion. In between, a waiting job can only cease to be
    /// allowed, which does not change the choice.
    fn next_event(&self) -> Time {
        let running = match &self.processor {
            Processor::Idle => None,
            Processor::Running(task) => self.tasks[*task].job.as_ref(),
            Processor::Overrunning(_, job) => Some(job),
        };
        let completion = running.map_or(NEVER, |job| self.now + job.work_left);
        // A job's deadline is never after its task's next release.
        let next_of = |live: &LiveTask| live.job.map_or(live.next_release, |job| job.deadline);
        self.tasks.iter().map(next_of).fold(completion, Time::min)
    }

    fn execute_until(&mut self, end: Time, observer: &mut impl Observer) {
        let running = match &mut self.processor {
            Processor::Idle => None,
            Processor::Running(task) => self.tasks[*task].job.as_mut().map(|job| (*task, job)),
            Processor::Overrunning(task, job) => Some((*task, job)),
        };
        if let Some((task, job)) = running {
            job.work_left -= end - self.now;
            observer.ran(Slice { start: self.now, end, task }, job.release);
        }
        self.now = end;
    }

    /// Removes the jobs that finish or miss now, and returns the first task that this violates.
    fn record_outcomes(&mut self, observer: &mut impl Observer) -> Option<usize> {
        if matches!(self.processor, Processor::Overrunning(_, job) if job.work_left == 0) {
            self.processor = Processor::Idle;
        }
        let mut violated = None;
        for (task, live) in self.tasks.iter_mut().enumerate() {
            let Some(job) = &live.job else { continue };
            let met = job.work_left == 0;
            if !met && job.deadline > self.now {
                continue;
            }
            if matches!(self.processor, Processor::Running(running) if running == task) {
                self.processor = if self.rules.overrun && !met {
                    Processor::Overrunning(task, *job)
                } else {
                    Processor::Idle
                };
            }
            live.job = None;
            live.history.append(met);
            let violation = live.history.is_error();
            if violation && violated.is_none() {
                violated = Some(task);
            }
            observer.ended(Outcome { time: self.now, task, met, violation });
        }
        violated
    }
}

/// An observer is told what happens in a run, so that verdicts and traces come from the same code.
trait Observer {
    fn released(&mut self, _time: Time, _task: usize, _history: &History) {}
    fn ran(&mut self, _slice: Slice, _job_released: Time) {}
    fn ended(&mut self, _outcome: Outcome) {}
}

struct Unobserved;

impl Observer for Unobserved {}

/// Keeps the events that fall in the window. The run must stop at the window's end.
struct Recorder {
    window: Window,
    trace: Trace,
    /// The task and the release of the job in the last slice.
    last_job: Option<(usize, Time)>,
}

impl Observer for Recorder {
    fn released(&mut self, time: Time, task: usize, history: &History) {
        if self.window.contains(time) {
            let release = Release::new(time, task, history.distance(), history.sequence());
            self.trace.releases.push(release);
        }
    }

    fn ran(&mut self, slice: Slice, job_released: Time) {
        let job = Some((slice.task, job_released));
        match self.trace.slices.last_mut() {
            Some(last) if self.last_job == job && last.end == slice.start => last.end = slice.end,
            Some(last) if last.end <= self.window.from => *last = slice,
            _ => self.trace.slices.push(slice),
        }
        self.last_job = job;
    }

    fn ended(&mut self, outcome: Outcome) {
        if self.window.contains(outcome.time) {
            self.trace.outcomes.push(outcome);
        }
    }
}

#[cfg(test)]
mod tests;
