//! The simulators give the same verdict, in every field, and the same trace.

use super::disagreement::{Disagreement, Effort, ensure};
use super::state::shows_job_in_flight;
use super::traces::{difference, time_after_jobs, trace_matches_verdict, trace_of};
use crate::model::{TaskSet, Trace, Verdict, Window};
use crate::sim::{Budget, Simulator};

/// What the simulators agreed on, and which of them ran out of budget.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Agreement {
    /// The common verdict. It is undecided only if no simulator decided.
    pub verdict: Verdict,
    /// The positions of the simulators whose budget did not reach the verdict.
    pub without_verdict: Vec<usize>,
    /// The positions of the simulators whose budget did not reach the end of the trace.
    pub without_trace: Vec<usize>,
    /// Whether the compared trace has a job in flight at a multiple of P.
    pub job_in_flight: bool,
}

/// Compares the verdicts, and the traces up to a little past the verdict's instant.
pub fn agree(
    set: &TaskSet,
    simulators: &[&dyn Simulator],
    effort: Effort,
) -> Result<Agreement, Disagreement> {
    compare(set, simulators, effort, |verdict| {
        let beyond = set.time_for(2 * set.tasks().len() as u64);
        let affordable = time_after_jobs(set, effort.jobs / 2);
        let until = verdict.horizon().saturating_add(beyond).min(affordable);
        Window { from: until.saturating_sub(set.time_for(effort.trace_jobs)), until }
    })
}

/// Compares a prefix of the traces, even past a violation, and as much of the verdicts as the
/// budget gives. This is meant for sets whose verdict is out of reach.
pub fn wide(
    set: &TaskSet,
    simulators: &[&dyn Simulator],
    effort: Effort,
) -> Result<Agreement, Disagreement> {
    compare(set, simulators, effort, |_| Window::until(time_after_jobs(set, effort.trace_jobs)))
}

fn compare(
    set: &TaskSet,
    simulators: &[&dyn Simulator],
    effort: Effort,
    window: impl FnOnce(&Verdict) -> Window,
) -> Result<Agreement, Disagreement> {
    ensure!(simulators.len() >= 2, "it takes two simulators to agree");
    let (verdict, without_verdict) = same_verdict(set, simulators, effort)?;
    let window = window(&verdict);
    let mut first: Option<(usize, Trace)> = None;
    let mut without_trace = Vec::new();
    for (position, &simulator) in simulators.iter().enumerate() {
        match (trace_of(simulator, set, window, effort.jobs)?, &first) {
            (None, _) => without_trace.push(position),
            (Some(trace), None) => first = Some((position, trace)),
            (Some(trace), Some((earlier, expected))) => ensure!(
                trace == *expected,
                "the traces of {} and {} differ: {}",
                simulators[*earlier].name(),
                simulator.name(),
                difference(expected, &trace).unwrap_or_default()
            ),
        }
    }
    let mut job_in_flight = false;
    if let Some((_, trace)) = first {
        trace_matches_verdict(&trace, window, &verdict)?;
        job_in_flight = set.may_have_jobs_in_flight() && shows_job_in_flight(set, &trace);
    }
    Ok(Agreement { verdict, without_verdict, without_trace, job_in_flight })
}

/// Gives the common verdict, and the positions of the simulators whose budget did not reach it.
fn same_verdict(
    set: &TaskSet,
    simulators: &[&dyn Simulator],
    effort: Effort,
) -> Result<(Verdict, Vec<usize>), Disagreement> {
    let mut runs: Vec<(Verdict, u64)> = Vec::new();
    for simulator in simulators {
        let jobs = match runs.first() {
            None => effort.lead_jobs,
            // This simulator cannot reach the verdict, but a short run may still find an earlier
            // violation.
            Some((lead, _)) if simulator.jobs_needed(set, lead) > effort.jobs => effort.jobs / 16,
            Some(_) => effort.jobs,
        };
        runs.push((simulator.verdict(set, &Budget::jobs(jobs)), jobs));
    }
    let agreed = runs.iter().map(|run| &run.0).find(|it| it.is_decided()).unwrap_or(&runs[0].0);
    let all_verdicts = || {
        // The three simulators may be followed by dozens of variants. It is enough to show a few of
        // those that disagree.
        let all = || simulators.iter().zip(&runs);
        let said = all().take(3).chain(all().skip(3).filter(|(_, run)| run.0.ne(agreed)).take(3));
        said.map(|(it, run)| format!("\n  {}: {{{}}}", it.name(), run.0)).collect::<String>()
    };

    let mut over_budget = Vec::new();
    for (position, (simulator, (verdict, jobs))) in simulators.iter().zip(&runs).enumerate() {
        let Verdict::Undecided { clean_until } = verdict else {
            ensure!(verdict == agreed, "the verdicts differ:{}", all_verdicts());
            continue;
        };
        ensure!(
            !matches!(agreed, Verdict::Violated { time, .. } if time <= clean_until),
            "{} ran past the violation:{}",
            simulator.name(),
            all_verdicts()
        );
        ensure!(
            !agreed.is_decided() || simulator.jobs_needed(set, agreed) > *jobs,
            "{} is undecided, though {jobs} jobs are enough for it:{}",
            simulator.name(),
            all_verdicts()
        );
        over_budget.push(position);
    }
    Ok((agreed.clone(), over_budget))
}
