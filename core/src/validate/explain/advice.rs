//! The flags that declare whatever may be meant.

use super::finding::{Diagnosis, Finding};
use super::order::Order;
use super::symptom::Symptom;
use super::theory::Theory;
use super::traits::Trait;
use crate::validate::declared::{Capabilities, Distances, Flags, GivenRules, Starts};
use crate::validate::scheduler::Flaw;

/// Only what is not declared already.
pub fn flags(findings: &[Finding], theory: &Theory, declared: &Capabilities) -> Flags {
    let mut wanted = declared.clone();
    for finding in findings {
        if let Some(avoided) = trait_to_avoid(finding) {
            avoid(avoided, &mut wanted);
        }
        match finding.order {
            Some(Order::Kept) => wanted.distances = Distances::Ordered,
            Some(Order::KeptAmongValid) => {
                avoid(Trait::ErrorState, &mut wanted);
                if !finding.only_when.contains(&Trait::ErrorState) {
                    wanted.distances = Distances::Ordered;
                }
            }
            Some(Order::Broken) | None => {}
        }
    }
    Flags { rules: rules(theory, declared), ..Flags::between(declared, &wanted) }
}

/// A flag holds for every declared rule set, so it is given only if it makes them all right.
fn rules(theory: &Theory, declared: &Capabilities) -> GivenRules {
    let mut given = GivenRules::default();
    for (declared, closest) in theory.misfits(declared) {
        given = given.or(GivenRules::between(declared, closest));
    }
    let fits = declared.rule_sets.iter().all(|&it| given.applied_to(it) == theory.closest_to(it));
    if fits { given } else { GivenRules::default() }
}

/// The part of the model that the finding's cause is confined to, if it could be left out on purpose.
fn trait_to_avoid(finding: &Finding) -> Option<Trait> {
    match finding.diagnosis.first() {
        Some(Diagnosis::Rule { .. }) => None,
        Some(Diagnosis::Mistake(mistake)) => match mistake.forms[0] {
            Flaw::Cut { bits, .. } => Some(Trait::KAbove(bits)),
            Flaw::CrashesInCrowd => Some(Trait::TasksAbove(Flaw::CROWD - 1)),
            Flaw::DeadlineIgnored => Some(Trait::ShortDeadline),
            Flaw::LongJobStarts => Some(Trait::LongJob),
            Flaw::InitialIgnored => Some(Trait::InitialMiss),
            Flaw::RejectsErrorStart { .. } => Some(Trait::ErrorStart),
            Flaw::OffsetIgnored | Flaw::OffsetModuloPeriod => Some(Trait::Offset),
            _ => None,
        },
        None => finding.only_when.first().copied().filter(|it| match it {
            // Distances are asked of every valid sequence, whatever the starts.
            Trait::InitialMiss => finding.symptom != Symptom::WrongDistance,
            Trait::HyperperiodsAbove(_) => false,
            other => other.is_telling(),
        }),
    }
}

fn avoid(avoided: Trait, wanted: &mut Capabilities) {
    let limits = &mut wanted.limits;
    match avoided {
        Trait::LongJob => limits.long_jobs = false,
        Trait::ShortDeadline => limits.short_deadlines = false,
        Trait::ErrorStart | Trait::ErrorState => limits.starts = limits.starts.max(Starts::Valid),
        Trait::InitialMiss => limits.starts = Starts::Ones,
        Trait::Offset | Trait::LateOffset => limits.offsets = false,
        Trait::KAbove(k) => limits.max_k = limits.max_k.min(k),
        Trait::TasksAbove(tasks) => limits.max_tasks = limits.max_tasks.min(tasks),
        Trait::TimeOfBits(bits) => limits.max_time = limits.max_time.min((1 << bits.min(63)) - 1),
        _ => {}
    }
}
