//! The schedule, one event at a time, and as a list of slices.

use super::flaw::{Flaw, Flaws, has};
use crate::model::{LateJobs, Rules, Sequence, Slice, Task, TaskSet, Ticks, TieBreak, Time};
use crate::validate::implementation::ReadyJob;

#[derive(Clone, Copy, Debug)]
pub struct Job {
    pub task: usize,
    pub release: Time,
    pub deadline: Time,
    pub remaining: Ticks,
    pub distance: i64,
    /// A flaw has dropped it, so it never runs again.
    pub lost: bool,
}

/// All that decides the schedule from an instant on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    pub sequences: Vec<bool>,
    /// For each task, the time to its next release and its pending work.
    pub in_flight: Vec<(Time, Ticks)>,
    /// The overrunning job's task and work left.
    pub overrun: Option<(usize, Time)>,
}

pub struct Machine {
    pub rules: Rules,
    pub tasks: Vec<Task>,
    flaws: Flaws,
    pub now: Time,
    sequences: Vec<Vec<bool>>,
    pub jobs: Vec<Option<Job>>,
    next_releases: Vec<Time>,
    running: Option<usize>,
    /// A task that holds the processor past its job's deadline, and until when.
    pub overrun: Option<(usize, Time)>,
    /// The tasks whose waiting jobs have missed at this instant.
    missed_waiting: Vec<usize>,
    /// Whether a task that is not among those has been released at this instant.
    plain_release: bool,
    /// Whether there has been a choice among several jobs of the least distance.
    pub had_tie: bool,
    pub had_miss: bool,
    /// The first violation's time and task.
    pub violation: Option<(Time, usize)>,
}

pub fn tie_key(tie_break: TieBreak, task: &Task, release: Time, deadline: Time) -> Time {
    match tie_break {
        TieBreak::Edf => deadline,
        TieBreak::Rm => task.period.into(),
        TieBreak::Fifo => release,
        TieBreak::Index => 0,
    }
}

impl Machine {
    /// Without flaws, under the set's own rules.
    pub fn new(set: &TaskSet) -> Self {
        Self::flawed(set, set.rules(), &Flaws::default())
    }

    /// At time 0, with the jobs of that instant released.
    pub fn flawed(set: &TaskSet, rules: Rules, flaws: &Flaws) -> Self {
        let tasks: Vec<_> = set.tasks().iter().map(|task| flaws.reading_of(task)).collect();
        let mut machine = Self {
            rules,
            flaws: flaws.clone(),
            now: 0,
            sequences: tasks.iter().map(|task| flaws.reading_of_bits(&task.initial)).collect(),
            jobs: vec![None; tasks.len()],
            next_releases: tasks.iter().map(|task| task.offset.into()).collect(),
            running: None,
            overrun: None,
            missed_waiting: Vec::new(),
            plain_release: false,
            had_tie: false,
            had_miss: false,
            violation: None,
            tasks,
        };
        machine.release();
        machine
    }

    /// Puts it at a decision among the `ready` jobs, as its flaws would read them.
    pub fn jump_to(&mut self, time: Time, ready: &[ReadyJob]) {
        self.now = time;
        self.jobs.fill(None);
        for job in ready {
            let task = &self.tasks[job.task];
            self.sequences[job.task] = self.flaws.reading_of_bits(&job.sequence);
            self.jobs[job.task] = Some(Job {
                task: job.task,
                release: job.release,
                deadline: job.release + Time::from(task.deadline),
                remaining: job.remaining,
                distance: self.flaws.distance(task.m, &self.sequences[job.task]),
                lost: false,
            });
        }
    }

    pub fn sequence(&self, task: usize) -> Sequence {
        self.sequences[task].iter().copied().collect()
    }

    /// The state as it is before this instant's releases.
    pub fn state(&self) -> State {
        let in_flight = |task: usize| match self.jobs[task] {
            Some(job) if job.release == self.now => (0, 0),
            Some(job) => (self.next_releases[task] - self.now, job.remaining),
            None => (self.next_releases[task] - self.now, 0),
        };
        State {
            sequences: self.sequences.concat(),
            in_flight: (0..self.tasks.len()).map(in_flight).collect(),
            overrun: self.overrun.map(|(task, end)| (task, end - self.now)),
        }
    }

