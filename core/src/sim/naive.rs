//! The paper's straightforward test: simulate the whole feasibility interval.
//!
//! It keeps no table of states and takes no shortcut, because its job is to be obviously right.
//!
//! No time overflows: the clock passes a release only by paying for it, so it stays within 2⁶⁴
//! periods of under 2⁶³ ticks each.

use std::collections::VecDeque;

use super::{Budget, Simulator};
use crate::model::{
    LateJobs, Outcome, Release, Rules, Sequence, Slice, Task, TaskSet, TieBreak, Time, Trace,
    Verdict, Window,
};

/// Stands for a time too large for the axis. Every budget ends before it.
const NEVER: Time = Time::MAX;

/// How many jobs pass between two progress reports.
const REPORT_EVERY: u64 = 1 << 12;

/// The simulator that runs all B + e hyperperiods of the feasibility interval, stopping early only
/// at a violation, and then measures the period and the transient with further runs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Naive;

impl Simulator for Naive {
    fn name(&self) -> String {
        "naive".into()
    }

    fn verdict(&self, set: &TaskSet, budget: &Budget) -> Verdict {
        let mut meter = Meter { budget, spent: 0 };
        let mut run = Run::new(set);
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
        let mut meter = Meter { budget, spent: 0 };
        let mut recorder = Recorder { window, trace: Trace::default() };
        let mut run = Run::new(set);
        while run.now < window.until {
            run.step(window.until, &mut meter, &mut recorder).ok()?;
        }
        // The window includes its last instant, whose releases are free.
        run.release(&mut recorder);
        budget.report(meter.spent);
        Some(recorder.trace)
    }

    fn jobs_needed(&self, set: &TaskSet, verdict: &Verdict) -> u64 {
        let to_horizon = set.jobs_before(verdict.horizon());
        match verdict {
            // After the interval come one period to measure it, one for the head start, and the
            // transient once for each of the two runs.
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

/// (B + e)·P, or [`NEVER`].
fn interval_end(set: &TaskSet) -> Time {
    let Some(hyperperiod) = set.hyperperiod_time() else { return NEVER };
    Time::try_from(set.feasibility_hyperperiods() * hyperperiod).unwrap_or(NEVER)
}

/// The exact test. `run` starts at time 0 and is left at the furthest instant that was checked.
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

    // Two runs one period apart first agree when the one behind enters the cycle.
    let (mut behind, mut ahead) = (Run::new(set), Run::new(set));
    ahead.check_for(period, meter)?;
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
    /// In ascending order.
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

/// A job that has been released and has no outcome yet.
#[derive(Clone, Copy)]
struct Job {
    deadline: Time,
    work_left: Time,
    distance: usize,
    tie_key: Time,
}

/// A task in the course of a run.
#[derive(Clone)]
struct LiveTask<'a> {
    task: &'a Task,
    history: History,
    next_release: Time,
    /// There is never a second one, since the deadline is at most the period.
    job: Option<Job>,
}

/// One pass over the schedule. Between steps, the outcomes of `now` are recorded and its jobs are
/// not yet released, which is the point at which the model takes the state.
#[derive(Clone)]
struct Run<'a> {
    rules: Rules,
    tasks: Vec<LiveTask<'a>>,
    now: Time,
    /// The task whose job holds the processor.
    running: Option<usize>,
}

impl<'a> Run<'a> {
    fn new(set: &'a TaskSet) -> Self {
        let start =
            |task| LiveTask { task, history: History::new(task), next_release: 0, job: None };
        let tasks = set.tasks().iter().map(start).collect();
        Self { rules: set.rules(), tasks, now: 0, running: None }
    }

    /// Whether the k-sequences are equal. Both runs must stand at a multiple of P.
    fn same_state(&self, other: &Self) -> bool {
        let mut pairs = self.tasks.iter().zip(&other.tasks);
        pairs.all(|(ours, theirs)| ours.history.positions().eq(theirs.history.positions()))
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
        if self.running.is_none() || self.rules.preemptive {
            self.running = self.most_urgent();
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
            live.job = Some(Job { deadline, work_left: live.task.wcet.into(), distance, tie_key });
            live.next_release = now + period;
            observer.released(now, index, &live.history);
        }
    }

