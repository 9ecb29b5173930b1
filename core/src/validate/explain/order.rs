//! Says what to mend first.
//!
//! One bug often gives several findings, and no statistic can tell that from several bugs. So a
//! finding stands alone only if a fact sets it apart, or if no other can have caused it.

use std::cmp::Reverse;

use super::failure::Symptom;
use super::finding::Finding;
use crate::model::Op;
use crate::validate::judge::Order;

/// Puts the findings that stand alone first, the most serious at the top and other rules last.
/// If `links` is set, the others come after them, each with the one from which it may follow.
pub fn put_in_order(findings: &mut Vec<Finding>, links: bool) {
    findings.sort_by_key(|finding| {
        (complexity(finding), !is_set_apart(finding), is_endless(finding), Reverse(finding.failed))
    });
    let mut families: Vec<(Finding, Vec<Finding>)> = Vec::new();
    for finding in findings.drain(..) {
        let leader = families.iter_mut().find(|(leader, _)| may_cause(leader, &finding));
        match leader {
            Some((_, followers)) if links && !is_set_apart(&finding) => followers.push(finding),
            _ => families.push((finding, Vec::new())),
        }
    }
    for (leader, followers) in &mut families {
        leader.leads_false_schedulable =
            followers.iter().any(|follower| follower.worst == Symptom::FalseSchedulable);
    }
    families.sort_by_key(|(leader, _)| rank(leader));

    let mut all_followers = Vec::new();
    for (index, (leader, mut followers)) in families.into_iter().enumerate() {
        findings.push(leader);
        followers.sort_by_key(rank);
        for follower in followers {
            all_followers.push(Finding { may_follow_from: Some(index), ..follower });
        }
    }
    findings.extend(all_followers);
}

fn rank(finding: &Finding) -> impl Ord + use<> {
    let worst =
        if finding.leads_false_schedulable { Symptom::FalseSchedulable } else { finding.worst };
    let is_harmless = finding.order == Some(Order::Kept) && worst != Symptom::FalseSchedulable;
    (finding.is_about_rules(), is_harmless, worst, finding.symptom(), Reverse(finding.failed))
}

/// Each op builds on those with a smaller number.
fn complexity(finding: &Finding) -> u8 {
    match finding.op() {
        Some(Op::Distance) => 0,
        Some(Op::Pick) => 1,
        Some(Op::Trace | Op::Step) => 2,
        _ => 3,
    }
}

fn is_set_apart(finding: &Finding) -> bool {
    finding.op().is_none()
        || !finding.diagnosis.is_empty()
        || finding.has_right_schedule
        || finding.fault().is_some_and(|fault| fault.what.contains("Sanitizer"))
}

fn is_endless(finding: &Finding) -> bool {
    finding.fault().is_some_and(|fault| fault.kind.is_endless())
}

/// `earlier` must be in the same op as `later`, or in a simpler one.
fn may_cause(earlier: &Finding, later: &Finding) -> bool {
    // Distances that are in the right order change no choice.
    let is_harmless = earlier.order == Some(Order::Kept) && later.op() != Some(Op::Distance);
    earlier.op().is_some() && !earlier.is_about_rules() && !is_harmless
}
