//! The report's content, and its one-line summaries.

use std::fmt;
use std::path::PathBuf;

use super::coverage::{Coverage, Untested, untested};
use crate::format::Case;
use crate::format::text::{counted, excerpt};
use crate::model::Op;
use crate::validate::declared::{Capabilities, Flags, RuleSet};
use crate::validate::explain::{Counterexample, Diagnosis, Finding, Kind, Shown, Symptom};
use crate::validate::known::Balance;
use crate::validate::protocol::Request;
use crate::validate::subject::Host;
use crate::validate::suite::NotAsked;

/// The result of testing an implementation. It displays as the full text report.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) host: Host,
    pub(crate) seed: u64,
    pub(crate) declared: Option<Capabilities>,
    pub(crate) coverage: Coverage,
    /// The most serious finding comes first.
    pub(crate) findings: Vec<Finding>,
    pub(crate) known: Vec<Finding>,
    pub(crate) balance: Balance,
    /// How saving the run went, if that was wanted.
    pub(crate) saving: Option<Result<(), String>>,
    /// The implementation follows these rules instead of the declared ones.
    pub(crate) closest_rules: Option<RuleSet>,
    /// The replies were judged under these rule sets.
    pub(crate) tried_under: Vec<RuleSet>,
    /// The harness's own simulators disagree on these cases.
    pub(crate) harness_faults: Vec<Case>,
    /// These flags would declare the findings' rules and limits, if those are intended.
    pub(crate) flags: Flags,
    /// This is set if the run ended before its last set.
    pub(crate) stop: Option<Stop>,
    pub(crate) warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The known findings could not be read, for this reason.
    BadInput(String),
    /// The implementation could not be restarted, for this reason.
    CannotRestart(String),
    Signal,
    TimeLimit,
    /// The time limit was reached while this request, which may hang, was under way.
    Unanswered(Box<Request>),
}

/// The overall outcome of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// Enough replies were compared, and all were right or belong to known findings.
    Pass,
    /// A reply was wrong, or the implementation misbehaved.
    Fail,
    /// Nothing was wrong, but too little was compared. Everything was outside the declared limits,
    /// or nearly all requests of an op were skipped, or all sets with one of the two verdicts were.
    /// It is also the outcome if the harness's own simulators disagree on a case.
    NothingCompared,
}

impl Report {
    pub(crate) fn new(host: Host, seed: u64) -> Self {
        Self {
            host,
            seed,
            declared: None,
            coverage: Coverage::default(),
            findings: Vec::new(),
            closest_rules: None,
            tried_under: Vec::new(),
            harness_faults: Vec::new(),
            flags: Flags::default(),
            stop: None,
            known: Vec::new(),
            balance: Balance::default(),
            saving: None,
            warnings: Vec::new(),
        }
    }

    /// Says whether the implementation passed.
    pub fn conclusion(&self) -> Conclusion {
        if !self.findings.is_empty() || self.fails_for_mended() {
            Conclusion::Fail
        } else if self.gaps().is_empty() {
            Conclusion::Pass
        } else {
            Conclusion::NothingCompared
        }
    }

    pub(super) fn fails_for_mended(&self) -> bool {
        self.balance.is_strict && !self.balance.mended.is_empty()
    }

    /// Returns the number of replies that were compared with the right answer.
    pub fn compared(&self) -> u64 {
        self.coverage.compared()
    }

    /// Returns the number of requests that the implementation skipped.
    pub fn skipped(&self) -> u64 {
        self.coverage.skip_reasons.values().sum()
    }

    /// Returns the new findings. Those that stand alone come first, the most serious at the top.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Returns the findings that are saved in [`Options::known`](crate::validate::Options::known).
    /// They do not fail the run.
    pub fn known(&self) -> &[Finding] {
        &self.known
    }

    /// Returns the files of the known findings whose case and recorded requests are now all right.
    pub fn mended(&self) -> &[PathBuf] {
        &self.balance.mended
    }

