//! One request with its right answer.

use crate::format::Case;
use crate::model::{Ask, Change, Sequence, TaskSet, TieBreak, Time, Window};
use crate::schedule::slices::canonical;
use crate::schedule::{Job, RuleSet, Schedule, Ties};
use crate::sim::{Budget, Detail, Fast, Naive, Simulator};
use crate::validate::declared::{Capabilities, Limits, Starts};
use crate::validate::implementation::ReadyJob;
use crate::validate::protocol::{Reply, Request, lone_task};
use crate::validate::scheduler::{Behaviour, Prediction};
use crate::validate::subject::{Builtin, Responder};

#[derive(Clone, Debug)]
pub struct Probe {
    pub request: Request,
    /// If ties are open, this is one of several right answers.
    pub expected: Reply,
    /// The answer was allowed to take this many jobs.
    pub max_jobs: u64,
}

/// The reason why a request is not sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NotAsked {
    Limits,
    TooLong,
    Tie,
    NoChoice,
    Undeclared,
    Troublesome,
    AlreadyWrong,
    AsRecorded,
}

impl NotAsked {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Limits => "outside the declared limits",
            Self::TooLong => "the answer takes too many jobs",
            Self::Tie => "the verdict may depend on an open tie",
            Self::NoChoice => "no job is chosen at that instant",
            Self::Undeclared => "its op or its rules are not declared",
            Self::Troublesome => "like requests on which it crashed or hung",
            Self::AlreadyWrong => "with what it gets wrong, the verdict may take too long",
            Self::AsRecorded => "left out when the record was made, because of known findings",
        }
    }
}

impl Probe {
    /// Makes the probe for `ask`, provided that its answer takes at most `max_jobs` jobs and that
    /// it stays within the declared limits.
    pub fn new(
        ask: Ask,
        set: &TaskSet,
        rule_set: RuleSet,
        declared: &Capabilities,
        max_jobs: u64,
    ) -> Result<Self, NotAsked> {
        Self::like(&Request::new(ask, set.clone(), rule_set), declared, max_jobs)
    }

    /// Works like [`new`](Self::new), with the question, set, rules and changes of `wanted`.
    pub fn like(
        wanted: &Request,
        declared: &Capabilities,
        max_jobs: u64,
    ) -> Result<Self, NotAsked> {
        let (ask, set, limits) = (wanted.ask, &wanted.set, &declared.limits);
        let mut request = Self::request(ask, set, wanted.rule_set, declared);
        request.changes.clone_from(&wanted.changes);
        within(limits.admit_changes(set, &request.changes))?;
        let expected = match ask {
            Ask::Distance => {
                within(limits.admit_sequence(&set.tasks()[0]))?;
                Builtin::oracle().respond(&request).or(Err(NotAsked::Limits))?
            }
            _ if !limits.admit(set) => return Err(NotAsked::Limits),
            Ask::Pick(time) if set.jobs_before(time) > max_jobs => return Err(NotAsked::TooLong),
            Ask::Pick(time) => {
                let mut schedule = request.schedule();
                schedule.run_to(time);
                return Self::of_pick(&schedule, set, declared, max_jobs);
            }
            Ask::Trace(until) | Ask::Step(until) => right_trace(&request, until, limits, max_jobs)?,
            Ask::Verdict => right_verdict(&request, limits, max_jobs)?,
        };
        Ok(Self { request, expected, max_jobs })
    }

    pub fn of_distance(
        m: usize,
        sequence: &Sequence,
        declared: &Capabilities,
    ) -> Result<Self, NotAsked> {
        let set = lone_task(m, sequence).or(Err(NotAsked::Limits))?;
        Self::new(Ask::Distance, &set, RuleSet::default(), declared, 0)
    }

    /// Makes the pick for the present instant of `schedule`, which must be a schedule of `set`.
    pub fn of_pick(
        schedule: &Schedule,
        set: &TaskSet,
        declared: &Capabilities,
        max_jobs: u64,
    ) -> Result<Self, NotAsked> {
        let limits = &declared.limits;
        within(limits.admit(set) && schedule.now() <= limits.last_instant(set))?;
        within(limits.starts == Starts::Any || schedule.violation().is_none())?;
        let chosen = schedule.most_urgent().filter(|_| schedule.keeps_processor().is_none());
        let expected = Reply::Task(chosen.ok_or(NotAsked::NoChoice)?.task);
        let ready = |&Job { task, release, deadline, remaining, .. }: &Job| {
            ReadyJob::new(task, release, deadline, remaining, schedule.sequence(task))
        };
        let request = Request {
            ready: schedule.allowed().map(ready).collect(),
            ..Self::request(Ask::Pick(schedule.now()), set, schedule.rule_set(), declared)
        };
        Ok(Self { request, expected, max_jobs })
    }

    /// Returns the time up to which the schedule must be followed for the right answer.
    pub fn horizon(&self) -> Time {
        match (self.request.ask, &self.expected) {
            (Ask::Pick(time) | Ask::Trace(time) | Ask::Step(time), _) => time,
            (_, Reply::Verdict(verdict)) => verdict.horizon(),
            _ => 0,
        }
    }

    /// Returns the number of jobs before the [`horizon`](Self::horizon).
    pub fn jobs(&self) -> u64 {
        self.request.set.jobs_before(self.horizon())
    }

