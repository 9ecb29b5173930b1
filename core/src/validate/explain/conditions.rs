//! Finds the conditions under which failures happen, and parts failures whose conditions differ.
//!
//! A bug strikes often where its conditions hold, and never elsewhere. So the measure of some
//! conditions is their *odds*: the failures that have them, against the wrong answers with the same
//! facts that the implementation avoided. Failures are first split into parts with high odds. Two
//! parts are then joined if the facts that they share still give nearly the same odds.

use std::collections::BTreeMap;

use super::decision::Walk;
use super::facts::{FACT_COUNT, Facts, VerdictError};
use super::failure::{Category, Failure};
use super::log::{Log, sample};
use crate::model::Op;
use crate::validate::judge::Exchange;
use crate::validate::protocol::Reply;

/// This many replies are enough to count avoided errors in.
const SAMPLED_REPLIES: usize = 1200;
const MAX_CONDITIONS: usize = 3;
/// A condition must be this unlikely to hold by chance, as a negative natural logarithm.
const SIGNIFICANCE: f64 = 7.0;
/// A fact that more of the avoided errors have is no condition.
const MAX_SHARE: f64 = 0.7;
/// A part may have some failures of another bug, so a fact is typical if this share has it.
const TYPICAL_SHARE: f64 = 0.9;
/// Two parts have one cause if joining them costs each failure no more than this, as a natural
/// logarithm of its odds. Any split gains a little by chance, and that is allowed for first.
const MAX_LOSS: f64 = 0.65;
const GAIN_BY_CHANCE: f64 = 60.0;

/// The facts of the errors that right replies avoided, each with its weight.
pub struct Avoided(Vec<(Facts, f64)>);

/// The total weight of some errors, and the weight of those that have each fact.
struct Weights {
    total: f64,
    with_fact: [f64; FACT_COUNT],
}

/// A summary of some failures.
pub struct Part {
    failures: usize,
    pub typical: Facts,
    /// The typical facts that are not so by chance.
    pub conditions: Facts,
}

impl Avoided {
    /// The errors of this category in the replies to `ops`.
    pub fn new(log: &Log, category: &Category, ops: &[Op]) -> Self {
        let is_fault = matches!(category, Category::Fault(_));
        let mut replies = Vec::new();
        for exchange in log.all() {
            let has_right_part = !exchange.has_failed() || exchange.parts_at.is_some();
            if has_right_part && ops.contains(&exchange.request.op()) {
                replies.push(exchange);
            }
        }
        let stride = replies.len().div_ceil(SAMPLED_REPLIES);
        let mut counts = BTreeMap::new();
        let mut count = |facts, times: usize| *counts.entry(facts).or_insert(0) += stride * times;
        for &exchange in sample(&replies, SAMPLED_REPLIES) {
            if is_fault {
                count(Facts::of_request(&exchange.request, exchange.horizon()), 1);
            } else {
                count_avoided(exchange, &mut count);
            }
        }
        let mut errors = Vec::new();
        for (facts, count) in counts {
            // Long runs repeat one situation many times, which is less evidence than new ones.
            let weight = if is_fault { count as f64 } else { ((count * stride) as f64).sqrt() };
            errors.push((facts, weight));
        }
        Self(errors)
    }

    /// The facts, among the `candidates` that these `failures` share, which they can hardly share
    /// by chance. The rarest comes first, and a fact that follows from those before it is left out.
    pub fn conditions(&self, candidates: Facts, failures: usize) -> Vec<usize> {
        let mut conditions = Vec::new();
        while conditions.len() < MAX_CONDITIONS {
            let avoided = self.weights(conditions.iter().copied().collect());
            let share = |fact: usize| (avoided.with_fact[fact] + 1.0) / (avoided.total + 1.0);
            // Of equally rare facts the last is taken, which is the most specific.
            let rarest =
                candidates.iter().max_by(|&one, &other| share(other).total_cmp(&share(one)));
            let Some(fact) = rarest else { break };
            let surprise = -share(fact).ln() * (failures - 1) as f64;
            if share(fact) >= MAX_SHARE || surprise <= SIGNIFICANCE {
                break;
            }
            conditions.push(fact);
        }
        conditions
    }

    /// Splits the failures into parts, each of which has conditions with high odds.
    pub fn split(&self, mut left: Vec<Failure>) -> Vec<Vec<Failure>> {
        let mut parts = Vec::new();
        while !left.is_empty() {
            let conditions = self.likeliest_conditions(&left);
            parts.push(left.extract_if(.., |failure| failure.facts.has_all(conditions)).collect());
        }
        parts
    }

