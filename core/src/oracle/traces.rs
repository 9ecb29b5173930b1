//! Compares traces with each other and with a verdict.

use std::fmt::Debug;

use super::disagreement::{Disagreement, ensure};
use crate::model::{TaskSet, Time, Trace, Verdict, Window};
use crate::sim::{Budget, Simulator};

/// Gives an instant by which about `jobs` jobs have been released, or fewer if some tasks begin
/// late.
pub fn time_after_jobs(set: &TaskSet, jobs: u64) -> Time {
    let first_release = set.tasks().iter().map(|task| task.offset).min().unwrap_or(0);
    Time::from(first_release) + set.time_for(jobs)
}

/// Describes the first difference between two traces.
pub fn difference(one: &Trace, other: &Trace) -> Option<String> {
    fn first<T: PartialEq + Debug>(one: &[T], other: &[T]) -> Option<String> {
        let at = (0..one.len().max(other.len())).find(|&at| one.get(at) != other.get(at))?;
        let show = |item: Option<&T>| item.map_or("nothing more".into(), |it| format!("{it:?}"));
        Some(format!("{} against {}", show(one.get(at)), show(other.get(at))))
    }
    first(&one.slices, &other.slices)
        .or_else(|| first(&one.outcomes, &other.outcomes))
        .or_else(|| first(&one.releases, &other.releases))
}

/// Gives the trace, or `None` if the budget is too small for the simulator. It is a disagreement if
/// the simulator gives no trace although its budget is enough.
pub fn trace_of(
    simulator: &dyn Simulator,
    set: &TaskSet,
    window: Window,
    jobs: u64,
) -> Result<Option<Trace>, Disagreement> {
    let trace = simulator.trace(set, window, &Budget::jobs(jobs));
    let reach = Verdict::Undecided { clean_until: window.until };
    ensure!(
        trace.is_some() || simulator.jobs_needed(set, &reach) > jobs,
        "{} gives no trace up to {}, though its budget is enough",
        simulator.name(),
        window.until
    );
    Ok(trace)
}

/// The first violation that the window shows must be the verdict's.
pub fn trace_matches_verdict(
    trace: &Trace,
    window: Window,
    verdict: &Verdict,
) -> Result<(), Disagreement> {
    let (claimed, known_until) = match *verdict {
        Verdict::Violated { time, task, .. } => (Some((time, task)), time),
        Verdict::Schedulable { .. } => (None, window.until),
        Verdict::Undecided { clean_until } => (None, clean_until),
    };
    let violations = trace.outcomes.iter().filter(|it| it.violation && it.time <= known_until);
    let shown = violations.map(|outcome| (outcome.time, outcome.task)).next();
    ensure!(
        shown == claimed.filter(|&(time, _)| window.contains(time)),
        "the trace's first violation (time, task) is {shown:?}, against {{{verdict}}}"
    );
    Ok(())
}