    /// Whether a job is chosen now, if there is one.
    pub fn is_choosing(&self) -> bool {
        let notices = self.plain_release || !has!(self.flaws, Flaw::LateNotice);
        self.overrun.is_none() && (self.running.is_none() || (self.rules.preemptive && notices))
    }

    pub fn is_allowed(&self, job: &Job) -> bool {
        let finish = self.now + Time::from(job.remaining);
        if job.lost {
            false
        } else if self.rules.late_jobs == LateJobs::Abort || self.overruns() {
            true
        } else if has!(self.flaws, Flaw::StrictDeadline { to_start: true, .. }) {
            finish < job.deadline || self.gets_one_tick(job)
        } else {
            finish <= job.deadline || self.gets_one_tick(job)
        }
    }

    pub fn allowed(&self) -> impl Iterator<Item = &Job> + Clone {
        self.jobs.iter().flatten().filter(|job| self.is_allowed(job))
    }

    pub fn ready(&self) -> Vec<ReadyJob> {
        let ready = |&Job { task, release, deadline, remaining, .. }: &Job| {
            ReadyJob::new(task, release, deadline, remaining, self.sequence(task))
        };
        self.allowed().map(ready).collect()
    }

    pub fn tie_key(&self, job: &Job) -> Time {
        tie_key(self.rules.tie_break, &self.tasks[job.task], job.release, job.deadline)
    }

    /// The job to run among `jobs`: that of `wish` if it has the least distance.
    pub fn choose<'j>(
        &self,
        jobs: impl Iterator<Item = &'j Job>,
        wish: Option<usize>,
    ) -> Option<&'j Job> {
        let reverses_key = has!(self.flaws, Flaw::ReversedTies { key: true, .. });
        let reverses_index = has!(self.flaws, Flaw::ReversedTies { index: true, .. });
        jobs.min_by_key(|job| {
            let key = if reverses_key { Time::MAX - self.tie_key(job) } else { self.tie_key(job) };
            let index = if reverses_index { usize::MAX - job.task } else { job.task };
            (job.distance, wish != Some(job.task), key, index)
        })
    }

    /// Runs to `until`, and gives the slices on the way. Ties go as in `guide` where it has a say.
    pub fn run_to(&mut self, until: Time, guide: &[Slice]) -> Vec<Slice> {
        let mut slices = Vec::new();
        while self.now < until {
            let (wish, wish_ends) = holder(guide, self.now);
            slices.extend(self.step(until.min(wish_ends), wish));
        }
        slices
    }

    /// Goes on to the next event, or to `limit` if that is sooner.
    pub fn step(&mut self, limit: Time, wish: Option<usize>) -> Option<Slice> {
        let slice = self.execute(limit, wish);
        self.record_finished();
        self.record_missed();
        self.release();
        slice
    }

    /// The first part of a [`step`](Self::step): choose, and let time pass.
    pub fn execute(&mut self, limit: Time, wish: Option<usize>) -> Option<Slice> {
        if self.is_choosing() {
            self.running = self.choose(self.allowed(), wish).map(|job| job.task);
            self.had_tie = self.had_tie || self.running_job_has_a_rival();
        }
        let start = self.now;
        let deadlines = self.jobs.iter().flatten().map(|job| job.deadline);
        self.now = deadlines.chain(self.next_releases.iter().copied()).fold(limit, Time::min);
        if let Some((task, end)) = self.overrun {
            if end <= self.now {
                self.now = end;
                self.overrun = None;
            }
            return Some(Slice { start, end: self.now, task });
        }
        let mut job = self.jobs[self.running?]?;
        let mut work = Ticks::try_from(self.now - start).unwrap_or(Ticks::MAX).min(job.remaining);
        if self.gets_one_tick(&job) {
            work = 1;
            self.running = None;
        }
        self.now = start + Time::from(work);
        job.remaining -= work;
        self.jobs[job.task] = Some(job);
        Some(Slice { start, end: self.now, task: job.task })
    }

    pub fn record_finished(&mut self) {
        let Some(task) = self.running else { return };
        let Some(job) = self.jobs[task].take_if(|job| job.remaining == 0) else { return };
        self.running = None;
        let strict = has!(self.flaws, Flaw::StrictDeadline { to_meet: true, .. });
        self.record(&job, self.now < job.deadline || !strict);
    }

    pub fn record_missed(&mut self) {
        self.missed_waiting.clear();
        for task in 0..self.tasks.len() {
            let Some(job) = self.jobs[task].take_if(|job| job.deadline == self.now) else {
                continue;
            };
            self.record(&job, false);
            if self.running != Some(task) {
                self.missed_waiting.push(task);
                continue;
            }
            self.running = None;
            if self.overruns() {
                self.overrun = Some((task, self.now + Time::from(job.remaining)));
            }
        }
        if has!(self.flaws, Flaw::LosesRunningJob)
            && !self.missed_waiting.is_empty()
            && let Some(task) = self.running.take()
            && let Some(job) = &mut self.jobs[task]
        {
            job.lost = true;
        }
    }

    pub fn release(&mut self) {
        self.plain_release = false;
        for (index, task) in self.tasks.iter().enumerate() {
            if self.next_releases[index] != self.now {
                continue;
            }
            self.jobs[index] = Some(Job {
                task: index,
                release: self.now,
                deadline: self.now + Time::from(task.deadline),
                remaining: task.wcet,
                distance: self.flaws.distance(task.m, &self.sequences[index]),
                lost: false,
            });
            self.next_releases[index] += Time::from(task.period);
            self.plain_release |= !self.missed_waiting.contains(&index);
        }
    }

    fn record(&mut self, job: &Job, met: bool) {
        let task = &self.tasks[job.task];
        let sequence = &mut self.sequences[job.task];
        sequence.remove(0);
        sequence.push(met);
        self.flaws.forget(sequence);
        self.had_miss |= !met;
        let kth_release = Time::from(task.offset) + Time::from(task.period) * (task.k as Time - 1);
        let warming_up = has!(self.flaws, Flaw::WarmUp) && job.release < kth_release;
        let is_first = self.violation.is_none_or(|other| (self.now, job.task) < other);
        if is_first && !warming_up && self.flaws.is_error(task.m, sequence) {
            self.violation = Some((self.now, job.task));
        }
    }

    fn running_job_has_a_rival(&self) -> bool {
        let Some(chosen) = self.running.and_then(|task| self.jobs[task]) else { return false };
        self.allowed().any(|job| job.distance == chosen.distance && job.task != chosen.task)
    }

    fn overruns(&self) -> bool {
        self.rules.overrun || has!(self.flaws, Flaw::Overruns)
    }

    fn gets_one_tick(&self, job: &Job) -> bool {
        let task = &self.tasks[job.task];
        has!(self.flaws, Flaw::LongJobStarts)
            && self.rules.late_jobs == LateJobs::Skip
            && job.remaining == task.wcet
            && task.wcet > task.deadline
    }
}

