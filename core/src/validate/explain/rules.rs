//! Infers the rules that an implementation follows from the replies that it has given.
//!
//! The first step finds the policy for preemption and late jobs. Each schedule is checked under
//! each policy with ties open, and the winner is the policy that is least often beaten by another.
//! The second step finds the tie keys that explain most ties. Verdicts are used only if there are
//! no schedules. Other rules replace the declared ones only if they fit clearly better.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::log::{Log, is_long, sample};
use super::names::{first_disagreement, follows_from};
use crate::format::Overrides;
use crate::model::{LateJobs, Op, Task, Time};
use crate::schedule::{DepartureKind, EventKind, RuleSet, Schedule, Ties};
use crate::validate::declared::RuleChanges;
use crate::validate::judge::Exchange;
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{Behaviour, Flaw, Flaws, MISTAKES, Prediction};

/// Other rules must explain at least this many replies that the declared ones do not.
const LEAST_GAIN: usize = 3;
/// Many bugs show only after a miss, so evidence from before the first miss has this weight.
const BEFORE_MISSES: usize = 5;
/// A verdict is worked out under other rules only if it takes at most this many jobs.
const MAX_VERDICT_JOBS: u64 = 600;

/// Returns the changes that turn the declared rules into those that fit the replies best.
pub fn closest_rules(log: &Log) -> RuleChanges {
    let ordinary = |wanted: fn(Op) -> bool| -> Vec<&Exchange> {
        log.all().filter(|it| wanted(it.request.op()) && is_ordinary(it)).collect()
    };
    let (schedules, picks) = (ordinary(Op::gives_schedule), ordinary(|op| op == Op::Pick));
    let unchanged = RuleChanges::default();
    let policy = best(&policies(unchanged), &schedules, |rule_set, exchange| {
        let mut schedule = under(rule_set.with_ties(Ties::Any), &exchange.request).schedule();
        let (mut first_miss, mut departure) = (Time::MAX, None);
        schedule.follow(exchange.slices(), exchange.compared_until(), |schedule, holder| {
            if schedule.has_event(EventKind::Missed) {
                first_miss = first_miss.min(schedule.now());
            }
            departure = schedule.departure(holder);
            departure.is_some()
        });
        let preempts = departure == Some(DepartureKind::Interrupted) && schedule.now() < first_miss;
        [schedule.now(), schedule.now().min(first_miss), (!preempts).into()]
    });
    if !schedules.is_empty() {
        let replies = [schedules, picks].concat();
        let policy = unless_mistaken(policy, unchanged, &replies);
        return unless_mistaken(with_order_of_ties(policy, &replies), policy, &replies);
    }
    let mut candidates =
        policies(unless_mistaken(with_order_of_ties(unchanged, &picks), unchanged, &picks));
    if picks.is_empty() {
        let orders = RuleSet::default().with_each_tie_order().into_iter();
        candidates.extend(orders.flat_map(|order| policies(unchanged.with_order_of(order))));
    }
    let verdicts = ordinary(|op| op == Op::Verdict);
    let closest = best(&candidates, &verdicts, |rule_set, exchange| {
        [gives(&Behaviour::flawless(rule_set), exchange).into(), 0, 0]
    });
    unless_mistaken(closest, candidates[0], &verdicts)
}

/// Says whether the whole of a wrong reply would be right under `rule_set`.
pub fn is_right_under(rule_set: RuleSet, exchange: &Exchange) -> bool {
    if !exchange.request.op().gives_schedule() {
        return follows_from(rule_set, exchange);
    }
    exchange.reply().is_some()
        && exchange.chosen().len() < 2
        && gives(&Behaviour::flawless(rule_set), exchange)
}

/// Says whether `behaviour` would give exactly this reply.
fn gives(behaviour: &Behaviour, exchange: &Exchange) -> bool {
    if exchange.request.op().gives_schedule() {
        return first_disagreement(behaviour, exchange, exchange.compared_until()).is_none();
    }
    match (
        behaviour.predict(&exchange.request, exchange.reply(), MAX_VERDICT_JOBS),
        exchange.reply(),
    ) {
        (Prediction::Says(predicted), Some(given)) => predicted.is_borne_out_by(given),
        _ => false,
    }
}

