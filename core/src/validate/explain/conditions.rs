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
use super::log::{LONG_KEPT_EVERY, Log, is_long, sample};
use crate::model::Op;
use crate::validate::judge::Exchange;
use crate::validate::protocol::Reply;

/// This many replies are enough to count avoided errors in.
const SAMPLED_REPLIES: usize = 1200;
const MAX_CONDITIONS: usize = 3;
const MAX_PARTS: usize = 10;
/// The search for conditions goes on from this many of the best so far.
const SEARCH_WIDTH: usize = 4;
/// A condition must be this unlikely to hold by chance, as a negative natural logarithm.
const SIGNIFICANCE: f64 = 7.0;
/// A part may have some failures of another bug, so a fact is typical if this share has it.
const TYPICAL_SHARE: f64 = 0.9;
/// Two parts have one cause if joining them costs each failure no more than this, as a natural
/// logarithm of its odds. Any split gains a little by chance, and that is allowed for first.
const MAX_LOSS: f64 = 0.5;
const GAIN_BY_CHANCE: f64 = 25.0;
/// Two bugs seldom share a rare fact, so the rarer the shared facts are, the more a join may cost.
const ALLOWANCE_FOR_RARITY: f64 = 0.8;
const USUAL_RARITY: f64 = 1.4;

/// The facts of the errors that right replies avoided, and how many errors each entry stands for.
pub struct Avoided {
    errors: Vec<(Facts, f64)>,
    /// The facts that a good share of these errors lack.
    telling: Facts,
}

impl Avoided {
    /// The errors of this category in the replies to `ops`.
    pub fn new(log: &Log, category: &Category, ops: &[Op]) -> Self {
        let is_fault = matches!(category, Category::Fault(_));
        let has_right_part = |it: &&Exchange| !it.has_failed() || it.parts_at.is_some();
        let replies: Vec<_> =
            log.all().filter(|it| ops.contains(&it.request.op())).filter(has_right_part).collect();
        let stride = replies.len().div_ceil(SAMPLED_REPLIES);
        let mut counts = BTreeMap::<_, f64>::new();
        for &exchange in sample(&replies, SAMPLED_REPLIES) {
            let was_sampled = is_long(exchange) && !exchange.has_failed();
            let weight = stride * if was_sampled { LONG_KEPT_EVERY } else { 1 };
            let mut count =
                |facts, times: usize| *counts.entry(facts).or_default() += (weight * times) as f64;
            if is_fault {
                count(Facts::of_request(&exchange.request, exchange.horizon()), 1);
            } else {
                count_avoided(exchange, count);
            }
        }
        // Long runs repeat one situation many times, which is less evidence than as many new ones.
        let damped = |(facts, count): (Facts, f64)| {
            (facts, if is_fault { count } else { (count * stride as f64).sqrt() })
        };
        let errors: Vec<_> = counts.into_iter().map(damped).collect();
        let (total, counts) = count_facts(errors.iter().copied());
        Self {
            errors,
            telling: (0..FACT_COUNT).filter(|&fact| counts[fact] < 0.8 * total).collect(),
        }
    }

    /// The facts, among the `candidates` that these `failures` share, which they can hardly share
    /// by chance. The rarest comes first, and a fact that follows from those before it is left out.
    pub fn conditions(&self, candidates: Facts, failures: usize) -> Vec<usize> {
        let mut conditions = Vec::new();
        while conditions.len() < MAX_CONDITIONS {
            let (total, counts) = self.counts(conditions.iter().copied().collect());
            let share = |fact: usize| (counts[fact] + 1.0) / (total + 1.0);
            // Of equally rare facts the last is taken, which is the most specific.
            let rarest =
                candidates.iter().max_by(|&one, &other| share(other).total_cmp(&share(one)));
            match rarest {
                Some(fact)
                    if share(fact) < 0.7
                        && -share(fact).ln() * (failures - 1) as f64 > SIGNIFICANCE =>
                {
                    conditions.push(fact)
                }
                _ => break,
            }
        }
        conditions
    }

