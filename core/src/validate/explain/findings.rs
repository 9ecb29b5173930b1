//! From the exchanges of a run to its findings.

use super::evidence::{Evidence, Failure};
use super::example::Example;
use super::finding::{Finding, Shown};
use super::groups::{self, UnnamedBug};
use super::named::NamedBug;
use super::order::Order;
use super::roots::unexplained;
use super::shrink::Bug;
use super::symptom::Symptom;
use super::theory::{Fit, Theory};
use crate::validate::judge::{Exchange, Interview};

/// A finding for each distinct cause.
pub fn all_findings(
    interview: &mut Interview,
    exchanges: &[Exchange],
    theory: &Theory,
) -> Vec<Finding> {
    let evidence = Evidence::new(exchanges, theory);
    let mut findings = Vec::new();
    for cause in theory.causes() {
        findings.extend(NamedBug::new(cause, theory).finding(interview, &evidence));
    }
    let failures = unexplained(interview, &evidence);
    findings.extend(groups::findings(interview, &evidence, failures));
    findings.sort_by_key(Finding::rank);
    merge_unrepeatable(&mut findings);
    findings
}

/// Wrong answers that a fresh instance does not give have one cause, whatever they look like.
fn merge_unrepeatable(findings: &mut Vec<Finding>) {
    let is_unrepeatable = |it: &mut Finding| {
        it.example().is_some_and(|it| !it.repeats) && it.fault().is_none() && !it.is_about_rules()
    };
    let unrepeatable: Vec<_> = findings.extract_if(.., is_unrepeatable).collect();
    if let Some(worst) = unrepeatable.first() {
        let failed = unrepeatable.iter().map(|it| it.failed).sum();
        findings.push(Finding { failed, ..Finding::new(worst.shown.clone(), worst.symptom) });
    }
}

/// The finding for one failure under the declared rules, shrunk or as it is. The other `exchanges`
/// serve only to name it.
pub fn finding_of(
    interview: &mut Interview,
    failure: &Exchange,
    exchanges: &[Exchange],
    theory: &Theory,
    shrunk: bool,
) -> Finding {
    let declared_rules = Theory::default();
    let kind = Failure::new(failure, &declared_rules).kind;
    let symptom = kind.symptom;
    let bug = SameFailure {
        fit: theory.fit(failure),
        theory,
        of_kind: UnnamedBug { kind, theory: &declared_rules },
    };
    let example = if shrunk {
        Example::smallest(interview, &bug, failure)
    } else {
        Example::confirmed(interview, &bug, failure)
    };
    let mut diagnosis = Vec::new();
    for cause in theory.causes() {
        let named = NamedBug::new(cause, theory);
        if theory.fit(&example.exchange) == Fit::Yes && named.affects(&example.exchange) {
            diagnosis.extend(named.diagnosis(interview.declared));
        }
    }
    let order = (symptom == Symptom::WrongDistance).then(|| Order::of(exchanges.iter()));
    Finding { diagnosis, order, ..Finding::new(Shown::Case(Box::new(example)), symptom) }
}

/// Failures of one kind that the theory explains, or that it does not.
struct SameFailure<'a> {
    of_kind: UnnamedBug<'a>,
    theory: &'a Theory,
    fit: Fit,
}

impl Bug for SameFailure<'_> {
    fn background(&self) -> &Theory {
        self.of_kind.theory
    }

    fn noise(&self, exchange: &Exchange) -> Option<u8> {
        self.of_kind.noise(exchange).filter(|_| self.theory.fit(exchange) == self.fit)
    }
}
