//! Which column or key of a log holds what.

use super::values::Values;
use super::{Action, Entry};
use crate::format::read::error::{Place, ReadError};
use crate::format::read::names::{self, among};
use crate::format::read::role::PROCESSORS;
use crate::format::text::{listed, quoted};
use crate::format::time_scale::Unit;

// The names of each field. Of two columns that fit, the one whose name comes first here is taken.
const START: &str = "start starttime begin from";
const END: &str = "end endtime finish stop until to";
const TIME: &str = "time timestamp ts t tick ticks";
const EVENT: &str = "event eventtype action kind type what";
const TASK: &str = "task taskname name taskid thread";

pub const EXPECTED_NAMES: &str = "`start,end,task` or `time,event,task`";

/// The position of each field among the cells of an entry.
#[derive(Clone, Debug)]
pub struct Fields {
    shape: Shape,
    pub task: usize,
    unit: Option<usize>,
    processor: Option<usize>,
    titles: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    Slices { start: TimeField, end: TimeField },
    Events { time: TimeField, event: usize },
}

#[derive(Clone, Copy, Debug)]
struct TimeField {
    position: usize,
    unit: Option<Unit>,
}

/// Reads the entries of one log.
pub struct EntryReader<'a, 'v> {
    pub values: &'a mut Values<'v>,
    /// The unit of the times that name none.
    pub unit: Option<Unit>,
    /// A time is multiplied by ten to this power, which is negative in a log that counts in ticks.
    pub shift: i32,
    pub first_processor: Option<String>,
}

impl Fields {
    /// The fields that `titles` name, or `None` if they are not those of either shape of log.
    pub fn find(titles: &[impl AsRef<str>]) -> Option<Self> {
        let split = |title: &str| {
            let words = names::words(title);
            let (name, unit) = names::split_unit(&words);
            (name.concat(), unit)
        };
        let named: Vec<_> = titles.iter().map(|title| split(title.as_ref())).collect();
        let position = |names: &str| {
            names.split(' ').find_map(|wanted| named.iter().position(|(name, _)| name == wanted))
        };
        let time = |names| position(names).map(|it| TimeField { position: it, unit: named[it].1 });
        let shape = match (time(TIME), position(EVENT)) {
            (Some(time), Some(event)) => Shape::Events { time, event },
            _ => Shape::Slices { start: time(START)?, end: time(END)? },
        };
        Some(Self {
            shape,
            task: position(TASK)?,
            unit: position("unit timeunit"),
            processor: named.iter().position(|(name, _)| among(PROCESSORS, name)),
            titles: titles.iter().map(|title| title.as_ref().into()).collect(),
        })
    }

    /// Refuses names that leave a doubt, and otherwise gives a warning about those that are not used.
    pub fn check(&self) -> Result<Option<String>, String> {
        let used = self.used();
        let unused = || (0..self.titles.len()).filter(|position| !used.contains(position));
        let name =
            |position: usize| names::split_unit(&names::words(&self.titles[position])).0.concat();
        if let Some(twin) = unused().find(|&it| used.iter().any(|&other| name(other) == name(it))) {
            return Err(format!("{} is there twice; keep one", quoted(&self.titles[twin])));
        }
        if let Shape::Slices { start, end } = self.shape
            && start.unit.is_some() != end.unit.is_some()
        {
            return Err("only one of `start` and `end` has a unit; give it to both".into());
        }
        let titles = unused().map(|it| &self.titles[it]).filter(|title| !title.is_empty());
        Ok(listed(titles.map(|title| quoted(title))).map(|titles| format!("not used: {titles}")))
    }

    pub fn titles(&self) -> &[String] {
        &self.titles
    }

    /// Whether the names or a column give the times a unit.
    pub fn have_unit(&self) -> bool {
        self.unit.is_some() || self.first_time().unit.is_some()
    }

    /// The position of `time` or of `start`.
    pub fn time_position(&self) -> usize {
        self.first_time().position
    }

    fn first_time(&self) -> TimeField {
        let (Shape::Slices { start: time, .. } | Shape::Events { time, .. }) = self.shape;
        time
    }

    fn used(&self) -> Vec<usize> {
        let second = match self.shape {
            Shape::Slices { end, .. } => end.position,
            Shape::Events { event, .. } => event,
        };
        let required = [self.time_position(), second, self.task];
        required.into_iter().chain(self.unit).chain(self.processor).collect()
    }
}

impl EntryReader<'_, '_> {
    /// The entry that has these cells, and is about `task`.
    pub fn entry<'c>(
        &mut self,
        fields: &Fields,
        cell: impl Fn(usize) -> &'c str,
        task: Result<Option<usize>, String>,
        place: Place,
    ) -> Result<Entry, ReadError> {
        let refuse = |position: usize, problem: String| {
            place.error(format!("{}: {problem}", quoted(&fields.titles[position])))
        };
        if let Some(position) = fields.processor {
            self.check_processor(cell(position)).map_err(|problem| refuse(position, problem))?;
        }
        let unit_of_entry = fields.unit.filter(|&position| !cell(position).is_empty());
        let unit_of_entry = unit_of_entry
            .map(|position| Unit::parse(cell(position)).map_err(|it| refuse(position, it)))
            .transpose()?;
        let mut time = |TimeField { position, unit }| {
            if unit.zip(unit_of_entry).is_some_and(|(one, other)| one != other) {
                return Err(refuse(position, "it names one unit, and `unit` another".into()));
            }
            let time =
                self.values.time(cell(position), unit.or(unit_of_entry).or(self.unit), place);
            time.map(|time| time.shifted(self.shift)).map_err(|problem| refuse(position, problem))
        };
        let task = task.map_err(|problem| place.error(problem));
        match fields.shape {
            Shape::Slices { start, end } => {
                Ok(Entry::Slice { start: time(start)?, end: time(end)?, task: task? })
            }
            Shape::Events { time: field, event } => {
                let time = time(field)?;
                if cell(event).is_empty() {
                    return Err(place.error("the event is missing"));
                }
                let action = cell(event).parse().map_err(|_| {
                    let word = quoted(cell(event));
                    place.error(format!(
                        "{word} is an unknown event; write run, stop, finish, release or miss"
                    ))
                })?;
                let task = task?;
                if task.is_none() && !matches!(action, Action::Run | Action::Stop) {
                    return Err(place.error("the idle processor has no jobs; name a task"));
                }
                Ok(Entry::Event { time, action, task })
            }
        }
    }

    fn check_processor(&mut self, processor: &str) -> Result<(), String> {
        if processor.is_empty() {
            return Ok(());
        }
        let first = self.first_processor.get_or_insert_with(|| processor.into());
        if first != processor {
            return Err(format!(
                "this is {}, and the log began on {}; the model has one processor, so audit each \
                 one's log by itself",
                quoted(processor),
                quoted(first)
            ));
        }
        Ok(())
    }
}
