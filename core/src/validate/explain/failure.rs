//! A failed request, with its symptom and the facts that held when it failed.

use std::fmt;

use super::decision::Walk;
use super::facts::{Facts, Size, VerdictError};
use crate::generate::complexity;
use crate::model::{Op, Time, VerdictKind};
use crate::schedule::DepartureKind;
use crate::validate::judge::{Digest, Exchange, compare};
use crate::validate::protocol::Reply;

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
    /// The logged requests that the failure stands for: its own, and those whose failures it caused.
    pub requests: Vec<Digest>,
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

/// A kind of error. A failure can be like a known finding only if it is of one of its kinds.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    FalseSchedulable,
    FalseViolated,
    /// The verdict is right, and a detail such as its time or its period is wrong.
    WrongDetail,
    WrongChoice,
    WrongDistance,
    /// A fault with this signature.
    Fault(String),
}

/// How well a failure shows a bug other than the known ones. The best comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Novelty {
    /// The record has a right reply to its request.
    WasRight,
    Unlike,
    /// A known bug may be all that it shows.
    Explained,
}

impl Kind {
    const WORDS: [(Self, &str); 5] = [
        (Self::FalseSchedulable, "false schedulable"),
        (Self::FalseViolated, "false violated"),
        (Self::WrongDetail, "wrong detail of a verdict"),
        (Self::WrongChoice, "wrong choice"),
        (Self::WrongDistance, "wrong distance"),
    ];

    pub fn parse(words: &str) -> Option<Self> {
        if let Some(signature) = words.strip_prefix("no answer ") {
            return Some(Self::Fault(signature.into()));
        }
        Self::WORDS.into_iter().find(|(_, own)| *own == words).map(|(kind, _)| kind)
    }

    /// A bug that gives a false verdict on one set may give only a wrong detail on another.
    pub fn includes(&self, other: &Self) -> bool {
        let is_false_verdict = matches!(self, Self::FalseSchedulable | Self::FalseViolated);
        self == other || (is_false_verdict && *other == Self::WrongDetail)
    }

    pub fn is_fault(&self) -> bool {
        matches!(self, Self::Fault(_))
    }

    pub fn is_timeout(&self) -> bool {
        matches!(self, Self::Fault(signature) if signature == "timeout")
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Fault(signature) = self {
            return write!(f, "no answer {signature}");
        }
        f.write_str(
            Self::WORDS.iter().find(|(kind, _)| kind == self).map_or("", |(_, words)| words),
        )
    }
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
        Self { exchange, symptom, facts, requests: Vec::new(), worst: symptom, position: 0 }
    }

    pub fn op(&self) -> Op {
        self.exchange.request.op()
    }

    pub fn category(&self) -> Category {
        self.exchange.fault().map_or(Category::of(self.op()), |it| Category::Fault(it.signature()))
    }

    pub fn size(&self, size: Size) -> Time {
        size.of(&self.exchange.request, self.exchange.counts_until())
    }

    pub fn kind(&self) -> Kind {
        match self.symptom {
            Symptom::NoAnswer => {
                Kind::Fault(self.exchange.fault().map(|it| it.signature()).unwrap_or_default())
            }
            Symptom::FalseSchedulable => Kind::FalseSchedulable,
            Symptom::FalseViolated => Kind::FalseViolated,
            Symptom::WrongViolation | Symptom::WrongCycle => Kind::WrongDetail,
            Symptom::JobHeldBack | Symptom::ForbiddenJob | Symptom::WrongJob => Kind::WrongChoice,
            Symptom::WrongDistance => Kind::WrongDistance,
        }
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
