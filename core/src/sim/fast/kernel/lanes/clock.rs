//! The time within one stretch.

use super::tasks::{Tasks, Turn};
use crate::model::{Ticks, Time, short_span};
use crate::sim::fast::observer::Ran;
use crate::sim::fast::vector::Vector;

/// It counts down, so that a turn costs one subtraction of machine words.
#[derive(Clone, Copy)]
pub struct Clock {
    /// The end of the stretch, in plan ticks from the start of the hyperperiod.
    end: Time,
    pub left: Ticks,
    /// Whether the observer wants every job of this stretch.
    pub recording: bool,
}

impl Clock {
    pub fn new(start: Time, end: Time, recording: bool) -> Self {
        Self { end, left: short_span(end - start), recording }
    }

    #[inline(always)]
    pub fn now(self) -> Time {
        self.end - Time::from(self.left)
    }

    #[inline(always)]
    pub fn ends_during<V: Vector>(self, turn: &Turn<V>) -> bool {
        Tasks::ticks(turn.length) > self.left
    }

    /// Moves on to the end of `turn`, which is cut off with the stretch. Gives its length.
    #[inline(always)]
    pub fn pass<V: Vector>(&mut self, turn: &mut Turn<V>) -> Ticks {
        if self.ends_during(turn) {
            turn.length = V::splat(turn.key.isa(), self.left << V::LANE_BITS);
            turn.met = V::splat(turn.key.isa(), 0);
            return std::mem::take(&mut self.left);
        }
        let length = Tasks::ticks(turn.length);
        self.left -= length;
        length
    }

    /// A turn of this length that has just ended.
    #[inline(always)]
    pub fn ran(self, task: usize, length: Ticks, resumed: bool) -> Ran {
        Ran { task, start: self.now() - Time::from(length), end: self.now(), resumed }
    }

    /// Ends the stretch here if nothing after `until` is wanted.
    #[inline(always)]
    pub fn stop_if_past(&mut self, until: Time) {
        if self.now() >= until {
            *self = Self { end: self.now(), left: 0, ..*self };
        }
    }
}
