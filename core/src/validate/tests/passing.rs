//! What it takes to pass, and what a pass says.

use super::support::*;
use crate::model::{Op, Rules, Sequence, VerdictKind};
use crate::validate::protocol::{Reply, Request};
use crate::validate::{
    Answer, Capabilities, Conclusion, Implementation, Report, check_set, validate,
};

fn skipping(declared: Capabilities, cases: u64, skips: fn(&Request, &Reply) -> bool) -> Report {
    run_on(declared, few(cases), move |request| {
        let reply = right(request)?;
        Ok(if skips(request, &reply) { Reply::Skip("lazy".into()) } else { reply })
    })
}

#[track_caller]
fn assert_no_pass(report: &Report, reason: &str) {
    assert_eq!(report.conclusion(), Conclusion::NothingCompared, "{report}");
    assert!(report.to_string().contains(reason) && report.to_json().contains(reason), "{report}");
}

fn says(reply: &Reply, kind: VerdictKind) -> bool {
    matches!(reply, Reply::Verdict(verdict) if verdict.verdict == Some(kind))
}

#[test]
fn skipping_nearly_all_of_an_op_is_no_pass() {
    assert_no_pass(&skipping(offering([Op::Trace]), 50, |_, _| true), "skipped 50 of 50 trace");
    let all_but_few = skipping(offering(Op::STATELESS), 600, |it, _| {
        it.op() == Op::Pick && it.set.tasks().len() != 9
    });
    assert_no_pass(&all_but_few, "pick requests");
    assert_no_pass(
        &skipping(offering([Op::Trace]).with_max_k(0), 50, |_, _| false),
        "nothing was compared",
    );
}

#[test]
fn skipping_a_rule_set_or_a_verdict_is_no_pass() {
    let declared = offering([Op::Trace]).with_rules(Rules::all().take(3));
    assert_no_pass(&skipping(declared, 200, |it, _| it.set.rules().preemptive), "preemptive: true");
    let schedulable =
        skipping(offering([Op::Verdict]), 200, |_, it| says(it, VerdictKind::Schedulable));
    assert_no_pass(&schedulable, "whose right verdict is schedulable");
    let violated = skipping(offering([Op::Verdict]), 200, |_, it| says(it, VerdictKind::Violated));
    assert_no_pass(&violated, "whose right verdict is violated");
}

#[test]
fn a_short_run_or_a_skipped_part_of_the_model_passes() {
    assert_passes(&skipping(offering(Op::STATELESS).with_rules(Rules::all()), 3, |_, _| false));
    let report = skipping(offering(Op::STATELESS), 600, |request, _| {
        request.set.tasks().iter().any(|it| it.deadline < it.period || it.initial.ones() < it.k)
    });
    assert_passes(&report);
    assert!(report.skipped() > report.compared(), "{report}");
}

#[test]
fn a_pass_says_what_it_did_not_test() {
    let untested = |report: Report| {
        assert_passes(&report);
        serde_json::from_str::<serde_json::Value>(&report.to_json()).unwrap()["untested"]
            .to_string()
    };
    let picks = run_on(offering([Op::Pick]).with_max_k(8), few(50), right);
    assert_eq!(
        untested(picks),
        r#"["distance","trace","verdict","preemptive","late_jobs","max_k"]"#
    );
    let bare = run_on(offering(Op::STATELESS), few(50), |request| match right(request)? {
        Reply::Verdict(verdict) => Ok(Reply::Verdict(verdict.verdict.unwrap().into())),
        reply => Ok(reply),
    });
    assert!(bare.coverage.deepest > 1000 && bare.to_string().contains("deepest"), "{bare}");
    assert_eq!(untested(bare), r#"["transient","period","time","task","sequence"]"#);
}

struct WritesOneOp;

impl Implementation for WritesOneOp {
    fn capabilities(&self) -> Capabilities {
        offering([Op::Distance, Op::Trace])
    }

    fn distance(&mut self, m: usize, sequence: &Sequence) -> Answer<usize> {
        let ones = sequence.bits().iter().enumerate().filter(|(_, met)| **met);
        Ok(ones.rev().nth(m - 1).map_or(0, |(position, _)| position + 1))
    }
}

#[test]
fn a_declared_method_that_is_not_written_fails() {
    for report in [
        validate(|| WritesOneOp, &few(100)),
        check_set(|| WritesOneOp, &crate::fixtures::figure_1()),
    ] {
        assert_eq!((report.conclusion(), report.findings.len()), (Conclusion::Fail, 1), "{report}");
        assert!(
            report.to_string().contains("`trace` is declared, but its method is not"),
            "{report}"
        );
    }
}