    /// Returns a case that replays this request, with the right verdict if it asks for one.
    pub fn to_case(&self) -> Case {
        let mut case = self.request.to_case();
        if let Reply::Verdict(verdict) = &self.expected {
            case.expect = Some(verdict.clone());
        }
        case
    }

    fn request(ask: Ask, set: &TaskSet, rule_set: RuleSet, declared: &Capabilities) -> Request {
        Request {
            ends_at_violation: declared.limits.starts != Starts::Any,
            writes_zero_offset: declared.limits.offsets,
            writes_false_overrun: declared.knows_overrun(),
            ..Request::new(ask, set.clone(), rule_set)
        }
    }
}

/// Shortens `until` to what a trace may cover. A trace must stay within `max_time`, and must end at
/// the first violation if the implementation does not accept error states.
pub fn reach(set: &TaskSet, rule_set: RuleSet, limits: &Limits, until: Time) -> Time {
    reach_with(set, &[], rule_set, limits, until)
}

/// Works like [`reach`], for a run with these changes.
pub fn reach_with(
    set: &TaskSet,
    changes: &[Change],
    rule_set: RuleSet,
    limits: &Limits,
    until: Time,
) -> Time {
    let mut until = until.min(limits.last_instant(set));
    if limits.starts == Starts::Any {
        return until;
    }
    // With open ties the first violation is unknown, so we take the earliest of the usual orders.
    let usual = TieBreak::ALL.map(|tie_break| rule_set.with_ties(Ties::By(tie_break)));
    for &order in if rule_set.any_tie { &usual[..] } else { std::slice::from_ref(&rule_set) } {
        let mut schedule = Schedule::varied(set, order, changes);
        while schedule.now() < until && schedule.violation().is_none() {
            schedule.advance(schedule.choice(), until);
        }
        until = schedule.now();
    }
    until
}

fn within(limits_are_kept: bool) -> Result<(), NotAsked> {
    if limits_are_kept { Ok(()) } else { Err(NotAsked::Limits) }
}

fn right_trace(
    request: &Request,
    until: Time,
    limits: &Limits,
    max_jobs: u64,
) -> Result<Reply, NotAsked> {
    within(until <= limits.last_instant(&request.set))?;
    let (slices, violation) = if request.rule_set.then_by.is_none() {
        let (window, budget) = (Window::until(until), Budget::jobs(max_jobs));
        let trace = match &request.changes[..] {
            [] => Fast::DEFAULT.record(&request.set, window, &budget, Detail::Slices),
            changes => (request.set.jobs_before(until) <= max_jobs)
                .then(|| Naive::varied_trace(&request.set, changes, window)),
        };
        let trace = trace.ok_or(NotAsked::TooLong)?;
        let violation = trace.outcomes.iter().find(|outcome| outcome.violation);
        (trace.slices, violation.map(|outcome| outcome.time))
    } else if request.set.jobs_before(until) <= max_jobs {
        let mut schedule = request.schedule();
        (schedule.run_to(until), schedule.violation().map(|(time, _)| time))
    } else {
        return Err(NotAsked::TooLong);
    };
    within(limits.starts == Starts::Any || violation.is_none_or(|time| time >= until))?;
    Ok(Reply::Slices(canonical(&slices, until)))
}

fn right_verdict(request: &Request, limits: &Limits, max_jobs: u64) -> Result<Reply, NotAsked> {
    let set = &request.set;
    let simulated = request.rule_set.reordered(set).map_or(set.clone(), |(set, _)| set);
    let simulated = Fast::DEFAULT.verdict(&simulated, &Budget::jobs(max_jobs));
    // An implementation may compute P and compare states at each multiple of it, even if a large
    // offset means that few jobs are released by then.
    let hyperperiod = set.hyperperiod_time().unwrap_or(Time::MAX);
    if !simulated.is_decided() || simulated.horizon() / hyperperiod > max_jobs.into() {
        return Err(NotAsked::TooLong);
    }
    let verdict = if request.rule_set.is_plain() {
        simulated.into()
    } else {
        match Behaviour::flawless(request.rule_set).predict(request, None, max_jobs) {
            Prediction::Says(Reply::Verdict(verdict)) => verdict,
            Prediction::Open => return Err(NotAsked::Tie),
            _ => return Err(NotAsked::TooLong),
        }
    };
    within(verdict.horizon().max(hyperperiod) <= limits.last_instant(set))?;
    let jobs = jobs_until_free(request, verdict.horizon(), max_jobs.min(limits.max_jobs));
    within(jobs <= limits.max_jobs)?;
    if jobs > max_jobs.saturating_mul(2) {
        return Err(NotAsked::TooLong);
    }
    Ok(Reply::Verdict(verdict))
}

/// Without preemption, a simple scheduler finishes the job that runs at `time` before it records
/// the misses that it causes. This counts the jobs until then, or gives a bound that is `cheap`.
fn jobs_until_free(request: &Request, time: Time, cheap: u64) -> u64 {
    let set = &request.set;
    let longest = set.tasks().iter().map(|task| task.wcet).max().unwrap_or(0);
    let at_most = set.jobs_before(time + Time::from(longest));
    if at_most <= cheap {
        return at_most;
    }
    let mut schedule = request.schedule();
    schedule.run_to(time);
    let end = schedule.keeps_processor().and_then(|task| schedule.end_of_work(task));
    set.jobs_before(end.unwrap_or(time))
}
