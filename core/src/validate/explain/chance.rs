//! Keeps a known mistake from being named for a corner of some other bug.
//!
//! Where an unknown bug spoils many replies, a mistake may predict some of them and contradict no
//! right one, since few right ones are left.

use super::symptom::Kind;
use super::theory::{Fit, Theory, jobs_to_predict};
use crate::model::Op;
use crate::validate::judge::Exchange;
use crate::validate::scheduler::Prediction;

/// Longer requests are left out: they are slow to predict, and every bug shows in them.
const MAX_JOBS: u64 = 1500;

/// Whether the replies to `op` speak against the one flaw that `without` lacks. `fits` are those
/// of `evidence` to `theory`.
pub fn is_chance(
    evidence: &[Exchange],
    fits: &[Fit],
    theory: &Theory,
    without: &Theory,
    op: Op,
) -> bool {
    let mut judged: Vec<_> = evidence.iter().zip(fits.iter().copied()).collect();
    judged
        .retain(|(it, fit)| it.request.op() == op && *fit != Fit::Unknown && it.jobs() <= MAX_JOBS);
    if judged.iter().all(|(_, fit)| *fit == Fit::Yes) {
        return false;
    }
    let observe = |(exchange, fit): (&Exchange, Fit)| {
        let predict = |it: &Theory| {
            it.behaviour(&exchange.request).predict(
                &exchange.request,
                exchange.reply(),
                jobs_to_predict(exchange),
            )
        };
        let prediction = predict(theory);
        Observation {
            jobs: exchange.jobs(),
            explained: fit == Fit::Yes,
            is_touched: prediction != predict(without),
            answered_after_all: exchange.reply().is_some()
                && matches!(prediction, Prediction::NeverReturns | Prediction::Fails),
        }
    };
    let observations: Vec<_> = judged.iter().copied().map(observe).collect();
    let gains: Vec<_> = judged
        .iter()
        .filter(|(it, fit)| *fit == Fit::Yes && without.fit(it) == Fit::No)
        .map(|it| it.0)
        .collect();
    let unexplained = judged.iter().filter(|(_, fit)| *fit == Fit::No).map(|it| it.0);
    let says_much =
        matches!(op, Op::Distance | Op::Trace) && gains.iter().any(|it| it.reply().is_some());
    observations.iter().filter(|it| it.answered_after_all).count() * 8 > gains.len()
        || fails_where_it_matters(observations, says_much)
        || (!says_much && is_outnumbered(&gains, unexplained, without))
}

struct Observation {
    jobs: u64,
    explained: bool,
    /// Whether the flaw makes a difference to the prediction.
    is_touched: bool,
    answered_after_all: bool,
}

/// Another bug spoils requests whether the flaw touches them or not. If it spoils those that the
/// flaw touches far more often, the flaw is only a likeness of it. And a reply with few possible
/// values fits by luck so often that most have to.
fn fails_where_it_matters(mut observations: Vec<Observation>, says_much: bool) -> bool {
    // Larger requests are spoilt more often by any bug, so only the smaller half counts.
    observations.sort_by_key(|it| it.jobs);
    let touched: Vec<_> =
        observations.iter().filter(|it| it.is_touched).map(|it| it.jobs).collect();
    let Some(&median) = touched.get(touched.len() / 2) else { return false };
    let unexplained_share = |is_touched: bool| {
        let alike =
            observations.iter().filter(|it| it.jobs <= median && it.is_touched == is_touched);
        alike.clone().filter(|it| !it.explained).count() as f64 / alike.count().max(1) as f64
    };
    let allowed = (3.0 * unexplained_share(false)).clamp(0.2, if says_much { 0.8 } else { 0.3 });
    unexplained_share(true) > allowed
}

/// A fault, a pick or a verdict says little, so a few that fit among many alike that do not are
/// no evidence.
fn is_outnumbered<'a>(
    gains: &[&Exchange],
    unexplained: impl Iterator<Item = &'a Exchange>,
    without: &Theory,
) -> bool {
    let kind = |it: &Exchange| Kind::of(it, &without.behaviour(&it.request));
    let mut kinds: Vec<_> = gains.iter().take(100).map(|it| kind(it)).collect();
    kinds.dedup();
    let alike = unexplained.filter(|it| kinds.contains(&kind(it))).count();
    if gains.iter().all(|it| it.timed_out()) {
        // A busy machine can add a hang that is none.
        alike * 4 > gains.len()
    } else if gains.iter().all(|it| it.fault().is_some()) {
        alike > 0
    } else {
        alike > gains.len() * if gains.len() < 20 { 4 } else { 20 }
    }
}
