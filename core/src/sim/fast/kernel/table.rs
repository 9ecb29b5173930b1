//! The kernel for many tasks that share few release instants, at a constant cost a job.
//!
//! Between two release instants no priority changes, and a job that is too late stays too late.
//! So one counting sort by distance and one sweep in that order schedule the whole segment. The
//! order among equal distances is the same in every hyperperiod, and is kept in a release table.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::interface::Kernel;
use crate::model::{LateJobs, Ticks, Time};
use crate::sim::fast::history::History;
use crate::sim::fast::observer::{Observer, Ran, Settled};
use crate::sim::fast::plan::Plan;
use crate::sim::fast::state::{load_histories, save_histories};

/// Keeps the table within some tens of MiB.
const MAX_ENTRIES: u64 = 1 << 21;
/// Leaves room in 64 bits for an instant plus a job's work.
const MAX_LENGTH: Time = 1 << 62;

/// At most how many tasks and sort buckets one hyperperiod visits; `None` if that is too many.
pub fn entries(plan: &Plan) -> Option<u64> {
    let hyperperiod = plan.hyperperiod.filter(|it| it.length <= MAX_LENGTH)?;
    if plan.set.may_have_jobs_in_flight() {
        return None;
    }
    let mut periods: Vec<_> = plan.tasks.iter().map(|task| task.period).collect();
    periods.sort_unstable();
    periods.dedup();
    let mut entries = 0;
    for (shorter, &period) in periods.iter().enumerate() {
        // A multiple of another period adds no release instant.
        if periods[..shorter].iter().all(|other| period % other != 0) {
            let segments = (hyperperiod.length as u64 / period).min(MAX_ENTRIES);
            entries += segments * (plan.tasks.len() + buckets(plan)) as u64;
            if entries > MAX_ENTRIES {
                return None;
            }
        }
    }
    Some(entries)
}

/// One for each distance from 0 up, and a last one for finished jobs.
fn buckets(plan: &Plan) -> usize {
    let spare = plan.tasks.iter().map(|task| task.constraint.k - task.constraint.m).max();
    spare.unwrap_or(0) as usize + 3
}

/// The stretch from one release instant to the next. The ranges are in [`Table::lists`].
#[derive(Clone)]
struct Segment {
    end: Ticks,
    /// The tasks whose deadline has not passed, in the order of their tie keys.
    contenders: Range<usize>,
    /// The tasks that are released again at `end`.
    renewed: Range<usize>,
}

#[derive(Clone, Copy, Default)]
struct Job {
    work_left: Ticks,
    deadline: Ticks,
    /// When the job last left the processor.
    stopped: Ticks,
    /// Its distance, or the last bucket once it has finished.
    bucket: u32,
}

pub struct Table<'a, const WORDS: usize> {
    plan: &'a Plan<'a>,
    /// Built as the first hyperperiod goes, so that an early violation does not pay for the rest.
    segments: Vec<Segment>,
    lists: Vec<u16>,
    histories: Vec<History<WORDS>>,
    jobs: Vec<Job>,
    bucket_starts: Vec<u32>,
    by_priority: Vec<u16>,
}