    /// The task of the allowed job with the least (distance, tie key, index).
    fn most_urgent(&self) -> Option<usize> {
        let priorities = self.tasks.iter().enumerate().filter_map(|(index, live)| {
            let job = live.job.as_ref()?;
            let allowed = match self.rules.late_jobs {
                LateJobs::Skip => self.now + job.work_left <= job.deadline,
                LateJobs::Abort => true,
            };
            allowed.then_some((job.distance, job.tie_key, index))
        });
        priorities.min().map(|(_, _, index)| index)
    }

    /// The next release, deadline or completion. In between, a waiting job can only cease to be
    /// allowed, which does not change the choice.
    fn next_event(&self) -> Time {
        let running = self.running.and_then(|index| self.tasks[index].job.as_ref());
        let completion = running.map_or(NEVER, |job| self.now + job.work_left);
        // A job's deadline is never after its task's next release.
        let next_of = |live: &LiveTask| live.job.map_or(live.next_release, |job| job.deadline);
        self.tasks.iter().map(next_of).fold(completion, Time::min)
    }

    fn execute_until(&mut self, end: Time, observer: &mut impl Observer) {
        if let Some(task) = self.running {
            let live = &mut self.tasks[task];
            if let Some(job) = &mut live.job {
                job.work_left -= end - self.now;
                let released = live.next_release - Time::from(live.task.period);
                observer.ran(Slice { start: self.now, end, task }, released);
            }
        }
        self.now = end;
    }

