//! One cause of failures, with all that the report says about it.

use std::fmt;

use super::cause::Cause;
use super::failure::Symptom;
use super::shrink::{Counterexample, Repeat};
use crate::format::Case;
use crate::model::Op;
use crate::validate::declared::{Capabilities, Flags, RuleChanges};
use crate::validate::judge::{Exchange, Order};
use crate::validate::protocol::Reply;
use crate::validate::scheduler::{Flaw, Mistake};
use crate::validate::subject::Fault;

/// One cause of failures, with its smallest case. It displays as its line in the report.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) shown: Shown,
    /// The worst symptom among all the requests that it affects.
    pub(crate) worst: Symptom,
    pub(crate) diagnosis: Vec<Diagnosis>,
    pub(crate) failed: usize,
    pub(crate) only_when: Vec<String>,
    /// For wrong distances, whether they still order jobs rightly.
    pub(crate) order: Option<Order>,
    /// The flags that would leave out all its requests, if one could mean to leave them out.
    pub(crate) limit: Flags,
    pub(crate) cause: Option<Cause>,
    /// Whether the folder of known findings holds it.
    pub(crate) is_known: bool,
    /// The command that brings it about again.
    pub(crate) replay: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Shown {
    AtHello(Fault),
    Case(Box<Counterexample>),
    /// At the hello of an instance that was started later.
    AtRestart(Fault),
    /// After the last reply.
    AtExit(Fault),
}

/// What the replies of a [`Finding`] match. It displays as in the JSON report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Diagnosis {
    /// They are right under this value of a rule, together with any other that is listed.
    Rule {
        /// As in a task-set file, such as `late_jobs`.
        name: &'static str,
        /// Such as `abort`.
        value: String,
    },
    /// A known mistake.
    Mistake {
        /// As `dbp serve --mistake` takes it.
        name: &'static str,
        /// What is wrong, and what is right.
        advice: &'static str,
    },
}

impl Diagnosis {
    pub(crate) fn of_mistake(mistake: &Mistake) -> Self {
        Self::Mistake { name: mistake.name, advice: mistake.advice }
    }

    /// Each rule that `closest` changes.
    pub(crate) fn of_rules(closest: RuleChanges, declared: &Capabilities) -> Vec<Self> {
        let mut rules = Vec::new();
        for &rule_set in &declared.rule_sets {
            let changes = closest.applied_to(rule_set).differences_from(rule_set).into_iter();
            let changes = changes.map(|(name, value)| Self::Rule { name, value });
            rules.extend(changes.filter(|it| !rules.contains(it)).collect::<Vec<_>>());
        }
        // It is as often a mistake as it is meant.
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
    /// How its case goes wrong.
    pub fn symptom(&self) -> Symptom {
        self.example().map_or(Symptom::NoAnswer, |example| example.failure.symptom)
    }

    /// The op of its case; `None` for a fault at hello, or after the last reply.
    pub fn op(&self) -> Option<Op> {
        self.exchange().map(|exchange| exchange.request.op())
    }

    /// The other rules or the known mistakes that its replies match; empty if it has no name.
    pub fn diagnosis(&self) -> &[Diagnosis] {
        &self.diagnosis
    }

    /// How many requests it affects.
    pub fn failed(&self) -> usize {
        self.failed
    }

    /// Its smallest case, as `dbp validate --replay` reads it.
    pub fn case(&self) -> Option<Case> {
        let mut case = self.exchange()?.to_case();
        case.question.as_mut()?.cause = self.cause.as_ref().map_or(Vec::new(), Cause::words);
        Some(case)
    }

    /// The right answer to its case.
    pub fn expected(&self) -> Option<&Reply> {
        self.exchange().map(|exchange| &exchange.expected)
    }

    /// The answer that was given; `None` if there was none.
    pub fn actual(&self) -> Option<&Reply> {
        self.exchange()?.reply()
    }

    /// What happened in place of an answer.
    pub fn error(&self) -> Option<&str> {
        self.fault().map(|fault| fault.what.as_str())
    }

    /// Whether a fresh instance fails on its case alone.
    pub fn repeats(&self) -> bool {
        self.example().is_some_and(|example| example.repeat == Repeat::Yes)
    }

    /// The finding of one failure, about which nothing more is known.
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
            only_when: Vec::new(),
            order: None,
            limit: Flags::default(),
            cause: None,
            is_known: false,
            replay: None,
        }
    }

    pub(crate) fn of(example: Counterexample) -> Self {
        Self::new(Shown::Case(Box::new(example)))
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

    /// The part of stderr that goes with it.
    pub(crate) fn stderr(&self) -> &[String] {
        let beside_reply = self.example().map_or(&[][..], |example| &example.stderr);
        self.fault().map_or(beside_reply, |fault| &fault.stderr)
    }

    pub(crate) fn is_about_rules(&self) -> bool {
        matches!(self.diagnosis.first(), Some(Diagnosis::Rule { .. }))
    }

    /// Sorts the most serious first, and conventions last.
    pub(crate) fn rank(&self) -> impl Ord + use<> {
        let is_harmless = self.order == Some(Order::Kept);
        let most_first = std::cmp::Reverse(self.failed);
        (self.is_about_rules(), is_harmless, self.worst, self.symptom(), most_first)
    }
}
