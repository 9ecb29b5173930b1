//! The simulator whose job is to be obviously right.
//!
//! It is written to be read beside the paper and `docs/model.md`. Time advances one tick at a time,
//! and a k-sequence is a list of bits. A distance is found by trying one miss after another, and
//! the period by looking through a list of earlier states. Steps 1 to 4 are those of "One instant,
//! in order".

use super::simulator::{Budget, Simulator};
use crate::model::{
    LateJobs, Outcome, Release, Rules, Slice, Task, TaskSet, Ticks, TieBreak, Time, Trace, Verdict,
    Window, short_span,
};

/// Each job of a budget pays for this many steps. A step is a tick or a comparison of two states.
const STEPS_PER_JOB: u128 = 64;

/// The paper's Algorithm 1, corrected, on a schedule built tick by tick.
///
/// Its cost follows ticks and not jobs, so a budget of n jobs also limits it to 64·n steps, a step
/// being one tick or one comparison of two states. Jobs released at the instant of the verdict, or
/// at the end of the window, are not counted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reference;

impl Simulator for Reference {
    fn name(&self) -> String {
        "reference".into()
    }

    fn verdict(&self, set: &TaskSet, budget: &Budget) -> Verdict {
        let mut schedule = Schedule::new(set, None);
        exact_test(set, &mut schedule, &mut Meter::new(budget))
            .unwrap_or(Verdict::Undecided { clean_until: schedule.now })
    }

    fn trace(&self, set: &TaskSet, window: Window, budget: &Budget) -> Option<Trace> {
        let mut meter = Meter::new(budget);
        // The whole cost is known beforehand, so a hopeless run is never started.
        meter.spend_steps(window.until).ok()?;
        if set.jobs_before(window.until) > budget.max_jobs() {
            return None;
        }
        let recorder = Recorder { window, trace: Trace::default(), last_release: 0 };
        let mut schedule = Schedule::new(set, Some(recorder));
        loop {
            // A trace goes on past a violation, and has no use for step 2.
            schedule.append_outcomes();
            let released = schedule.release_jobs();
            if schedule.now == window.until {
                return schedule.recorder.map(|recorder| recorder.trace);
            }
            meter.spend_jobs(released).ok()?;
            schedule.run_one_tick();
        }
    }

    fn jobs_needed(&self, set: &TaskSet, verdict: &Verdict) -> u64 {
        let horizon = verdict.horizon();
        let comparisons = set.hyperperiod_time().map_or(0, |hyperperiod| {
            // Before the horizon, the state at jP is compared in vain with all j earlier ones.
            let searches = horizon.saturating_sub(1) / hyperperiod;
            let in_vain = searches.saturating_mul(searches + 1) / 2;
            match verdict {
                Verdict::Schedulable { period, .. } => in_vain.saturating_add(period / hyperperiod),
                Verdict::Violated { .. } | Verdict::Undecided { .. } => in_vain,
            }
        });
        let for_steps = horizon.saturating_add(comparisons).div_ceil(STEPS_PER_JOB);
        set.jobs_before(horizon).max(for_steps.try_into().unwrap_or(u64::MAX))
    }

    fn default_jobs(&self, set: &TaskSet) -> u64 {
        const TARGET_NANOSECONDS: u64 = 35_000_000_000;
        // This is a third of 200 MiB, since a list that doubles briefly takes three times its size.
        const MAX_STATE_LIST_BYTES: u64 = 64 << 20;
        let tasks = set.tasks().len() as u64;
        let k = set.tasks().iter().map(|task| task.k).max().unwrap_or(1) as u64;
        // A job pays for 64 ticks, each of which visits every task, and for one distance, which
        // is allowed k² steps.
        let within_time = TARGET_NANOSECONDS / (1000 + 250 * tasks + 15 * k + k * k / 3);
        // Each state kept costs a job of every task, and a comparison with every earlier state.
        // Either cost alone keeps the list short enough.
        let mut state_bytes = tasks * k;
        let mut jobs_per_state = u128::from(tasks);
        if set.may_have_jobs_in_flight() {
            state_bytes += 16 * (tasks + 1);
            // A task that has not begun releases no job.
            jobs_per_state = 0;
        }
        let states = u128::from(MAX_STATE_LIST_BYTES / state_bytes);
        let within_memory = (states * jobs_per_state).max(states * states / 2 / STEPS_PER_JOB);
        within_time.min(within_memory.try_into().unwrap_or(u64::MAX))
    }
}