    /// Removes the jobs that finish or miss now, and returns the first task that this violates.
    fn record_outcomes(&mut self, observer: &mut impl Observer) -> Option<usize> {
        let mut violated = None;
        for (task, live) in self.tasks.iter_mut().enumerate() {
            let Some(job) = &live.job else { continue };
            let met = job.work_left == 0;
            if !met && job.deadline > self.now {
                continue;
            }
            live.job = None;
            if self.running == Some(task) {
                self.running = None;
            }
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

/// Is told what happens in a run, so that verdicts and traces come from the same code.
trait Observer {
    fn released(&mut self, _time: Time, _task: usize, _history: &History) {}
    fn ran(&mut self, _slice: Slice, _job_released: Time) {}
    fn ended(&mut self, _outcome: Outcome) {}
}

struct Unobserved;

impl Observer for Unobserved {}

/// Keeps what falls in the window, of a run that stops at the window's end.
struct Recorder {
    window: Window,
    trace: Trace,
}

impl Observer for Recorder {
    fn released(&mut self, time: Time, task: usize, history: &History) {
        if self.window.contains(time) {
            let (distance, sequence) = (history.distance(), history.sequence());
            self.trace.releases.push(Release { time, task, distance, sequence });
        }
    }

    fn ran(&mut self, slice: Slice, job_released: Time) {
        let start = slice.start.max(self.window.from);
        if start >= slice.end {
            return;
        }
        match self.trace.slices.last_mut() {
            // What ran before this job's release was an earlier job of the task.
            Some(last) if last.task == slice.task && last.end == start && job_released < start => {
                last.end = slice.end;
            }
            _ => self.trace.slices.push(Slice { start, ..slice }),
        }
    }

    fn ended(&mut self, outcome: Outcome) {
        if self.window.contains(outcome.time) {
            self.trace.outcomes.push(outcome);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{bits, table_1};
    use crate::model::{MAX_K, MAX_TICKS};

    fn set_of(tasks: &[Task]) -> TaskSet {
        TaskSet::new(Rules::default(), tasks.to_vec()).unwrap()
    }

    fn verdict(set: &TaskSet, jobs: u64) -> Verdict {
        Naive.verdict(set, &Budget::jobs(jobs))
    }

    fn slices(set: &TaskSet, from: Time, until: Time) -> Vec<(Time, Time, usize)> {
        let trace = Naive.trace(set, Window { from, until }, &Budget::jobs(100)).unwrap();
        trace.slices.iter().map(|slice| (slice.start, slice.end, slice.task)).collect()
    }

    #[test]
    fn distance_counts_the_misses_to_an_error_state() {
        let examples =
            [("1111", 3), ("1011", 3), ("1101", 2), ("0110", 2), ("1001", 1), ("0010", 0)];
        for (text, distance) in examples {
            let history = History::new(&Task::new(1, 1, 2, 4).with_initial(bits(text)));
            assert_eq!((history.distance(), history.sequence()), (distance, bits(text)));
        }
    }

    #[test]
    fn jobs_needed_is_the_exact_budget() {
        let violated = Verdict::Violated { time: 16, task: 0, sequence: bits("0010") };
        for (start, expected, jobs) in [
            (["1111", "1111"], violated, 6),
            (["0101", "1111"], Verdict::Schedulable { transient: 0, period: 20 }, (55 + 2) * 7),
            (["0010", "1011"], Verdict::Schedulable { transient: 20, period: 20 }, (56 + 4) * 7),
        ] {
            let set = table_1(start);
            assert_eq!(Naive.jobs_needed(&set, &expected), jobs);
            assert_eq!(verdict(&set, jobs), expected);
            assert!(!verdict(&set, jobs - 1).is_decided());
        }
    }

    #[test]
    fn an_early_repeat_does_not_shorten_the_interval() {
        let set = table_1(["0101", "1111"]);
        assert_eq!(verdict(&set, 0), Verdict::Undecided { clean_until: 0 });
        assert_eq!(verdict(&set, 54 * 7), Verdict::Undecided { clean_until: 54 * 20 });
    }

    #[test]
    fn a_start_in_error_can_fail_after_the_papers_interval() {
        let in_error = Task::new(2, 1, 1, 1).with_deadline(1).with_initial(bits("0"));
        let rules = Rules::new(TieBreak::Rm, false, LateJobs::Skip);
        let set = set_of(&[Task::new(2, 1, 1, 1), in_error]).with_rules(rules);
        assert_eq!(verdict(&set, 100), Verdict::Violated { time: 3, task: 1, sequence: bits("0") });
    }

    #[test]
    fn an_interval_beyond_the_time_axis_is_searched_until_the_budget_ends() {
        let coprime = [0, 1, 2].map(|less| Task::new(MAX_TICKS - less, 1, 1, 1));
        for set in [set_of(&coprime), set_of(&[Task::new(MAX_TICKS, 1, 1, MAX_K)])] {
            assert!(verdict(&set, 100).horizon() > Time::from(u64::MAX));
            assert!(!verdict(&set, 100).is_decided());
            let schedulable = Verdict::Schedulable { transient: 0, period: 1 };
            assert_eq!(Naive.jobs_needed(&set, &schedulable), u64::MAX);
        }
    }

    #[test]
    fn a_trace_does_not_pay_for_its_last_instant() {
        let set = table_1(["1111", "1111"]);
        let trace = |until, jobs| Naive.trace(&set, Window::until(until), &Budget::jobs(jobs));
        assert_eq!(trace(16, 6).unwrap().state_at(16), [bits("0010")]);
        assert_eq!(trace(16, 5), None);
        assert_eq!(trace(17, 6), None);
        assert_eq!(trace(Time::MAX, u64::MAX), None);
    }

    #[test]
    fn a_slice_is_one_unbroken_run_of_one_job_cut_to_the_window() {
        assert_eq!(slices(&table_1(["1111", "1111"]), 3, 17), [(3, 8, 1), (8, 9, 0), (10, 17, 1)]);
        assert_eq!(slices(&set_of(&[Task::new(2, 2, 1, 1)]), 2, 6), [(2, 4, 0), (4, 6, 0)]);
    }
}
