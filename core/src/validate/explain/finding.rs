//! One cause of failures, with all that the report says about it.

use std::fmt;
use std::path::PathBuf;

use super::cause::Cause;
use super::failure::{Failure, Symptom};
use super::shrink::{Counterexample, Repeat};
use crate::format::Case;
use crate::model::Op;
use crate::validate::declared::{Flags, RuleChanges, RuleSet};
use crate::validate::judge::{Digest, Exchange, Order};
use crate::validate::protocol::Reply;
use crate::validate::scheduler::{Flaw, Mistake};
use crate::validate::subject::Fault;

/// One cause of failures, with its smallest case. It displays as its line in the report.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) shown: Shown,
    /// This is the worst symptom among all the requests that the finding affects.
    pub(crate) worst: Symptom,
    pub(crate) diagnosis: Vec<Diagnosis>,
    pub(crate) failed: usize,
    /// The record gives these requests to the finding.
    pub(crate) requests: Vec<Digest>,
    /// For wrong distances, this says whether they still put jobs in the right order.
    pub(crate) order: Option<Order>,
    /// These flags would exclude all its requests. They are set only if that is a plausible limit.
    pub(crate) limit: Flags,
    pub(crate) cause: Option<Cause>,
    /// The case is a verdict, and the implementation's schedule of that set is right.
    pub(crate) has_right_schedule: bool,
    pub(crate) may_follow_from: Option<usize>,
    /// A finding that may follow from this one has a false "schedulable".
    pub(crate) leads_false_schedulable: bool,
    /// The case is saved in this file.
    pub(crate) file: Option<PathBuf>,
    /// Of a known finding's requests, so many were accepted by likeness.
    pub(crate) by_likeness: Option<usize>,
    /// This shell command reproduces the finding.
    pub(crate) replay: Option<String>,
}

/// Where a known finding is saved, and how many requests it has covered in each way.
pub struct Acceptance {
    pub file: PathBuf,
    pub recorded: usize,
    pub by_likeness: usize,
}

#[derive(Clone, Debug)]
pub enum Shown {
    AtHello(Fault),
    Case(Box<Counterexample>),
    /// The fault occurred at the hello of an instance other than the first.
    AtRestart(Fault),
    /// The fault occurred after the last reply.
    AtExit(Fault),
}

/// An explanation that fits the replies of a [`Finding`]. It displays as in the JSON report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diagnosis {
    /// The replies are right under this value of a rule, together with any other that is listed.
    Rule {
        /// The rule is named as in a task-set file, such as `late_jobs`.
        name: &'static str,
        /// The value is written as in a task-set file, such as `abort`.
        value: String,
    },
    /// The replies match a known mistake.
    Mistake {
        /// This is the name that `dbp serve --mistake` takes.
        name: &'static str,
        /// The advice says what is wrong, and what would be right.
        advice: &'static str,
    },
}

impl Diagnosis {
    pub(crate) fn of_mistake(mistake: &Mistake) -> Self {
        Self::Mistake { name: mistake.name, advice: mistake.advice }
    }

    /// Returns a diagnosis for each declared rule that `closest` changes.
    pub(crate) fn of_rules(closest: RuleChanges, declared: &[RuleSet]) -> Vec<Self> {
        let mut rules = Vec::new();
        for &rule_set in declared {
            let changes = closest.applied_to(rule_set).differences_from(rule_set).into_iter();
            let changes = changes.map(|(name, value)| Self::Rule { name, value });
            rules.extend(changes.filter(|it| !rules.contains(it)).collect::<Vec<_>>());
        }
        // An overrun is a mistake as often as it is intended, so the report offers both.
        if closest.overrides.overrun == Some(true) {
            rules.push(Self::of_mistake(Mistake::of(Flaw::Overruns)));
        }
        rules
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule { name, value } => write!(f, "{name}={value}"),
            Self::Mistake { name, .. } => f.write_str(name),
        }
    }
}

impl Finding {
    /// Returns the way in which the finding's case goes wrong.
    pub fn symptom(&self) -> Symptom {
        self.example().map_or(Symptom::NoAnswer, |example| example.failure.symptom)
    }

    /// Returns the op of the case, or `None` for a fault at hello or after the last reply.
    pub fn op(&self) -> Option<Op> {
        self.exchange().map(|exchange| exchange.request.op())
    }

    /// Returns the other rules or the known mistakes that the replies match. There may be none.
    pub fn diagnosis(&self) -> &[Diagnosis] {
        &self.diagnosis
    }

    /// Returns the number of requests that the finding affects.
    pub fn failed(&self) -> usize {
        self.failed
    }