/// Algorithm 1: follows the schedule until a constraint is violated or a state comes again.
///
/// It differs from the printed one in comparing with St\[0\] too, and in never dropping a state.
fn exact_test(
    set: &TaskSet,
    schedule: &mut Schedule,
    meter: &mut Meter,
) -> Result<Verdict, BudgetSpent> {
    // No budget reaches a P that does not fit in a `Time`, so only a violation can be found then.
    let hyperperiod = set.hyperperiod_time().unwrap_or(Time::MAX);
    let mut next_multiple: Time = 0;
    // This is the paper's St. The states at 0, P, 2P, … lie end to end, so that they share one
    // allocation.
    let mut earlier_states: Vec<u8> = Vec::new();
    let mut state: Vec<u8> = Vec::new();
    loop {
        // Step 1.
        if let Some(task) = schedule.append_outcomes() {
            let sequence = schedule.tasks[task].sequence.iter().copied().collect();
            return Ok(Verdict::Violated { time: schedule.now, task, sequence });
        }
        // Step 2.
        if schedule.now == next_multiple {
            state.clear();
            schedule.write_sequences(&mut state);
            // In any other set this part is the same at every multiple of P.
            if set.may_have_jobs_in_flight() {
                schedule.write_work_in_flight(&mut state);
            }
            for (j, earlier) in earlier_states.chunks_exact(state.len()).enumerate().rev() {
                meter.spend_steps(1)?;
                // Most states differ early on, and comparing a fixed length is far quicker.
                if earlier.first_chunk::<16>() == state.first_chunk() && earlier == state {
                    let transient = j as Time * hyperperiod;
                    return Ok(Verdict::Schedulable {
                        transient,
                        period: schedule.now - transient,
                    });
                }
            }
            earlier_states.extend_from_slice(&state);
            next_multiple = next_multiple.saturating_add(hyperperiod);
        }
        // Step 3.
        meter.spend_jobs(schedule.release_jobs())?;
        // Step 4.
        meter.spend_steps(1)?;
        schedule.run_one_tick();
    }
}

/// Adds the newest outcome to a k-sequence. The oldest outcome leaves the window.
fn append(sequence: &mut Vec<bool>, met: bool) {
    sequence.remove(0);
    sequence.push(met);
}

fn is_error_state(sequence: &[bool], m: usize) -> bool {
    sequence.iter().filter(|&&met| met).count() < m
}

/// How many further misses bring `sequence` to an error state.
fn distance(sequence: &[bool], m: usize) -> usize {
    let mut ones = sequence.iter().filter(|&&met| met).count();
    let mut misses = 0;
    // Each miss pushes out the oldest outcome and appends a 0. The loop ends because m ≥ 1.
    while ones >= m {
        ones -= usize::from(sequence[misses]);
        misses += 1;
    }
    misses
}

/// A job that is released and has no outcome yet.
#[derive(Clone, Copy)]
struct Job {
    release: Time,
    deadline: Time,
    work_left: Ticks,
    distance: usize,
}

/// A task and what changes about it.
struct TaskState<'a> {
    task: &'a Task,
    /// The k-sequence, oldest job first.
    sequence: Vec<bool>,
    next_release: Time,
    /// A task has at most one pending job, since D ≤ T.
    job: Option<Job>,
}

/// The system at one instant.
///
/// Every tick costs a step, so `now` stays below 2⁷⁰ and adding [`Ticks`] to it cannot overflow.
struct Schedule<'a> {
    rules: Rules,
    now: Time,
    tasks: Vec<TaskState<'a>>,
    /// The task whose pending job holds the processor.
    running: Option<usize>,
    /// The job that holds the processor past its deadline, and its task.
    overrunning: Option<(usize, Job)>,
    recorder: Option<Recorder>,
}

impl<'a> Schedule<'a> {
    /// The system at time 0, before step 1.
    fn new(set: &'a TaskSet, recorder: Option<Recorder>) -> Self {
        let tasks = set.tasks().iter().map(|task| TaskState {
            task,
            sequence: task.initial.bits().to_vec(),
            next_release: task.offset.into(),
            job: None,
        });
        Self {
            rules: set.rules(),
            now: 0,
            tasks: tasks.collect(),
            running: None,
            overrunning: None,
            recorder,
        }
    }

