//! Finds the tick of a set: the least power of ten that makes all its times whole.

use super::ReadError;
use super::task::{Draft, Timed};
use crate::format::TimeScale;
use crate::format::text::quoted;
use crate::model::{MAX_TICKS, Ticks};

pub fn scale(drafts: &[Draft]) -> Result<TimeScale, ReadError> {
    let times = || {
        drafts
            .iter()
            .flat_map(|it| [it.period, it.wcet].into_iter().chain(it.deadline).chain(it.offset))
    };
    let bare = times().find(|(time, _)| time.unit.is_none());
    if let (Some((_, bare)), Some((_, other))) = (bare, times().find(|it| it.0.unit.is_some())) {
        let other = quoted(&other.key);
        return Err(bare.error(format!("has no unit, while {other} has; give all times a unit")));
    }
    // Results are instants of releases and deadlines, so they are shown in the unit of a period.
    let unit = drafts.first().and_then(|first| first.period.0.unit);
    let mut decimals = 0;
    for (time, field) in times() {
        decimals = decimals.max(time.converted(unit).exponent.min(0).unsigned_abs());
        if decimals > TimeScale::MAX_DECIMALS {
            let limit = TimeScale::MAX_DECIMALS;
            return Err(field.error(format!("has more than the limit of {limit} decimals")));
        }
    }
    Ok(TimeScale { unit, decimals })
}

pub fn ticks((time, field): Timed, scale: TimeScale) -> Result<Ticks, ReadError> {
    match scale.ticks(time) {
        Some(0) => Err(field.error("must be above 0")),
        Some(ticks @ ..=MAX_TICKS) => Ok(ticks),
        _ if scale.decimals == 0 => Err(field.error("must be below the limit of 2^63 ticks")),
        _ => Err(field.error(format!(
            "is past the limit of 2^63 ticks, with a tick of {}; use fewer decimals",
            scale.show(1)
        ))),
    }
}
