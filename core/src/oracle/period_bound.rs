//! The paper's Theorem 1 and Corollary 2, corrected and tightened as in `docs/model.md`.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::disagreement::{Checked, Disagreement, Effort, ensure};
use super::state::State;
use super::traces::{trace_matches_verdict, trace_of};
use crate::model::{Slice, TaskSet, Time, Trace, Verdict, Window};
use crate::sim::{Budget, Simulator};

/// Checks that the verdict of `simulator` keeps every bound. If the verdict has a period, the trace
/// of `checker` must repeat with it, and with no shorter period and no earlier transient.
pub fn period_bound(
    set: &TaskSet,
    simulator: &dyn Simulator,
    checker: &dyn Simulator,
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
    let Some(trace) = trace_of(checker, set, window, effort.jobs / 2)? else {
        return Ok(Checked::Partly);
    };
    trace_matches_verdict(&trace, window, &verdict)?;

    let repeat = first_repeat(set, &trace, verdict.horizon())?;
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

/// Gives the transient and the period of the first state of `trace` that has come again by `until`.
fn first_repeat(
    set: &TaskSet,
    trace: &Trace,
    until: Time,
) -> Result<Option<(Time, Time)>, Disagreement> {
    let Some(hyperperiod) = set.hyperperiod_time() else { return Ok(None) };
    // In an earlier state some task's first release is P or more away, so that state cannot come
    // again. Such states are skipped, since there may be far more of them than the trace has jobs.
    let last_offset = set.tasks().iter().map(|task| Time::from(task.offset)).max().unwrap_or(0);
    let mut first_seen = HashMap::new();
    for count in last_offset / hyperperiod..=until / hyperperiod {
        let time = count * hyperperiod;
        if let Some(earlier) = first_seen.insert(State::at(time, set, trace)?, time) {
            return Ok(Some((earlier, time - earlier)));
        }
    }
    Ok(None)
}

fn within_bounds(set: &TaskSet, verdict: &Verdict) -> Result<(), Disagreement> {
    let hyperperiod = set.hyperperiod();
    if let Verdict::Schedulable { transient, period } = *verdict {
        let whole = |time: Time| time % &hyperperiod == BigUint::ZERO;
        ensure!(
            period > 0 && whole(period) && whole(transient),
            "{{{verdict}}} is not in whole hyperperiods of {hyperperiod}"
        );
        let forms = set.in_flight_bound();
        for (states, name) in [(set.bound(), "B·W"), (set.class_bound(), "∏C(k,m)·W")] {
            let bound = states * &forms;
            ensure!(
                BigUint::from(period) <= &bound * &hyperperiod,
                "the period of {{{verdict}}} exceeds {name} = {bound} hyperperiods"
            );
        }
    }
    let interval = set.feasibility_hyperperiods() * hyperperiod;
    ensure!(
        !verdict.is_decided() || BigUint::from(verdict.horizon()) <= interval,
        "{{{verdict}}} lies beyond (L + B·W)·P = {interval}"
    );
    Ok(())
}

/// Cuts the slices to the `length` ticks that begin at `from`, and moves them to time 0.
fn slices(trace: &Trace, from: Time, length: Time) -> impl Iterator<Item = Slice> {
    let moved = move |time: Time| time.saturating_sub(from).min(length);
    let cut = move |it: &Slice| Slice { start: moved(it.start), end: moved(it.end), task: it.task };
    trace.slices.iter().map(cut).filter(|slice| slice.start < slice.end)
}
