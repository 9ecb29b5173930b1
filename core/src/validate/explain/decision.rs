//! The facts of one scheduling decision: the instant, the right job and the chosen one.

use super::facts::Table;
use crate::model::{Change, Task, Time};
use crate::schedule::{DepartureKind, Event, EventKind, Job, Schedule};
use crate::validate::judge::Exchange;
use crate::validate::protocol::Reply;

/// A wrong choice, which an implementation either made or avoided.
pub struct Decision<'a> {
    pub schedule: &'a Schedule,
    past: &'a Past,
    changes: &'a [Change],
    pub right: Option<usize>,
    pub chosen: Option<usize>,
    pub kind: Option<DepartureKind>,
}

/// The earlier events that some facts need and that the schedule does not keep.
struct Past {
    /// For each task, this is its last job that was running when another job missed its deadline.
    ran_during_miss: Vec<Option<u64>>,
    /// For each task, the last job that got the processor at the instant at which its predecessor
    /// missed. A schedule cannot show whether it was really the predecessor that ran.
    ran_at_own_miss: Vec<Option<u64>>,
    had_miss: bool,
}

/// One of the two tasks that a decision is about: the right one or the chosen one.
pub struct Contender<'a> {
    decision: &'a Decision<'a>,
    index: usize,
    task: &'a Task,
    job: Option<&'a Job>,
}

/// The first three facts must stay first, because `Facts::repeats_symptom` relies on that.
pub const OF_DECISION: Table<fn(&Decision) -> bool> = &[
    ("the processor idles", |it| it.chosen.is_none()),
    ("a task without a job runs", |it| it.kind == Some(DepartureKind::NoJob)),
    ("another pending job runs", |it| it.jobs().is_some()),
    ("the jobs tie on distance", |it| it.jobs().is_some_and(|(a, b)| a.distance == b.distance)),
    ("the distances differ", |it| it.jobs().is_some_and(|(a, b)| a.distance != b.distance)),
    ("the distances differ by one", |it| {
        it.jobs().is_some_and(|(a, b)| a.distance + 1 == b.distance)
    }),
    ("the distances differ by one at most", |it| {
        it.jobs().is_some_and(|(a, b)| a.distance + 1 >= b.distance)
    }),
    ("the jobs tie on distance and tie key", |it| {
        let key = |job: &Job| (job.distance, it.schedule.tie_rank(it.schedule.rule_set(), job).0);
        it.jobs().is_some_and(|(a, b)| key(a) == key(b))
    }),
    ("a job has just finished", |it| it.schedule.has_event(EventKind::Finished)),
    ("a job has just missed", |it| it.schedule.has_event(EventKind::Missed)),
    ("a job has just been released", |it| it.schedule.has_event(EventKind::Released)),
    ("no job has just been released", |it| !it.schedule.has_event(EventKind::Released)),
    ("no event has just happened", |it| it.schedule.events().is_empty()),
    ("a choice is due", |it| it.schedule.keeps_processor().is_none()),
    ("a job is overrunning", |it| it.schedule.overrun().is_some()),
    ("a job has missed", |it| it.past.had_miss),
    ("there has been a violation", |it| it.schedule.violation().is_some()),
    ("more than 2 jobs are pending", |it| it.schedule.pending().nth(2).is_some()),
    ("more than 8 jobs are pending", |it| it.schedule.pending().nth(8).is_some()),
];

pub const OF_JOB: Table<fn(&Contender) -> bool> = &[
    ("has wcet > deadline", |it| it.task.wcet > it.task.deadline),
    ("has deadline < period", |it| it.task.deadline < it.task.period),
    ("has an offset", |it| it.task.offset > 0),
    ("has m < k", |it| it.task.m < it.task.k),
    ("has m = k", |it| it.task.m == it.task.k),
    ("has m > 1", |it| it.task.m > 1),
    ("has k > 8", |it| it.task.k > 8),
    ("has k > 16", |it| it.task.k > 16),
    ("has k > 32", |it| it.task.k > 32),
    ("has a task number of 8 or more", |it| it.index >= 8),
    ("has a miss in its initial sequence", |it| it.task.initial.ones() < it.task.k),
    ("still has initial bits in its sequence", |it| {
        it.job_has(|job| job.number < it.task.k as u64)
    }),
    ("is in an error state", |it| it.distance() == 0),
    ("has distance 1", |it| it.distance() == 1),
    ("has a distance above 4", |it| it.distance() > 4),
    ("has its greatest distance", |it| it.distance() == it.task.k - it.task.m + 1),
    ("has less than its greatest distance", |it| it.distance() <= it.task.k - it.task.m),
    ("has just been released", |it| it.just(EventKind::Released)),
    ("follows a job that missed", |it| !it.decision.schedule.met_last_deadline(it.index)),
    ("follows a job that has just missed", |it| it.just(EventKind::Missed)),
    ("follows a job that has just finished", |it| it.just(EventKind::Finished)),
    ("was running", |it| it.was_running()),
    ("was waiting", |it| it.job.is_some() && !it.was_running() && !it.just(EventKind::Released)),
    ("has been preempted", |it| {
        !it.was_running() && it.job_has(|job| job.remaining < it.task.wcet)
    }),
    ("was running when another job missed", |it| {
        let schedule = it.decision.schedule;
        let is_overrunning = schedule.overrun().is_some_and(|(task, _)| task == it.index);
        (is_overrunning && schedule.has_event(EventKind::Missed))
            || it.job_has(|job| it.decision.past.ran_during_miss[it.index] == Some(job.number))
    }),
    ("is or follows a job that ran right after its task's miss", |it| {
        let earlier = it.decision.past.ran_at_own_miss[it.index];
        let is_now = it.decision.chosen == Some(it.index) && it.just(EventKind::Missed);
        is_now || earlier.is_some_and(|earlier| it.job.is_none_or(|job| job.number <= earlier + 1))
    }),
    ("is the first of its task", |it| it.job_has(|job| job.number == 0)),
    ("is not the first of its task", |it| it.job_has(|job| job.number > 0)),
    ("is the third of its task or later", |it| it.job_has(|job| job.number > 1)),
    ("is the 2nd, 4th, 6th… of its task", |it| it.job_has(|job| job.number % 2 == 1)),
    ("follows a job that finished early", |it| {
        it.has_change(|change, job| change.work.is_some() && change.job < job.number)
    }),
    ("was released late, or follows a job that was", |it| {
        it.has_change(|change, job| change.delay > 0 && change.job <= job.number)
    }),
    ("cannot finish in time", |it| it.job_has(|job| it.end_of(job) > job.deadline)),
    ("would finish exactly at its deadline", |it| it.job_has(|job| it.end_of(job) == job.deadline)),
];

