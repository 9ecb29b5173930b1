//! One task's fields, read but not yet scaled to ticks.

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
    /// `None` for an offset of 0, which needs no unit.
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
    /// `default` is the (m, k) for a task that has neither, and `unit` is that of its set.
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
            initial: fields.parse(Meaning::Initial, |text| initial(text, k, fields.place))?,
            has_default_mk: given.is_none(),
        })
    }
}

/// Reads m and k from `2,4`, `(2, 4)` or `2/4`.
pub fn parse_constraint(text: &str) -> Result<(usize, usize), String> {
    let pair = text.trim_matches(['(', ')', ' ']).split_once([',', '/', ';']);
    let (m, k) = pair.ok_or_else(|| format!("{} is not M,K; write such as 3,4", quoted(text)))?;
    let k = window(k.trim())?;
    Ok((hits(m.trim(), k)?, k))
}

fn window(text: &str) -> Result<usize, String> {
    match parse_whole(text)? {
        k @ 1..=MAX_K => Ok(k),
        k => Err(format!("k is {k}; it must be from 1 to the limit of {MAX_K}")),
    }
}

fn hits(text: &str, k: usize) -> Result<usize, String> {
    match parse_whole(text)? {
        0 => Err("m is 0, but m counts met deadlines here; for \"at most x misses\" write \
                  `max_misses`"
            .into()),
        m if m > k => Err(format!("m is {m}, more than k = {k}; m counts met deadlines among k")),
        m => Ok(m),
    }
}

fn initial(text: &str, k: usize, place: Place) -> Result<Sequence, String> {
    // The ways to keep a spreadsheet off the digits, and the paper's brackets.
    let digits = text.trim_matches(['=', '"', '\'', '[', ']']);
    let sequence: Sequence = digits.parse().map_err(|flaw| format!("{}: {flaw}", quoted(text)))?;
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
                // A task may have both "phase" and "arrival", as long as the second adds nothing.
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
        // A unit on the value itself is the most specific.
        let unit = key.unit.or(of_row).or(self.unit_of_set);
        let with_unit = |time: Written| Written { unit: time.unit.or(unit), ..time };
        let time = field.parse(|text| {
            Written::parse(text).or_else(|flaw| refuse_several(text).and(Err(flaw)))
        })?;
        Ok(time.map(|time| TimeField { time: with_unit(time), field }))
    }

    /// The k of a task that gives both m and `max_misses`.
    fn hits_plus_misses(&self) -> Result<Option<usize>, ReadError> {
        let m = self.parse(Meaning::M, |text| hits(text, usize::MAX))?;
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
        let k = match self.parse(Meaning::K, window)? {
            Some(k) => k,
            None => self.hits_plus_misses()?.ok_or_else(|| problem("no `k`; add it"))?,
        };
        let from_misses =
            self.parse(Meaning::MaxMisses, |text| match parse_whole::<usize>(text)? {
                misses if misses < k => Ok(k - misses),
                misses => Err(format!("is {misses}; it must be below k = {k}")),
            })?;
        match (self.parse(Meaning::M, |text| hits(text, k))?, from_misses) {
            _ if paired.is_some() => Err(problem("m and k twice; keep one form")),
            (Some(m), Some(other)) if m != other => {
                Err(problem("an `m` and a `max_misses` that do not add up to k; keep one"))
            }
            (Some(m), _) | (_, Some(m)) => Ok(Some((m, k))),
            (None, None) => Err(problem("`k` but no `m`; add `m` or `max_misses`")),
        }
    }
}
