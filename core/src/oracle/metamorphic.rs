//! Changes to a set whose effect on the result is known without simulating.

use std::fmt::Arguments;

use super::disagreement::{Checked, Disagreement, Effort, ensure};
use super::state::State;
use super::traces::{difference, time_after_jobs, trace_of};
use crate::model::{Sequence, Task, TaskSet, Ticks, Time, Trace, Verdict, Window};
use crate::sim::{Budget, Simulator};

/// Checks three relations. Scaling all times by `factor` scales the result. Restarting from the
/// state at P shifts the result, unless a job is in flight then. Flipping the bits that are older
/// than the m-th newest 1 changes no decision.
pub fn metamorphic(
    set: &TaskSet,
    simulator: &dyn Simulator,
    factor: Ticks,
    effort: Effort,
) -> Result<Checked, Disagreement> {
    all_relations(set, simulator, &[factor], &[], effort)
}

/// Checks the relations of [`metamorphic`] and [`delayed`], which share one run of the unchanged
/// set. The result says how far they were checked with the first factor and the first delay.
pub(crate) fn all_relations(
    set: &TaskSet,
    simulator: &dyn Simulator,
    factors: &[Ticks],
    delays: &[u64],
    effort: Effort,
) -> Result<Checked, Disagreement> {
    let Some(original) = Baseline::run(set, simulator, effort)? else { return Ok(Checked::Partly) };
    let scaled: Vec<_> = factors.iter().map(|&it| original.scaled(it)).collect::<Result<_, _>>()?;
    let delayed: Vec<_> =
        delays.iter().map(|&it| original.delayed(it)).collect::<Result<_, _>>()?;
    let firsts = scaled.first().into_iter().chain(delayed.first()).copied();
    Ok(Checked::all(firsts.chain([original.restarted()?, original.with_old_bits_flipped()?])))
}

/// Delaying every task by `hyperperiods` times P only shifts the result. `simulator` is given
/// offsets even if `set` has none.
pub fn delayed(
    set: &TaskSet,
    simulator: &dyn Simulator,
    hyperperiods: u64,
    effort: Effort,
) -> Result<Checked, Disagreement> {
    let Some(original) = Baseline::run(set, simulator, effort)? else { return Ok(Checked::Partly) };
    original.delayed(hyperperiods)
}

/// The results of the unchanged set. Each relation compares those of a changed set with them.
struct Baseline<'a> {
    set: &'a TaskSet,
    simulator: &'a dyn Simulator,
    effort: Effort,
    /// This is [`Time::MAX`] if the hyperperiod does not fit.
    hyperperiod: Time,
    verdict: Verdict,
    until: Time,
    trace: Trace,
}

impl<'a> Baseline<'a> {
    /// Simulates the unchanged set. Gives `None` if the simulator cannot afford the trace.
    fn run(
        set: &'a TaskSet,
        simulator: &'a dyn Simulator,
        effort: Effort,
    ) -> Result<Option<Self>, Disagreement> {
        let verdict = simulator.verdict(set, &Budget::jobs(effort.jobs));
        let hyperperiod = set.hyperperiod_time().unwrap_or(Time::MAX);
        let last_offset = set.tasks().iter().map(|task| task.offset).max().unwrap_or(0);
        let two_rounds = hyperperiod.saturating_mul(2).saturating_add(last_offset.into());
        let until = two_rounds.min(time_after_jobs(set, effort.trace_jobs));
        let trace = trace_of(simulator, set, Window::until(until), effort.jobs)?;
        Ok(trace.map(|trace| Self { set, simulator, effort, hyperperiod, verdict, until, trace }))
    }

    fn scaled(&self, factor: Ticks) -> Result<Checked, Disagreement> {
        let Some(set) = self.set.scaled(factor) else { return Ok(Checked::Partly) };
        let change = format_args!("with all times scaled by {factor}");
        self.is_retimed(&set, |time| time * Time::from(factor), change)
    }

    fn delayed(&self, hyperperiods: u64) -> Result<Checked, Disagreement> {
        let delay = self.hyperperiod.saturating_mul(hyperperiods.into());
        let Some(set) = all_delayed(self.set, delay) else { return Ok(Checked::Partly) };
        let change = format_args!("with every task delayed by {delay}");
        self.is_retimed(&set, |time| time + delay, change)
    }

    fn restarted(&self) -> Result<Checked, Disagreement> {
        let hyperperiod = self.hyperperiod;
        if hyperperiod > self.until {
            return Ok(Checked::Partly);
        }
        let state = State::at(hyperperiod, self.set, &self.trace)?;
        let Some(set) = state.as_start_of(self.set) else { return Ok(Checked::Partly) };
        let shift = |time: Time| time.saturating_sub(hyperperiod);
        let change = format_args!("restarted from the state at P");
        let mut rest = self.trace.clone();
        rest.slices.retain(|slice| slice.start >= hyperperiod);
        rest.releases.retain(|release| release.time >= hyperperiod);
        rest.outcomes.retain(|outcome| outcome.time > hyperperiod);
        let traced =
            self.has_trace(&set, shift(self.until), &retimed_trace(rest, shift), change)?;
        // If the restart lies past the violation, the verdict says nothing about it.
        if matches!(self.verdict, Verdict::Violated { time, .. } if time <= hyperperiod) {
            return Ok(traced);
        }
        Ok(Checked::all([traced, self.has_verdict(&set, &retimed(&self.verdict, shift), change)?]))
    }

