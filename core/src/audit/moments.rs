//! Turns the entries of a log into moments, and refuses those that make no schedule on one processor.
//!
//! Nothing here depends on the scheduling rules.

use std::io::{Read, Seek};
use std::ops::ControlFlow;

use super::lookahead::{Consumer, Lookahead};
use super::{Error, Options, WrittenTime};
use crate::format::decimal::Decimal;
use crate::format::log::{Action, Entry, Log, Place, in_unit_of_set};
use crate::format::text::quoted;
use crate::format::{Case, ReadError, TimeScale};
use crate::model::{Time, Window};

/// Times stay below this many ticks, so that adding two of them cannot overflow.
const MAX_TIME: Time = 1 << 120;

/// A wrong unit, or a clock that counts from 1970, would have us follow empty periods for years.
const MAX_JOBS_BETWEEN_ENTRIES: u64 = 10_000_000;

/// The events of an instant are held in memory together.
const MAX_EVENTS_AT_ONCE: usize = 100_000;

/// All that a log says about one instant.
#[derive(Clone, Debug, Default)]
pub struct Moment {
    pub time: Time,
    /// The task that holds the processor from now on.
    pub holder: Option<usize>,
    /// Whether the log says that the holder starts now. If not, it merely goes on.
    pub holder_starts: bool,
    /// The finishes, releases and misses, in the order of the log.
    pub events: Vec<JobEvent>,
}

impl Moment {
    pub fn has(&self, action: Action, task: Option<usize>) -> bool {
        self.events.iter().any(|event| event.action == action && Some(event.task) == task)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct JobEvent {
    pub action: Action,
    pub task: usize,
    pub line: usize,
    /// Whether the task was given the processor earlier in this same instant.
    pub has_just_started: bool,
}

/// What has to be known before a log can be followed. Some of it shows only in the log itself, so it
/// starts as a guess, and the log is read again whenever the guess turns out wrong.
#[derive(Clone, Debug)]
pub struct Setting {
    /// The case, in ticks that are fine enough for every time of the log.
    pub case: Case,
    /// Whether the log's own releases replace the periodic ones.
    pub has_releases: bool,
    /// Whether a job that stays on the processor lasts until its `finish` event.
    pub has_finishes: bool,
    /// Whether the log has `miss` events. It is found out only if there is a latency.
    pub has_misses: bool,
    /// The log starts here. Up to this instant the schedule is taken to follow the rules.
    pub from: Time,
    pub until: Option<Time>,
    pub latency: Time,
}

pub enum Ending {
    /// An entry did not fit the setting. The log must be read again with this one.
    Revised(Box<Setting>),
    Read(Summary),
}

/// What came of reading a log as far as it was read.
#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub entries: u64,
    /// The stretch that is judged.
    pub window: Window,
    pub has_misses: bool,
}

impl Setting {
    pub fn new(
        case: &Case,
        options: &Options,
        [from, until]: [Option<Decimal>; 2],
    ) -> Result<Self, Error> {
        let case = case.clone();
        let mut setting = Self {
            case,
            has_releases: false,
            has_finishes: false,
            has_misses: false,
            from: 0,
            until: None,
            latency: 0,
        };
        let of_log = |key: &str, it: String| Place::Line(1).error(format!("`{key}`: {it}"));
        if let Some(time) = from {
            setting.from = setting.admit(time).map_err(|problem| of_log("from", problem))?;
        }
        if let Some(time) = until {
            setting.until = Some(setting.admit(time).map_err(|problem| of_log("until", problem))?);
        }
        if let Some(time) = options.until {
            let wanted = setting.admit_option("until", time)?;
            // A log that states its end says nothing about the time after it.
            setting.until = Some(setting.until.map_or(wanted, |stated| stated.min(wanted)));
        }
        if let Some(time) = options.latency {
            setting.latency = setting.admit_option("latency", time)?;
        }
        Ok(setting)
    }

    fn admit_option(&mut self, name: &'static str, time: WrittenTime) -> Result<Time, Error> {
        let time = in_unit_of_set(time.0, self.case.labels.scale.unit);
        time.and_then(|time| self.admit(time)).map_err(|problem| Error::Option { name, problem })
    }

    /// Makes the tick as fine as `time` needs, and gives it in ticks.
    fn admit(&mut self, time: Decimal) -> Result<Time, String> {
        let decimals = time.exponent.min(0).unsigned_abs();
        if let Some(more @ 1..) = decimals.checked_sub(self.case.labels.scale.decimals) {
            *self = self.with_more_decimals(more).ok_or_else(|| {
                format!("with its {decimals} decimals, the times have too many digits; round it")
            })?;
        }
        self.ticks(time).ok_or_else(|| "the time is past the limit of 2^120 ticks".into())
    }

