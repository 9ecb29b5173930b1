//! Holds `audit`, and the follower that it shares with `validate`, against the simulators.

use std::fmt::Write;
use std::io::Cursor;

use super::disagreement::{Checked, Disagreement, Effort, ensure};
use super::tick_by_tick::TickByTick;
use super::traces::{time_after_jobs, trace_of};
use crate::audit::{Options, Outcome, Report, audit};
use crate::generate::{Dice, identity};
use crate::model::{Change, Rules, Slice, TaskSet, TieBreak, Time, Trace, Window};
use crate::schedule::{Departure, RuleSet, Schedule};
use crate::sim::{Naive, Simulator};

/// Each schedule has about this many jobs, or ends after this many ticks if that is sooner.
const JOBS: u64 = 30;
const MAX_TICKS: Time = 200;

/// Who holds the processor in each tick.
type Holders = Vec<Option<usize>>;

/// Checks all of these on a stretch of `set`, with choices that the set itself seeds:
///
/// - The trace of each simulator passes, and the report counts its jobs as the trace does.
/// - With one tick given to another holder, it departs exactly there.
/// - A varied run passes as a log of events, with and without a latency.
/// - Under any tie keys, the departures of a disturbed schedule are those of the model's table.
/// - For a schedule under other rules, the report names rules that give that schedule.
pub fn audits(
    set: &TaskSet,
    simulators: &[&dyn Simulator],
    effort: Effort,
) -> Result<Checked, Disagreement> {
    let dice = &mut Dice::from_seed(identity(set), 0);
    let until = time_after_jobs(set, JOBS).min(MAX_TICKS);
    let (mut checked, mut right_trace) = (Checked::Fully, None);
    for &simulator in simulators {
        let Some(trace) = trace_of(simulator, set, Window::until(until), effort.jobs)? else {
            checked = Checked::Partly;
            continue;
        };
        right_trace_passes(set, &trace, until).map_err(|disagreement| {
            Disagreement::new(format!("with {}'s trace, {disagreement}", simulator.name()))
        })?;
        if trace.slices.is_empty() {
            checked = Checked::Partly;
        }
        right_trace = Some(trace);
    }
    // Only one schedule has no departure, so any of the traces will do.
    if let Some(trace) = right_trace {
        changed_tick_departs(set, &trace, until, dice)?;
    }
    varied_run_passes(set, until, dice)?;
    departures_match_the_table(set, until, dice)?;
    other_rules_are_recognised(set, until, dice)?;
    Ok(checked)
}

fn right_trace_passes(set: &TaskSet, trace: &Trace, until: Time) -> Result<(), Disagreement> {
    let departure = Schedule::new(set).follow_to_departure(&trace.slices, until);
    ensure!(departure.is_none(), "the follower finds {departure:?} in {:?}", trace.slices);
    let mut model = TickByTick::new(set, None);
    let is_right = holders_of(trace, until).into_iter().all(|it| model.tick(it).is_none());
    ensure!(is_right, "the tick-by-tick model finds a departure in {:?}", trace.slices);
    passes_like(set, trace, &log_of_slices(&trace.slices), Options::default(), until)
}

fn changed_tick_departs(
    set: &TaskSet,
    trace: &Trace,
    until: Time,
    dice: &mut Dice,
) -> Result<(), Disagreement> {
    let mut holders = holders_of(trace, until);
    let tick = dice.count(0..=holders.len() - 1);
    let others: Vec<_> = any_holder(set).filter(|&other| other != holders[tick]).collect();
    holders[tick] = dice.pick(&others);
    let slices = slices_of(&holders);
    let log = log_of_slices(&slices);
    let first = audited(set, &log, Options::default(), until)?.departures.first().copied();
    ensure!(
        first.is_some_and(|it| (it.start, it.task) == (tick as Time, holders[tick])),
        "tick {tick} is changed, and the first departure is {first:?} in\n{log}"
    );
    let mut schedule = Schedule::new(set);
    let followed = schedule.follow_to_departure(&slices, until).map(|kind| (schedule.now(), kind));
    ensure!(
        followed == first.map(|it| (it.start, it.kind)),
        "the follower finds {followed:?}, and audit finds {first:?} in\n{log}"
    );
    Ok(())
}

