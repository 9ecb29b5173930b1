//! Changes to a set whose effect on the result is known without simulating.

use super::traces::{difference, trace_of};
use super::{Checked, Disagreement, Effort, ensure};
use crate::model::{Sequence, Task, TaskSet, Ticks, Time, Trace, Verdict, Window};
use crate::sim::{Budget, Simulator};

/// Scaling all times by `factor` scales the result; restarting from the state at P shifts it; and
/// bits older than the m-th newest 1 change no decision.
pub fn metamorphic(
    set: &TaskSet,
    simulator: &dyn Simulator,
    factor: Ticks,
    effort: Effort,
) -> Result<Checked, Disagreement> {
    let verdict = simulator.verdict(set, &Budget::jobs(effort.jobs));
    let hyperperiod = set.hyperperiod_time().unwrap_or(Time::MAX);
    let until = hyperperiod.saturating_mul(2).min(set.time_for(effort.trace_jobs));
    let Some(trace) = trace_of(simulator, set, Window::until(until), effort.jobs)? else {
        return Ok(Checked::Partly);
    };
    let original = Original { set, simulator, effort, verdict, until, trace };
    let parts = [original.scaled(factor)?, original.restarted(hyperperiod)?, original.aged()?];
    Ok(if parts == [true; 3] { Checked::Fully } else { Checked::Partly })
}

/// The unchanged set's results. Each relation gives whether it could be checked in full.
struct Original<'a> {
    set: &'a TaskSet,
    simulator: &'a dyn Simulator,
    effort: Effort,
    verdict: Verdict,
    until: Time,
    trace: Trace,
}

impl Original<'_> {
    fn scaled(&self, factor: Ticks) -> Result<bool, Disagreement> {
        let Some(set) = self.set.scaled(factor) else { return Ok(false) };
        let scale = |time: Time| time * Time::from(factor);
        let (verdict, trace) = (retimed(&self.verdict, scale), retimed_trace(&self.trace, scale));
        let change = format_args!("with all times scaled by {factor}");
        Ok(self.has_verdict(&set, &verdict, change)?
            & self.has_trace(&set, scale(self.until), &trace, change)?)
    }

    fn restarted(&self, hyperperiod: Time) -> Result<bool, Disagreement> {
        if hyperperiod > self.until {
            return Ok(false);
        }
        let set = self.set.with_start(&self.trace.state_at(hyperperiod)).map_err(|invalid| {
            Disagreement::new(format!("the trace has no proper state at P: {invalid}"))
        })?;
        let shift = |time: Time| time.saturating_sub(hyperperiod);
        let change = format_args!("restarted from the state at P");
        let mut rest = self.trace.clone();
        rest.slices.retain(|slice| slice.start >= hyperperiod);
        rest.releases.retain(|release| release.time >= hyperperiod);
        rest.outcomes.retain(|outcome| outcome.time > hyperperiod);
        let traced =
            self.has_trace(&set, shift(self.until), &retimed_trace(&rest, shift), change)?;
        let verdict = match self.verdict {
            // The restart lies past the violation, so the verdict says nothing about it.
            Verdict::Violated { time, .. } if time <= hyperperiod => return Ok(traced),
            Verdict::Schedulable { transient, period } => {
                Verdict::Schedulable { transient: shift(transient), period }
            }
            ref other => retimed(other, shift),
        };
        Ok(traced & self.has_verdict(&set, &verdict, change)?)
    }

    fn aged(&self) -> Result<bool, Disagreement> {
        let start: Vec<_> = self.set.tasks().iter().map(old_bits_flipped).collect();
        let set = self.set.with_start(&start).expect("flipping bits keeps the lengths");
        let change = "with the bits older than the m-th newest 1 flipped";
        let (mut expected, jobs) = (self.verdict.clone(), self.effort.jobs);
        let actual = self.simulator.verdict(&set, &Budget::jobs(jobs));
        // The flipped bits are part of the state until they leave, so the transient may differ.
        if let (
            Verdict::Schedulable { transient, .. },
            Verdict::Schedulable { transient: new, .. },
        ) = (&mut expected, &actual)
        {
            *transient = *new;
        }
        let decided = expected.is_decided() && actual.is_decided();
        ensure!(!decided || actual == expected, "{change}: {{{actual}}}, not {{{expected}}}");

        let Some(trace) = trace_of(self.simulator, &set, Window::until(self.until), jobs)? else {
            return Ok(false);
        };
        let distances = |trace: &Trace| trace.releases.iter().map(|it| it.distance).collect();
        let (before, after): (Vec<_>, Vec<_>) = (distances(&self.trace), distances(&trace));
        ensure!(
            (&trace.slices, &trace.outcomes, after)
                == (&self.trace.slices, &self.trace.outcomes, before),
            "{change}, the schedule changes"
        );
        Ok(decided)
    }

    fn has_verdict(
        &self,
        set: &TaskSet,
        expected: &Verdict,
        change: std::fmt::Arguments,
    ) -> Result<bool, Disagreement> {
        if !expected.is_decided() || self.simulator.jobs_needed(set, expected) > self.effort.jobs {
            return Ok(false);
        }
        let actual = self.simulator.verdict(set, &Budget::jobs(self.effort.jobs));
        ensure!(actual == *expected, "{change}: {{{actual}}}, not {{{expected}}}");
        Ok(true)
    }

    fn has_trace(
        &self,
        set: &TaskSet,
        until: Time,
        expected: &Trace,
        change: std::fmt::Arguments,
    ) -> Result<bool, Disagreement> {
        let trace = trace_of(self.simulator, set, Window::until(until), self.effort.jobs)?;
        if let Some(difference) = trace.as_ref().and_then(|trace| difference(trace, expected)) {
            return Err(Disagreement::new(format!("{change}, the trace has {difference}")));
        }
        Ok(trace.is_some())
    }
}

fn old_bits_flipped(task: &Task) -> Sequence {
    let bits = task.initial.bits();
    let mth_newest_one = (0..task.k).rev().filter(|&job| bits[job]).nth(task.m - 1).unwrap_or(0);
    bits.iter().enumerate().map(|(job, &met)| met != (job < mth_newest_one)).collect()
}

fn retimed(verdict: &Verdict, map: impl Fn(Time) -> Time) -> Verdict {
    let mut verdict = verdict.clone();
    match &mut verdict {
        Verdict::Schedulable { transient, period } => {
            (*transient, *period) = (map(*transient), map(*period));
        }
        Verdict::Violated { time, .. } | Verdict::Undecided { clean_until: time } => {
            *time = map(*time);
        }
    }
    verdict
}

fn retimed_trace(trace: &Trace, map: impl Fn(Time) -> Time) -> Trace {
    let mut trace = trace.clone();
    let times = (trace.slices.iter_mut().flat_map(|slice| [&mut slice.start, &mut slice.end]))
        .chain(trace.releases.iter_mut().map(|release| &mut release.time))
        .chain(trace.outcomes.iter_mut().map(|outcome| &mut outcome.time));
    times.for_each(|time| *time = map(*time));
    trace
}
