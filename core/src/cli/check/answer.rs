//! Formats the result of `check` for one set, as text or as JSON.

use num_bigint::BigUint;

use super::decision::{Decision, Undecided};
use crate::cli::flags::go_further;
use crate::cli::input::Loaded;
use crate::cli::output::Status;
use crate::floors::{Proof, prove_within};
use crate::format::explain::{self, LABELS, labelled};
use crate::format::json::{Object, instant};
use crate::model::{Expectation, Sequence, Time, Verdict, VerdictKind};
use crate::sim::{Budget, Fast, Simulator};

/// The width of the labels in the lines under a violation.
const VIOLATION_LABELS: usize = 9;

/// These steps take a few milliseconds. The proof only decides whether a hint is printed, so it is
/// not worth more.
const QUICK_PROOF_STEPS: u64 = 500_000;

pub struct Answer<'a> {
    pub loaded: &'a Loaded,
    pub decision: Decision,
    /// The budget that the user gave. The suggested `dbp trace` needs it too, to reach the
    /// violation.
    pub max_jobs: Option<u64>,
}

impl Answer<'_> {
    /// Returns the verdict. It is `None` for a proof that gives no transient and period, or ones
    /// too large for [`Time`].
    fn verdict(&self) -> Option<Verdict> {
        match &self.decision {
            Decision::Simulated(verdict) => Some(verdict.clone()),
            Decision::Proved(proof) => proof.cycle.as_ref()?.verdict(),
            Decision::Undecided(run) => Some(Verdict::Undecided { clean_until: run.clean_until }),
        }
    }

    pub fn kind(&self) -> VerdictKind {
        self.verdict().map_or(VerdictKind::Schedulable, |verdict| verdict.kind())
    }

    /// Whether the result matches the file's `expect`. It is `None` if the file expects nothing, or
    /// something that the result does not decide.
    pub fn as_expected(&self) -> Option<bool> {
        let expect = self.loaded.case.expect.as_ref()?;
        if let Some(verdict) = self.verdict() {
            return verdict.is_decided().then(|| expect.matches(&verdict));
        }
        let Expectation { transient, period, .. } = *expect;
        let as_the_file_has_it =
            Verdict::Schedulable { transient: transient.unwrap_or(0), period: period.unwrap_or(0) };
        if !expect.matches(&as_the_file_has_it) {
            return Some(false);
        }
        (transient.is_none() && period.is_none()).then_some(true)
    }

    pub fn status(&self) -> Status {
        if self.as_expected() == Some(false) {
            return Status::Fail;
        }
        self.verdict().as_ref().map_or(Status::Pass, Status::from)
    }

    pub fn json(&self) -> Object {
        let result = match &self.decision {
            Decision::Simulated(verdict) => Object::from(verdict),
            Decision::Proved(proof) => {
                let cycle = proof.cycle.as_ref();
                Object::from(&Expectation::from(VerdictKind::Schedulable))
                    .with_some("transient", cycle.map(|cycle| instant(cycle.transient.clone())))
                    .with_some("period", cycle.map(|cycle| instant(cycle.period.clone())))
                    .and(proof)
            }
            Decision::Undecided(Undecided { clean_until, proof, .. }) => {
                Object::from(&Verdict::Undecided { clean_until: *clean_until })
                    .and(proof.as_ref().map(Object::from).unwrap_or_default())
            }
        };
        let max_jobs = match &self.decision {
            Decision::Undecided(run) => Some(run.jobs.to_string()),
            _ => None,
        };
        let set = &self.loaded.case.set;
        result
            .with("hyperperiod", instant(set.hyperperiod()))
            .with("bound", set.bound().to_string())
            .with_some("max_jobs", max_jobs)
            .with_some("as_expected", self.as_expected())
            .and(self.loaded.json())
    }

    pub fn text(&self) -> String {
        let mut lines = self.details();
        let violated = matches!(self.decision, Decision::Simulated(Verdict::Violated { .. }));
        lines.extend(self.loaded.table_lines(if violated { VIOLATION_LABELS } else { LABELS }));
        lines.extend(self.expectation_line());
        self.loaded.report(&self.headline(), &lines)
    }

    fn headline(&self) -> String {
        if let Decision::Undecided(Undecided { proof: Some(_), .. }) = self.decision {
            return "undecided: it is proved schedulable, but its period was not found".into();
        }
        match self.verdict() {
            Some(verdict) => explain::headline(&self.loaded.case, &verdict),
            None => "schedulable: proved without simulating".into(),
        }
    }

    fn details(&self) -> Vec<String> {
        let mut lines = match self.verdict() {
            Some(Verdict::Violated { time, task, sequence }) => {
                self.violation_lines(time, task, &sequence)
            }
            Some(verdict) => explain::cycle(&self.loaded.case, &verdict),
            None => Vec::new(),
        };
        match &self.decision {
            Decision::Simulated(Verdict::Schedulable { .. }) => lines.extend(self.caveat()),
            Decision::Simulated(_) => {}
            Decision::Proved(proof) => lines.extend(self.proof_lines(proof)),
            Decision::Undecided(run) => lines.extend(labelled("next", self.advice(run))),
        }
        lines
    }

    fn violation_lines(&self, time: Time, task: usize, sequence: &Sequence) -> Vec<String> {
        let case = &self.loaded.case;
        let window = explain::violation_window(&case.set, time, task);
        let trace = Fast::DEFAULT.trace(&case.set, window, &Budget::jobs(u64::MAX));
        let mut lines = explain::violation(case, (time, task, sequence), trace.as_ref());
        let budget = self.max_jobs.map(|jobs| format!(" --max-jobs {jobs}")).unwrap_or_default();
        lines.push(format!("next     {} draws it", self.loaded.command(&format!("trace{budget}"))));
        if case.set.tasks().iter().all(|task| task.wcet <= task.deadline) {
            let explore = self.loaded.command("explore");
            lines.push(format!("         {explore} looks for a start that works"));
        }
        lines
    }

    /// A repeating schedule shows only that one run is schedulable. Unless a quick proof covers the
    /// others, this says so and suggests how to check them.
    fn caveat(&self) -> Vec<String> {
        if prove_within(&self.loaded.case.set, QUICK_PROOF_STEPS).is_some() {
            return Vec::new();
        }
        let holds = "this holds if every job takes exactly its wcet and comes on time";
        let stress = self.loaded.command("stress --exhaustive");
        labelled("next", [format!("{holds}; {stress} checks the runs in which jobs finish early")])
    }

    fn proof_lines(&self, proof: &Proof) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(cycle) = proof.cycle.as_ref().filter(|cycle| cycle.verdict().is_none()) {
            let ticks = |time: &BigUint| [format!("{} ticks", explain::magnitude(time))];
            lines.extend(labelled("transient", ticks(&cycle.transient)));
            lines.extend(labelled("period", ticks(&cycle.period)));
        }
        lines.extend(explain::proof(&self.loaded.case, proof));
        lines
    }

    fn advice(&self, run: &Undecided) -> Vec<String> {
        let budget = match run.jobs_for_repeat {
            Some(needed) if needed / 10 < run.jobs.max(1) => go_further(run.jobs),
            Some(needed) => format!(
                "the schedule cannot repeat in fewer than {needed} jobs; --max-jobs {} may be \
                 enough",
                needed.saturating_mul(3)
            ),
            None if run.proof.is_some() => "finding the period would take far too many jobs".into(),
            None => "showing a repeat would take far too many jobs, and there is no proof; a \
                     longer run could only find a violation"
                .into(),
        };
        let prove =
            format!("{} accepts the proof as the answer", self.loaded.command("check --prove"));
        run.proof.is_some().then_some(prove).into_iter().chain([budget]).collect()
    }

    fn expectation_line(&self) -> Option<String> {
        let expect = self.loaded.case.expect.as_ref()?;
        let found = self.verdict().map_or(VerdictKind::Schedulable.into(), Expectation::from);
        match (self.as_expected(), &self.decision) {
            (Some(false), _) => Some(format!(
                "mismatch: the file expects {{{expect}}}, and the result is {{{found}}}"
            )),
            (None, Decision::Proved(_)) => Some(format!(
                "unchecked: the file expects {{{expect}}}, and the proof gives only the verdict"
            )),
            _ => None,
        }
    }
}
