//! One request with its right answer.

use crate::format::Case;
use crate::model::{Ask, Rules, Sequence, TaskSet, TieBreak, Time, Window};
use crate::schedule::Schedule;
use crate::sim::{Budget, Detail, Fast, Simulator};
use crate::validate::declared::{Capabilities, Limits, RuleSet, Starts};
use crate::validate::protocol::{Reply, Request, lone_task};
use crate::validate::scheduler::{Machine, canonical};
use crate::validate::subject::{Builtin, Responder};

#[derive(Clone, Debug)]
pub struct Probe {
    pub request: Request,
    /// Where ties are open, one of the right answers.
    pub expected: Reply,
    /// How many jobs the answer was allowed to take.
    pub max_jobs: u64,
}

/// Why a question is not put.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum NotAsked {
    Limits,
    TooLong,
    Tie,
    NoChoice,
    Undeclared,
    Troublesome,
    AlreadyWrong,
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
        }
    }
}

impl Probe {
    /// The probe that asks `ask`, if its answer takes at most `max_jobs` jobs and it keeps to the
    /// declared limits.
    pub fn new(
        ask: Ask,
        set: &TaskSet,
        rule_set: RuleSet,
        declared: &Capabilities,
        max_jobs: u64,
    ) -> Result<Self, NotAsked> {
        let limits = &declared.limits;
        let request = Self::request(ask, set, rule_set, declared);
        let expected = match ask {
            Ask::Distance => {
                within(limits.admit_sequence(&set.tasks()[0]))?;
                Builtin::oracle().respond(&request).or(Err(NotAsked::Limits))?
            }
            _ if !limits.admit(set) => return Err(NotAsked::Limits),
            Ask::Pick(time) if set.jobs_before(time) > max_jobs => return Err(NotAsked::TooLong),
            Ask::Pick(time) => {
                let mut machine = Machine::new(&request.set);
                machine.run_to(time, &[]);
                return Self::of_pick(&machine, set, rule_set, declared, max_jobs);
            }
            Ask::Trace(until) => right_trace(&request, until, limits, max_jobs)?,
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

    /// The pick at the instant to which `machine` has run `set`.
    pub fn of_pick(
        machine: &Machine,
        set: &TaskSet,
        rule_set: RuleSet,
        declared: &Capabilities,
        max_jobs: u64,
    ) -> Result<Self, NotAsked> {
        let limits = &declared.limits;
        within(limits.admit(set) && machine.now <= limits.last_instant(set))?;
        within(limits.starts == Starts::Any || machine.violation.is_none())?;
        let chosen = machine.choose(machine.allowed(), None).filter(|_| machine.is_choosing());
        let expected = Reply::Task(chosen.ok_or(NotAsked::NoChoice)?.task);
        let request = Self::request(Ask::Pick(machine.now), set, rule_set, declared);
        Ok(Self { request: Request { ready: machine.ready(), ..request }, expected, max_jobs })
    }

    /// How far the schedule has to be followed for the right answer.
    pub fn horizon(&self) -> Time {
        match (self.request.ask, &self.expected) {
            (Ask::Pick(time) | Ask::Trace(time), _) => time,
            (_, Reply::Verdict(verdict)) => verdict.horizon(),
            _ => 0,
        }
    }

    /// The jobs up to the [`horizon`](Self::horizon).
    pub fn jobs(&self) -> u64 {
        self.request.set.jobs_before(self.horizon())
    }

    /// The task-set file that puts this question again.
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
            spells_offset: declared.limits.offsets,
            spells_overrun: declared.knows_overrun(),
            ..Request::new(ask, set.clone(), rule_set)
        }
    }
}

/// How far a trace may go, if that is less than `until`: to the end of `max_time`, and where no
/// error state may be asked about, to the first violation.
pub fn reach(set: &TaskSet, rule_set: RuleSet, limits: &Limits, until: Time) -> Time {
    let mut until = until.min(limits.last_instant(set));
    if limits.starts == Starts::Any {
        return until;
    }
    // With open ties we cannot know when that comes, and take the soonest of the usual orders.
    let usual = |tie_break: &TieBreak| rule_set.any_tie || *tie_break == rule_set.rules.tie_break;
    for tie_break in TieBreak::ALL.into_iter().filter(usual) {
        let mut machine =
            Machine::new(&set.clone().with_rules(Rules { tie_break, ..rule_set.rules }));
        while machine.now < until && machine.violation.is_none() {
            machine.step(until, None);
        }
        until = machine.now;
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
    let budget = Budget::jobs(max_jobs);
    let trace = Fast::DEFAULT.record(&request.set, Window::until(until), &budget, Detail::Slices);
    let trace = trace.ok_or(NotAsked::TooLong)?;
    let passes_a_violation = trace.outcomes.iter().any(|it| it.violation && it.time < until);
    within(limits.starts == Starts::Any || !passes_a_violation)?;
    Ok(Reply::Slices(canonical(&trace.slices, until)))
}

fn right_verdict(request: &Request, limits: &Limits, max_jobs: u64) -> Result<Reply, NotAsked> {
    let set = &request.set;
    let verdict = Fast::DEFAULT.verdict(set, &Budget::jobs(max_jobs));
    if !verdict.is_decided() {
        return Err(NotAsked::TooLong);
    }
    // An implementation may well work out P, even where the verdict comes before it.
    let hyperperiod = set.hyperperiod_time().unwrap_or(Time::MAX);
    within(verdict.horizon().max(hyperperiod) <= limits.last_instant(set))?;
    if jobs_to_settle(set, verdict.horizon(), max_jobs) > max_jobs.saturating_mul(2) {
        return Err(NotAsked::TooLong);
    }
    // It may also compare states at each multiple of P, however few jobs come before a far offset.
    if verdict.horizon() / hyperperiod > max_jobs.into() {
        return Err(NotAsked::TooLong);
    }
    if request.any_tie && has_tie(set, verdict.horizon()) {
        return Err(NotAsked::Tie);
    }
    Ok(Reply::Verdict(verdict.into()))
}

/// Without preemption, a plain scheduler finishes the job that runs at `time` before it records the
/// misses that this job causes. This counts the jobs up to then, or more if that is still cheap.
fn jobs_to_settle(set: &TaskSet, time: Time, cheap: u64) -> u64 {
    let longest = set.tasks().iter().map(|task| task.wcet).max().unwrap_or(0);
    let at_most = set.jobs_before(time + Time::from(longest));
    if at_most <= cheap {
        return at_most;
    }
    let mut schedule = Schedule::new(set);
    schedule.run_to(time);
    let end = schedule.keeps_processor().and_then(|task| schedule.end_of_work(task));
    set.jobs_before(end.unwrap_or(time))
}

fn has_tie(set: &TaskSet, until: Time) -> bool {
    let mut machine = Machine::new(set);
    while machine.now < until && !machine.had_tie {
        machine.step(until, None);
    }
    machine.had_tie
}
