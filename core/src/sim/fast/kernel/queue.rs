//! The kernel that runs any set: a queue of timers and a queue of ready jobs, log n a job.

use super::tournament::Tournament;
use super::{Kernel, load_histories, save_histories};
use crate::model::{LateJobs, Ticks, Time};
use crate::sim::fast::history::History;
use crate::sim::fast::observer::{Observer, Settled};
use crate::sim::fast::plan::Plan;

/// The bits of a ready job's key that lie below its distance.
const TIE_BITS: u32 = 108;

#[derive(Clone, Copy, Default)]
struct Job {
    /// Zero once the job has its outcome.
    work_left: Ticks,
    deadline: Time,
    next_release: Time,
}

pub struct Queue<'a, const WORDS: usize> {
    plan: &'a Plan<'a>,
    histories: Vec<History<WORDS>>,
    jobs: Vec<Job>,
    /// Each task's next deadline or release.
    timers: Tournament,
    /// Pending jobs by distance and tie key. One that is too late to run leaves when it comes first.
    ready: Tournament,
    running: Option<usize>,
}

impl<'a, const WORDS: usize> Queue<'a, WORDS> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let tasks = plan.tasks.len();
        Self {
            plan,
            histories: vec![History::EMPTY; tasks],
            jobs: vec![Job::default(); tasks],
            timers: Tournament::new(tasks),
            ready: Tournament::new(tasks),
            running: None,
        }
    }

    #[inline(always)]
    fn settle(&mut self, task: usize, now: Time, met: bool, observer: &mut Observer<'_>) {
        self.jobs[task].work_left = 0;
        self.running = self.running.filter(|&running| running != task);
        let history = &mut self.histories[task];
        history.record(met, self.plan.tasks[task].constraint);
        let History { distance, ref bits, .. } = *history;
        if distance == 0 || now >= observer.record_from {
            observer.settled(Settled { task, time: now, met, distance, bits });
        }
    }

    /// Handles the deadline or the release of `task` that is due now, or both.
    #[inline(always)]
    fn ring(&mut self, task: usize, now: Time, observer: &mut Observer<'_>) {
        if self.jobs[task].work_left > 0 {
            self.settle(task, now, false, observer);
        }
        let (job, spec) = (&mut self.jobs[task], &self.plan.tasks[task]);
        if job.next_release == now {
            job.work_left = spec.wcet;
            job.deadline = now + Time::from(spec.deadline);
            job.next_release = now + Time::from(spec.period);
            let distance = Time::from(self.histories[task].distance);
            let tie = spec.tie_key(self.plan.rules.tie_break, now);
            self.ready.set(task, (distance << TIE_BITS) + tie);
            self.timers.set(task, job.deadline);
        } else {
            self.ready.remove(task);
            self.timers.set(task, job.next_release);
        }
    }

    #[inline(always)]
    fn most_urgent(&mut self, now: Time) -> Option<usize> {
        let skips = self.plan.rules.late_jobs == LateJobs::Skip;
        loop {
            let (_, task) = self.ready.first()?;
            let job = &self.jobs[task];
            if !skips || now + Time::from(job.work_left) <= job.deadline {
                return Some(task);
            }
            self.ready.remove(task);
        }
    }
}

impl<const WORDS: usize> Kernel for Queue<'_, WORDS> {
    fn load(&mut self, state: &[u64]) {
        load_histories(&mut self.histories, state, self.plan);
    }

    fn save(&self, state: &mut [u64]) {
        save_histories(&self.histories, state);
    }

    fn run(&mut self, observer: &mut Observer<'_>) {
        self.jobs.fill(Job::default());
        self.running = None;
        // Every task rings at time 0, which also replaces whatever `ready` still holds.
        (0..self.jobs.len()).for_each(|task| self.timers.set(task, 0));
        let mut now = 0;
        for event in 1u64.. {
            let next_timer = loop {
                match self.timers.first().expect("every task has a timer") {
                    (due, task) if due == now => self.ring(task, now, observer),
                    (due, _) => break due,
                }
            };
            if now >= observer.until {
                return;
            }
            if self.running.is_none() || self.plan.rules.preemptive {
                self.running = self.most_urgent(now);
            }
            let start = std::mem::replace(&mut now, next_timer);
            if let Some(task) = self.running {
                let work_left = &mut self.jobs[task].work_left;
                now = now.min(start + Time::from(*work_left));
                *work_left -= (now - start) as Ticks;
                let finished = *work_left == 0;
                if now >= observer.record_from {
                    observer.ran(task, start, now);
                }
                if finished {
                    self.ready.remove(task);
                    self.settle(task, now, true, observer);
                }
            }
            if event % (1 << 18) == 0 {
                observer.reached(now);
            }
        }
    }
}
