//! Turns the text of a set's fields into a case. It decides the set's rules, and scales its times
//! to whole ticks.

use super::error::ReadError;
use super::overrides::Overrides;
use super::record::{Field, SetRecord};
use super::task::{TimeField, UnscaledTask};
use crate::format::text::quoted;
use crate::format::{Case, Labels, TimeScale};
use crate::model::{Expectation, MAX_TICKS, Task, TaskSet, Ticks};

const NOT_ASKED_FOR: &str = "read only by a program that sets `Overrides::jobs_in_flight`";

pub fn case(
    record: SetRecord,
    overrides: &Overrides,
    warnings: &mut Vec<String>,
) -> Result<Case, ReadError> {
    let mut warn = |warning: &str| {
        if !warnings.iter().any(|earlier| earlier == warning) {
            warnings.push(warning.into());
        }
    };
    let SetRecord { place, tasks, settings } = record;
    let unscaled =
        tasks.iter().map(|task| UnscaledTask::read(task, overrides.constraint, settings.unit));
    let unscaled = unscaled.collect::<Result<Vec<_>, _>>()?;
    if overrides.constraint.is_some() && unscaled.iter().any(|task| !task.has_default_mk) {
        warn("--mk is not used for tasks that have their own m and k");
    }

    let (own_rules, rules_place) = (settings.rules, settings.rules_place.unwrap_or(place));
    let rules = overrides.or(own_rules).settled().map_err(|it| rules_place.error(it))?;
    if !overrides.jobs_in_flight {
        if rules.overrun {
            return Err(rules_place.error(format!("`overrun` is {NOT_ASKED_FOR}")));
        }
        if let Some(offset) = unscaled.iter().find_map(|task| task.offset) {
            return Err(offset
                .field
                .error(format!("release offsets other than 0 are {NOT_ASKED_FOR}")));
        }
    }
    let mut expect = settings.expect;
    if expect.take_if(|expect| *expect == Expectation::default()).is_some() {
        warn("`expect` is empty, so nothing is compared; fill it in or remove it");
    }
    if own_rules.settled() != Ok(rules) && expect.take().is_some() {
        warn("`expect` is not compared, since it is for the file's own rules");
    }

    let tick = Tick::of(&unscaled)?;
    let scale = tick.scale;
    let tasks = unscaled.iter().map(|task| scaled(task, &tick)).collect::<Result<_, _>>()?;
    let set = TaskSet::new(rules, tasks).map_err(|problem| place.error(problem.to_string()))?;
    let mut bcets = Vec::new();
    if unscaled.iter().any(|task| task.bcet.is_some()) {
        bcets = unscaled.iter().map(|task| scaled_bcet(task, &tick)).collect::<Result<_, _>>()?;
    }
    let mut names: Vec<_> = unscaled.into_iter().map(|task| task.name).collect();
    if names.iter().all(Option::is_none) {
        names = Vec::new();
    }
    Ok(Case {
        name: settings.name,
        about: settings.about,
        set,
        expect,
        labels: Labels { names, scale },
        bcets,
        question: settings.question,
    })
}

fn scaled(unscaled: &UnscaledTask, tick: &Tick) -> Result<Task, ReadError> {
    let mut task =
        Task::new(tick.count(unscaled.period)?, tick.count(unscaled.wcet)?, unscaled.m, unscaled.k);
    if let Some(deadline) = unscaled.deadline {
        task.deadline = tick.count(deadline)?;
        if task.deadline > task.period {
            return Err(deadline.field.error(format!(
                "{} is longer than the period, {}; the model needs deadline ≤ period",
                tick.scale.show(task.deadline),
                tick.scale.show(task.period)
            )));
        }
    }
    if let Some(offset) = unscaled.offset {
        task.offset = tick.count(offset)?;
    }
    if let Some(initial) = &unscaled.initial {
        task.initial = initial.clone();
    }
    Ok(task)
}

fn scaled_bcet(task: &UnscaledTask, tick: &Tick) -> Result<Option<Ticks>, ReadError> {
    let Some(given) = task.bcet else { return Ok(None) };
    let bcet = if given.time.is_zero() { 0 } else { tick.count(given)? };
    let wcet = tick.count(task.wcet)?;
    if bcet > wcet {
        return Err(given.field.error(format!(
            "the best-case time {} is above the wcet, {}; correct one of them",
            tick.scale.show(bcet),
            tick.scale.show(wcet)
        )));
    }
    Ok(Some(bcet))
}

/// The length of one tick, which is the largest power of ten that makes all of a set's times whole
/// numbers, and at most 1.
struct Tick<'r> {
    scale: TimeScale,
    /// The time that has the most decimals, and so decides the length of the tick.
    finest: Option<&'r Field>,
}

impl<'r> Tick<'r> {
    fn of(unscaled: &[UnscaledTask<'r>]) -> Result<Self, ReadError> {
        let of_task = |it: &UnscaledTask<'r>| {
            // A BCET of 0 needs no unit.
            let bcet = it.bcet.filter(|bcet| !bcet.time.is_zero());
            [Some(it.period), Some(it.wcet), it.deadline, it.offset, bcet]
        };
        let times = || unscaled.iter().flat_map(of_task).flatten();
        if let Some(bare) = times().find(|it| it.time.unit.is_none())
            && let Some(other) = times().find(|it| it.time.unit.is_some())
        {
            let other = quoted(&other.field.key);
            let problem = format!("has no unit, while {other} has; give all times a unit");
            return Err(bare.field.error(problem));
        }
        // Results are shown in the unit of the first period, since they are mostly release times
        // and deadlines.
        let unit = unscaled.first().and_then(|first| first.period.time.unit);
        let mut tick = Self { scale: TimeScale { unit, decimals: 0 }, finest: None };
        for TimeField { time, field } in times() {
            let decimals = time.converted(unit).exponent.min(0).unsigned_abs();
            if decimals > TimeScale::MAX_DECIMALS {
                let limit = TimeScale::MAX_DECIMALS;
                return Err(field.error(format!("has more than the limit of {limit} decimals")));
            }
            if decimals > tick.scale.decimals {
                tick = Self { scale: TimeScale { unit, decimals }, finest: Some(field) };
            }
        }
        Ok(tick)
    }

    /// Converts a time to ticks, and refuses it if it is 0 or too large.
    fn count(&self, TimeField { time, field }: TimeField) -> Result<Ticks, ReadError> {
        match (self.scale.ticks(time), self.finest) {
            (Some(0), _) => Err(field.error("must be above 0")),
            (Some(ticks @ ..=MAX_TICKS), _) => Ok(ticks),
            (_, None) => Err(field.error("must be below the limit of 2^63 ticks")),
            (_, Some(finest)) => Err(finest.error(format!(
                "its {} decimals make a tick {}, and then {} on line {} is past the limit of 2^63 \
                 ticks; use fewer decimals",
                self.scale.decimals,
                self.scale.show(1),
                quoted(&field.key),
                field.place.line()
            ))),
        }
    }
}
