//! Records the stretch of a log that a report draws.

use crate::format::Case;
use crate::format::draw::Room;
use crate::model::{Outcome, Release, Slice, Time, Trace, Window};
use crate::schedule::{Event, EventKind, Schedule};

/// A timeline holds at most this many slices and events. A denser log gets a shorter timeline.
const MAX_ITEMS: usize = 50_000;

#[derive(Clone, Debug)]
pub struct Timeline {
    /// The instant that the timeline is about. Without one, it shows the start of the log.
    pub focus: Option<Time>,
    pub window: Window,
    pub trace: Trace,
    /// The parts of the slices in which a job runs on past its deadline.
    pub overruns: Vec<Slice>,
}

impl Timeline {
    /// An empty timeline of as much of the `judged` stretch as fits in a figure.
    pub fn around(focus: Option<Time>, case: &Case, judged: Window) -> Self {
        let window = window_around(focus, Room::FIGURE.span(&case.set), judged);
        Self { focus, window, trace: Trace::default(), overruns: Vec::new() }
    }

    /// The part of this timeline that is at most `span` long.
    pub fn cropped(&self, span: Time) -> Self {
        let window = window_around(self.focus, span, self.window);
        let crop = |slices: &[Slice]| slices.iter().filter_map(|&it| cut(it, window)).collect();
        let mut trace = Trace { slices: crop(&self.trace.slices), ..self.trace.clone() };
        trace.releases.retain(|release| window.contains(release.time));
        trace.outcomes.retain(|outcome| window.contains(outcome.time));
        Self { focus: self.focus, window, trace, overruns: crop(&self.overruns) }
    }

    pub fn add_slice(&mut self, start: Time, end: Time, task: usize, is_overrun: bool) {
        self.make_room(start);
        let Some(slice) = cut(Slice { start, end, task }, self.window) else { return };
        // Two jobs of a task never share a slice.
        let outcomes = self.trace.outcomes.iter().rev().take_while(|it| it.time == start);
        let is_new_job = outcomes.into_iter().any(|outcome| outcome.task == task);
        match self.trace.slices.last_mut() {
            Some(last) if (last.task, last.end) == (task, start) && !is_new_job => {
                last.end = slice.end;
            }
            _ => self.trace.slices.push(slice),
        }
        self.overruns.extend(is_overrun.then_some(slice));
    }

    pub fn add_event(&mut self, schedule: &Schedule, Event { task, kind }: Event) {
        let time = schedule.now();
        self.make_room(time);
        if !self.window.contains(time) {
            return;
        }
        let distance = schedule.distance(task);
        if kind == EventKind::Released {
            self.trace.releases.push(Release::new(time, task, distance, schedule.sequence(task)));
        } else {
            let met = kind == EventKind::Finished;
            self.trace.outcomes.push(Outcome::new(time, task, met, distance == 0));
        }
    }

    /// If the timeline is full, this gives up the side of it that does not hold the focus.
    fn make_room(&mut self, now: Time) {
        let Trace { slices, releases, outcomes } = &self.trace;
        let items = slices.len() + releases.len() + outcomes.len() + self.overruns.len();
        if items < MAX_ITEMS || !self.window.contains(now) {
            return;
        }
        if self.focus.is_some_and(|focus| now <= focus) {
            (self.window.from, self.trace, self.overruns) = (now, Trace::default(), Vec::new());
        } else {
            self.window.until = now;
        }
    }
}

/// Two thirds of the window lie before the focus, since the cause of a departure is there.
fn window_around(focus: Option<Time>, span: Time, within: Window) -> Window {
    let wanted_end = focus.unwrap_or(0) + span / 3;
    let until = wanted_end.max(within.from + span).min(within.until);
    Window { from: until.saturating_sub(span).max(within.from), until }
}

fn cut(slice: Slice, window: Window) -> Option<Slice> {
    let (start, end) = (slice.start.max(window.from), slice.end.min(window.until));
    (start < end).then_some(Slice { start, end, ..slice })
}
