//! One request with what came of it.

use crate::format::Case;
use crate::model::{Ask, Slice, Time, VerdictKind};
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{Behaviour, Prediction, canonical, parting};
use crate::validate::subject::{Fault, FaultKind};
use crate::validate::suite::Probe;

#[derive(Clone, Debug)]
pub struct Exchange {
    pub request: Request,
    /// Where ties are open, the right answer that follows the reply as far as it can.
    pub expected: Reply,
    pub judgement: Judgement,
    /// How many jobs the answer was allowed to take.
    pub max_jobs: u64,
}

#[derive(Clone, Debug)]
pub enum Judgement {
    Right(Reply),
    Skipped(String),
    Wrong(Reply),
    /// An `ordered` distance that does not go with the one for another sequence, as the text says.
    OutOfOrder(Reply, String),
    Fault(Fault),
}

impl Exchange {
    pub fn judge(probe: Probe, answer: Result<Reply, Fault>) -> Self {
        let Probe { request, mut expected, max_jobs } = probe;
        let judgement = match answer.and_then(|reply| normalised(&request, reply)) {
            Err(fault) => Judgement::Fault(fault),
            Ok(Reply::Skip(reason)) => Judgement::Skipped(reason),
            Ok(actual) => {
                let mut compared = actual.clone();
                if request.any_tie {
                    follow_open_ties(&request, &mut expected, &mut compared);
                }
                if expected.is_borne_out_by(&compared) {
                    Judgement::Right(actual)
                } else {
                    Judgement::Wrong(actual)
                }
            }
        };
        Self { request, expected, judgement, max_jobs }
    }

    pub fn probe(&self) -> Probe {
        Probe {
            request: self.request.clone(),
            expected: self.expected.clone(),
            max_jobs: self.max_jobs,
        }
    }

    pub fn has_failed(&self) -> bool {
        !matches!(self.judgement, Judgement::Right(_) | Judgement::Skipped(_))
    }

    pub fn is_skipped(&self) -> bool {
        matches!(self.judgement, Judgement::Skipped(_))
    }

    pub fn reply(&self) -> Option<&Reply> {
        match &self.judgement {
            Judgement::Right(reply) | Judgement::Wrong(reply) => Some(reply),
            Judgement::OutOfOrder(reply, _) => Some(reply),
            Judgement::Skipped(_) | Judgement::Fault(_) => None,
        }
    }

    pub fn fault(&self) -> Option<&Fault> {
        if let Judgement::Fault(fault) = &self.judgement { Some(fault) } else { None }
    }

    pub fn timed_out(&self) -> bool {
        self.fault().is_some_and(|fault| fault.kind.is_timeout())
    }

    /// For a wrong trace, the first instant at which it leaves the right one.
    pub fn parts_at(&self) -> Option<Time> {
        match (&self.expected, &self.judgement) {
            (Reply::Slices(right), Judgement::Wrong(Reply::Slices(wrong))) => parting(right, wrong),
            _ => None,
        }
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

    /// The whole hyperperiods up to the [`horizon`](Self::horizon).
    pub fn hyperperiods(&self) -> Time {
        self.request.set.hyperperiod_time().map_or(0, |length| self.horizon() / length)
    }

    /// The task-set file that puts this question again.
    pub fn to_case(&self) -> Case {
        let mut case = self.request.to_case();
        if let Reply::Verdict(verdict) = &self.expected {
            case.expect = Some(verdict.clone());
        }
        case
    }
}

/// Makes `expected` break ties as `actual` does, and cuts both where the answer stops counting.
fn follow_open_ties(request: &Request, expected: &mut Reply, actual: &mut Reply) {
    if request.ask == Ask::Verdict {
        return;
    }
    match (Behaviour::flawless(request.rule_set()).predict(request, Some(actual), 0), actual) {
        (Prediction::Says(pick), _) => *expected = pick,
        (Prediction::Runs { slices, known_until }, Reply::Slices(given)) => {
            *expected = Reply::Slices(slices);
            *given = canonical(given, known_until);
        }
        _ => {}
    }
}

/// `reply` in the form in which it is compared.
fn normalised(request: &Request, reply: Reply) -> Result<Reply, Fault> {
    let bad = |what: String| Err(Fault::new(FaultKind::BadReply, format!("bad reply: {what}")));
    let tasks = request.set.tasks().len();
    match (reply, request.ask) {
        (Reply::Slices(slices), Ask::Trace(until)) => {
            match slices.iter().find(|slice| slice.task >= tasks || slice.start > slice.end) {
                Some(Slice { start, end, task }) => bad(format!(
                    "the slice from {start} to {end} of task {task} ends before it starts, or its \
                     task is not one of 0 to {}; leave idle time out",
                    tasks - 1
                )),
                None => Ok(Reply::Slices(canonical(&slices, until))),
            }
        }
        (Reply::Verdict(verdict), _) => match verdict.verdict {
            Some(VerdictKind::Undecided) => Ok(Reply::Skip("undecided".into())),
            Some(_) => Ok(Reply::Verdict(verdict)),
            None => bad("it does not say schedulable or violated".into()),
        },
        (reply, _) => Ok(reply),
    }
}