/// Sorted, cut at `until` and merged, so that equal schedules are equal lists. Overlaps stay.
pub fn canonical(slices: &[Slice], until: Time) -> Vec<Slice> {
    let cut = slices.iter().map(|slice| Slice { end: slice.end.min(until), ..*slice });
    let mut slices: Vec<_> = cut.filter(|slice| slice.start < slice.end).collect();
    slices.sort_by_key(|slice| (slice.start, slice.task));
    slices.dedup_by(|next, last| {
        let joins = last.task == next.task && last.end == next.start;
        if joins {
            last.end = next.end;
        }
        joins
    });
    slices
}

/// Who holds the processor at `time` in sorted slices, and until when that lasts.
pub fn holder(slices: &[Slice], time: Time) -> (Option<usize>, Time) {
    match slices.get(slices.partition_point(|slice| slice.end <= time)) {
        Some(slice) if slice.start <= time => (Some(slice.task), slice.end),
        Some(next) => (None, next.start),
        None => (None, Time::MAX),
    }
}

/// Every task that runs at `time`, in slices that may overlap.
pub fn holders(slices: &[Slice], time: Time) -> Vec<usize> {
    let running = slices.iter().filter(|slice| (slice.start..slice.end).contains(&time));
    running.map(|slice| slice.task).collect()
}

/// The first instant at which canonical schedules differ, or at which `actual` runs two jobs.
pub fn first_difference(expected: &[Slice], actual: &[Slice]) -> Option<Time> {
    let overlap = actual.windows(2).position(|pair| pair[1].start < pair[0].end);
    let sound = &actual[..overlap.map_or(actual.len(), |at| at + 1)];
    let edges = expected.iter().chain(sound).flat_map(|slice| [slice.start, slice.end]);
    let differs = edges.filter(|&time| holder(expected, time).0 != holder(sound, time).0);
    differs.chain(overlap.map(|at| actual[at + 1].start)).min()
}
