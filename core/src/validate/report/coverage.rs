//! What a run compared and what it did not, and whether that is enough for a pass.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use crate::format::Case;
use crate::format::text::{counted, excerpt};
use crate::model::{Expectation, Op, Time, VerdictKind};
use crate::validate::declared::{Capabilities, Distances, LIMITS, Limits, RuleSet};
use crate::validate::judge::{Exchange, Judgement};
use crate::validate::protocol::Reply;
use crate::validate::suite::NotAsked;

/// Once there are this many distinct reasons, further ones are counted as "other reasons".
const MAX_SKIP_REASONS: usize = 20;
const MAX_SKIPPED_PER_CENT: u64 = 95;
/// With fewer requests than this, as in a short run, the share of skips means nothing.
const LEAST_ASKED: u64 = 5;

#[derive(Clone, Debug, Default)]
pub struct Coverage {
    /// The run went through this many task sets.
    pub cases: u64,
    pub compared_by_op: BTreeMap<Op, u64>,
    /// This is the time that each op's requests took to be answered and judged.
    pub time_by_op: BTreeMap<Op, Duration>,
    pub failed_ops: BTreeSet<Op>,
    pub skip_reasons: BTreeMap<String, u64>,
    pub not_asked: BTreeMap<NotAsked, u64>,
    /// Nothing was compared for these replayed cases, which are numbered from 1.
    pub uncompared_cases: Vec<u64>,
    /// Each of these optional fields was given by at least one verdict.
    pub verdict_fields: BTreeSet<&'static str>,
    /// This is the greatest number of hyperperiods that a right reply covered.
    pub deepest: Time,
    pub sizes: Sizes,
    /// This many wrong replies are in no finding's count, because the log was full.
    pub not_kept: u64,
    /// This is the first case that the harness could not judge, because of a bug of its own.
    pub disputed: Option<Case>,
    /// This many failures were ignored, because their causes are known.
    pub known_failures: u64,
    /// So many of those were crashes or other faults.
    pub known_faults: u64,
    groups: Vec<RequestGroup>,
}

/// The sizes of the largest picks, traces and verdicts that were compared.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sizes {
    pub most_tasks: usize,
    pub most_periods: usize,
    pub most_ready: usize,
    /// The length is counted in jobs.
    pub longest_trace: u64,
    /// This is the total over all traces and verdicts.
    pub jobs: u64,
}

/// The requests of one op, optionally narrowed to one rule set and to one right verdict.
#[derive(Clone, Debug)]
struct RequestGroup {
    op: Op,
    rule_set: Option<RuleSet>,
    verdict: Option<VerdictKind>,
    asked: u64,
    skipped: u64,
}