/// Returns the `new` rules, unless the `old` ones with a known mistake explain more replies.
fn unless_mistaken(new: RuleChanges, old: RuleChanges, replies: &[&Exchange]) -> RuleChanges {
    let fits = |rules: RuleChanges, flaws: &[Flaw], exchange: &Exchange| {
        let rule_set = rules.applied_to(exchange.request.rule_set);
        gives(&Behaviour { rule_set, flaws: Flaws(flaws.into()) }, exchange)
    };
    let gained: Vec<_> =
        replies.iter().filter(|it| fits(new, &[], it) && !fits(old, &[], it)).collect();
    let count = |rules, flaws: &[Flaw]| replies.iter().filter(|it| fits(rules, flaws, it)).count();
    let mimics = |&flaw: &Flaw| {
        sample(&gained, 20)
            .filter(|it| !fits(old, &[flaw], it))
            .nth(gained.len().min(20) / 10)
            .is_none()
            && count(old, &[flaw]) > count(new, &[])
            && (new.any_tie || count(old, &[flaw]) >= count(new, &[flaw]))
    };
    let mut flaws = MISTAKES
        .iter()
        .flat_map(|it| it.forms)
        .filter(|&&flaw| flaw != Flaw::Overruns || new.overrides.overrun != Some(true));
    if !gained.is_empty() && flaws.any(mimics) { old } else { new }
}

fn under(rule_set: RuleSet, request: &Request) -> Request {
    Request { set: request.set.clone().with_rules(rule_set.rules), rule_set, ..request.clone() }
}

/// Only ordinary sets count, because a bug that needs an unusual set can look like a rule there.
fn is_ordinary(exchange: &Exchange) -> bool {
    let is_ordinary = |task: &Task| {
        task.initial.ones() == task.k
            && task.k <= 8
            && task.period <= 1000
            && task.offset == 0
            && task.wcet <= task.deadline
            && (task.deadline == task.period || task.k == 1)
    };
    exchange.reply().is_some()
        && !is_long(exchange)
        && exchange.request.changes.is_empty()
        && exchange.request.set.tasks().iter().all(is_ordinary)
}

/// Combines `base` with each policy for preemption and late jobs. Smaller changes come first.
fn policies(base: RuleChanges) -> Vec<RuleChanges> {
    let with = |preemptive, late_jobs, overrun| RuleChanges {
        overrides: Overrides { preemptive, late_jobs, overrun, ..base.overrides },
        ..base
    };
    let mut policies = Vec::new();
    for overrun in [None, Some(false)] {
        for preemptive in [None, Some(false), Some(true)] {
            for late_jobs in [None, Some(LateJobs::Skip), Some(LateJobs::Abort)] {
                policies.push(with(preemptive, late_jobs, overrun));
            }
        }
    }
    policies.push(with(None, Some(LateJobs::Abort), Some(true)));
    policies
}

/// A reply's fit to some rules has three measures: how long it is right, how long it is right
/// before any miss, and whether it avoids forbidden preemptions before any miss. The last counts
/// most, since many bugs omit a preemption and hardly any bug adds one.
type Fit = [Time; 3];
const WEIGHTS: [usize; 3] = [1, BEFORE_MISSES, 40];

/// Returns the candidate whose `fit` is least often beaten by another's, if it is clearly better
/// than the first candidate. Otherwise it returns the first.
fn best(
    candidates: &[RuleChanges],
    replies: &[&Exchange],
    fit: impl Fn(RuleSet, &Exchange) -> Fit,
) -> RuleChanges {
    let mut rows: Vec<(Vec<Time>, usize)> = Vec::new();
    for exchange in replies {
        let mut known = HashMap::new();
        let rule_sets = candidates.iter().map(|it| it.applied_to(exchange.request.rule_set));
        let row: Vec<_> =
            rule_sets.map(|it| *known.entry(it).or_insert_with(|| fit(it, exchange))).collect();
        rows.extend(
            (0..)
                .zip(WEIGHTS)
                .map(|(measure, weight)| (row.iter().map(|it| it[measure]).collect(), weight)),
        );
    }
    let weigh = |test: &dyn Fn(&[Time]) -> bool| {
        rows.iter().filter(|row| test(&row.0)).map(|row| row.1).sum::<usize>()
    };
    let behind = |index: usize| weigh(&|row| row.iter().any(|&other| other > row[index]));
    let winner = (0..candidates.len()).min_by_key(|&index| behind(index)).unwrap_or(0);
    let (gain, loss) = (weigh(&|row| row[winner] > row[0]), weigh(&|row| row[winner] < row[0]));
    let gaining =
        rows.iter().step_by(WEIGHTS.len()).filter(|(row, _)| row[winner] > row[0]).count();
    candidates[if gaining >= LEAST_GAIN && is_clear(gain, loss) { winner } else { 0 }]
}

/// The gain must be clear, because a bug can make other rules fit a few replies by chance.
fn is_clear(gain: usize, loss: usize) -> bool {
    gain >= LEAST_GAIN && gain >= 2 * loss
}

/// A choice among jobs of the least distance.
struct Tie {
    /// This says whether each candidate order, with key or index reversed or not, gives the choice.
    fits: Vec<[bool; 4]>,
    /// The set has two tasks with k = 1, and no job has missed. Few bugs can affect such a tie.
    is_minimal: bool,
    has_two_tasks: bool,
    /// A tie with D < T is easily misread, so it only decides between otherwise equal orders.
    has_short_deadlines: bool,
}