    fn with_old_bits_flipped(&self) -> Result<Checked, Disagreement> {
        let start: Vec<_> = self.set.tasks().iter().map(old_bits_flipped).collect();
        let set = self.set.with_start(&start).expect("flipping bits keeps the lengths");
        let change = "with the bits older than the m-th newest 1 flipped";
        let jobs = self.effort.jobs;
        let actual = self.simulator.verdict(&set, &Budget::jobs(jobs));
        let expected = match (&self.verdict, &actual) {
            // The flipped bits are part of the state until they leave, so the transient may differ.
            (&Verdict::Schedulable { period, .. }, &Verdict::Schedulable { transient, .. }) => {
                Verdict::Schedulable { transient, period }
            }
            (original, _) => original.clone(),
        };
        let decided = expected.is_decided() && actual.is_decided();
        ensure!(!decided || actual == expected, "{change}: {{{actual}}}, not {{{expected}}}");

        let Some(trace) = trace_of(self.simulator, &set, Window::until(self.until), jobs)? else {
            return Ok(Checked::Partly);
        };
        ensure!(
            trace.slices == self.trace.slices
                && trace.outcomes == self.trace.outcomes
                && distances(&trace).eq(distances(&self.trace)),
            "{change}, the schedule changes"
        );
        Ok(if decided { Checked::Fully } else { Checked::Partly })
    }

    /// Checks that `set` has the results of the unchanged set, with each instant moved by `map`.
    fn is_retimed(
        &self,
        set: &TaskSet,
        map: impl Fn(Time) -> Time + Copy,
        change: Arguments,
    ) -> Result<Checked, Disagreement> {
        let trace = retimed_trace(self.trace.clone(), map);
        Ok(Checked::all([
            self.has_verdict(set, &retimed(&self.verdict, map), change)?,
            self.has_trace(set, map(self.until), &trace, change)?,
        ]))
    }

    fn has_verdict(
        &self,
        set: &TaskSet,
        expected: &Verdict,
        change: Arguments,
    ) -> Result<Checked, Disagreement> {
        if !expected.is_decided() || self.simulator.jobs_needed(set, expected) > self.effort.jobs {
            return Ok(Checked::Partly);
        }
        let actual = self.simulator.verdict(set, &Budget::jobs(self.effort.jobs));
        ensure!(actual == *expected, "{change}: {{{actual}}}, not {{{expected}}}");
        Ok(Checked::Fully)
    }

    fn has_trace(
        &self,
        set: &TaskSet,
        until: Time,
        expected: &Trace,
        change: Arguments,
    ) -> Result<Checked, Disagreement> {
        let Some(trace) = trace_of(self.simulator, set, Window::until(until), self.effort.jobs)?
        else {
            return Ok(Checked::Partly);
        };
        match difference(&trace, expected) {
            Some(it) => Err(Disagreement::new(format!("{change}, the trace has {it}"))),
            None => Ok(Checked::Fully),
        }
    }
}

/// Adds `delay` to every offset. Gives `None` if an offset would pass the model's limit.
fn all_delayed(set: &TaskSet, delay: Time) -> Option<TaskSet> {
    let delay = Ticks::try_from(delay).ok()?;
    let delayed = |task: &Task| Some(task.clone().with_offset(task.offset.checked_add(delay)?));
    TaskSet::new(set.rules(), set.tasks().iter().map(delayed).collect::<Option<_>>()?).ok()
}

fn distances(trace: &Trace) -> impl Iterator<Item = usize> {
    trace.releases.iter().map(|release| release.distance)
}

fn old_bits_flipped(task: &Task) -> Sequence {
    let bits = task.initial.bits();
    let mth_newest_one = (0..task.k).rev().filter(|&job| bits[job]).nth(task.m - 1).unwrap_or(0);
    bits.iter().enumerate().map(|(job, &met)| met != (job < mth_newest_one)).collect()
}

/// Moves each instant of `verdict` by `map`. The new period is the time between two moved instants.
fn retimed(verdict: &Verdict, map: impl Fn(Time) -> Time) -> Verdict {
    match verdict.clone() {
        Verdict::Schedulable { transient, period } => {
            // A restart maps the whole first hyperperiod to 0, so the period is measured at a later
            // time.
            let later = transient + period;
            let period = map(later + period) - map(later);
            Verdict::Schedulable { transient: map(transient), period }
        }
        Verdict::Violated { time, task, sequence } => {
            Verdict::Violated { time: map(time), task, sequence }
        }
        Verdict::Undecided { clean_until } => Verdict::Undecided { clean_until: map(clean_until) },
    }
}

fn retimed_trace(mut trace: Trace, map: impl Fn(Time) -> Time) -> Trace {
    for slice in &mut trace.slices {
        slice.start = map(slice.start);
        slice.end = map(slice.end);
    }
    for release in &mut trace.releases {
        release.time = map(release.time);
    }
    for outcome in &mut trace.outcomes {
        outcome.time = map(outcome.time);
    }
    trace
}
