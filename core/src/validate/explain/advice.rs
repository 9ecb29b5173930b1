//! Suggests limits that the user may have forgotten to declare, but none that merely hides a bug.

use super::decision::Walk;
use super::facts::Size;
use super::failure::{Category, Failure, Symptom};
use super::finding::Finding;
use super::names::Name;
use crate::model::{Op, Time};
use crate::validate::declared::{Capabilities, Distances, Flags, GivenLimits, Limits, Starts};
use crate::validate::judge::Order;
use crate::validate::scheduler::Flaw;

/// Fewer undiagnosed failures than this could all lie outside a limit by chance.
const LEAST_FAILURES: usize = 8;
const WIDEST: Limits = Limits { offsets: true, max_time: u64::MAX, ..Limits::DEFAULT };

/// Returns the flags that exclude all `members` of a finding, if an implementation could have such
/// a limit on purpose. `smallest` is the case that the finding shows.
pub fn natural_limit(
    smallest: &Failure,
    name: Option<&Name>,
    order: Option<Order>,
    members: &[&Failure],
) -> Flags {
    let removes_all = |limits: &Limits| members.iter().all(|it| lies_outside(limits, it));
    let valid_starts = Limits { starts: Starts::Valid, ..WIDEST };
    let (limits, distances) = match order {
        Some(Order::Kept) => (WIDEST, Some(Distances::Ordered)),
        Some(Order::KeptAmongValid) => {
            (valid_starts, (!removes_all(&valid_starts)).then_some(Distances::Ordered))
        }
        _ => (
            candidates(smallest, name, members).into_iter().find(removes_all).unwrap_or(WIDEST),
            None,
        ),
    };
    Flags { limits: GivenLimits::between(WIDEST, limits), distances, ..Flags::default() }
}

fn lies_outside(limits: &Limits, failure: &Failure) -> bool {
    let (exchange, set) = (&failure.exchange, &failure.exchange.request.set);
    if failure.op() == Op::Distance {
        return !limits.admit_sequence(&set.tasks()[0]);
    }
    let follows_violation = || {
        failure.category() == Category::Decision
            && Walk::through(exchange, |_, _| {}).schedule.violation().is_some()
    };
    !limits.admit(set)
        || exchange.counts_until() > limits.last_instant(set)
        || (limits.starts != Starts::Any && follows_violation())
}

fn candidates(smallest: &Failure, name: Option<&Name>, members: &[&Failure]) -> Vec<Limits> {
    let no_long_jobs = Limits { long_jobs: false, ..WIDEST };
    let no_short_deadlines = Limits { short_deadlines: false, ..WIDEST };
    let no_offsets = Limits { offsets: false, ..WIDEST };
    let [valid_starts, all_ones] =
        [Starts::Valid, Starts::Ones].map(|starts| Limits { starts, ..WIDEST });
    match name.map(|name| name.flaw) {
        Some(Flaw::Cut { bits, .. }) => vec![Limits { max_k: bits, ..WIDEST }],
        Some(Flaw::DeadlineIgnored) => vec![no_short_deadlines],
        Some(Flaw::LongJobStarts) => vec![no_long_jobs],
        Some(Flaw::InitialIgnored) => vec![all_ones],
        Some(Flaw::RejectsErrorStart { .. }) => vec![valid_starts],
        Some(Flaw::OffsetIgnored) => vec![no_offsets],
        Some(_) => Vec::new(),
        None if smallest.exchange.timed_out() || members.len() < LEAST_FAILURES => Vec::new(),
        None => {
            let mut found = vec![no_long_jobs, valid_starts];
            // Refusing a D, an offset or a history is a limit, but getting one wrong is a bug.
            if smallest.symptom == Symptom::NoAnswer {
                found.extend([no_short_deadlines, no_offsets, all_ones]);
            }
            let last_right = |size: Size, word_sizes: &[Time]| {
                let last_right = members.iter().map(|it| it.size(size)).min()? - 1;
                word_sizes.contains(&last_right).then_some(last_right as usize)
            };
            let max_k = last_right(Size::K, &[8, 15, 16, 31, 32, 63, 64, 127, 128]);
            found.extend(max_k.map(|max_k| Limits { max_k, ..WIDEST }));
            let max_tasks = last_right(Size::Tasks, &[8, 16, 32, 64, 128, 255, 256]);
            found.extend(max_tasks.map(|max_tasks| Limits { max_tasks, ..WIDEST }));
            // A long run always reaches large times, so only a short one points to this limit.
            let bits = last_right(Size::TimeBits, &[15, 16, 24, 31, 32, 53])
                .filter(|_| smallest.size(Size::Jobs) <= 200);
            found.extend(bits.map(|bits| Limits { max_time: (1 << bits) - 1, ..WIDEST }));
            found
        }
    }
}

/// Combines the limits of all findings. An undiagnosed finding may be only one symptom of a bug, so
/// its limit is dropped if another such finding of the same category has no limit.
pub fn flags_to_offer(findings: &[Finding], declared: &Capabilities) -> Flags {
    let has_no_limit = |it: &Finding| it.limit == Flags::default();
    let unnamed_category =
        |it: &Finding| Some(it.example()?.failure.category()).filter(|_| it.diagnosis.is_empty());
    let mut narrowed = declared.clone();
    for finding in findings {
        let category = unnamed_category(finding);
        if category.is_some()
            && findings.iter().any(|it| has_no_limit(it) && unnamed_category(it) == category)
        {
            continue;
        }
        let before = narrowed.limits;
        narrowed = finding.limit.applied_to(narrowed);
        let limits = &mut narrowed.limits;
        limits.max_k = limits.max_k.min(before.max_k);
        limits.max_tasks = limits.max_tasks.min(before.max_tasks);
        limits.max_time = limits.max_time.min(before.max_time);
        limits.starts = limits.starts.max(before.starts);
    }
    Flags {
        limits: GivenLimits::between(declared.limits, narrowed.limits),
        distances: Some(narrowed.distances).filter(|&it| it != declared.distances),
        ..Flags::default()
    }
}