    fn with_more_decimals(&self, more: u32) -> Option<Self> {
        let mut finer = self.clone();
        finer.case.labels.scale.decimals += more;
        if finer.case.labels.scale.decimals > TimeScale::MAX_DECIMALS {
            return None;
        }
        let factor = 10u64.pow(more);
        finer.case.set = self.case.set.scaled(factor)?;
        finer.case.bcets.iter_mut().flatten().for_each(|bcet| *bcet *= factor);
        for time in [&mut finer.from, &mut finer.latency].into_iter().chain(&mut finer.until) {
            *time = time.checked_mul(factor.into()).filter(|&time| time < MAX_TIME)?;
        }
        Some(finer)
    }

    fn ticks(&self, time: Decimal) -> Option<Time> {
        let ticks = time.shifted(self.case.labels.scale.decimals as i32).whole();
        ticks.filter(|&ticks| ticks < MAX_TIME)
    }
}

/// Gives the moments of `log` to `consumer`, until that breaks off. The first is at time 0, and the last
/// is at the end of what is judged. Entries after that end are checked, but make no moments.
pub fn read_moments<'a>(
    log: &mut Log<impl Read + Seek>,
    setting: &'a Setting,
    consumer: &'a mut Consumer<'a>,
) -> Result<Ending, ReadError> {
    let is_empty_allowed = log.stated_window()[1].is_some();
    let mut gatherer = Gatherer::new(setting, consumer);
    let flow = log.read(&mut |place, entry| {
        gatherer.add(place, entry).map_err(|problem| place.error(problem))?;
        let is_done = gatherer.revised.is_some() || gatherer.lookahead.is_broken_off;
        Ok(if is_done { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    if let Some(revised) = gatherer.revised {
        return Ok(Ending::Revised(revised.into()));
    }
    if gatherer.summary.entries == 0 && !is_empty_allowed {
        return Err(Place::Line(1).error("the log is empty: it has no slice and no event"));
    }
    if flow.is_continue() {
        gatherer.close().map_err(|problem| gatherer.place.error(problem))?;
    }
    Ok(Ending::Read(gatherer.summary))
}

/// Why a task does not hold the processor, or that it does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Stopped,
    Running,
    /// Its `finish` ended its slice, and a `stop` may still follow.
    Finished,
    /// Another task's `run` ended its slice, at this time and on this line.
    Displaced(Time, usize),
}

/// Gathers the entries of each instant into a moment.
struct Gatherer<'a> {
    setting: &'a Setting,
    lookahead: Lookahead<'a>,
    moment: Moment,
    /// The place of the latest entry.
    place: Place,
    /// The start of the latest slice.
    slice_start: Time,
    standings: Vec<Standing>,
    /// Across a gap of at most this length, the limit on the jobs between two entries surely holds.
    harmless_gap: Time,
    summary: Summary,
    revised: Option<Setting>,
}

impl<'a> Gatherer<'a> {
    fn new(setting: &'a Setting, consumer: &'a mut Consumer<'a>) -> Self {
        let set = &setting.case.set;
        let window = Window { from: setting.from, until: setting.from };
        Self {
            setting,
            lookahead: Lookahead::new(setting.latency, consumer),
            moment: Moment::default(),
            place: Place::Line(1),
            slice_start: 0,
            standings: vec![Standing::Stopped; set.tasks().len()],
            harmless_gap: set.time_for(MAX_JOBS_BETWEEN_ENTRIES / 2),
            summary: Summary { entries: 0, window, has_misses: false },
            revised: None,
        }
    }

    fn add(&mut self, place: Place, entry: Entry) -> Result<(), String> {
        match entry {
            Entry::Slice { start, end, task } => {
                let (Some(start), Some(end)) = (self.ticks(start)?, self.ticks(end)?) else {
                    return Ok(());
                };
                self.add_slice(start, end, task)?;
            }
            Entry::Event { action: Action::Release, .. } if !self.setting.has_releases => {
                self.revised = Some(Setting { has_releases: true, ..self.setting.clone() });
            }
            Entry::Event { action: Action::Finish, .. } if !self.setting.has_finishes => {
                self.revised = Some(Setting { has_finishes: true, ..self.setting.clone() });
            }
            Entry::Event { action: Action::Miss, .. }
                if self.setting.latency > 0 && !self.setting.has_misses =>
            {
                self.revised = Some(Setting { has_misses: true, ..self.setting.clone() });
            }
            Entry::Event { time, action, task } => {
                let Some(time) = self.ticks(time)? else { return Ok(()) };
                self.go_to(time)?;
                self.add_event(action, task, place.line())?;
            }
        }
        self.place = place;
        self.summary.entries += 1;
        Ok(())
    }

    /// Gives `None`, and revises the setting, if `time` needs a finer tick.
    fn ticks(&mut self, time: Decimal) -> Result<Option<Time>, String> {
        let ticks = self.setting.ticks(time);
        if ticks.is_none() {
            self.revised.get_or_insert_with(|| self.setting.clone()).admit(time)?;
        }
        Ok(ticks)
    }

    fn add_slice(&mut self, start: Time, end: Time, task: Option<usize>) -> Result<(), String> {
        if end < start {
            let (start, end) = (self.show(start), self.show(end));
            return Err(format!(
                "time runs backwards: the slice starts at {start} and ends at {end}"
            ));
        }
        if (self.slice_start..self.moment.time).contains(&start) {
            return Err(format!(
                "two tasks run at once: this slice starts at {}, and the one before it ends at {}",
                self.show(start),
                self.show(self.moment.time)
            ));
        }
        self.go_to(start)?;
        self.slice_start = start;
        (self.moment.holder, self.moment.holder_starts) = (task, true);
        self.go_to(end)?;
        self.moment.holder = None;
        Ok(())
    }

    fn add_event(
        &mut self,
        action: Action,
        task: Option<usize>,
        line: usize,
    ) -> Result<(), String> {
        let now = self.moment.time;
        if action == Action::Run {
            if let Some(displaced) = self.moment.holder {
                self.standings[displaced] = Standing::Displaced(now, line);
            }
            (self.moment.holder, self.moment.holder_starts) = (task, true);
        }
        let Some(task) = task else { return Ok(()) };
        let has_just_started = self.moment.holder == Some(task) && self.moment.holder_starts;
        match action {
            Action::Run => self.standings[task] = Standing::Running,
            Action::Stop | Action::Finish => self.end_slice(action, task)?,
            Action::Release | Action::Miss => {}
        }
        if !matches!(action, Action::Run | Action::Stop) {
            self.summary.has_misses |= action == Action::Miss;
            self.moment.events.push(JobEvent { action, task, line, has_just_started });
        }
        if self.moment.events.len() > MAX_EVENTS_AT_ONCE {
            return Err(format!("more than {MAX_EVENTS_AT_ONCE} events have this same time"));
        }
        Ok(())
    }

    fn end_slice(&mut self, action: Action, task: usize) -> Result<(), String> {
        let name = || quoted(&self.setting.case.labels.task(task));
        match self.standings[task] {
            Standing::Displaced(time, line) if time < self.moment.time => {
                return Err(format!(
                    "two tasks run at once: {} runs until {}, but line {line} gives the processor \
                     away at {}",
                    name(),
                    self.show(self.moment.time),
                    self.show(time)
                ));
            }
            Standing::Stopped if action == Action::Stop => {
                return Err(format!("{} stops, but it is not running", name()));
            }
            _ => {}
        }
        self.moment.holder.take_if(|holder| *holder == task);
        self.standings[task] =
            if action == Action::Finish { Standing::Finished } else { Standing::Stopped };
        Ok(())
    }

    /// Hands over the present moment if `time` is later, and begins the moment at `time`.
    fn go_to(&mut self, time: Time) -> Result<(), String> {
        let now = self.moment.time;
        if time < now.max(self.setting.from) {
            return Err(format!(
                "time runs backwards, from {} to {}; sort the log by time",
                self.show(now.max(self.setting.from)),
                self.show(time)
            ));
        }
        if time > now {
            match self.setting.until {
                Some(until) if now > until => self.begin_moment(time),
                // The end of what is judged gets a moment of its own.
                Some(until) if (now + 1..time).contains(&until) => {
                    self.hand_over(until)?;
                    self.hand_over(time)?;
                }
                _ => self.hand_over(time)?,
            }
        }
        Ok(())
    }

    /// Hands over the last moments.
    fn close(&mut self) -> Result<(), String> {
        let end = self.setting.until.unwrap_or(self.moment.time);
        if self.moment.time < end {
            self.hand_over(end)?;
        }
        if self.moment.time == end {
            self.hand_over(end)?;
        }
        self.lookahead.flush(None);
        Ok(())
    }

    /// Hands over the present moment, and begins the one at `next`.
    fn hand_over(&mut self, next: Time) -> Result<(), String> {
        if self.setting.until != Some(self.moment.time) {
            self.check_gap(next)?;
        }
        self.lookahead.push(&self.moment);
        self.summary.window.until = self.moment.time.max(self.setting.from);
        self.begin_moment(next);
        Ok(())
    }

    fn begin_moment(&mut self, time: Time) {
        self.moment.time = time;
        self.moment.holder_starts = false;
        self.moment.events.clear();
    }

    fn check_gap(&self, next: Time) -> Result<(), String> {
        let (set, now) = (&self.setting.case.set, self.moment.time);
        if self.setting.has_releases
            || next - now <= self.harmless_gap
            || set.jobs_before(next) - set.jobs_before(now) <= MAX_JOBS_BETWEEN_ENTRIES
        {
            return Ok(());
        }
        Err(format!(
            "more than {MAX_JOBS_BETWEEN_ENTRIES} jobs are released between {} and {}, with no \
             entry for them; check the unit, and that the log counts from 0 or has `release` events",
            self.show(now),
            self.show(next)
        ))
    }

    fn show(&self, time: Time) -> String {
        self.setting.case.labels.time(time)
    }
}