    /// Returns the other rules (`late_jobs=abort`) and known mistakes of all findings, in order.
    pub fn diagnosis(&self) -> Vec<String> {
        self.findings.iter().flat_map(|it| &it.diagnosis).map(ToString::to_string).collect()
    }

    /// Returns the first of the [`counterexamples`](Self::counterexamples).
    pub fn counterexample(&self) -> Option<Case> {
        self.counterexamples().into_iter().next()
    }

    /// Returns the smallest case of each finding, the most serious first, in the form that `dbp
    /// validate --replay` reads.
    pub fn counterexamples(&self) -> Vec<Case> {
        self.findings.iter().filter_map(Finding::case).collect()
    }

    /// Lists the reasons why the run cannot pass even without a finding. There may be none.
    pub(super) fn gaps(&self) -> Vec<String> {
        let ops = self.declared.iter().flat_map(|declared| &declared.ops);
        let mut unreached = ops.filter(|op| !self.coverage.compared_by_op.contains_key(op));
        let stop = match &self.stop {
            Some(Stop::BadInput(problem)) => return vec![problem.clone()],
            Some(Stop::TimeLimit) => unreached
                .next()
                .map(|op| format!("the time was over before any {} was compared", op.word())),
            None if self.balance.left_out > 0 => Some(format!(
                "new crashes or hangs cost too much, so {} were left out",
                counted(self.balance.left_out, "recorded request")
            )),
            None => unreached
                .find(|op| self.coverage.failed_ops.contains(op))
                .map(|op| format!("no {} request was answered", op.word())),
            _ => self.stop.as_ref().map(Stop::words),
        };
        self.harness_faults
            .iter()
            .map(harness_fault)
            .chain(stop)
            .chain(self.saving.clone().and_then(Result::err))
            .chain(self.coverage.gaps())
            .collect()
    }

    pub(super) fn all_warnings(&self) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        if self.conclusion() == Conclusion::Fail {
            warnings.extend(self.harness_faults.iter().map(harness_fault));
        }
        warnings.extend(self.notes_on_known());
        if self.coverage.not_kept > 0 {
            let requests = counted(self.coverage.not_kept, "more request");
            warnings.push(format!("{requests} failed, too many to keep and to sort into findings"));
        }
        warnings
    }

    pub(super) fn name(&self) -> String {
        self.declared.as_ref().map_or("the implementation".into(), |it| excerpt(&it.name, 60))
    }

    /// Says whether the case uses rules that the implementation follows but did not declare.
    pub(crate) fn needs_closest_rules(&self, example: &Counterexample) -> bool {
        let request = &example.failure.exchange.request;
        let is_declared = |it: &Capabilities| it.rule_sets.contains(&request.rule_set);
        request.op() != Op::Distance && !self.declared.as_ref().is_some_and(is_declared)
    }

    pub(super) fn untested(&self) -> Vec<Untested> {
        self.declared.as_ref().map_or(Vec::new(), |declared| untested(declared, &self.coverage))
    }

    /// Explains why fewer requests were sent than planned, if that is so.
    pub(super) fn cut_short(&self) -> Option<String> {
        let avoided = self.coverage.not_asked.get(&NotAsked::Troublesome).map(|count| {
            format!(
                "crashes or hangs cost too much, so {} were left out",
                counted(count, "request")
            )
        });
        self.stop.as_ref().map(Stop::words).or(avoided)
    }

    pub(super) fn headline(&self) -> String {
        let name = self.name();
        match self.conclusion() {
            Conclusion::Pass if self.known.is_empty() => {
                format!("pass: {name} gave {} right replies", self.compared())
            }
            Conclusion::Pass => {
                format!(
                    "pass: {name} has no new finding in {} replies, and {} known",
                    self.compared(),
                    self.known.len()
                )
            }
            Conclusion::NothingCompared if !self.harness_faults.is_empty() => {
                "undecided: the harness is at fault".into()
            }
            Conclusion::NothingCompared => format!("undecided: too little of {name} was compared"),
            Conclusion::Fail if self.findings.is_empty() => {
                let findings = counted(self.balance.mended.len(), "mended finding");
                format!("fail: {name} has {findings}, and a strict run accepts none")
            }
            Conclusion::Fail => {
                format!("fail: {name} has {}", counted(self.findings.len(), "finding"))
            }
        }
    }
}

