//! The mappings with a fixed list of keys: `rules`, `expect` and `ask`.

use super::error::ReadError;
use super::names;
use super::overrides::GivenRules;
use super::record::{Field, Record};
use crate::format::decimal::parse_whole;
use crate::format::text::quoted;
use crate::model::{Ask, Expectation, Op, Question, Rules, VerdictKind};

const EXPECT_KEYS: [&str; 6] = ["verdict", "transient", "period", "time", "task", "sequence"];
const ASK_KEYS: [&str; 3] = ["op", "time", "any_tie"];

/// The field for each of `keys`. Any other key, or one given twice, is an error.
pub fn by_key<const N: usize>(
    fields: Vec<Field>,
    keys: [&str; N],
) -> Result<[Option<Field>; N], ReadError> {
    let mut slots = [const { None }; N];
    for field in fields {
        let Some(slot) = keys.iter().position(|key| names::is(&field.key, key)) else {
            return Err(field.place.error(names::unknown_key(&field.key, &keys)));
        };
        if slots[slot].is_some() {
            return Err(field.error("is given twice; keep one, or put `---` between two YAML sets"));
        }
        slots[slot] = Some(field);
    }
    Ok(slots)
}

fn value<T>(
    field: Option<Field>,
    parse: impl FnOnce(&str) -> Result<T, String>,
) -> Result<Option<T>, ReadError> {
    field.map_or(Ok(None), |field| field.parse(parse))
}

fn word<T: std::str::FromStr<Err: std::fmt::Display>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|problem| format!("is {}; {problem}", quoted(text)))
}

pub fn boolean(text: &str) -> Result<bool, String> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err(format!("is {}; write true or false", quoted(text))),
    }
}

pub fn rules(record: Record) -> Result<GivenRules, ReadError> {
    let [tie_break, preemptive, late_jobs, overrun] = by_key(record.fields, Rules::NAMES)?;
    Ok(GivenRules {
        tie_break: value(tie_break, word)?,
        preemptive: value(preemptive, boolean)?,
        late_jobs: value(late_jobs, word)?,
        overrun: value(overrun, boolean)?,
    })
}

pub fn expectation(record: Record) -> Result<Expectation, ReadError> {
    let [verdict, transient, period, time, task, sequence] = by_key(record.fields, EXPECT_KEYS)?;
    let kind = |text: &str| {
        VerdictKind::from_word(&text.to_ascii_lowercase())
            .ok_or_else(|| format!("is {}; write schedulable, violated or undecided", quoted(text)))
    };
    let ticks = |text: &str| parse_whole(text).map_err(|flaw| flaw + "; `expect` counts in ticks");
    let expectation = Expectation {
        verdict: value(verdict, kind)?,
        transient: value(transient, ticks)?,
        period: value(period, ticks)?,
        time: value(time, ticks)?,
        task: value(task, parse_whole)?,
        sequence: value(sequence, word)?,
    };
    if expectation == Expectation::default() {
        let problem = "`expect` is empty, so any verdict would meet it; fill it in or remove it";
        return Err(record.place.error(problem));
    }
    Ok(expectation)
}

pub fn question(record: Record) -> Result<Question, ReadError> {
    let [op, time, any_tie] = by_key(record.fields, ASK_KEYS)?;
    let op = op.as_ref().and_then(Field::text).and_then(Op::from_word);
    let ask = match (op, value(time, parse_whole)?) {
        (Some(Op::Distance), None) => Ask::Distance,
        (Some(Op::Verdict), None) => Ask::Verdict,
        (Some(Op::Pick), Some(time)) => Ask::Pick(time),
        (Some(Op::Trace), Some(time)) => Ask::Trace(time),
        _ => {
            let problem =
                "`ask` needs an `op`: distance or verdict, or pick or trace with a `time`";
            return Err(record.place.error(problem));
        }
    };
    Ok(Question { ask, any_tie: value(any_tie, boolean)?.unwrap_or_default() })
}
