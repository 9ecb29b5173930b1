//! Parses the fields of one task. Its times are scaled to ticks later, when those of all tasks are
//! known.

use super::error::{Place, ReadError};
use super::names::{Meaning, TaskKey};
use super::record::{Field, TaskRecord};
use crate::format::decimal::{parse_whole, refuse_several};
use crate::format::text::quoted;
use crate::format::time_scale::{Unit, Written};
use crate::model::{MAX_K, Sequence};

/// A time and the field that it came from.
#[derive(Clone, Copy)]
pub struct TimeField<'r> {
    pub time: Written,
    pub field: &'r Field,
}

pub struct UnscaledTask<'r> {
    pub name: Option<String>,
    pub period: TimeField<'r>,
    pub wcet: TimeField<'r>,
    pub bcet: Option<TimeField<'r>>,
    pub deadline: Option<TimeField<'r>>,
    /// An offset of 0 is stored as `None`, since it needs no unit.
    pub offset: Option<TimeField<'r>>,
    pub m: usize,
    pub k: usize,
    pub initial: Option<Sequence>,
    pub has_default_mk: bool,
}

/// A task's fields by meaning.
struct Fields<'r> {
    place: Place,
    known: Vec<(TaskKey, &'r Field)>,
    unit_of_set: Option<Unit>,
}

impl<'r> UnscaledTask<'r> {
    /// Parses a task. `default` is the (m, k) for a task that has neither, and `unit` is the unit
    /// of its set.
    pub fn read(
        record: &'r TaskRecord,
        default: Option<(usize, usize)>,
        unit: Option<Unit>,
    ) -> Result<Self, ReadError> {
        let fields = Fields::new(record, unit)?;
        let required = |meaning, name| {
            fields
                .time(meaning)?
                .ok_or_else(|| fields.place.error(format!("the task has no {name}")))
        };
        let period = required(Meaning::Period, "`period`; add it (or `T`)")?;
        let wcet = required(Meaning::Wcet, "`wcet`; add it (or `C`, or `execution time`)")?;
        let given = fields.constraint()?;
        let (m, k) = given.or(default).ok_or_else(|| {
            let what = if let Place::Row(_) = fields.place { "columns" } else { "keys" };
            fields.place.error(format!("the task has no m and k; add the {what} or pass --mk M,K"))
        })?;
        let name =
            fields.get(Meaning::Name).and_then(|(_, field)| field.verbatim()).map(String::from);
        Ok(Self {
            name,
            period,
            wcet,
            bcet: fields.time(Meaning::Bcet)?,
            deadline: fields.time(Meaning::Deadline)?,
            offset: fields.time(Meaning::Offset)?.filter(|offset| !offset.time.is_zero()),
            m,
            k,
            initial: fields.parse(Meaning::Initial, |text| parse_initial(text, k, fields.place))?,
            has_default_mk: given.is_none(),
        })
    }
}

/// Reads m and k from `2,4`, `(2, 4)` or `2/4`.
pub fn parse_constraint(text: &str) -> Result<(usize, usize), String> {
    let pair = text.trim_matches(['(', ')', ' ']).split_once([',', '/', ';']);
    let (m, k) =
        pair.ok_or_else(|| format!("{} is not M,K; write two numbers, such as 3,4", quoted(text)))?;
    let k = parse_k(k.trim())?;
    Ok((parse_m(m.trim(), k)?, k))
}

fn parse_k(text: &str) -> Result<usize, String> {
    match parse_whole(text)? {
        k @ 1..=MAX_K => Ok(k),
        k => Err(format!("k is {k}; it must be from 1 to the limit of {MAX_K}")),
    }
}

fn parse_m(text: &str, k: usize) -> Result<usize, String> {
    match parse_whole(text)? {
        0 => Err("m is 0, but m counts met deadlines here; for \"at most x misses\" write \
                  `max_misses`"
            .into()),
        m if m > k => Err(format!("m is {m}, more than k = {k}; m counts met deadlines among k")),
        m => Ok(m),
    }
}

fn parse_initial(text: &str, k: usize, place: Place) -> Result<Sequence, String> {
    // People write `="0101"` or `'0101` so that a spreadsheet keeps the zero, and the paper writes
    // `[0101]`.
    let digits = text.trim_matches(['=', '"', '\'', '[', ']']);
    let sequence: Sequence =
        digits.parse().map_err(|problem| format!("{}: {problem}", quoted(text)))?;
    let bits = sequence.bits().len();
    let fix = match place {
        _ if bits == k => return Ok(sequence),
        Place::Row(_) if bits < k => {
            "a spreadsheet may have dropped a leading zero, so format the column as text"
        }
        _ => "write one bit for each job, in quotes",
    };
    Err(format!("has {bits} bits for k = {k}; {fix}"))
}

