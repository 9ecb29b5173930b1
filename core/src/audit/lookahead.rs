//! Holds moments back until it is known whether the slice before each ends within the latency.
//!
//! A task that stays on the processor past its job's end is either late in leaving, or has begun its
//! next job. Only the end of its slice tells which.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::moments::Moment;
use crate::format::log::Action;
use crate::model::Time;

/// Beyond this many moments, a slice is taken to last. That bounds the memory for any latency.
const MAX_HELD: usize = 1000;

/// How the present slice ends.
#[derive(Clone, Copy)]
pub struct SliceEnd {
    pub time: Time,
    /// It ends with a `finish` of its task.
    pub is_finish: bool,
    /// A `miss` of its task comes by then.
    pub has_miss: bool,
}

/// Takes each moment, and the end of the slice that leads up to it if that end is near.
pub type Consumer<'a> = dyn FnMut(&Moment, Option<SliceEnd>) -> ControlFlow<()> + 'a;

pub struct Lookahead<'a> {
    consumer: &'a mut Consumer<'a>,
    latency: Time,
    holder: Option<usize>,
    /// The latest moments, none of which ends the slice of `holder`.
    held: VecDeque<Moment>,
    pub is_broken_off: bool,
}

impl<'a> Lookahead<'a> {
    pub fn new(latency: Time, consumer: &'a mut Consumer<'a>) -> Self {
        Self { consumer, latency, holder: None, held: VecDeque::new(), is_broken_off: false }
    }

    pub fn push(&mut self, moment: &Moment) {
        if self.latency == 0 || moment.holder != self.holder || moment.holder_starts {
            let slice_end = (self.latency > 0).then(|| self.slice_end_at(moment));
            self.flush(slice_end);
            self.pass_on(moment, slice_end);
            self.holder = moment.holder;
            return;
        }
        self.held.push_back(moment.clone());
        while self.held.len() > MAX_HELD || self.held[0].time + self.latency < moment.time {
            let oldest = self.held.pop_front().expect("the newest moment is still held");
            self.pass_on(&oldest, None);
        }
    }

    fn slice_end_at(&self, last: &Moment) -> SliceEnd {
        SliceEnd {
            time: last.time,
            is_finish: last.has(Action::Finish, self.holder),
            has_miss: self.held.iter().chain([last]).any(|it| it.has(Action::Miss, self.holder)),
        }
    }

    pub fn flush(&mut self, slice_end: Option<SliceEnd>) {
        while let Some(moment) = self.held.pop_front() {
            self.pass_on(&moment, slice_end);
        }
    }

    fn pass_on(&mut self, moment: &Moment, slice_end: Option<SliceEnd>) {
        self.is_broken_off = self.is_broken_off || (self.consumer)(moment, slice_end).is_break();
    }
}
