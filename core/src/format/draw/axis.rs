//! Maps time to a position, and chooses the instants to number.

use crate::format::time_scale::TimeScale;
use crate::model::{Time, Window};

#[derive(Clone, Copy)]
pub struct Axis {
    pub window: Window,
    /// Columns or pixels for each tick.
    pub per_tick: f64,
}

impl Axis {
    /// The window's length in ticks, and at least 1.
    pub fn span(window: Window) -> f64 {
        window.until.saturating_sub(window.from).max(1) as f64
    }

    /// Subtracts before it rounds, so that a short window late in time stays exact.
    pub fn position(self, time: Time) -> f64 {
        time.min(self.window.until).saturating_sub(self.window.from) as f64 * self.per_tick
    }

    /// Round instants far enough apart for their numbers, at `character` units a character. They
    /// fall on multiples of `grid` where they can.
    pub fn marks(self, scale: TimeScale, grid: Time, character: f64) -> Vec<(Time, String)> {
        let Window { from, until } = self.window;
        let digits = scale.number(until).len().max(scale.number(until.saturating_sub(1)).len());
        let least = ((digits + 2) as f64 * character / self.per_tick).ceil() as Time;
        let base = if grid.saturating_mul(3) <= until.saturating_sub(from) { grid } else { 1 };
        let decades = std::iter::successors(Some(base), |step| step.checked_mul(10));
        let mut steps = decades.flat_map(|decade| [1, 2, 5].map(|it| decade.saturating_mul(it)));
        let step = steps.find(|&step| step >= least).unwrap_or(Time::MAX);
        let first = from.checked_next_multiple_of(step).filter(|&first| first <= until);
        let times = std::iter::successors(first.or(Some(from)), |time| time.checked_add(step));
        times.take_while(|&time| time <= until).map(|time| (time, scale.number(time))).collect()
    }
}