impl Stop {
    fn words(&self) -> String {
        match self {
            Self::BadInput(problem) => problem.clone(),
            Self::CannotRestart(why) => format!("it did not start again: {why}"),
            Self::Signal => "a signal ended the run".into(),
            Self::TimeLimit => "the time limit was reached".into(),
            Self::Unanswered(request) => format!(
                "the time limit was reached while a request had no reply, so it may hang; with a \
                 --timeout below the limit, that is a finding: {}",
                excerpt(&request.to_json().line(), 300)
            ),
        }
    }
}

fn harness_fault(case: &Case) -> String {
    let case = case.to_json();
    format!("the harness is at fault, as its simulators differ; please report this case: {case}")
}

impl Finding {
    /// Names the op that shows the finding, or else the stage of the session.
    pub(crate) fn place(&self) -> &'static str {
        match &self.shown {
            Shown::AtHello(_) => "hello",
            Shown::AtRestart(_) => "restart",
            Shown::Case(example) => example.failure.exchange.request.op().word(),
            Shown::AtExit(_) => "exit",
        }
    }

    pub(super) fn kind(&self) -> &'static str {
        self.fault().map_or("wrong_answer", |fault| fault.kind.word())
    }

    /// Returns the rules of the diagnosis, written as in a task-set file.
    pub(super) fn rules(&self) -> String {
        let rules = self.diagnosis.iter().filter_map(|it| match it {
            Diagnosis::Rule { name, value } => Some(format!("{name}: {value}")),
            Diagnosis::Mistake { .. } => None,
        });
        rules.collect::<Vec<_>>().join(", ")
    }

    /// Returns the end of the finding's line, which is empty if it has no conditions.
    pub(super) fn conditions(&self) -> String {
        let only_when = self.only_when();
        if only_when.is_empty() {
            return String::new();
        }
        format!(", only when {}", only_when.join(" and "))
    }

    /// Describes the finding in words that stay the same from run to run.
    pub(crate) fn title(&self) -> String {
        let what = match self.fault() {
            Some(fault) => excerpt(&fault.what, 90),
            None => self.symptom().words().into(),
        };
        let place = self.place();
        match self.diagnosis.first() {
            Some(Diagnosis::Rule { .. }) => {
                format!("{place}: it follows other rules, {}", self.rules())
            }
            Some(Diagnosis::Mistake { name, .. }) => format!("{place}: {what} ({name})"),
            None => format!("{place}: {what}"),
        }
    }
}

/// The line has the title, the number of affected requests, and the conditions of the failure.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = self.title();
        if self.example().is_some() {
            line += &format!("; {}", counted(self.failed, "request"));
        }
        let mut others = Vec::new();
        if self.worst == Symptom::FalseSchedulable && !self.is_about_rules() {
            others.push(self.worst);
        }
        if self.cause.as_ref().is_some_and(|it| it.has_kind(|kind| *kind == Kind::FalseViolated)) {
            others.push(Symptom::FalseViolated);
        }
        for other in others.into_iter().filter(|&other| other != self.symptom()) {
            line += &format!(", with {}", other.words());
        }
        if self.leads_false_schedulable && self.worst != Symptom::FalseSchedulable {
            line += &format!(", perhaps with {}", Symptom::FalseSchedulable.words());
        }
        f.write_str(&(line + &self.conditions()))
    }
}
