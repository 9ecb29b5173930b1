//! The paper's Theorem 1 and Corollary 2, corrected and tightened as in `docs/model.md`.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::traces::{bears_out, trace_of};
use super::{Checked, Disagreement, Effort, ensure};
use crate::model::{Slice, TaskSet, Time, Trace, Verdict, Window};
use crate::sim::{Budget, Simulator};

/// The verdict of `simulator` keeps every bound. If it gives a period, the trace of `witness`
/// truly repeats with it, and with no shorter period and no earlier transient.
pub fn period_bound(
    set: &TaskSet,
    simulator: &dyn Simulator,
    witness: &dyn Simulator,
    effort: Effort,
) -> Result<Checked, Disagreement> {
    let verdict = simulator.verdict(set, &Budget::jobs(effort.lead_jobs));
    within_bounds(set, &verdict)?;
    let (transient, period) = match verdict {
        Verdict::Schedulable { transient, period } => (transient, period),
        Verdict::Violated { .. } => return Ok(Checked::Fully),
        Verdict::Undecided { .. } => return Ok(Checked::Partly),
    };
    let window = Window::until(verdict.horizon().saturating_add(period));
    let (Some(hyperperiod), Some(trace)) =
        (set.hyperperiod_time(), trace_of(witness, set, window, effort.jobs / 2)?)
    else {
        return Ok(Checked::Partly);
    };
    bears_out(&trace, window, &verdict)?;

    let mut first_seen = HashMap::new();
    let boundaries = (0..=verdict.horizon() / hyperperiod).map(|count| count * hyperperiod);
    let repeat = { boundaries }.find_map(|time| {
        first_seen.insert(trace.state_at(time), time).map(|earlier| (earlier, time - earlier))
    });
    ensure!(
        repeat == Some((transient, period)),
        "the first repeated state gives (transient, period) = {repeat:?}, against {{{verdict}}}"
    );
    ensure!(
        slices(&trace, transient, period).eq(slices(&trace, transient + period, period)),
        "the schedule does not repeat as {{{verdict}}} says"
    );
    Ok(Checked::Fully)
}

fn within_bounds(set: &TaskSet, verdict: &Verdict) -> Result<(), Disagreement> {
    let hyperperiod = set.hyperperiod();
    if let Verdict::Schedulable { transient, period } = *verdict {
        let whole = |time: Time| time % &hyperperiod == BigUint::ZERO;
        ensure!(
            period > 0 && whole(period) && whole(transient),
            "{{{verdict}}} is not in whole hyperperiods of {hyperperiod}"
        );
        for (bound, name) in [(set.bound(), "B"), (set.class_bound(), "the product of C(k,m)")] {
            ensure!(
                BigUint::from(period) <= &bound * &hyperperiod,
                "the period of {{{verdict}}} exceeds {name} = {bound} hyperperiods"
            );
        }
    }
    let interval = set.feasibility_hyperperiods() * hyperperiod;
    ensure!(
        !verdict.is_decided() || BigUint::from(verdict.horizon()) <= interval,
        "{{{verdict}}} lies beyond (B+e)·P = {interval}"
    );
    Ok(())
}

/// The slices of `length` ticks from `from`, moved to time 0. No job crosses either end.
fn slices(trace: &Trace, from: Time, length: Time) -> impl Iterator<Item = Slice> {
    let within = trace.slices.iter().filter(move |it| (from..from + length).contains(&it.start));
    within.map(move |it| Slice { start: it.start - from, end: it.end - from, task: it.task })
}
