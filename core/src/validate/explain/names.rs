//! Known mistakes as names for wrong replies. They never make a right reply wrong.
//!
//! For each op, flaws are taken one at a time: the one that predicts most wrong replies, among
//! those that contradict few right ones. A trace counts only up to its first wrong slice, which one
//! bug causes, however many there are.

use std::cmp::Reverse;

use super::log::{Log, SHORT_JOBS};
use super::mismatch::Mismatch;
use crate::model::{Ask, Expectation, Op};
use crate::validate::declared::RuleSet;
use crate::validate::judge::Exchange;
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{
    Behaviour, Flaw, Flaws, MISTAKES, Mistake, Prediction, canonical, holder,
};

/// The fewest wrong replies that a flaw must predict, and how many for each right one it contradicts.
const LEAST_GAIN: usize = 3;
const GAIN_PER_LOSS: usize = 5;
/// Every flaw is first tried on so many wrong replies.
const SAMPLE: usize = 150;
/// Enough for the deepest case of the suite.
const MAX_JOBS: u64 = 400_000;

pub struct Names(Vec<Name>);

pub struct Name {
    op: Op,
    pub flaw: Flaw,
    /// The flaw's own mistake, and then those that fit the replies just as well.
    pub mistakes: Vec<&'static Mistake>,
}

impl Names {
    pub fn new(log: &Log) -> Self {
        let flaws: Vec<_> = MISTAKES.iter().flat_map(|mistake| mistake.forms).copied().collect();
        let mut names = Vec::new();
        for op in [Op::Distance, Op::Pick, Op::Trace] {
            names.extend(names_for(op, &flaws, log));
        }
        // A verdict says so little that it fits many flaws. Those that the traces refute are out.
        if log.wrong.iter().any(|it| it.op() == Op::Verdict) {
            let traces = log.right.iter().filter(|it| it.request.op() == Op::Trace);
            let traces: Vec<_> = traces.collect();
            let is_possible = |&flaw: &Flaw| {
                let sample = traces.iter().step_by(traces.len() / SAMPLE + 1);
                let mut refuting = sample.filter(|it| fit(&[flaw], it, 0) == Some(false));
                names.iter().any(|name| name.flaw == flaw) || refuting.nth(LEAST_GAIN).is_none()
            };
            let possible: Vec<_> = flaws.into_iter().filter(is_possible).collect();
            names.extend(names_for(Op::Verdict, &possible, log));
        }
        Self(names)
    }

    /// The flaw that leads to this reply: alone, or else together with other bugs.
    pub fn of(&self, mismatch: &Mismatch) -> Option<&Name> {
        let exchange = &mismatch.exchange;
        let mut names = self.0.iter().filter(|name| name.op == mismatch.op());
        let all: Vec<_> = names.clone().map(|name| name.flaw).collect();
        let fits = |flaws: &[Flaw]| fit(flaws, exchange, MAX_JOBS) == Some(true);
        if let Some(name) = names.clone().find(|name| fits(&[name.flaw])) {
            return Some(name);
        }
        if all.len() > 1 && fits(&all) {
            let others = |flaw| all.iter().copied().filter(|&it| it != flaw).collect::<Vec<_>>();
            return names.rfind(|name| !fits(&others(name.flaw)));
        }
        // Where a flaw leaves the answer open or puts it out of reach, the reply is no evidence of
        // another bug. Nor is a verdict that the flaw bears on, since it has no first difference.
        let is_verdict = mismatch.op() == Op::Verdict;
        let right = Exchange::judge(exchange.probe.clone(), Ok(exchange.expected.clone()));
        let bears_on = |name: &&Name| match fit(&[name.flaw], &right, MAX_JOBS) {
            Some(is_untouched) => is_verdict && !is_untouched,
            None => true,
        };
        names.filter(|_| exchange.reply().is_some() || exchange.timed_out()).find(bears_on)
    }
}