    /// Splits the failures into parts, each of which has conditions with high odds.
    pub fn split(&self, mut left: Vec<Failure>) -> Vec<Vec<Failure>> {
        let mut parts = Vec::new();
        while !left.is_empty() {
            let is_last = parts.len() + 1 == MAX_PARTS;
            let conditions =
                if is_last { Facts::default() } else { self.likeliest_conditions(&left) };
            parts.push(left.extract_if(.., |it| it.facts.has_all(conditions)).collect());
        }
        parts
    }

    /// What joining the two parts costs each failure, beyond what one cause would explain. They
    /// belong together if that is not positive.
    pub fn loss_by_joining(&self, one: &Part, other: &Part, leeway: Leeway) -> f64 {
        let failures = one.failures.len() + other.failures.len();
        let shared = one.typical & other.typical;
        let mut avoided = self.total(shared);
        let loss = |avoided| {
            (one.log_odds + other.log_odds - log_odds(failures, avoided) - GAIN_BY_CHANCE)
                / failures as f64
                - MAX_LOSS
        };
        if leeway == Leeway::None {
            return loss(avoided);
        }
        // A bug that holds back one kind of job, or favours it, does not show between two such jobs.
        let mirrors = (shared & self.telling).of_the_other_job();
        for mirrored in mirrors.into_iter().filter(|_| leeway == Leeway::Full) {
            let having =
                one.failures.iter().chain(&other.failures).filter(|it| it.has_all(mirrored));
            if (having.count() as f64) < (1.0 - TYPICAL_SHARE) * failures as f64 {
                avoided = avoided.min(self.total(shared) - self.total(shared | mirrored));
            }
        }
        let rarity = (self.total(Facts::default()) / (avoided + 1.0)).ln();
        loss(avoided) - ALLOWANCE_FOR_RARITY * (rarity - USUAL_RARITY).max(0.0)
    }

    pub fn part(&self, failures: &[Failure]) -> Part {
        let counts = count_facts(failures.iter().map(|it| (it.facts, 1.0))).1;
        let is_typical = |&fact: &usize| counts[fact] >= TYPICAL_SHARE * failures.len() as f64;
        let typical = (0..FACT_COUNT).filter(is_typical).collect();
        let conditions = self.conditions(typical, failures.len());
        Part {
            failures: failures.iter().map(|it| it.facts).collect(),
            typical,
            rarest: conditions.iter().copied().take(1).collect(),
            conditions: conditions.into_iter().collect(),
            log_odds: log_odds(failures.len(), self.total(typical)),
        }
    }

    /// The few facts that raise the odds of the most failures by the most; none if no facts do so
    /// by more than chance.
    fn likeliest_conditions(&self, failures: &[Failure]) -> Facts {
        let usual_odds = odds(failures.len(), self.total(Facts::default()));
        let mut best = (0.0, Facts::default());
        let mut front = vec![best];
        for length in 1..=MAX_CONDITIONS {
            let mut longer = Vec::new();
            for (_, conditions) in front {
                let having = failures.iter().filter(|it| it.facts.has_all(conditions));
                let (failed, avoided) =
                    (count_facts(having.map(|it| (it.facts, 1.0))).1, self.counts(conditions).1);
                for fact in (0..FACT_COUNT)
                    .filter(|&fact| failed[fact] > 1.0 && conditions.with(fact) != conditions)
                {
                    let rise = odds(failed[fact] as usize, avoided[fact]) / usual_odds;
                    let gain = (failed[fact] - 1.0) * rise.ln() - SIGNIFICANCE * length as f64;
                    longer.extend((gain > 0.0).then_some((gain, conditions.with(fact))));
                }
            }
            longer.sort_by(|one, other| other.0.total_cmp(&one.0).then(one.1.cmp(&other.1)));
            longer.dedup_by_key(|(_, conditions)| *conditions);
            longer.truncate(SEARCH_WIDTH);
            best = longer.first().copied().filter(|first| first.0 > best.0).unwrap_or(best);
            front = longer;
        }
        best.1
    }

