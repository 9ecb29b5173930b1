//! A failed request, with its symptom and the facts that held when it failed.

use super::decision::Walk;
use super::facts::{Facts, VerdictError};
use crate::generate::complexity;
use crate::model::{Op, VerdictKind};
use crate::schedule::DepartureKind;
use crate::validate::judge::{Exchange, compare};
use crate::validate::protocol::Reply;
use crate::validate::subject::{Fault, FaultKind};

/// The way in which a request went wrong, whatever the cause. The most serious comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Symptom {
    /// A violated set is called schedulable.
    FalseSchedulable,
    /// The implementation crashed, timed out, or wrote something that is not a reply.
    NoAnswer,
    /// A schedulable set is called violated.
    FalseViolated,
    /// A job that should run is kept waiting, and not because it lost a comparison of priorities.
    JobHeldBack,
    /// A job runs that is finished, too late or not yet released, or two jobs run at once.
    ForbiddenJob,
    /// Another of the allowed jobs is chosen.
    WrongJob,
    /// The verdict is right, but not the time, the task or the sequence.
    WrongViolation,
    /// The verdict is right, but not the transient or the period.
    WrongCycle,
    /// A distance is wrong, or out of order.
    WrongDistance,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub exchange: Exchange,
    pub symptom: Symptom,
    pub facts: Facts,
    /// The failure stands for this many requests: its own, and those whose failures it caused.
    pub requests: usize,
    /// This is the worst symptom among those requests.
    pub worst: Symptom,
    /// The log held this many right replies when the failure occurred.
    pub position: usize,
}

/// Only failures of one category can have the same cause.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Category {
    Distance,
    /// The implementation made a wrong choice, in a pick or in a schedule.
    Decision,
    Verdict,
    /// These faults share a signature. Their ops may differ, because ops often share code.
    Fault(String),
}

impl Symptom {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::FalseSchedulable => "a false \"schedulable\"",
            Self::NoAnswer => "no answer",
            Self::FalseViolated => "a false \"violated\"",
            Self::JobHeldBack => "a job that should run does not",
            Self::ForbiddenJob => "a job runs that may not",
            Self::WrongJob => "the wrong job is chosen",
            Self::WrongViolation => "the wrong time, task or sequence of a violation",
            Self::WrongCycle => "the wrong transient or period",
            Self::WrongDistance => "a wrong distance",
        }
    }
}

impl Failure {
    /// The exchange must have failed.
    pub fn new(exchange: Exchange) -> Self {
        let request = &exchange.request;
        let (symptom, facts) = match (&exchange.expected, exchange.reply()) {
            (_, None) => (Symptom::NoAnswer, Facts::default()),
            (Reply::Distance(right), Some(Reply::Distance(given))) => {
                let (task, too_high) = (&request.set.tasks()[0], compare(given, right).is_gt());
                (
                    Symptom::WrongDistance,
                    Facts::of_distance(task, right.as_u64().unwrap_or(0), too_high),
                )
            }
            (Reply::Verdict(right), Some(Reply::Verdict(given))) => {
                let is_opposite = given.verdict != right.verdict;
                let symptom = match (given.verdict == Some(VerdictKind::Schedulable), is_opposite) {
                    (true, true) => Symptom::FalseSchedulable,
                    (false, true) => Symptom::FalseViolated,
                    (true, false) => Symptom::WrongCycle,
                    (false, false) => Symptom::WrongViolation,
                };
                (symptom, Facts::of_verdict(&VerdictError { request, right, is_opposite }))
            }
            _ => wrong_choice(&exchange),
        };
        let facts = facts | Facts::of_request(request, exchange.counts_until());
        Self { exchange, symptom, facts, requests: 1, worst: symptom, position: 0 }
    }

    pub fn op(&self) -> Op {
        self.exchange.request.op()
    }

    pub fn category(&self) -> Category {
        self.exchange.fault().map_or(Category::of(self.op()), |it| Category::Fault(signature(it)))
    }

    /// Returns a sort key that prefers few unusual facts, and then a small set.
    pub fn plainness(&self) -> impl Ord + use<> {
        (self.facts.unusual().iter().count(), complexity(&self.exchange.request.set))
    }
}

impl Category {
    /// Returns the category of a wrong answer to `op`.
    pub fn of(op: Op) -> Self {
        match op {
            Op::Distance => Self::Distance,
            Op::Verdict => Self::Verdict,
            _ => Self::Decision,
        }
    }
}

fn wrong_choice(exchange: &Exchange) -> (Symptom, Facts) {
    use DepartureKind::*;
    let chosen = match exchange.chosen()[..] {
        [] => None,
        [task] => Some(task),
        _ => return (Symptom::ForbiddenJob, Facts::default()),
    };
    let walk = Walk::through(exchange, |_, _| {});
    let decision = walk.decision(walk.schedule.choice(), chosen);
    let is_allowed = walk.schedule.allowed().any(|job| Some(job.task) == chosen);
    let symptom = match decision.kind {
        Some(NotPreempted | GreaterDistance | Tie) => Symptom::WrongJob,
        _ if is_allowed || chosen.is_none() => Symptom::JobHeldBack,
        _ => Symptom::ForbiddenJob,
    };
    (symptom, Facts::of_decision(&decision))
}

/// Identifies a fault by the letters of its message and of the last error line on stderr.
fn signature(fault: &Fault) -> String {
    const ERROR_WORDS: [&str; 5] = ["Error", "Exception", "panicked", "Assertion", "what():"];
    match fault.kind {
        FaultKind::Crash | FaultKind::BadReply => {
            let names_error = |line: &&String| ERROR_WORDS.iter().any(|it| line.contains(it));
            let line = fault.stderr.iter().rfind(names_error).map_or("", String::as_str);
            let words = |text: &str| {
                text.chars().filter(|c| c.is_alphabetic()).take(40).collect::<String>()
            };
            // A sanitizer prints addresses, whose hexadecimal digits would count as letters.
            words(&fault.what) + &words(line.split("0x").next().unwrap_or(line))
        }
        other => other.word().into(),
    }
}
