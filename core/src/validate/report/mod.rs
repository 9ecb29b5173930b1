//! The result of a run, for people and for programs.

#[cfg(feature = "cli")]
mod junit;
mod text;
mod why;

use std::collections::BTreeMap;

use super::investigate::Finding;
use super::probe::{Judgement, Withheld, parting};
use super::protocol::{Reply, VERSION};
use super::subject::Fault;
use super::{Capabilities, Op};
use crate::format::Case;
use crate::format::json::{Json, Object};
use crate::format::text::excerpt;

/// More distinct reasons than this are counted together.
const MAX_SKIP_REASONS: usize = 20;

/// What came of testing an implementation. It displays as the full text report.
#[derive(Clone, Debug)]
pub struct Report {
    seed: u64,
    pub(super) declared: Option<Capabilities>,
    /// The task sets gone through.
    pub(super) cases: u64,
    compared: BTreeMap<Op, u64>,
    skipped: BTreeMap<String, u64>,
    pub(super) withheld: BTreeMap<Withheld, u64>,
    failure: Option<Failure>,
    /// The command that brings the failure about again.
    pub(crate) replay: Option<String>,
}

/// A report in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// Replies were compared, and all were right.
    Pass,
    /// A reply was wrong, or the implementation misbehaved.
    Fail,
    /// Everything was skipped or outside the declared limits.
    NothingCompared,
}

#[derive(Clone, Debug)]
pub enum Failure {
    AtHello(Fault),
    Found(Box<Finding>),
    /// After the last reply.
    AtExit(Fault),
}

impl Report {
    pub(super) fn new(seed: u64) -> Self {
        let (compared, skipped, withheld, replay) = Default::default();
        Self { seed, declared: None, cases: 0, compared, skipped, withheld, failure: None, replay }
    }

    pub(super) fn count(&mut self, op: Op, judgement: &Judgement) {
        match judgement {
            Judgement::Right(_) | Judgement::Wrong { .. } => {
                *self.compared.entry(op).or_default() += 1
            }
            Judgement::Skipped(reason) => {
                let mut reason = excerpt(reason, 100);
                if self.skipped.len() >= MAX_SKIP_REASONS && !self.skipped.contains_key(&reason) {
                    reason = "other reasons".into();
                }
                *self.skipped.entry(reason).or_default() += 1;
            }
            Judgement::Fault(_) => {}
        }
    }

    pub(super) fn failed(self, failure: Failure) -> Self {
        Self { failure: Some(failure), ..self }
    }

    /// Whether it passed.
    pub fn conclusion(&self) -> Conclusion {
        match self.failure {
            Some(_) => Conclusion::Fail,
            None if self.compared() == 0 => Conclusion::NothingCompared,
            None => Conclusion::Pass,
        }
    }

    /// How many replies were compared with the right answer.
    pub fn compared(&self) -> u64 {
        self.compared.values().sum()
    }

    /// How many requests the implementation skipped.
    pub fn skipped(&self) -> u64 {
        self.skipped.values().sum()
    }

    /// The other rules (`late_jobs=abort`) or the known mistakes that fit all its replies.
    pub fn diagnosis(&self) -> Vec<String> {
        self.finding().iter().flat_map(|it| &it.diagnosis).map(|it| it.code()).collect()
    }

    /// The smallest failing case, as `dbp validate --replay` reads it.
    pub fn counterexample(&self) -> Option<Case> {
        self.finding().map(|finding| finding.probe.to_case())
    }

    pub(crate) fn finding(&self) -> Option<&Finding> {
        if let Some(Failure::Found(finding)) = &self.failure { Some(finding) } else { None }
    }

    pub(crate) fn fault(&self) -> Option<&Fault> {
        match self.failure.as_ref()? {
            Failure::AtHello(fault) | Failure::AtExit(fault) => Some(fault),
            Failure::Found(finding) => match &finding.judgement {
                Judgement::Fault(fault) => Some(fault),
                _ => None,
            },
        }
    }

    /// As one line of JSON, without the line's end.
    pub fn to_json(&self) -> String {
        let result = match self.conclusion() {
            Conclusion::Pass => "pass",
            Conclusion::Fail => "fail",
            Conclusion::NothingCompared => "undecided",
        };
        fn counts<'a>(counts: impl Iterator<Item = (&'a str, u64)>) -> serde_json::Value {
            counts.collect()
        }
        Object::new()
            .with("result", result)
            .with("seed", self.seed)
            .with("cases", self.cases)
            .with("compared", self.compared())
            .with("skipped", self.skipped())
            .with_some("name", self.declared.as_ref().map(|declared| declared.name.as_str()))
            .with("compared_by_op", counts(self.compared.iter().map(|(op, n)| (op.word(), *n))))
            .with("skip_reasons", counts(self.skipped.iter().map(|(why, n)| (why.as_str(), *n))))
            .with("not_asked", counts(self.withheld.iter().map(|(why, n)| (why.reason(), *n))))
            .with_some("failure", self.failure.as_ref().map(|failure| self.failure_json(failure)))
            .line()
    }

    fn failure_json(&self, failure: &Failure) -> Object {
        let null = || Json::from(serde_json::Value::Null);
        let (mut request, mut expected, mut actual, mut parts_at) = (null(), null(), null(), None);
        match failure {
            Failure::AtHello(_) => {
                request = Object::new().with("op", "hello").with("protocol", VERSION).into();
            }
            Failure::Found(finding) => {
                request = finding.probe.request.to_json().into();
                expected = finding.probe.expected().to_json().into();
                if let Judgement::Wrong { expected: right, actual: wrong } = &finding.judgement {
                    (expected, actual) = (right.to_json().into(), wrong.to_json().into());
                    if let (Reply::Slices(right), Reply::Slices(wrong)) = (right, wrong) {
                        parts_at = parting(right, wrong).map(Json::time);
                    }
                }
            }
            Failure::AtExit(_) => {}
        }
        let fault = self.fault();
        Object::new()
            .with("kind", fault.map_or("wrong_answer", |fault| fault.kind.word()))
            .with("request", request)
            .with("expected", expected)
            .with("actual", actual)
            .with("diagnosis", Json::list(self.diagnosis()))
            .with_some("parts_at", parts_at)
            .with_some("repeats", self.finding().map(|finding| finding.repeats))
            .with_some("error", fault.map(|fault| fault.what.as_str()))
            .with_some("hint", fault.and_then(|fault| fault.kind.hint()))
            .with_some("stdout", fault.and_then(|fault| fault.output.as_deref()))
            .with_some("stderr", fault.map(|fault| fault.stderr.join("\n")))
            .with_some("replay", self.replay.as_deref())
    }
}