impl<'a, const WORDS: usize> Table<'a, WORDS> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let tasks = plan.tasks.len();
        Self {
            plan,
            segments: Vec::new(),
            lists: Vec::new(),
            histories: vec![History::EMPTY; tasks],
            jobs: vec![Job::default(); tasks],
            bucket_starts: vec![0; buckets(plan)],
            by_priority: vec![0; tasks],
        }
    }

    #[cold]
    fn add_segment(&mut self, start: Ticks) {
        let (tasks, jobs) = (&self.plan.tasks, &self.jobs);
        let release = |task: usize| jobs[task].deadline - tasks[task].deadline;
        let renewal = |task: usize| release(task) + tasks[task].period;
        let end = (0..tasks.len()).map(renewal).fold(Ticks::MAX, Ticks::min);

        let mut append = |wanted: &dyn Fn(usize) -> bool| {
            let first = self.lists.len();
            self.lists.extend((0..tasks.len()).filter(|&task| wanted(task)).map(|it| it as u16));
            first..self.lists.len()
        };
        let contenders = append(&|task| jobs[task].deadline > start);
        let renewed = append(&|task| renewal(task) == end);
        self.lists[contenders.clone()].sort_by_key(|&task| {
            tasks[task as usize].tie_key(self.plan.rules.tie_break, release(task.into()).into())
        });
        self.segments.push(Segment { end, contenders, renewed });
    }

    /// Fills `by_priority`, and gives how many jobs at its front are unfinished.
    #[inline(always)]
    fn sort(&mut self, contenders: Range<usize>) -> usize {
        let (contenders, starts) = (&self.lists[contenders], &mut self.bucket_starts[..]);
        let (jobs, by_priority) = (&self.jobs[..], &mut self.by_priority[..]);
        starts.fill(0);
        for &task in contenders {
            starts[jobs[task as usize].bucket as usize] += 1;
        }
        let mut before = 0;
        for start in starts.iter_mut() {
            before += std::mem::replace(start, before);
        }
        let unfinished = starts[starts.len() - 1];
        for &task in contenders {
            let slot = &mut starts[jobs[task as usize].bucket as usize];
            by_priority[*slot as usize] = task;
            *slot += 1;
        }
        unfinished as usize
    }

    /// Serves jobs in priority order until `end`, and gives when the processor is next free.
    #[inline(always)]
    fn sweep<const PREEMPTIVE: bool, const ABORTS: bool>(
        &mut self,
        segment: &Segment,
        mut now: Ticks,
        observer: &mut Observer<'_>,
    ) -> Ticks {
        let recording = Time::from(segment.end) >= observer.record_from;
        let unfinished = self.sort(segment.contenders.clone());
        let (jobs, finished) = (&mut self.jobs[..], self.bucket_starts.len() as u32 - 1);
        for &task in &self.by_priority[..unfinished] {
            let job = &mut jobs[task as usize];
            let finish = now + job.work_left;
            let allowed = if ABORTS { now < job.deadline } else { finish <= job.deadline };
            let stop = if ABORTS { finish.min(job.deadline) } else { finish };
            let stop = if PREEMPTIVE { stop.min(segment.end) } else { stop };
            let stop = select_unpredictable(allowed, stop, now);
            if recording {
                let resumed = job.work_left < self.plan.tasks[usize::from(task)].wcet;
                observer.ran(Ran {
                    task: task.into(),
                    start: now.into(),
                    end: stop.into(),
                    resumed,
                });
            }
            job.work_left = finish - stop;
            job.stopped = stop;
            job.bucket = select_unpredictable(finish == stop, finished, job.bucket);
            now = stop;
            if now >= segment.end {
                break;
            }
        }
        now
    }

    /// Records the outcomes of the tasks that are released again, and sets up their next jobs.
    #[inline(always)]
    fn renew(&mut self, tasks: Range<usize>, recording: bool, observer: &mut Observer<'_>) {
        let (specs, jobs, histories) =
            (&self.plan.tasks[..], &mut self.jobs[..], &mut self.histories[..]);
        for task in self.lists[tasks].iter().map(|&task| usize::from(task)) {
            let (spec, job, history) = (&specs[task], &mut jobs[task], &mut histories[task]);
            let met = job.work_left == 0;
            history.record(met, spec.constraint);
            let History { distance, ref bits, .. } = *history;
            if distance == 0 || recording {
                let time = if met { job.stopped } else { job.deadline }.into();
                observer.settled(Settled { task, time, met, distance, bits });
            }
            job.work_left = spec.wcet;
            job.deadline += spec.period;
            job.bucket = distance;
        }
    }

    fn run_under<const PREEMPTIVE: bool, const ABORTS: bool>(&mut self, observer: &mut Observer) {
        let tasks = self.plan.tasks.iter().zip(&self.histories);
        for (job, (spec, history)) in self.jobs.iter_mut().zip(tasks) {
            let (work_left, deadline, bucket) = (spec.wcet, spec.deadline, history.distance);
            *job = Job { work_left, deadline, stopped: 0, bucket };
        }
        let mut now = 0;
        for number in 0.. {
            if number == self.segments.len() {
                self.add_segment(self.segments.last().map_or(0, |last| last.end));
            }
            let segment = self.segments[number].clone();
            if now < segment.end {
                now = self.sweep::<PREEMPTIVE, ABORTS>(&segment, now, observer).max(segment.end);
            }
            let end = Time::from(segment.end);
            let recording = end >= observer.record_from;
            if end >= observer.until {
                // Outcomes are noticed only at a renewal, so the last segment renews every task.
                // Nothing has passed its deadline at time 0, so the first list names them all.
                return self.renew(0..self.jobs.len(), recording, observer);
            }
            self.renew(segment.renewed, recording, observer);
        }
    }
}

impl<const WORDS: usize> Kernel for Table<'_, WORDS> {
    fn load(&mut self, state: &[u64]) {
        load_histories(&mut self.histories, state, self.plan);
    }

    fn save(&self, state: &mut [u64]) {
        save_histories(&self.histories, state);
    }

    fn run(&mut self, observer: &mut Observer<'_>) {
        match (self.plan.rules.preemptive, self.plan.rules.late_jobs) {
            (false, LateJobs::Skip) => self.run_under::<false, false>(observer),
            (false, LateJobs::Abort) => self.run_under::<false, true>(observer),
            (true, LateJobs::Skip) => self.run_under::<true, false>(observer),
            (true, LateJobs::Abort) => self.run_under::<true, true>(observer),
        }
    }
}