    /// Step 1. Returns the lowest task that an appended bit left in an error state.
    fn append_outcomes(&mut self) -> Option<usize> {
        let mut first_violator = None;
        for (index, current) in self.tasks.iter_mut().enumerate() {
            let met = match &current.job {
                // This case comes first, because finishing exactly at the deadline counts as
                // meeting it.
                Some(job) if job.work_left == 0 => true,
                Some(job) if job.deadline == self.now => false,
                _ => continue,
            };
            let job = current.job.take();
            if self.running == Some(index) {
                self.running = None;
                if self.rules.overrun && !met {
                    self.overrunning = job.map(|job| (index, job));
                }
            }
            append(&mut current.sequence, met);
            let violation = is_error_state(&current.sequence, current.task.m);
            if violation && first_violator.is_none() {
                first_violator = Some(index);
            }
            if let Some(recorder) = &mut self.recorder {
                recorder.outcome(Outcome { time: self.now, task: index, met, violation });
            }
        }
        first_violator
    }

    /// The first part of step 2 writes every task's k-sequence.
    fn write_sequences(&self, state: &mut Vec<u8>) {
        for current in &self.tasks {
            state.extend(current.sequence.iter().map(|&met| u8::from(met)));
        }
    }

    /// The second part of step 2 writes each task's time to its next release and its pending work,
    /// and then the overrunning job. A job always has some work left, so 0 means that there is no
    /// job.
    fn write_work_in_flight(&self, state: &mut Vec<u8>) {
        let mut write = |number: u64| state.extend(number.to_le_bytes());
        for current in &self.tasks {
            // This is at most the task's offset or its period.
            write(short_span(current.next_release - self.now));
            write(current.job.map_or(0, |job| job.work_left));
        }
        write(self.overrunning.map_or(0, |(index, _)| index as u64));
        write(self.overrunning.map_or(0, |(_, job)| job.work_left));
    }

    /// Step 3. Returns how many jobs were released.
    fn release_jobs(&mut self) -> u64 {
        let mut released = 0;
        for (index, current) in self.tasks.iter_mut().enumerate() {
            if current.next_release != self.now {
                continue;
            }
            let job = Job {
                release: self.now,
                deadline: self.now + Time::from(current.task.deadline),
                work_left: current.task.wcet,
                distance: distance(&current.sequence, current.task.m),
            };
            current.job = Some(job);
            current.next_release = self.now + Time::from(current.task.period);
            released += 1;
            if let Some(recorder) = &mut self.recorder {
                recorder.release(index, &job, &current.sequence);
            }
        }
        released
    }

    /// Step 4, and the tick that leads to the next instant.
    fn run_one_tick(&mut self) {
        if self.overrunning.is_none() && (self.running.is_none() || self.rules.preemptive) {
            self.running = self.most_urgent_task();
        }
        let holder = match (&mut self.overrunning, self.running) {
            (Some((index, job)), _) => Some((*index, job)),
            (None, Some(index)) => self.tasks[index].job.as_mut().map(|job| (index, job)),
            (None, None) => None,
        };
        if let Some((index, job)) = holder {
            // A job with no work left has been removed.
            job.work_left -= 1;
            if let Some(recorder) = &mut self.recorder {
                recorder.tick(self.now, index, job);
            }
        }
        // An overrunning job has had its outcome at its deadline, and ends without another.
        self.overrunning.take_if(|(_, job)| job.work_left == 0);
        self.now += 1;
    }

    /// The task of the allowed job with the least (distance, tie key, task index).
    fn most_urgent_task(&self) -> Option<usize> {
        let priorities = self.tasks.iter().enumerate().filter_map(|(index, current)| {
            let job = current.job.as_ref().filter(|job| self.is_allowed(job))?;
            Some((job.distance, self.tie_key(current.task, job), index))
        });
        priorities.min().map(|(_, _, index)| index)
    }

    fn is_allowed(&self, job: &Job) -> bool {
        match self.rules.late_jobs {
            LateJobs::Skip => self.now + Time::from(job.work_left) <= job.deadline,
            LateJobs::Abort => true,
        }
    }

