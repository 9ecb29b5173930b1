//! What a run says nothing about.

use super::coverage::{Coverage, optional_fields};
use crate::model::{Expectation, Op};
use crate::validate::declared::{Capabilities, Distances, Limits, Starts};

/// Some things that were not tested for one reason.
pub struct Untested {
    /// As in hello, in a verdict, or in the rules.
    pub keys: Vec<&'static str>,
    pub text: String,
}

pub fn untested(declared: &Capabilities, coverage: &Coverage) -> Vec<Untested> {
    let compared = |op| coverage.compared_by_op.contains_key(&op);
    let ops = |keep: &dyn Fn(Op) -> bool| {
        Op::ALL.into_iter().filter(|&op| keep(op)).map(Op::word).collect()
    };
    let mut all = vec![
        listed(ops(&|op| !declared.offers(op)), "not offered"),
        listed(
            ops(&|op| declared.offers(op) && !compared(op)),
            "offered, but no reply was compared",
        ),
    ];
    if !compared(Op::Trace) && !compared(Op::Verdict) {
        let mut rules = vec!["preemptive", "late_jobs"];
        rules.extend(declared.knows_overrun().then_some("overrun"));
        all.push(listed(rules, "only a trace or a verdict shows these"));
    }
    if declared.rule_sets.iter().all(|it| it.any_tie)
        || ![Op::Pick, Op::Trace, Op::Verdict].into_iter().any(compared)
    {
        all.push(listed(vec!["tie_break"], "no order of ties was asked for"));
    }
    if compared(Op::Verdict) {
        let fields = optional_fields(&Expectation::default()).map(|(field, _)| field);
        let missing = fields.into_iter().filter(|field| !coverage.verdict_fields.contains(field));
        all.push(listed(missing.collect(), "no verdict gave these"));
    }
    if compared(Op::Distance) && declared.distances == Distances::Ordered {
        all.push(listed(vec!["distances"], "only their order was compared"));
    }
    all.push(beyond_limits(&declared.limits));
    all.retain(|it| !it.keys.is_empty());
    all
}

fn listed(keys: Vec<&'static str>, reason: &str) -> Untested {
    Untested { text: format!("{}: {reason}", keys.join(", ")), keys }
}

fn beyond_limits(limits: &Limits) -> Untested {
    let usual = Limits::default();
    let starts = if limits.starts == Starts::Ones {
        "starts other than all ones, error states"
    } else {
        "error states"
    };
    let narrowed = [
        ("max_k", limits.max_k < usual.max_k, format!("k > {}", limits.max_k)),
        ("max_tasks", limits.max_tasks < usual.max_tasks, format!("tasks > {}", limits.max_tasks)),
        ("max_time", limits.max_time < usual.max_time, format!("times > {}", limits.max_time)),
        ("starts", limits.starts != Starts::Any, starts.into()),
        ("short_deadlines", !limits.short_deadlines, "deadline < period".into()),
        ("long_jobs", !limits.long_jobs, "wcet > deadline".into()),
    ];
    let narrowed = narrowed.into_iter().filter(|(_, is_narrowed, _)| *is_narrowed);
    let (keys, texts): (Vec<_>, Vec<_>) = narrowed.map(|(key, _, text)| (key, text)).unzip();
    Untested { keys, text: format!("{}: outside the declared limits", texts.join(", ")) }
}
