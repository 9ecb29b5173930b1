//! Keeps a known mistake from being named for a corner of some other bug.
//!
//! Where an unknown bug spoils many replies, a mistake may predict some of them and contradict no
//! right one, since few right ones are left.

use super::symptom::Kind;
use super::theory::{Fit, Theory, jobs_to_predict};
use crate::model::Op;
use crate::validate::judge::Exchange;
use crate::validate::scheduler::{Behaviour, Prediction};

/// Longer requests are left out: they are slow to predict, and every bug shows in them.
const MAX_JOBS: u64 = 1500;

/// Whether a reply to `op` has so many possible values that it does not fit by luck.
pub fn says_much(op: Op) -> bool {
    matches!(op, Op::Distance | Op::Trace)
}

/// What one exchange says about a flaw.
struct Observation<'a> {
    exchange: &'a Exchange,
    jobs: u64,
    is_explained: bool,
    /// Whether it is explained only with the flaw.
    is_gain: bool,
    /// Whether the flaw makes a difference to the prediction.
    is_touched: bool,
    /// Whether there is a reply where a crash or a hang is predicted.
    is_answered_after_all: bool,
    has_open_ties: bool,
}

/// Whether the replies to `op` speak against the one flaw that `without` lacks. `fits` are those
/// of `evidence` to `theory`.
pub fn is_chance(
    evidence: &[Exchange],
    fits: &[Fit],
    theory: &Theory,
    without: &Theory,
    op: Op,
) -> bool {
    let mut judged: Vec<_> = evidence.iter().zip(fits).collect();
    judged.retain(|(it, fit)| {
        it.request.op() == op && **fit != Fit::Unknown && it.jobs() <= MAX_JOBS
    });
    if judged.iter().all(|(_, fit)| **fit == Fit::Yes) {
        return false;
    }
    let mut seen: Vec<_> =
        judged.iter().map(|(it, fit)| observe(it, **fit, theory, without)).collect();
    seen.sort_by_key(|it| it.jobs);
    let gains = seen.iter().filter(|it| it.is_gain).count();
    let answered_after_all = seen.iter().filter(|it| it.is_answered_after_all).count();
    answered_after_all * 8 > gains
        || fails_where_it_matters(&seen, op)
        || is_outnumbered(&seen, op, without)
}

fn observe<'a>(
    exchange: &'a Exchange,
    fit: Fit,
    theory: &Theory,
    without: &Theory,
) -> Observation<'a> {
    let request = &exchange.request;
    let predict = |it: &Behaviour| it.predict(request, exchange.reply(), jobs_to_predict(exchange));
    let behaviour = theory.behaviour(request);
    let prediction = predict(&behaviour);
    let predicts_a_fault = matches!(prediction, Prediction::NeverReturns | Prediction::Fails);
    Observation {
        exchange,
        jobs: exchange.jobs(),
        is_explained: fit == Fit::Yes,
        is_gain: fit == Fit::Yes && without.fit(exchange) == Fit::No,
        is_touched: prediction != predict(&without.behaviour(request)),
        is_answered_after_all: predicts_a_fault && exchange.reply().is_some(),
        has_open_ties: behaviour.rule_set.any_tie,
    }
}

/// Another bug spoils requests whether the flaw touches them or not. If it spoils those that the
/// flaw touches far more often, the flaw is only a likeness of it. `seen` is sorted by jobs.
fn fails_where_it_matters(seen: &[Observation], op: Op) -> bool {
    // Larger requests are spoilt more often by any bug, so only the smaller half counts.
    let touched: Vec<_> = seen.iter().filter(|it| it.is_touched).collect();
    let Some(median) = touched.get(touched.len() / 2) else { return false };
    let unexplained_share = |is_touched: bool| {
        let alike = seen.iter().filter(|it| it.jobs <= median.jobs && it.is_touched == is_touched);
        alike.clone().filter(|it| !it.is_explained).count() as f64 / alike.count().max(1) as f64
    };
    let most = if says_much(op) { 0.8 } else { 0.3 };
    unexplained_share(true) > (3.0 * unexplained_share(false)).clamp(0.2, most)
}

/// Where a fit comes cheap, a few among many like failures that do not fit are no evidence.
fn is_outnumbered(seen: &[Observation], op: Op, without: &Theory) -> bool {
    let kind = |it: &Observation| Kind::of(it.exchange, &without.behaviour(&it.exchange.request));
    let gains: Vec<_> = seen.iter().filter(|it| it.is_gain).collect();
    let kinds: Vec<_> = gains.iter().take(100).map(|it| kind(it)).collect();
    let alike = seen.iter().filter(|it| !it.is_explained && kinds.contains(&kind(it))).count();
    let allowed = if gains.iter().all(|it| it.exchange.timed_out()) {
        // A busy machine can add a hang that is none.
        gains.len() / 4
    } else if gains.iter().all(|it| it.exchange.fault().is_some()) {
        0
    } else if gains.iter().all(|it| it.has_open_ties) {
        // A flaw that makes more distances equal then only ever accepts more.
        gains.len() / 2
    } else if says_much(op) {
        usize::MAX
    } else if gains.len() < 20 {
        4 * gains.len()
    } else {
        20 * gains.len()
    };
    alike > allowed
}
