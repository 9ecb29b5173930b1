//! One request with what came of it.

use std::ops::Deref;

use crate::model::{Ask, Slice, Time, VerdictKind};
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{Behaviour, Prediction, canonical, first_difference};
use crate::validate::subject::{Fault, FaultKind};
use crate::validate::suite::Probe;

/// It dereferences to its probe.
#[derive(Clone, Debug)]
pub struct Exchange {
    /// Where ties are open, its right answer follows the reply as far as it can.
    pub probe: Probe,
    pub judgement: Judgement,
    /// For a wrong trace, the first instant at which it differs from the right one.
    pub parts_at: Option<Time>,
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

impl Deref for Exchange {
    type Target = Probe;

    fn deref(&self) -> &Probe {
        &self.probe
    }
}

impl Exchange {
    pub fn judge(mut probe: Probe, answer: Result<Reply, Fault>) -> Self {
        let judgement = match answer.and_then(|reply| normalised(&probe.request, reply)) {
            Err(fault) => Judgement::Fault(fault),
            Ok(Reply::Skip(reason)) => Judgement::Skipped(reason),
            Ok(actual) => {
                let is_right = if probe.request.any_tie {
                    follow_open_ties(&probe.request, &mut probe.expected, &actual)
                } else {
                    probe.expected.is_borne_out_by(&actual)
                };
                if is_right { Judgement::Right(actual) } else { Judgement::Wrong(actual) }
            }
        };
        let parts_at = match (&probe.expected, &judgement) {
            (Reply::Slices(right), Judgement::Wrong(Reply::Slices(wrong))) => {
                first_difference(right, wrong)
            }
            _ => None,
        };
        Self { probe, judgement, parts_at }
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

    /// The instant up to which it counts: a wrong trace, only as far as it is right.
    pub fn counts_until(&self) -> Time {
        self.parts_at.unwrap_or_else(|| self.horizon())
    }

    /// The horizon; but where open ties let a trace end at its own violation, that instant.
    pub fn compared_until(&self) -> Time {
        let last = self.expected.slices().last().map(|slice| slice.end);
        let may_end_early = self.request.any_tie && self.request.ends_at_violation;
        last.filter(|_| may_end_early).unwrap_or_else(|| self.horizon())
    }

    /// The jobs up to [`counts_until`](Self::counts_until).
    pub fn jobs_counted(&self) -> u64 {
        self.request.set.jobs_before(self.counts_until())
    }
}

/// Makes `expected` break ties as `actual` does, and says whether they then agree.
fn follow_open_ties(request: &Request, expected: &mut Reply, actual: &Reply) -> bool {
    if request.ask != Ask::Verdict {
        match (Behaviour::flawless(request.rule_set()).predict(request, Some(actual), 0), actual) {
            (Prediction::Says(pick), _) => *expected = pick,
            (Prediction::Runs { slices, known_until }, Reply::Slices(given)) => {
                let agree = slices == canonical(given, known_until);
                *expected = Reply::Slices(slices);
                return agree;
            }
            _ => {}
        }
    }
    expected.is_borne_out_by(actual)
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
