//! Finds the other rules, or the known mistakes, that account for every reply.

use super::investigate::Evidence;
use super::mistakes::{Faulty, Flaw, MISTAKES, Mistake, Prediction};
use super::probe::{Judgement, agrees, canonical};
use super::protocol::Reply;
use super::subject::FaultKind;
use crate::model::Rules;

#[derive(Clone, Debug)]
pub enum Diagnosis {
    /// The replies are right under this value of a rule, together with any other that is listed.
    Rule {
        name: &'static str,
        value: String,
    },
    Mistake(&'static Mistake),
}

impl Diagnosis {
    /// The form in the JSON report.
    pub fn code(&self) -> String {
        match self {
            Self::Rule { name, value } => format!("{name}={value}"),
            Self::Mistake(mistake) => mistake.name.into(),
        }
    }
}

/// All the evidence is about one op under one rule set, and the reported failure comes first. Where
/// nothing fits, the result is empty.
pub fn diagnose(evidence: &[Evidence]) -> Vec<Diagnosis> {
    let Some((probe, _)) = evidence.first() else { return Vec::new() };
    let declared = probe.problem.set.rules();
    // Rules are the plainer explanation, and the fewer of them differ the better.
    let mut others: Vec<_> = Rules::all().filter(|&rules| rules != declared).collect();
    others.sort_by_key(|&rules| differences(declared, rules).len());
    let under = |rules| Faulty { flaw: Flaw::None, rules: Some(rules) };
    if let Some(rules) = others.into_iter().find(|&rules| explains(under(rules), evidence)) {
        return differences(declared, rules);
    }
    let fits = |mistake: &&Mistake| {
        mistake.forms.iter().any(|&flaw| explains(Faulty::with(flaw), evidence))
    };
    MISTAKES.iter().filter(fits).map(Diagnosis::Mistake).collect()
}

fn differences(declared: Rules, seen: Rules) -> Vec<Diagnosis> {
    let values = |rules: Rules| {
        [rules.tie_break.to_string(), rules.preemptive.to_string(), rules.late_jobs.to_string()]
    };
    let rules = ["tie_break", "preemptive", "late_jobs"].into_iter().zip(values(seen));
    let changed = rules.zip(values(declared)).filter(|((_, value), old)| value != old);
    changed.map(|((name, value), _)| Diagnosis::Rule { name, value }).collect()
}

/// Whether `suspect` would have given at least one of the failures, and nothing speaks against it.
fn explains(suspect: Faulty, evidence: &[Evidence]) -> bool {
    let mut explained = false;
    for (position, (probe, judgement)) in evidence.iter().enumerate() {
        let (actual, fault) = match judgement {
            Judgement::Skipped(_) => continue,
            Judgement::Right(actual) | Judgement::Wrong { actual, .. } => (Some(actual), None),
            Judgement::Fault(fault) => (None, Some(fault.kind)),
        };
        let fits = match (suspect.predict(&probe.request, actual), actual) {
            (Prediction::Unknown, _) => continue,
            (Prediction::NeverReturns, _) => fault == Some(FaultKind::Timeout),
            (Prediction::Fails, _) => fault.is_some_and(|kind| kind != FaultKind::Timeout),
            (Prediction::Begins(slices, until), Some(Reply::Slices(actual))) => {
                canonical(&slices, until) == canonical(actual, until)
            }
            (Prediction::Says(reply), Some(actual)) => {
                probe.normalised(reply).is_ok_and(|reply| agrees(&reply, actual, true))
            }
            // Any other fault is a second problem, unless it is the very one to be explained.
            _ if position > 0 => continue,
            _ => false,
        };
        if !fits {
            return false;
        }
        explained |= !matches!(judgement, Judgement::Right(_));
    }
    explained
}
