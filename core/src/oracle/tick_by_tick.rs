//! The model's rules and its table of departures, stated one tick at a time.
//!
//! The simulators know neither departures nor the second tie key, so this is the oracle for both. It
//! follows `docs/model.md` line by line, and shares no code with `schedule`.

use crate::model::{LateJobs, TaskSet, TieBreak, Time};
use crate::schedule::DepartureKind;

pub struct TickByTick<'a> {
    set: &'a TaskSet,
    then_by: Option<TieBreak>,
    now: Time,
    /// Each task's outcomes, oldest first, beginning with its initial sequence.
    outcomes: Vec<Vec<bool>>,
    pending: Vec<Option<Job>>,
    /// The task whose pending job ran in the tick before.
    running: Option<usize>,
    /// The task of the overrunning job, and that job's work left.
    overrun: Option<(usize, Time)>,
}

#[derive(Clone, Copy)]
struct Job {
    release: Time,
    deadline: Time,
    work_left: Time,
    distance: usize,
}

impl<'a> TickByTick<'a> {
    pub fn new(set: &'a TaskSet, then_by: Option<TieBreak>) -> Self {
        let outcomes = set.tasks().iter().map(|task| task.initial.bits().to_vec()).collect();
        let pending = vec![None; set.tasks().len()];
        let mut model =
            Self { set, then_by, now: 0, outcomes, pending, running: None, overrun: None };
        model.release_jobs();
        model
    }

    /// The task that should hold the processor for the next tick.
    pub fn right_holder(&self) -> Option<usize> {
        let allowed = (0..self.pending.len()).filter(|&task| self.is_allowed(task));
        self.keeper().or(allowed.min_by_key(|&task| self.urgency(task)))
    }

    /// Gives the next tick to `holder`, and says how that departs from the rules.
    pub fn tick(&mut self, holder: Option<usize>) -> Option<DepartureKind> {
        let departure = self.departure(holder);
        self.running = None;
        match (self.overrun.take(), holder) {
            (Some((task, work_left)), _) if holder == Some(task) => {
                self.overrun = (work_left > 1).then_some((task, work_left - 1));
            }
            (_, Some(task)) => {
                if let Some(job) = &mut self.pending[task] {
                    job.work_left -= 1;
                    self.running = holder;
                }
            }
            (_, None) => {}
        }
        self.now += 1;
        self.end_jobs();
        self.release_jobs();
        departure
    }

    fn departure(&self, holder: Option<usize>) -> Option<DepartureKind> {
        if holder == self.right_holder() {
            return None;
        }
        let distance = |task: usize| self.pending[task].map(|job| job.distance);
        Some(match holder {
            _ if self.keeper().is_some() => DepartureKind::Interrupted,
            None => DepartureKind::Idle,
            Some(task) if self.pending[task].is_none() => DepartureKind::NoJob,
            Some(task) if !self.is_allowed(task) => DepartureKind::TooLate,
            Some(task) if distance(task) == self.right_holder().and_then(distance) => {
                DepartureKind::Tie
            }
            Some(_) if holder == self.running => DepartureKind::NotPreempted,
            Some(_) => DepartureKind::GreaterDistance,
        })
    }

    fn keeper(&self) -> Option<usize> {
        match self.overrun {
            Some((task, _)) => Some(task),
            None if self.set.rules().preemptive => None,
            None => self.running,
        }
    }

    fn is_allowed(&self, task: usize) -> bool {
        self.pending[task].is_some_and(|job| match self.set.rules().late_jobs {
            LateJobs::Skip => self.now + job.work_left <= job.deadline,
            LateJobs::Abort => true,
        })
    }

    fn urgency(&self, task: usize) -> Option<(usize, Time, Time, usize)> {
        let job = self.pending[task]?;
        let key = |rule| match rule {
            Some(TieBreak::Edf) => job.deadline,
            Some(TieBreak::Rm) => self.set.tasks()[task].period.into(),
            Some(TieBreak::Fifo) => job.release,
            Some(TieBreak::Index) | None => 0,
        };
        Some((job.distance, key(Some(self.set.rules().tie_break)), key(self.then_by), task))
    }

    fn end_jobs(&mut self) {
        for task in 0..self.pending.len() {
            let has_ended = |job: &mut Job| job.work_left == 0 || job.deadline == self.now;
            let Some(job) = self.pending[task].take_if(has_ended) else { continue };
            self.outcomes[task].push(job.work_left == 0);
            if self.running == Some(task) {
                self.running = None;
                if self.set.rules().overrun && job.work_left > 0 {
                    self.overrun = Some((task, job.work_left));
                }
            }
        }
    }

    fn release_jobs(&mut self) {
        for (index, task) in self.set.tasks().iter().enumerate() {
            let age = self.now.checked_sub(task.offset.into());
            if age.is_some_and(|age| age.is_multiple_of(task.period.into())) {
                // After some misses, the window holds only the newest of the outcomes so far.
                let ones_after = |misses: usize| {
                    let kept = self.outcomes[index].iter().rev().take(task.k - misses);
                    kept.filter(|&&met| met).count()
                };
                self.pending[index] = Some(Job {
                    release: self.now,
                    deadline: self.now + Time::from(task.deadline),
                    work_left: task.wcet.into(),
                    distance: (0..task.k).take_while(|&it| ones_after(it) >= task.m).count(),
                });
            }
        }
    }
}