impl<'r> Fields<'r> {
    fn new(record: &'r TaskRecord, unit_of_set: Option<Unit>) -> Result<Self, ReadError> {
        let mut known: Vec<(TaskKey, &Field)> = Vec::new();
        for (key, field) in &record.fields {
            let is_zero = || Ok(field.parse(Written::parse)?.is_none_or(Written::is_zero));
            let earlier = known.iter().find(|(earlier, _)| earlier.meaning == key.meaning);
            if let Some(why) = key.meaning.why_only_zero() {
                if !is_zero()? {
                    return Err(field.error(format!("only 0 is accepted, since {why}")));
                }
            } else if let Some((_, first)) = earlier {
                // A task may have both "phase" and "arrival", as long as the second is 0.
                if key.meaning != Meaning::Offset || !is_zero()? {
                    let first = quoted(&first.key);
                    return Err(field.error(format!("is a duplicate of {first}; keep one")));
                }
            } else {
                known.push((*key, field));
            }
        }
        Ok(Self { place: record.place, known, unit_of_set })
    }

    fn get(&self, meaning: Meaning) -> Option<(TaskKey, &'r Field)> {
        self.known.iter().copied().find(|(key, it)| key.meaning == meaning && it.text().is_some())
    }

    fn parse<T>(
        &self,
        meaning: Meaning,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<Option<T>, ReadError> {
        self.get(meaning).map_or(Ok(None), |(_, field)| field.parse(parse))
    }

    fn time(&self, meaning: Meaning) -> Result<Option<TimeField<'r>>, ReadError> {
        let Some((key, field)) = self.get(meaning) else { return Ok(None) };
        let of_row = self.parse(Meaning::Unit, Unit::parse)?;
        if key.unit.zip(of_row).is_some_and(|(of_key, of_row)| of_key != of_row) {
            return Err(field.error("names one unit, and the task's `unit` another"));
        }
        // This unit applies only if the value does not have its own.
        let unit = key.unit.or(of_row).or(self.unit_of_set);
        let with_unit = |time: Written| Written { unit: time.unit.or(unit), ..time };
        let time = field.parse(|text| {
            Written::parse(text).or_else(|problem| refuse_several(text).and(Err(problem)))
        })?;
        Ok(time.map(|time| TimeField { time: with_unit(time), field }))
    }

    /// Computes k for a task that gives both m and `max_misses`.
    fn hits_plus_misses(&self) -> Result<Option<usize>, ReadError> {
        let m = self.parse(Meaning::M, |text| parse_m(text, usize::MAX))?;
        let Some(m) = m else { return Ok(None) };
        self.parse(Meaning::MaxMisses, |text| match m.saturating_add(parse_whole(text)?) {
            k @ ..=MAX_K => Ok(k),
            k => Err(format!("with m it makes k = {k}, which is past the limit of {MAX_K}")),
        })
    }

    fn constraint(&self) -> Result<Option<(usize, usize)>, ReadError> {
        let given = [Meaning::M, Meaning::MaxMisses, Meaning::K].map(|it| self.get(it).is_some());
        let paired = self.parse(Meaning::Constraint, parse_constraint)?;
        if given == [false; 3] {
            return Ok(paired);
        }
        let problem = |problem: &str| self.place.error(format!("the task has {problem}"));
        let k = match self.parse(Meaning::K, parse_k)? {
            Some(k) => k,
            None => self.hits_plus_misses()?.ok_or_else(|| problem("no `k`; add it"))?,
        };
        let from_misses =
            self.parse(Meaning::MaxMisses, |text| match parse_whole::<usize>(text)? {
                misses if misses < k => Ok(k - misses),
                misses => Err(format!("is {misses}; it must be below k = {k}")),
            })?;
        match (self.parse(Meaning::M, |text| parse_m(text, k))?, from_misses) {
            _ if paired.is_some() => Err(problem("m and k twice; keep one form")),
            (Some(m), Some(other)) if m != other => {
                Err(problem("an `m` and a `max_misses` that do not add up to k; keep one"))
            }
            (Some(m), _) | (_, Some(m)) => Ok(Some((m, k))),
            (None, None) => Err(problem("`k` but no `m`; add `m` or `max_misses`")),
        }
    }
}