impl Name {
    pub fn alone_leads_to(&self, mismatch: &Mismatch) -> bool {
        fit(&[self.flaw], &mismatch.exchange, MAX_JOBS) == Some(true)
    }
}

fn names_for(op: Op, flaws: &[Flaw], log: &Log) -> Vec<Name> {
    let is_short = |it: &&Exchange| it.request.op() == op && it.jobs_counted() <= SHORT_JOBS;
    let right: Vec<_> = log.right.iter().filter(is_short).collect();
    let wrong: Vec<_> = log.wrong.iter().map(|it| &it.exchange).filter(is_short).collect();
    let mut left = wrong.clone();
    let mut names: Vec<Name> = Vec::new();
    loop {
        let taken: Vec<_> = names.iter().map(|name| name.flaw).collect();
        let Some(name) = best_name(op, flaws, &taken, &left, &right) else { break };
        left.retain(|it| fit_with(name.flaw, &taken, it) == Some(false));
        names.push(name);
    }

    // Where most replies are wrong anyway, a flaw fits some by luck. A trace has too many ways to
    // go wrong for that.
    let kind =
        |it: &Exchange| if let Reply::Verdict(it) = &it.expected { it.verdict } else { None };
    names.retain(|name| {
        let named = wrong.iter().find(|it| fit(&[name.flaw], it, SHORT_JOBS) == Some(true));
        let alike = |all: &[&Exchange]| {
            all.iter().filter(|it| named.is_none_or(|named| kind(named) == kind(it))).count()
        };
        op == Op::Trace || alike(&left) <= alike(&right)
    });
    names
}

fn best_name(
    op: Op,
    flaws: &[Flaw],
    taken: &[Flaw],
    wrong: &[&Exchange],
    right: &[&Exchange],
) -> Option<Name> {
    let count = |flaw, fits, exchanges: &[&Exchange], most| {
        exchanges.iter().filter(|it| fit_with(flaw, taken, it) == Some(fits)).take(most).count()
    };
    let sample: Vec<_> = wrong.iter().copied().step_by(wrong.len() / SAMPLE + 1).collect();
    let flaws = flaws.iter().copied().filter(|flaw| !taken.contains(flaw));
    let mut promising: Vec<_> = flaws.map(|it| (it, count(it, true, &sample, SAMPLE))).collect();
    promising.sort_by_key(|&(_, gain)| Reverse(gain));

    // A full score is costly, so once a flaw holds, only its close rivals get one.
    // Two bugs hardly ever cancel in a distance, and among many wrong ones a few fit by luck.
    let (least_gain, per_loss) = match op {
        Op::Distance => (LEAST_GAIN.max(wrong.len() / 20), 20 * GAIN_PER_LOSS),
        _ => (LEAST_GAIN, GAIN_PER_LOSS),
    };
    let mut scores = Vec::new();
    let mut least = 1;
    for (flaw, gain_in_sample) in promising {
        if gain_in_sample < least {
            break;
        }
        let gain = count(flaw, true, wrong, usize::MAX);
        let loss = count(flaw, false, right, gain / per_loss + 1);
        // Two flaws together can fit a verdict that neither has to do with.
        let alone = wrong.iter().filter(|it| fit(&[flaw], it, SHORT_JOBS) == Some(true));
        let stands_alone = op != Op::Verdict || alone.take(LEAST_GAIN).count() == LEAST_GAIN;
        if gain >= least_gain && loss * per_loss <= gain && stands_alone {
            least = least.max(gain_in_sample * 9 / 10);
            scores.push((flaw, gain - loss));
        }
    }
    let &(flaw, best) = scores.iter().min_by_key(|&&(_, score)| Reverse(score))?;
    let equals = scores.iter().filter(|&&(_, score)| score == best);
    let mut mistakes: Vec<_> = equals.map(|&(flaw, _)| Mistake::of(flaw)).collect();
    mistakes.dedup();
    Some(Name { op, flaw, mistakes })
}