    /// Returns the index, among the report's findings, of one that may be the same bug and is better
    /// mended first. It is `None` if this finding stands alone.
    pub fn may_follow_from(&self) -> Option<usize> {
        self.may_follow_from
    }

    /// Returns how many requests of a known finding had the reply that its record has.
    pub fn recorded(&self) -> usize {
        self.by_likeness.map_or(0, |by_likeness| self.failed - by_likeness)
    }

    /// Returns how many requests of a known finding were accepted for being like it.
    pub fn by_likeness(&self) -> usize {
        self.by_likeness.unwrap_or(0)
    }

    /// Returns the smallest case, in the form that `dbp validate --replay` reads.
    pub fn case(&self) -> Option<Case> {
        let mut case = self.exchange()?.to_case();
        case.question.as_mut()?.cause = self.cause.as_ref().map_or(Vec::new(), Cause::words);
        Some(case)
    }

    /// Returns the right answer to the case.
    pub fn expected(&self) -> Option<&Reply> {
        self.exchange().map(|exchange| &exchange.expected)
    }

    /// Returns the implementation's answer, or `None` if it gave none.
    pub fn actual(&self) -> Option<&Reply> {
        self.exchange()?.reply()
    }

    /// Describes what happened instead of an answer.
    pub fn error(&self) -> Option<&str> {
        self.fault().map(|fault| fault.what.as_str())
    }

    /// Says whether a fresh instance fails when it is sent only this case.
    pub fn repeats(&self) -> bool {
        self.example().is_some_and(|example| example.repeat == Repeat::Yes)
    }

    /// Makes a finding of a single failure, without a diagnosis.
    pub(crate) fn new(shown: Shown) -> Self {
        Self {
            worst: if let Shown::Case(it) = &shown {
                it.failure.symptom
            } else {
                Symptom::NoAnswer
            },
            shown,
            diagnosis: Vec::new(),
            failed: 1,
            requests: Vec::new(),
            order: None,
            limit: Flags::default(),
            cause: None,
            has_right_schedule: false,
            may_follow_from: None,
            leads_false_schedulable: false,
            file: None,
            by_likeness: None,
            replay: None,
        }
    }

    pub(crate) fn of(example: Counterexample) -> Self {
        Self::new(Shown::Case(Box::new(example)))
    }

    /// Adds these failures to those that the finding stands for.
    pub(crate) fn count<'a>(&mut self, failures: impl Iterator<Item = &'a Failure>) {
        for failure in failures {
            self.failed += failure.requests.len();
            self.requests.extend(&failure.requests);
            self.worst = self.worst.min(failure.worst);
        }
    }

    pub(crate) fn known(case: Failure, cause: Option<Cause>, acceptance: Acceptance) -> Self {
        let diagnosis = match &cause {
            Some(Cause::Rules(changes)) => {
                Diagnosis::of_rules(*changes, &[case.exchange.request.rule_set])
            }
            Some(Cause::Bug { mistake: Some(mistake), .. }) => vec![Diagnosis::of_mistake(mistake)],
            _ => Vec::new(),
        };
        Self {
            diagnosis,
            cause,
            failed: acceptance.recorded + acceptance.by_likeness,
            file: Some(acceptance.file),
            by_likeness: Some(acceptance.by_likeness),
            ..Self::of(Counterexample::new(case, Repeat::NotTried))
        }
    }

    /// Returns the conditions that all its failures meet, in words.
    pub(crate) fn only_when(&self) -> Vec<String> {
        self.cause.iter().flat_map(Cause::conditions).map(ToString::to_string).collect()
    }

    /// Says whether it has a case that no fresh instance has passed.
    pub(crate) fn may_repeat(&self) -> bool {
        self.example().is_some_and(|example| example.repeat != Repeat::No)
    }

    pub(crate) fn example(&self) -> Option<&Counterexample> {
        if let Shown::Case(example) = &self.shown { Some(example) } else { None }
    }

    pub(crate) fn exchange(&self) -> Option<&Exchange> {
        self.example().map(|example| &example.failure.exchange)
    }

    pub(crate) fn fault(&self) -> Option<&Fault> {
        match &self.shown {
            Shown::AtHello(fault) | Shown::AtRestart(fault) | Shown::AtExit(fault) => Some(fault),
            Shown::Case(example) => example.failure.exchange.fault(),
        }
    }

    /// Returns the lines of stderr that belong to the finding.
    pub(crate) fn stderr(&self) -> &[String] {
        let beside_reply = self.example().map_or(&[][..], |example| &example.stderr);
        self.fault().map_or(beside_reply, |fault| &fault.stderr)
    }

    pub(crate) fn is_about_rules(&self) -> bool {
        matches!(self.diagnosis.first(), Some(Diagnosis::Rule { .. }))
    }
}