/// Adds the tie order that fits the replies best to `policy`. Ties are left open if none fits.
fn with_order_of_ties(policy: RuleChanges, replies: &[&Exchange]) -> RuleChanges {
    let orders =
        RuleSet::default().with_each_tie_order().into_iter().map(|it| policy.with_order_of(it));
    let candidates: Vec<_> = [policy].into_iter().chain(orders).collect();
    let (mut ties, mut other_departures) = (Vec::new(), 0);
    for exchange in replies.iter().filter(|it| !it.request.rule_set.any_tie) {
        let orders: Vec<_> =
            candidates.iter().map(|it| it.applied_to(exchange.request.rule_set)).collect();
        other_departures += usize::from(!collect_ties(exchange, &orders, &mut ties));
    }
    let (ties, with_short_deadlines): (Vec<_>, Vec<_>) =
        ties.into_iter().partition(|tie| !tie.has_short_deadlines);
    let count = |test: &dyn Fn(&Tie) -> bool| ties.iter().filter(|tie| test(tie)).count();
    let weigh = |test: &dyn Fn(&Tie) -> bool| {
        count(test) + BEFORE_MISSES * count(&|tie| tie.is_minimal && test(tie))
    };
    let best_form = |order: usize| {
        let form = (0..4).min_by_key(|&form| Reverse(weigh(&|tie| tie.fits[order][form])));
        move |tie: &Tie| tie.fits[order][form.unwrap_or(0)]
    };
    let score = |order| {
        let fits = best_form(order);
        Reverse((weigh(&fits), with_short_deadlines.iter().filter(|tie| fits(tie)).count()))
    };
    let mut winner = (0..candidates.len()).min_by_key(|&order| score(order)).unwrap_or(0);
    let (new, declared) = (best_form(winner), best_form(0));
    if !is_clear(weigh(&|tie| new(tie) && !declared(tie)), weigh(&|tie| declared(tie) && !new(tie)))
    {
        winner = 0;
    }
    let fits = best_form(winner);
    let minimal_misfits = count(&|tie| tie.is_minimal && !fits(tie));
    let small_misfits = count(&|tie| tie.has_two_tasks && !fits(tie));
    if minimal_misfits >= LEAST_GAIN || small_misfits >= LEAST_GAIN + 2 * other_departures {
        return policy.with_ties(Ties::Any);
    }
    candidates[winner]
}

/// Collects the reply's ties up to its first departure. It returns true if there is no departure.
fn collect_ties(exchange: &Exchange, orders: &[RuleSet], ties: &mut Vec<Tie>) -> bool {
    let first_of_reply = ties.len();
    let mut departs = |schedule: &Schedule, holder: Option<usize>| {
        if schedule.departure(holder).is_some() {
            return true;
        }
        let chosen = holder
            .and_then(|task| schedule.job(task))
            .filter(|_| schedule.keeps_processor().is_none());
        let Some(chosen) = chosen else { return false };
        let tied = || schedule.allowed().filter(|job| job.distance == chosen.distance);
        let fits = |&order: &RuleSet| {
            [(1, 1), (1, -1), (-1, 1), (-1, -1)].map(|(key_sign, index_sign)| {
                let first = tied().min_by_key(|job| {
                    let (key, second_key, index) = schedule.tie_rank(order, job);
                    (key as i128 * key_sign, second_key, index as i128 * index_sign)
                });
                first == Some(chosen)
            })
        };
        // Many implementations rank error states, so ties at distance 0 are poor evidence.
        if tied().nth(1).is_some() && chosen.distance > 0 {
            let tasks = schedule.tasks();
            let tie = Tie {
                fits: orders.iter().map(fits).collect(),
                is_minimal: tasks.len() == 2
                    && tasks.iter().all(|it| it.k == 1)
                    && schedule.violation().is_none(),
                has_two_tasks: tasks.len() == 2,
                has_short_deadlines: tasks.iter().any(|task| task.deadline < task.period),
            };
            // A schedule repeats itself, so each kind of tie counts only once in a reply.
            if ties[first_of_reply..].iter().all(|earlier| earlier.fits != tie.fits) {
                ties.push(tie);
            }
        }
        false
    };
    let request = &exchange.request;
    let Some(&Reply::Task(task)) = exchange.reply() else {
        let mut schedule = under(orders[0].with_ties(Ties::Any), request).schedule();
        return !schedule.follow(exchange.slices(), exchange.compared_until(), departs);
    };
    let mut schedule = request.schedule();
    schedule.run_to(exchange.horizon());
    schedule.leave_ties_open();
    !departs(&schedule, Some(task))
}
