//! The kernel that can run any set. It has a queue of timers and a queue of ready jobs, so a job
//! costs log n steps.

use super::interface::Kernel;
use super::tournament::Tournament;
use crate::model::{LateJobs, Ticks, Time, short_span};
use crate::sim::fast::history::History;
use crate::sim::fast::observer::{JobOutcome, JobSlice, Observer};
use crate::sim::fast::plan::Plan;
use crate::sim::fast::state::{InFlight, Overrun, load_histories, save_histories};

/// This many bits of a ready job's key lie below its distance.
const TIE_BITS: u32 = 108;

#[derive(Clone, Copy, Default)]
struct Times {
    /// The deadline of the task's pending job, if it has one.
    deadline: Time,
    next_release: Time,
}

pub struct Queue<'a, const WORDS: usize> {
    plan: &'a Plan<'a>,
    histories: Vec<History<WORDS>>,
    jobs: InFlight,
    times: Vec<Times>,
    /// Each task's next deadline or release.
    timers: Tournament,
    /// The pending jobs, by distance and tie key. A job that is too late to run is removed when it
    /// reaches the front.
    ready: Tournament,
    /// The task whose pending job holds the processor.
    running: Option<usize>,
}

impl<'a, const WORDS: usize> Queue<'a, WORDS> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let tasks = plan.tasks.len();
        Self {
            plan,
            histories: vec![History::EMPTY; tasks],
            jobs: InFlight::none(plan),
            times: vec![Times::default(); tasks],
            timers: Tournament::new(tasks),
            ready: Tournament::new(tasks),
            running: None,
        }
    }

    /// Fills both queues for the hyperperiod that begins at `start`.
    fn begin(&mut self, start: Time) {
        for (task, spec) in self.plan.tasks.iter().enumerate() {
            self.times[task].next_release = spec.first_release(start);
            if self.jobs.work_left[task] > 0 {
                self.enqueue(task);
            } else {
                self.wait_for_release(task);
            }
        }
        self.running = self.jobs.started(self.plan);
    }

    /// Queues the job of `task` that was released a period before its next release.
    #[inline(always)]
    fn enqueue(&mut self, task: usize) {
        let spec = &self.plan.tasks[task];
        let times = &mut self.times[task];
        times.deadline = times.next_release - Time::from(spec.period - spec.deadline);
        let tie = self.plan.tie_key_before(spec, times.next_release);
        self.ready.set(task, (Time::from(self.histories[task].distance) << TIE_BITS) + tie);
        self.timers.set(task, times.deadline);
    }

    #[inline(always)]
    fn wait_for_release(&mut self, task: usize) {
        self.ready.remove(task);
        self.timers.set(task, self.times[task].next_release);
    }

    #[inline(always)]
    fn record_outcome(&mut self, task: usize, now: Time, met: bool, observer: &mut Observer<'_>) {
        let history = &mut self.histories[task];
        history.record(met, self.plan.tasks[task].constraint);
        let History { distance, ref bits, .. } = *history;
        if distance == 0 || now >= observer.record_from {
            observer.job_ended(JobOutcome { task, time: now, met, distance, bits });
        }
    }

    /// Handles the deadline or the release of `task` that is due now, or both.
    #[inline(always)]
    fn handle_timer(&mut self, task: usize, now: Time, observer: &mut Observer<'_>) {
        let work_left = std::mem::take(&mut self.jobs.work_left[task]);
        if work_left > 0 {
            self.record_outcome(task, now, false, observer);
            if self.running == Some(task) {
                self.running = None;
                self.jobs.overrun = self.plan.rules.overrun.then_some(Overrun { task, work_left });
            }
        }
        if self.times[task].next_release != now {
            self.wait_for_release(task);
        } else if now == observer.until {
            // The state is taken before the releases of its instant.
            self.timers.remove(task);
        } else {
            let spec = &self.plan.tasks[task];
            self.jobs.work_left[task] = spec.wcet;
            self.times[task].next_release += Time::from(spec.period);
            self.enqueue(task);
        }
    }

    #[inline(always)]
    fn most_urgent(&mut self, now: Time) -> Option<usize> {
        let skips = self.plan.rules.late_jobs == LateJobs::Skip;
        loop {
            let (_, task) = self.ready.first()?;
            if !skips || now + Time::from(self.jobs.work_left[task]) <= self.times[task].deadline {
                return Some(task);
            }
            self.ready.remove(task);
        }
    }

    /// Gives the processor to one job, or to none, from `now` until `limit` at most. Returns the
    /// instant at which that ends.
    #[inline(always)]
    fn serve(&mut self, now: Time, limit: Time, observer: &mut Observer<'_>) -> Time {
        let plan = self.plan;
        let mut work_on = |task: usize, work_left: &mut Ticks| {
            let end = limit.min(now + Time::from(*work_left));
            if end >= observer.record_from {
                let resumed = *work_left < plan.tasks[task].wcet;
                observer.ran(JobSlice { task, start: now, end, resumed });
            }
            *work_left -= short_span(end - now);
            end
        };
        if let Some(Overrun { task, mut work_left }) = self.jobs.overrun {
            let end = work_on(task, &mut work_left);
            self.jobs.overrun = Overrun::new(task, work_left);
            return end;
        }
        if self.running.is_none() || plan.rules.preemptive {
            self.running = self.most_urgent(now);
        }
        let Some(task) = self.running else { return limit };
        let end = work_on(task, &mut self.jobs.work_left[task]);
        if self.jobs.work_left[task] == 0 {
            self.running = None;
            self.ready.remove(task);
            self.record_outcome(task, end, true, observer);
        }
        end
    }
}

impl<const WORDS: usize> Kernel for Queue<'_, WORDS> {
    fn load(&mut self, state: &[u64]) {
        self.jobs.load(load_histories(self.histories.iter_mut(), state, self.plan));
    }

    fn save(&mut self, state: &mut [u64]) {
        self.jobs.save(save_histories(self.histories.iter(), state));
    }

    fn run(&mut self, observer: &mut Observer<'_>) {
        self.begin(observer.start);
        let mut now = 0;
        for event in 1u64.. {
            let next_timer = loop {
                match self.timers.first() {
                    Some((due, task)) if due == now => self.handle_timer(task, now, observer),
                    Some((due, _)) => break due,
                    None => return,
                }
            };
            if now >= observer.until {
                return;
            }
            now = self.serve(now, next_timer.min(observer.until), observer);
            if event % (1 << 18) == 0 {
                observer.report_progress(now);
            }
        }
    }
}