/// How `flaw` fits: alone, or together with those that are `taken`.
fn fit_with(flaw: Flaw, taken: &[Flaw], exchange: &Exchange) -> Option<bool> {
    let alone = fit(&[flaw], exchange, 2 * SHORT_JOBS);
    if alone == Some(true) || taken.is_empty() {
        return alone;
    }
    fit(&[taken, &[flaw]].concat(), exchange, 2 * SHORT_JOBS)
}

fn fit(flaws: &[Flaw], exchange: &Exchange, max_jobs: u64) -> Option<bool> {
    let behaviour = Behaviour { rule_set: exchange.request.rule_set(), flaws: Flaws(flaws.into()) };
    // With m read as the misses allowed, m = k leaves no error state to measure a distance to.
    let is_undefined = flaws.iter().any(|flaw| matches!(flaw, Flaw::MAsMisses { .. }))
        && exchange.request.set.tasks().iter().any(|task| task.m == task.k);
    begins_like(&behaviour, exchange, max_jobs).filter(|&fits| fits || !is_undefined)
}

/// Whether a flawless implementation under `rule_set` would give this reply, all of it.
pub fn is_right_under(rule_set: RuleSet, exchange: &Exchange) -> bool {
    gives(&Behaviour::flawless(rule_set), exchange, MAX_JOBS) == Some(true)
}

/// As [`gives`], but a wrong trace counts only to the end of its first wrong slice, or pause.
pub fn begins_like(behaviour: &Behaviour, exchange: &Exchange, max_jobs: u64) -> Option<bool> {
    let (Some(time), Some(Reply::Slices(given))) = (exchange.parts_at, exchange.reply()) else {
        return gives(behaviour, exchange, max_jobs);
    };
    let (wrong_holder, end) = holder(given, time);
    let until = end.saturating_add(1).min(exchange.horizon());
    let request = Request { ask: Ask::Trace(until), ..exchange.request.clone() };
    match behaviour.predict(&request, exchange.reply(), max_jobs) {
        Prediction::Runs { slices, .. } => {
            let ends_there = end >= until || holder(&slices, end).0 != wrong_holder;
            Some(ends_there && canonical(&slices, end) == canonical(given, end))
        }
        Prediction::Open => None,
        _ => Some(false),
    }
}

/// Whether `behaviour` would give this reply; `None` if that is open, or takes too long to tell.
fn gives(behaviour: &Behaviour, exchange: &Exchange, max_jobs: u64) -> Option<bool> {
    // A faulty scheduler may need longer than the right one.
    let max_jobs = exchange.max_jobs.saturating_mul(2).min(max_jobs);
    if exchange.request.op() == Op::Trace && exchange.reply().is_none() {
        // It may be long, and only a refusal of the whole set is a known way for it to fail.
        let request = Request { ask: Ask::Trace(0), ..exchange.request.clone() };
        return Some(behaviour.predict(&request, None, 0) == Prediction::Fails);
    }
    let prediction = behaviour.predict(&exchange.request, exchange.reply(), max_jobs);
    Some(match (prediction, exchange.reply()) {
        (Prediction::TooLong, _) | (Prediction::Open, Some(_)) => return None,
        (Prediction::NeverReturns, _) => exchange.timed_out(),
        (Prediction::Fails, reply) => reply.is_none() && !exchange.timed_out(),
        (Prediction::Runs { slices, known_until }, Some(Reply::Slices(given))) => {
            slices == canonical(given, known_until)
        }
        (Prediction::Says(Reply::Verdict(predicted)), Some(Reply::Verdict(given))) => {
            // What the prediction leaves open is as the reply says.
            given.is_part_of(&Expectation {
                transient: predicted.transient.or(given.transient),
                period: predicted.period.or(given.period),
                sequence: predicted.sequence.clone().or(given.sequence.clone()),
                ..predicted
            })
        }
        (Prediction::Says(predicted), reply) => reply == Some(&predicted),
        _ => false,
    })
}