    fn total(&self, conditions: Facts) -> f64 {
        self.having(conditions).map(|(_, count)| count).sum()
    }

    fn having(&self, conditions: Facts) -> impl Iterator<Item = (Facts, f64)> {
        self.errors.iter().copied().filter(move |(facts, _)| facts.has_all(conditions))
    }

    fn counts(&self, conditions: Facts) -> (f64, [f64; FACT_COUNT]) {
        count_facts(self.having(conditions))
    }
}

/// How readily two parts are joined. A part that a known mistake predicts is most likely whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leeway {
    None,
    /// Rare shared facts excuse some loss of odds.
    ForRareFacts,
    /// Besides, choices between two jobs that both have the shared facts are not counted.
    Full,
}

/// A summary of some failures.
pub struct Part {
    failures: Vec<Facts>,
    pub typical: Facts,
    /// The typical facts that are not so by chance.
    pub conditions: Facts,
    /// The rarest of the conditions, if there are any.
    rarest: Facts,
    log_odds: f64,
}

impl Part {
    /// Whether one of the two parts has the rarest condition of the other.
    pub fn is_akin_to(&self, other: &Self) -> bool {
        self.typical.has_all(other.rarest) || other.typical.has_all(self.rarest)
    }

    /// A rare bug costs a common one little when they are joined. It shows by needing a large
    /// size, and by striking far more often where that is given.
    pub fn stands_out_from(&self, other: &Self) -> bool {
        let odds = |part: &Self| (part.log_odds / part.failures.len() as f64).exp();
        !other.typical.has_all(self.conditions.large_sizes())
            && odds(self) >= (3.0 * odds(other)).max(1.0)
    }
}

/// The odds never exceed 4, so that one avoided error more or less makes little difference.
fn odds(failures: usize, avoided: f64) -> f64 {
    failures as f64 / (avoided + failures as f64 / 4.0 + 1.0)
}

/// The sum, over some failures, of the logarithm of their odds.
fn log_odds(failures: usize, avoided: f64) -> f64 {
    failures as f64 * odds(failures, avoided).ln()
}

/// The total of the weights, and the total for each fact.
fn count_facts(weighted: impl Iterator<Item = (Facts, f64)>) -> (f64, [f64; FACT_COUNT]) {
    let (mut total, mut counts) = (0.0, [0.0; FACT_COUNT]);
    for (facts, weight) in weighted {
        total += weight;
        facts.iter().for_each(|fact| counts[fact] += weight);
    }
    (total, counts)
}

/// Calls `count` with the facts of errors that this reply avoided, and how many each stands for.
fn count_avoided(exchange: &Exchange, mut count: impl FnMut(Facts, usize)) {
    let request = &exchange.request;
    let of_request = |until| Facts::of_request(request, until);
    let mut decisions: usize = 0;
    let mut count_decision = |walk: &Walk, right| {
        decisions += 1;
        // Later decisions are sampled ever more thinly.
        let stride = (decisions.next_power_of_two() / 8).max(1);
        if decisions.is_multiple_of(stride) {
            let of_request = of_request(walk.schedule.now());
            for avoided in walk.avoided(right, decisions / stride + request.set.tasks()[0].k) {
                if request.op() != Op::Pick
                    || avoided.jobs().is_some_and(|(_, job)| walk.schedule.is_allowed(job))
                {
                    count(of_request | Facts::of_decision(&avoided), stride);
                }
            }
        }
    };
    match &exchange.expected {
        &Reply::Task(right) => count_decision(&Walk::through(exchange, |_, _| {}), Some(right)),
        Reply::Distance(right) => {
            let (task, right) = (&request.set.tasks()[0], right.as_u64().unwrap_or(0));
            for too_high in [false, true] {
                count(of_request(0) | Facts::of_distance(task, right, too_high), 1);
            }
        }
        Reply::Verdict(right) => {
            for is_opposite in [false, true] {
                let error = VerdictError { request, right, is_opposite };
                count(of_request(right.horizon()) | Facts::of_verdict(&error), 1);
            }
        }
        _ => drop(Walk::through(exchange, count_decision)),
    }
}
