//! Finds the tick of a set: the least power of ten that makes all its times whole.

use super::error::ReadError;
use super::record::Field;
use super::task::{Draft, Timed};
use crate::format::TimeScale;
use crate::format::text::quoted;
use crate::model::{MAX_TICKS, Ticks};

pub struct Tick<'r> {
    pub scale: TimeScale,
    /// The time with the most decimals, which makes the tick this small.
    finest: Option<&'r Field>,
}

impl<'r> Tick<'r> {
    pub fn of(drafts: &[Draft<'r>]) -> Result<Self, ReadError> {
        let of_task = |it: &Draft<'r>| [Some(it.period), Some(it.wcet), it.deadline, it.offset];
        let times = || drafts.iter().flat_map(of_task).flatten();
        if let Some(bare) = times().find(|it| it.time.unit.is_none())
            && let Some(other) = times().find(|it| it.time.unit.is_some())
        {
            let other = quoted(&other.field.key);
            let problem = format!("has no unit, while {other} has; give all times a unit");
            return Err(bare.field.error(problem));
        }
        // Results are instants of releases and deadlines, so they are shown in the unit of a period.
        let unit = drafts.first().and_then(|first| first.period.time.unit);
        let mut tick = Self { scale: TimeScale { unit, decimals: 0 }, finest: None };
        for Timed { time, field } in times() {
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

    /// How many ticks a time is.
    pub fn count(&self, Timed { time, field }: Timed) -> Result<Ticks, ReadError> {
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