impl Decision<'_> {
    pub fn contender(&self, task: Option<usize>) -> Option<Contender<'_>> {
        let index = task?;
        let task = self.schedule.tasks().get(index)?;
        Some(Contender { decision: self, index, task, job: self.schedule.job(index) })
    }

    /// Returns the right job and the chosen one, if both are pending.
    pub fn jobs(&self) -> Option<(&Job, &Job)> {
        Some((self.schedule.job(self.right?)?, self.schedule.job(self.chosen?)?))
    }
}

impl Contender<'_> {
    fn job_has(&self, test: impl FnOnce(&Job) -> bool) -> bool {
        self.job.is_some_and(test)
    }

    fn has_change(&self, test: fn(&Change, &Job) -> bool) -> bool {
        self.job_has(|job| {
            self.decision.changes.iter().any(|it| it.task == job.task && test(it, job))
        })
    }

    fn distance(&self) -> usize {
        self.decision.schedule.distance(self.index)
    }

    fn just(&self, kind: EventKind) -> bool {
        self.decision.schedule.events().contains(&Event { task: self.index, kind })
    }

    fn was_running(&self) -> bool {
        self.decision.schedule.running() == Some(self.index)
    }

    fn end_of(&self, job: &Job) -> Time {
        self.decision.schedule.now() + Time::from(job.remaining)
    }
}

/// A replay of the right schedule that visits the decisions behind a pick or a trace.
pub struct Walk {
    pub schedule: Schedule,
    past: Past,
    changes: Vec<Change>,
}

impl Walk {
    /// Replays up to the instant of a pick, or for as long as the given schedule is right. For a
    /// schedule, it calls `visit` at each right decision with the task that got the processor.
    pub fn through(exchange: &Exchange, mut visit: impl FnMut(&Self, Option<usize>)) -> Self {
        let schedule = exchange.request.schedule();
        let past = Past {
            ran_during_miss: vec![None; schedule.tasks().len()],
            ran_at_own_miss: vec![None; schedule.tasks().len()],
            had_miss: false,
        };
        let mut walk = Self { schedule, past, changes: exchange.request.changes.clone() };
        let until = exchange.counts_until();
        while walk.schedule.now() < until {
            let (mut holder, mut limit) = (walk.schedule.choice(), until);
            if let Reply::Slices(right) = &exchange.expected {
                (holder, limit) = crate::schedule::slices::holder(right, walk.schedule.now());
                visit(&walk, holder);
            }
            walk.note_holder(holder);
            walk.schedule.advance(holder, limit.min(until));
            walk.note_misses();
        }
        walk
    }

    pub fn decision(&self, right: Option<usize>, chosen: Option<usize>) -> Decision<'_> {
        let Self { schedule, past, changes } = self;
        Decision { schedule, past, changes, right, chosen, kind: schedule.departure(chosen) }
    }

    /// Lists some wrong alternatives to `right`: idling, the next best job, the job that was
    /// running, a task that has just missed, and task number `turn` modulo the task count.
    pub fn avoided(&self, right: Option<usize>, turn: usize) -> impl Iterator<Item = Decision<'_>> {
        let schedule = &self.schedule;
        let others = schedule.allowed().filter(|job| Some(job.task) != right);
        let next_best =
            others.min_by_key(|job| (job.distance, schedule.tie_rank(schedule.rule_set(), job)));
        let missed = schedule.events().iter().find(|event| event.kind == EventKind::Missed);
        let mut choices = vec![None, next_best.map(|job| job.task), schedule.running()];
        choices.extend([missed.map(|event| event.task), Some(turn % schedule.tasks().len())]);
        choices.sort_unstable();
        choices.dedup();
        choices.into_iter().map(move |it| self.decision(right, it)).filter(|it| it.kind.is_some())
    }

    fn note_holder(&mut self, holder: Option<usize>) {
        let job = holder
            .and_then(|task| self.schedule.job(task))
            .filter(|_| self.schedule.overrun().is_none());
        if let Some(&Job { task, number, .. }) = job
            && self.schedule.events().contains(&Event { task, kind: EventKind::Missed })
        {
            self.past.ran_at_own_miss[task] = Some(number);
        }
    }

    fn note_misses(&mut self) {
        let schedule = &self.schedule;
        if schedule.has_event(EventKind::Missed) {
            self.past.had_miss = true;
            if let Some(job) = schedule.running().and_then(|task| schedule.job(task)) {
                self.past.ran_during_miss[job.task] = Some(job.number);
            }
        }
    }
}