    /// What joining the two parts costs each failure, beyond what one cause would explain. They
    /// belong together if that is not positive.
    pub fn loss_by_joining(&self, one: &Part, other: &Part) -> f64 {
        let log_odds = |failures: usize, typical: Facts| {
            failures as f64 * odds(failures as f64, self.weights(typical).total).ln()
        };
        let failures = one.failures + other.failures;
        let apart = log_odds(one.failures, one.typical) + log_odds(other.failures, other.typical);
        let together = log_odds(failures, one.typical & other.typical);
        (apart - together - GAIN_BY_CHANCE) / failures as f64 - MAX_LOSS
    }

    pub fn part(&self, failures: &[Failure]) -> Part {
        let failed = Weights::of(failures.iter().map(|failure| (failure.facts, 1.0)));
        let is_typical = |&fact: &usize| failed.with_fact[fact] >= TYPICAL_SHARE * failed.total;
        let typical = (0..FACT_COUNT).filter(is_typical).collect();
        let conditions = self.conditions(typical, failures.len()).into_iter().collect();
        Part { failures: failures.len(), typical, conditions }
    }

    /// The few facts that raise the odds of the most failures by the most; none if no facts do so
    /// by more than chance.
    fn likeliest_conditions(&self, failures: &[Failure]) -> Facts {
        let usual_odds = odds(failures.len() as f64, self.weights(Facts::default()).total);
        let mut best = Facts::default();
        let mut best_gain = 0.0;
        for length in 1..=MAX_CONDITIONS {
            let conditions = best;
            let having = failures.iter().filter(|failure| failure.facts.has_all(conditions));
            let failed = Weights::of(having.map(|failure| (failure.facts, 1.0)));
            let avoided = self.weights(conditions);
            for fact in (0..FACT_COUNT).filter(|&fact| failed.with_fact[fact] > 1.0) {
                let rise = odds(failed.with_fact[fact], avoided.with_fact[fact]) / usual_odds;
                let gain =
                    (failed.with_fact[fact] - 1.0) * rise.ln() - SIGNIFICANCE * length as f64;
                if gain > best_gain {
                    (best, best_gain) = (conditions.with(fact), gain);
                }
            }
        }
        best
    }

    fn weights(&self, conditions: Facts) -> Weights {
        Weights::of(self.0.iter().copied().filter(|(facts, _)| facts.has_all(conditions)))
    }
}

impl Weights {
    fn of(errors: impl Iterator<Item = (Facts, f64)>) -> Self {
        let mut weights = Self { total: 0.0, with_fact: [0.0; FACT_COUNT] };
        for (facts, weight) in errors {
            weights.total += weight;
            for fact in facts.iter() {
                weights.with_fact[fact] += weight;
            }
        }
        weights
    }
}

/// The odds never exceed 4, so that one avoided error more or less makes little difference.
fn odds(failures: f64, avoided: f64) -> f64 {
    failures / (avoided + failures / 4.0 + 1.0)
}

/// Calls `count` with the facts of errors that this reply avoided, and how many each stands for.
fn count_avoided(exchange: &Exchange, count: &mut impl FnMut(Facts, usize)) {
    let request = &exchange.request;
    match &exchange.expected {
        Reply::Distance(right) => {
            let (task, right) = (&request.set.tasks()[0], right.as_u64().unwrap_or(0));
            for too_high in [false, true] {
                count(Facts::of_request(request, 0) | Facts::of_distance(task, right, too_high), 1);
            }
        }
        Reply::Verdict(right) => {
            for is_opposite in [false, true] {
                let error = VerdictError { request, right, is_opposite };
                count(Facts::of_request(request, right.horizon()) | Facts::of_verdict(&error), 1);
            }
        }
        &Reply::Task(right) => {
            count_avoided_choices(
                exchange,
                &Walk::through(exchange, |_, _| {}),
                Some(right),
                1,
                count,
            );
        }
        _ => {
            let mut decisions = 0;
            Walk::through(exchange, |walk, right| {
                decisions += 1;
                count_avoided_choices(exchange, walk, right, decisions, count);
            });
        }
    }
}

/// Counts the errors of the `nth` decision of a reply. Later decisions are sampled ever more thinly.
fn count_avoided_choices(
    exchange: &Exchange,
    walk: &Walk,
    right: Option<usize>,
    nth: usize,
    count: &mut impl FnMut(Facts, usize),
) {
    let stride = (nth.next_power_of_two() / 8).max(1);
    if !nth.is_multiple_of(stride) {
        return;
    }
    let request = &exchange.request;
    let of_request = Facts::of_request(request, walk.schedule.now());
    for avoided in walk.avoided(right, nth / stride + request.set.tasks()[0].k) {
        count(of_request | Facts::of_decision(&avoided), stride);
    }
}