/// Lists the optional fields of a verdict, each with whether `verdict` gives it.
pub fn optional_fields(verdict: &Expectation) -> [(&'static str, bool); 5] {
    [
        ("transient", verdict.transient.is_some()),
        ("period", verdict.period.is_some()),
        ("time", verdict.time.is_some()),
        ("task", verdict.task.is_some()),
        ("sequence", verdict.sequence.is_some()),
    ]
}

impl Coverage {
    pub fn count(&mut self, exchange: &Exchange) {
        self.count_in_groups(exchange);
        if let Judgement::Skipped(reason) = &exchange.judgement {
            let mut reason = excerpt(reason, 100);
            if self.skip_reasons.len() >= MAX_SKIP_REASONS
                && !self.skip_reasons.contains_key(&reason)
            {
                reason = "other reasons".into();
            }
            *self.skip_reasons.entry(reason).or_default() += 1;
        }
        if exchange.is_disputed() {
            self.disputed.get_or_insert_with(|| exchange.to_case());
        }
        if exchange.has_failed() {
            self.failed_ops.insert(exchange.request.op());
        }
        let Some(reply) = exchange.reply() else { return };
        *self.compared_by_op.entry(exchange.request.op()).or_default() += 1;
        if let Reply::Verdict(verdict) = reply {
            let given = optional_fields(verdict).into_iter().filter(|(_, given)| *given);
            self.verdict_fields.extend(given.map(|(field, _)| field));
        }
        let request = &exchange.request;
        if request.op() == Op::Distance {
            return;
        }
        let sizes = &mut self.sizes;
        let tasks = request.set.tasks();
        sizes.most_tasks = sizes.most_tasks.max(tasks.len());
        if tasks.len() > sizes.most_periods {
            let periods: BTreeSet<_> = tasks.iter().map(|task| task.period).collect();
            sizes.most_periods = sizes.most_periods.max(periods.len());
        }
        sizes.most_ready = sizes.most_ready.max(request.ready.len());
        // A pick is given its state, so the implementation simulates no jobs for it.
        if request.op() == Op::Pick {
            return;
        }
        let jobs = request.set.jobs_before(exchange.compared_until());
        sizes.jobs += jobs;
        if request.op().gives_schedule() {
            sizes.longest_trace = sizes.longest_trace.max(jobs);
        }
        if let Some(length) = request.set.hyperperiod_time().filter(|_| !exchange.has_failed()) {
            self.deepest = self.deepest.max(exchange.compared_until() / length);
        }
    }

    pub fn count_not_asked(&mut self, why: NotAsked) {
        *self.not_asked.entry(why).or_default() += 1;
    }

    pub fn compared(&self) -> u64 {
        self.compared_by_op.values().sum()
    }

    /// Lists the reasons why too little was compared for a pass. There are none if it was enough.
    pub fn gaps(&self) -> Vec<String> {
        let mut gaps = Vec::new();
        let skipped: Vec<_> =
            self.groups.iter().filter(|group| group.is_mostly_skipped()).collect();
        for group in &skipped {
            if !skipped.iter().any(|whole| whole.contains(group)) {
                gaps.push(group.describe());
            }
        }
        if !self.uncompared_cases.is_empty() {
            let numbers: Vec<_> = self.uncompared_cases.iter().map(u64::to_string).collect();
            let cases = counted(numbers.len(), "replayed case");
            gaps.push(format!(
                "{cases} could not be compared (number {})",
                excerpt(&numbers.join(", "), 60)
            ));
        }
        if gaps.is_empty() && self.compared() == 0 {
            gaps.push("nothing was compared".into());
        }
        gaps
    }

    fn count_in_groups(&mut self, exchange: &Exchange) {
        let op = exchange.request.op();
        let mut rule_sets = vec![None];
        if op != Op::Distance {
            rule_sets.push(Some(exchange.request.rule_set));
        }
        let mut verdicts = vec![None];
        if let Reply::Verdict(right) = &exchange.expected {
            verdicts.push(right.verdict);
        }
        for &rule_set in &rule_sets {
            for &verdict in &verdicts {
                let key = (op, rule_set, verdict);
                let known =
                    self.groups.iter().position(|it| (it.op, it.rule_set, it.verdict) == key);
                let index = known.unwrap_or(self.groups.len());
                if known.is_none() {
                    self.groups.push(RequestGroup { op, rule_set, verdict, asked: 0, skipped: 0 });
                }
                self.groups[index].asked += 1;
                self.groups[index].skipped += u64::from(exchange.is_skipped());
            }
        }
    }
}

impl RequestGroup {
    fn is_mostly_skipped(&self) -> bool {
        let too_many = match self.verdict {
            Some(_) => self.skipped == self.asked,
            None => self.skipped * 100 > self.asked * MAX_SKIPPED_PER_CENT,
        };
        self.asked >= LEAST_ASKED && too_many
    }

    /// Says whether `other` is a proper subset of this group.
    fn contains(&self, other: &Self) -> bool {
        self.op == other.op
            && (self.rule_set, self.verdict) != (other.rule_set, other.verdict)
            && (self.rule_set.is_none() || self.rule_set == other.rule_set)
            && (self.verdict.is_none() || self.verdict == other.verdict)
    }

    fn describe(&self) -> String {
        let Self { asked, skipped, .. } = self;
        let op = self.op.word();
        let under = self.rule_set.map_or(String::new(), |it| format!(" under {{{it}}}"));
        match self.verdict {
            Some(kind) => format!(
                "it skipped all {asked} {op} requests whose right verdict is {}{under}",
                kind.word()
            ),
            None => format!("it skipped {skipped} of {asked} {op} requests{under}"),
        }
    }
}

/// A list of features that went untested for the same reason.
pub struct Untested {
    /// Each feature is named by its key in hello, in a verdict or in the rules.
    pub keys: Vec<&'static str>,
    pub text: String,
}

pub fn untested(declared: &Capabilities, coverage: &Coverage) -> Vec<Untested> {
    let compared = |op| coverage.compared_by_op.contains_key(&op);
    let ops = |keep: &dyn Fn(Op) -> bool| {
        Op::ALL.into_iter().filter(|&op| keep(op)).map(Op::word).collect()
    };
    let mut all = vec![
        listed(ops(&|op| !declared.offers(op) && op != Op::Step), "not offered"),
        listed(
            ops(&|op| declared.offers(op) && !compared(op)),
            "offered, but no reply was compared",
        ),
    ];
    if ![Op::Trace, Op::Step, Op::Verdict].into_iter().any(compared) {
        let mut rules = vec!["preemptive", "late_jobs"];
        rules.extend(declared.knows_overrun().then_some("overrun"));
        all.push(listed(rules, "only a schedule or a verdict shows these"));
    }
    if declared.rule_sets.iter().all(|it| it.any_tie)
        || ![Op::Pick, Op::Trace, Op::Step, Op::Verdict].into_iter().any(compared)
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
    let narrowed = LIMITS.iter().filter_map(|limit| Some((limit.key, limit.untested(*limits)?)));
    let (keys, texts): (Vec<_>, Vec<_>) = narrowed.unzip();
    Untested { keys, text: format!("{}: outside the declared limits", texts.join(", ")) }
}