fn varied_run_passes(set: &TaskSet, until: Time, dice: &mut Dice) -> Result<(), Disagreement> {
    let change = |job| {
        let task = dice.count(0..=set.tasks().len() - 1);
        let work = Some(dice.within(1..=set.tasks()[task].wcet));
        Change { task, job, work, delay: dice.pick(&[0, 0, 1, 5]) }
    };
    let changes: Vec<_> = (0..8).map(change).collect();
    let trace = Naive::varied_trace(set, &changes, Window::until(until));
    let mut schedule = Schedule::varied(set, set.rules().into(), &changes);
    let departure = schedule.follow_to_departure(&trace.slices, until);
    ensure!(departure.is_none(), "the follower finds {departure:?} in the run with {changes:?}");
    if trace.releases.is_empty() {
        // A log without releases would stand for the periodic ones.
        return Ok(());
    }
    let log = log_of_events(set, &trace, until);
    let latency = dice.pick(&["0", "0.5", "1", "3"]).parse().ok();
    passes_like(set, &trace, &log, Options { latency, ..Options::default() }, until)
}

fn departures_match_the_table(
    set: &TaskSet,
    until: Time,
    dice: &mut Dice,
) -> Result<(), Disagreement> {
    let then_by = dice.pick(&[None, Some(TieBreak::Edf), Some(TieBreak::Rm), Some(TieBreak::Fifo)]);
    let choices: Vec<_> = any_holder(set).collect();
    for is_disturbed in [false, true] {
        let mut model = TickByTick::new(set, then_by);
        let (mut holders, mut expected) = (Holders::new(), Vec::<Departure>::new());
        let mut wrong_until = 0;
        for start in 0..until {
            let task = if start < wrong_until {
                holders[holders.len() - 1]
            } else if is_disturbed && dice.one_in(8) {
                wrong_until = start + Time::from(dice.within(1..=6));
                dice.pick(&choices)
            } else {
                model.right_holder()
            };
            holders.push(task);
            let Some(kind) = model.tick(task) else { continue };
            match expected.last_mut() {
                Some(last) if (last.end, last.kind, last.task) == (start, kind, task) => {
                    last.end += 1;
                }
                _ => expected.push(Departure { start, end: start + 1, kind, task }),
            }
        }
        let log = log_of_slices(&slices_of(&holders));
        let found =
            audited(set, &log, Options { then_by, ..Options::default() }, until)?.departures;
        ensure!(
            found == expected,
            "with then_by {then_by:?}, audit finds {found:?} and not {expected:?} in\n{log}"
        );
    }
    Ok(())
}

/// A schedule that is right under other rules either passes, or has closest rules that it follows.
fn other_rules_are_recognised(
    set: &TaskSet,
    until: Time,
    dice: &mut Dice,
) -> Result<(), Disagreement> {
    let rules = dice.pick(&Vec::from_iter(Rules::all_with_overrun()));
    let other = dice.pick(&RuleSet::from(rules).with_each_tie_order());
    let schedule_under = |rules, then_by| {
        let set = set.clone().with_rules(rules);
        let mut model = TickByTick::new(&set, then_by);
        let next_holder = |_| {
            let holder = model.right_holder();
            model.tick(holder);
            holder
        };
        (0..until).map(next_holder).collect::<Holders>()
    };
    let holders = schedule_under(other.rules, other.then_by);
    let report = audited(set, &log_of_slices(&slices_of(&holders)), Options::default(), until)?;
    let named = report.closest_rules.map_or((set.rules(), None), |it| (it.rules, it.then_by));
    let is_own = holders == schedule_under(set.rules(), None);
    ensure!(
        report.departures.is_empty() == is_own && schedule_under(named.0, named.1) == holders,
        "the schedule under {other} gets this report:\n{report}"
    );
    Ok(())
}

