//! Under which rules are the most replies right? The answer is one set of flags, for all ops.

use std::collections::HashMap;

use super::features::Feature;
use super::finding::{Diagnosis, Finding};
use super::log::Log;
use super::mismatch::{Mismatch, Symptom};
use super::names::{Names, begins_like, is_right_under};
use super::shrink::Shrinker;
use crate::model::{LateJobs, Op, Task, TieBreak};
use crate::validate::declared::{Capabilities, GivenRules, Ties};
use crate::validate::judge::{Exchange, Session};
use crate::validate::scheduler::Behaviour;

/// Rules are told from plain sets. A bug that strikes only on odd ones can mimic a rule there.
fn is_plain(exchange: &Exchange) -> bool {
    let is_plain = |task: &Task| {
        (task.initial.ones(), task.deadline, task.offset) == (task.k, task.period, 0)
            && task.wcet <= task.deadline
            && task.k <= 8
    };
    exchange.request.op() != Op::Distance
        && exchange.reply().is_some()
        && exchange.request.set.tasks().iter().all(is_plain)
}

/// The flags under which most plain `replies` would be right, if that is clearly more than are now.
pub fn closest_rules(replies: &[Exchange], declared: &Capabilities) -> Option<GivenRules> {
    let plain: Vec<_> = replies.iter().filter(|it| is_plain(it)).collect();
    let wrong = plain.iter().filter(|it| it.has_failed()).count();
    if wrong == 0 {
        return None;
    }
    let mut is_right = HashMap::new();
    let mut net_gain = |given: GivenRules| {
        let (mut gain, mut loss) = (0, 0);
        for (index, exchange) in plain.iter().enumerate() {
            let rule_set = given.applied_to(exchange.request.rule_set());
            let entry = is_right.entry((index, rule_set));
            match (
                exchange.has_failed(),
                *entry.or_insert_with(|| is_right_under(rule_set, exchange)),
            ) {
                (true, true) => gain += 1,
                (false, false) => loss += 1,
                _ => {}
            }
        }
        // A bug makes other rules fit a few replies too.
        (gain >= 3 && gain >= 3 * loss && gain * 8 >= wrong).then(|| gain - loss)
    };
    let scored = candidates().into_iter().filter_map(|given| Some((net_gain(given)?, given)));
    let changes = |given: GivenRules| -> usize {
        declared.rule_sets.iter().map(|&it| given.applied_to(it).differences_from(it).len()).sum()
    };
    let (_, best) =
        scored.min_by_key(|&(gain, given)| (std::cmp::Reverse(gain), changes(given)))?;
    Some(best)
}

/// Those that leave more rules as declared come first.
fn candidates() -> Vec<GivenRules> {
    let mut all = Vec::new();
    for ties in [None].into_iter().chain(TieBreak::ALL.map(|it| Some(Ties::By(it)))) {
        for preemptive in [None, Some(false), Some(true)] {
            for late_jobs in [None, Some(LateJobs::Skip), Some(LateJobs::Abort)] {
                for overrun in [None, Some(false)] {
                    all.push(GivenRules { ties, preemptive, late_jobs, overrun });
                }
            }
        }
        let late_jobs = Some(LateJobs::Abort);
        all.push(GivenRules { ties, preemptive: None, late_jobs, overrun: Some(true) });
    }
    all
}

/// The wrong choices on ordinary sets that no known mistake explains. An order of ties that no rule
/// names shows in these, and already between two tasks.
pub fn unnamed_wrong_choices(log: &Log) -> Vec<&Mismatch> {
    let ordinary = [Feature::ShortDeadline, Feature::Offset];
    let mut choices: Vec<_> =
        log.wrong.iter().filter(|it| it.symptom == Symptom::WrongJob).collect();
    choices.retain(|it| it.features.rare().iter().all(|feature| ordinary.contains(feature)));
    if !choices.is_empty() {
        let names = Names::new(log);
        choices.retain(|it| names.of(it).is_none());
    }
    choices
}

/// Whether `after`, which were asked for under the `closest` rules, bear those out. They must be
/// better than `before`. And a reply that fitted neither rules must not come right when the closest
/// are asked for: that is an implementation that heeds them, and has a bug under the declared ones.
pub fn bears_out(
    session: &mut Session,
    closest: GivenRules,
    before: &[Exchange],
    after: &[Exchange],
) -> bool {
    let wrong = |all: &[Exchange]| all.iter().filter(|it| is_plain(it) && it.has_failed()).count();
    let under = |it: &Exchange| closest.applied_to(it.request.rule_set());
    let misfits = before.iter().filter(|it| is_plain(it) && !is_right_under(under(it), it));
    let again = misfits.take(200).filter_map(|it| {
        let again = session.ask_about(it.request.ask, &it.request.set, under(it), it.max_jobs)?;
        (again.request.ready == it.request.ready).then(|| !again.has_failed())
    });
    wrong(after) * 16 <= wrong(before) * 15 && again.filter(|&is_right| is_right).count() <= 5
}

/// The order of ties under which nearly all `choices` are right; or else open ties, if many are.
pub fn ties_of(choices: &[&Mismatch]) -> Option<Ties> {
    let explains = |ties: &Ties| {
        let is_right = |it: &&&Mismatch| {
            let behaviour = Behaviour::flawless(it.exchange.request.rule_set().with_ties(*ties));
            begins_like(&behaviour, &it.exchange, 0) == Some(true)
        };
        let tenths = if *ties == Ties::Any { 5 } else { 9 };
        choices.iter().filter(is_right).count() * 10 >= choices.len() * tenths
    };
    let between_two = choices.iter().filter(|it| it.exchange.request.set.tasks().len() == 2);
    let mut all = TieBreak::ALL.map(Ties::By).into_iter().chain([Ties::Any]);
    all.find(explains).filter(|_| between_two.count() >= 2)
}

/// That it follows the `closest` rules, if a fresh instance does. `replies` were asked for under those of the session.
pub fn rules_finding(
    session: &mut Session,
    shrinker: &mut Shrinker,
    replies: Vec<Exchange>,
    closest: GivenRules,
) -> Option<Finding> {
    let shows = |it: &Mismatch| {
        is_right_under(closest.applied_to(it.exchange.request.rule_set()), &it.exchange)
    };
    let wrong = replies.into_iter().filter(|it| it.has_failed() && it.reply().is_some());
    let wrong: Vec<_> = wrong.map(Mismatch::new).filter(shows).collect();
    let clearest = wrong.iter().min_by_key(|it| (it.op() != Op::Trace, it.plainness()))?;
    let example = shrinker.counterexample(session, clearest, &|it, _| shows(it));
    let diagnosis = Diagnosis::of_rules(closest, &session.declared);
    example.repeats.then(|| Finding { diagnosis, failed: wrong.len(), ..Finding::of(example) })
}