    fn tie_key(&self, task: &Task, job: &Job) -> Time {
        match self.rules.tie_break {
            TieBreak::Edf => job.deadline,
            TieBreak::Rm => Time::from(task.period),
            TieBreak::Fifo => job.release,
            TieBreak::Index => 0,
        }
    }
}

/// Keeps those events of a schedule that fall in a window.
struct Recorder {
    window: Window,
    trace: Trace,
    /// When the job of the last slice was released, which tells it from its task's next job.
    last_release: Time,
}

impl Recorder {
    fn outcome(&mut self, outcome: Outcome) {
        if self.window.contains(outcome.time) {
            self.trace.outcomes.push(outcome);
        }
    }

    fn release(&mut self, task: usize, job: &Job, sequence: &[bool]) {
        if self.window.contains(job.release) {
            let sequence = sequence.iter().copied().collect();
            let release = Release { time: job.release, task, distance: job.distance, sequence };
            self.trace.releases.push(release);
        }
    }

    /// `job` runs in \[`start`, `start` + 1).
    fn tick(&mut self, start: Time, task: usize, job: &Job) {
        let end = start + 1;
        if !(self.window.contains(start) && self.window.contains(end)) {
            return;
        }
        match self.trace.slices.last_mut() {
            Some(last)
                if (last.task, last.end, self.last_release) == (task, start, job.release) =>
            {
                last.end = end;
            }
            _ => self.trace.slices.push(Slice { start, end, task }),
        }
        self.last_release = job.release;
    }
}

/// The budget does not cover the next piece of work.
struct BudgetSpent;

/// What is left of a budget.
struct Meter<'a> {
    budget: &'a Budget,
    jobs_left: u64,
    steps_left: u128,
}

impl<'a> Meter<'a> {
    fn new(budget: &'a Budget) -> Self {
        let jobs_left = budget.max_jobs();
        Self { budget, jobs_left, steps_left: u128::from(jobs_left) * STEPS_PER_JOB }
    }

    fn spend_jobs(&mut self, jobs: u64) -> Result<(), BudgetSpent> {
        self.jobs_left = self.jobs_left.checked_sub(jobs).ok_or(BudgetSpent)?;
        if jobs > 0 {
            self.budget.report(self.budget.max_jobs() - self.jobs_left);
        }
        Ok(())
    }

    fn spend_steps(&mut self, steps: u128) -> Result<(), BudgetSpent> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(BudgetSpent)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{bits, set_of};
    use crate::model::MAX_TICKS;

    /// Asserts that a budget of `jobs` reaches `verdict`, and that one job fewer stops at
    /// `clean_until`.
    fn assert_least_budget(set: &TaskSet, verdict: Verdict, jobs: u64, clean_until: Time) {
        assert_eq!(Reference.jobs_needed(set, &verdict), jobs);
        assert_eq!(Reference.verdict(set, &Budget::jobs(jobs)), verdict);
        let one_short = Reference.verdict(set, &Budget::jobs(jobs - 1));
        assert_eq!(one_short, Verdict::Undecided { clean_until });
    }

    #[test]
    fn distance_counts_the_misses_to_an_error_state() {
        let examples =
            [("1111", 3), ("1011", 3), ("1101", 2), ("0110", 2), ("1001", 1), ("0010", 0)];
        for (text, expected) in examples {
            assert_eq!(distance(bits(text).bits(), 2), expected, "{text}");
        }
    }

    #[test]
    fn jobs_released_at_the_verdict_are_free() {
        let figure_1 = set_of(&[(4, 1, 2, 4), (10, 8, 3, 4)]);
        let violated = Verdict::Violated { time: 16, task: 0, sequence: bits("0010") };
        assert_least_budget(&figure_1, violated, 6, 12);
        let figure_4 = set_of(&[(3, 2, 1, 3), (3, 2, 1, 3)]);
        assert_least_budget(&figure_4, Verdict::Schedulable { transient: 9, period: 6 }, 10, 12);
    }

    #[test]
    fn ticks_and_comparisons_are_steps() {
        for (period, jobs, clean_until) in [(63, 1, 0), (64, 2, 64), (127, 2, 64), (128, 3, 128)] {
            let verdict = Verdict::Schedulable { transient: 0, period: period.into() };
            assert_least_budget(&set_of(&[(period, 1, 1, 1)]), verdict, jobs, clean_until);
        }
        // 200 ticks and 1 + 2 + … + 199 comparisons.
        let violated = Verdict::Violated { time: 200, task: 0, sequence: bits(&"0".repeat(200)) };
        assert_least_budget(&set_of(&[(1, 2, 1, 200)]), violated, 315, 199);
    }