/// Checks that `log` passes, and that its report has the jobs and the violation of `trace`.
fn passes_like(
    set: &TaskSet,
    trace: &Trace,
    log: &str,
    options: Options,
    until: Time,
) -> Result<(), Disagreement> {
    let report = audited(set, log, options, until)?;
    let right = if trace.slices.is_empty() { Outcome::Undecided } else { Outcome::Pass };
    ensure!(report.outcome() == right, "this log is right:\n{log}\n{report}");
    let ticks_per_unit = Time::from(report.case.labels.scale.ticks_per_unit());
    let violation = trace.outcomes.iter().find(|outcome| outcome.violation);
    ensure!(
        report.violation.as_ref().map(|it| (it.time, it.task))
            == violation.map(|it| (it.time * ticks_per_unit, it.task)),
        "this log has the violation {violation:?}:\n{log}\n{report}"
    );
    for (task, counts) in report.tasks.iter().enumerate() {
        let releases = || trace.releases.iter().filter(|release| release.task == task);
        let outcomes: Vec<_> = trace.outcomes.iter().filter(|it| it.task == task).collect();
        let missed = outcomes.iter().filter(|outcome| !outcome.met).count();
        let longest_miss_run = outcomes.split(|it| it.met).map(<[_]>::len).max().unwrap_or(0);
        let jobs = releases().filter(|release| release.time < until).count();
        let right = [jobs, outcomes.len() - missed, missed, longest_miss_run, 0];
        let found =
            [counts.jobs, counts.met, counts.missed, counts.longest_miss_run, counts.over_wcet];
        // A miss after the last release may lower the distance once more.
        let least = releases().map(|release| release.distance).min();
        let is_least = |least: usize| {
            let last_missed = usize::from(outcomes.last().is_some_and(|it| !it.met));
            (least.saturating_sub(last_missed)..=least).contains(&counts.least_distance)
        };
        ensure!(
            found == right.map(|count| count as u64) && least.is_none_or(is_least),
            "task {task} has {right:?} and the least distance {least:?} in\n{log}\n{report}"
        );
    }
    Ok(())
}

fn audited(
    set: &TaskSet,
    log: &str,
    options: Options,
    until: Time,
) -> Result<Report, Disagreement> {
    let options = Options { until: until.to_string().parse().ok(), ..options };
    let report = audit(&set.clone().into(), Cursor::new(log), &options);
    report.map_err(|error| Disagreement::new(format!("{error}, in this log:\n{log}")))
}

fn any_holder(set: &TaskSet) -> impl Iterator<Item = Option<usize>> {
    (0..set.tasks().len()).map(Some).chain([None])
}

fn holders_of(trace: &Trace, until: Time) -> Holders {
    let mut holders = vec![None; until as usize];
    for slice in &trace.slices {
        holders[slice.start as usize..slice.end as usize].fill(Some(slice.task));
    }
    holders
}

fn slices_of(holders: &[Option<usize>]) -> Vec<Slice> {
    let (mut slices, mut start) = (Vec::new(), 0);
    for run in holders.chunk_by(PartialEq::eq) {
        let end = start + run.len() as Time;
        slices.extend(run[0].map(|task| Slice { start, end, task }));
        start = end;
    }
    slices
}

/// The first row keeps the log of an idle processor from being empty.
fn log_of_slices(slices: &[Slice]) -> String {
    let mut log = String::from("start,end,task\n0,0,idle\n");
    for Slice { start, end, task } in slices {
        writeln!(log, "{start},{end},{task}").expect("a string takes any text");
    }
    log
}

fn log_of_events(set: &TaskSet, trace: &Trace, until: Time) -> String {
    let mut events = Vec::new();
    for slice in &trace.slices {
        let mut met = trace.outcomes.iter().filter(|outcome| outcome.met);
        let has_met = met.any(|outcome| (outcome.time, outcome.task) == (slice.end, slice.task));
        // With `overrun`, a job leaves the processor only when it is done.
        let is_done = has_met || (set.rules().overrun && slice.end < until);
        events.push((slice.start, "run", slice.task));
        events.push((slice.end, if is_done { "finish" } else { "stop" }, slice.task));
    }
    events.extend(trace.releases.iter().map(|release| (release.time, "release", release.task)));
    let misses = trace.outcomes.iter().filter(|outcome| !outcome.met);
    events.extend(misses.map(|miss| (miss.time, "miss", miss.task)));
    events.sort_by_key(|&(time, ..)| time);
    let rows = events.iter().map(|(time, event, task)| format!("{time},{event},{task}\n"));
    rows.fold("time,event,task\n".into(), |log, row| log + &row)
}
