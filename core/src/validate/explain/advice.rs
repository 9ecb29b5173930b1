//! The limits that may be meant. One that would merely avoid a bug is not among them.

use super::features::{Feature, Features, Size};
use super::finding::Finding;
use super::mismatch::{Mismatch, Symptom};
use super::names::Name;
use crate::model::Time;
use crate::validate::declared::{Capabilities, Distances, Flags, Starts};
use crate::validate::judge::Order;
use crate::validate::scheduler::Flaw;

/// The flags that leave out the part of the model to which a finding is confined, if one could
/// leave it out on purpose. `smallest` is its case, and `all` are the features of its requests.
pub fn natural_limit(
    smallest: &Mismatch,
    name: Option<&Name>,
    order: Option<Order>,
    all: &[&Features],
) -> Flags {
    let is_common = |feature: &Feature| all.iter().all(|it| it.has(*feature));
    let mut flags = Flags::default();
    match order {
        Some(Order::Kept) => flags.distances = Some(Distances::Ordered),
        Some(Order::KeptAmongValid) => {
            flags.starts = Some(Starts::Valid);
            flags.distances = (!is_common(&Feature::ErrorState)).then_some(Distances::Ordered);
        }
        _ => match candidates(smallest, name, all).into_iter().find(is_common) {
            Some(Feature::LongJob) => flags.long_jobs = Some(false),
            Some(Feature::ShortDeadline) => flags.short_deadlines = Some(false),
            Some(Feature::ErrorState) => flags.starts = Some(Starts::Valid),
            Some(Feature::InitialMiss) => flags.starts = Some(Starts::Ones),
            Some(Feature::Offset) => flags.offsets = Some(false),
            Some(Feature::Above(Size::K, k)) => flags.max_k = Some(k as usize),
            Some(Feature::Above(Size::Tasks, tasks)) => flags.max_tasks = Some(tasks as usize),
            Some(Feature::Above(Size::TimeBits, bits)) => flags.max_time = Some((1 << bits) - 1),
            _ => {}
        },
    }
    flags
}

fn candidates(smallest: &Mismatch, name: Option<&Name>, all: &[&Features]) -> Vec<Feature> {
    use Feature::*;
    match name.map(|name| name.flaw) {
        Some(Flaw::Cut { bits, .. }) => vec![Above(Size::K, bits as Time)],
        Some(Flaw::DeadlineIgnored) => vec![ShortDeadline],
        Some(Flaw::LongJobStarts) => vec![LongJob],
        Some(Flaw::InitialIgnored) => vec![InitialMiss],
        Some(Flaw::RejectsErrorStart { .. }) => vec![ErrorState],
        Some(Flaw::OffsetIgnored) => vec![Offset],
        Some(_) => Vec::new(),
        None if smallest.exchange.timed_out() => Vec::new(),
        None => {
            let mut found = vec![LongJob, ErrorState];
            // To refuse a D, an offset or a history is a limit. To get one wrong is a bug.
            if smallest.symptom == Symptom::NoAnswer {
                found.extend([ShortDeadline, Offset, InitialMiss]);
            }
            let just_past = |size, words: &[Time]| {
                let last_right = all.iter().map(|it| it.size(size)).min()? - 1;
                words.contains(&last_right).then_some(Above(size, last_right))
            };
            found.extend(just_past(Size::K, &[8, 15, 16, 31, 32, 63, 64, 127, 128]));
            found.extend(just_past(Size::Tasks, &[8, 16, 32, 64, 128, 255, 256]));
            // A long run has large times too, whatever its bug is.
            if smallest.features.size(Size::Jobs) <= 200 {
                found.extend(just_past(Size::TimeBits, &[15, 16, 24, 31, 32, 53]));
            }
            found
        }
    }
}

/// `declared` with the limit of each finding.
pub fn limits_to_try(findings: &[&Finding], declared: &Capabilities) -> Capabilities {
    let mut all = declared.clone();
    for finding in findings {
        let before = all.limits;
        all = finding.limit.applied_to(all);
        all.limits.max_k = all.limits.max_k.min(before.max_k);
        all.limits.max_tasks = all.limits.max_tasks.min(before.max_tasks);
        all.limits.max_time = all.limits.max_time.min(before.max_time);
        all.limits.starts = all.limits.starts.max(before.starts);
    }
    all
}

/// Whether `finding` is gone from `after`, where the findings that had no limit, `others`, stay.
pub fn removes(finding: &Finding, others: &[&Finding], after: &[Finding]) -> bool {
    let is_like = |it: &Finding| match finding.diagnosis().first() {
        Some(name) => it.diagnosis().contains(name),
        None => it.diagnosis().is_empty() && it.symptom() == finding.symptom(),
    };
    after.iter().filter(|it| is_like(it)).count() <= others.iter().filter(|it| is_like(it)).count()
}