    #[test]
    fn a_trace_needs_the_jobs_and_ticks_before_its_end() {
        let reaches = |period, until, jobs| {
            let set = set_of(&[(period, 1, 1, 1)]);
            Reference.trace(&set, Window::until(until), &Budget::jobs(jobs)).is_some()
        };
        assert!(reaches(4, 0, 0));
        assert!(reaches(4, 8, 2) && !reaches(4, 9, 2));
        assert!(reaches(1000, 128, 2) && !reaches(1000, 129, 2));
        assert!(!reaches(1, Time::MAX, u64::MAX));
    }

    #[test]
    fn slices_are_cut_to_the_window_and_between_jobs() {
        let window = Window { from: 1, until: 7 };
        let trace = Reference.trace(&set_of(&[(3, 3, 1, 1)]), window, &Budget::jobs(3)).unwrap();
        let slices: Vec<_> = trace.slices.iter().map(|slice| (slice.start, slice.end)).collect();
        assert_eq!(slices, [(1, 3), (3, 6), (6, 7)]);
    }

    #[test]
    fn a_hyperperiod_off_the_axis_leaves_the_search_for_a_violation() {
        let long = [0, 1, 2].map(|less| (MAX_TICKS - less, MAX_TICKS - less, 1, 1));
        assert_eq!(set_of(&long).hyperperiod_time(), None);
        let undecided = Verdict::Undecided { clean_until: 192 };
        assert_eq!(Reference.verdict(&set_of(&long), &Budget::jobs(3)), undecided);
        let starved = set_of(&[long[0], long[1], long[2], (5, 1, 1, 2)]);
        let violated = Verdict::Violated { time: 10, task: 3, sequence: bits("00") };
        assert_least_budget(&starved, violated, 5, 5);
    }

    #[test]
    fn the_state_includes_the_work_in_flight() {
        // The sequences are the same at 0 and at 2.
        let tasks = [2, 1].map(|wcet| Task::new(2, wcet, 1, 1).with_offset(1));
        let set = TaskSet::new(Rules::default(), tasks.into()).unwrap();
        let violated = Verdict::Violated { time: 3, task: 1, sequence: bits("0") };
        assert_least_budget(&set, violated, 2, 1);

        let tasks = vec![Task::new(4, 1, 2, 4), Task::new(10, 8, 3, 4).with_offset(2)];
        let set = TaskSet::new(Rules::default(), tasks).unwrap();
        let verdict = Reference.verdict(&set, &Budget::jobs(100));
        assert_eq!(verdict, Verdict::Schedulable { transient: 20, period: 20 });
    }

    #[test]
    fn an_overrunning_job_keeps_its_slice_and_delays_the_next() {
        let set = set_of(&[(3, 4, 1, 9)]).with_rules(Rules::overrunning(TieBreak::Edf));
        let trace = Reference.trace(&set, Window { from: 3, until: 9 }, &Budget::jobs(3)).unwrap();
        let slices: Vec<_> = trace.slices.iter().map(|slice| (slice.start, slice.end)).collect();
        assert_eq!(slices, [(3, 4), (4, 8), (8, 9)]);
        let outcomes: Vec<_> = trace.outcomes.iter().map(|it| (it.time, it.met)).collect();
        assert_eq!(outcomes, [(3, false), (6, false), (9, false)]);
    }

    #[test]
    fn jobs_in_flight_leave_room_for_fewer_states() {
        let set = set_of(&[(9, 1, 1, 100); 100]).with_rules(Rules::overrunning(TieBreak::Edf));
        assert_eq!(Reference.default_jobs(&set), 5777 * 5777 / 128);
    }

    #[test]
    fn jobs_needed_saturates() {
        let verdict = Verdict::Schedulable { transient: Time::MAX, period: Time::MAX };
        for period in [1, MAX_TICKS] {
            assert_eq!(Reference.jobs_needed(&set_of(&[(period, 1, 1, 1)]), &verdict), u64::MAX);
        }
    }
}
