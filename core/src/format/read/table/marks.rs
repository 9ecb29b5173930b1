//! Decimal commas, and the numbers that could be read in two ways.

use super::rows::Separator;
use crate::format::decimal::refuse_several;
use crate::format::read::error::ReadError;
use crate::format::read::names::{Meaning, TaskKey};
use crate::format::read::record::{TaskRecord, Value};
use crate::format::text::quoted;

/// Rewrites the decimal commas in numbers as points. A number such as `1,500` is read only if
/// another, such as `0,4`, shows what the mark means in this table. Returns a warning.
pub fn normalise(
    tasks: &mut [TaskRecord],
    separator: Separator,
) -> Result<Option<String>, ReadError> {
    let numbers = || {
        let fields = tasks.iter().flat_map(|task| &task.fields).filter(|(key, _)| is_number(key));
        fields.filter_map(|(_, field)| Some((field, field.text()?)))
    };
    let starts_decimals = |mark| {
        numbers().any(|(_, text)| text.matches(mark).count() == 1 && !looks_grouped(text, mark))
    };
    let commas = starts_decimals(',');
    let points = starts_decimals('.');
    let comma_is_decimal = commas && !points;
    // Semicolons come from the places where a point groups thousands.
    let point_is_decimal = !commas && (points || separator != Separator::Mark(b';'));
    for (field, text) in numbers() {
        refuse_several(text).map_err(|problem| field.error(problem))?;
        let unclear = (looks_grouped(text, ',') && !comma_is_decimal)
            || (looks_grouped(text, '.') && !point_is_decimal);
        let has_digits = text.contains(|c: char| c.is_ascii_digit());
        if unclear || (has_digits && text.matches([',', '.']).count() > 1) {
            return Err(field.error(format!(
                "{} is ambiguous: a mark may start the decimals or group the thousands; write it \
                 without grouping, or with a fourth decimal",
                quoted(text)
            )));
        }
    }
    // Between commas a point starts the decimals everywhere. Elsewhere it only mostly does.
    let is_assumed = !points && separator != Separator::Mark(b',');
    let assumed = numbers().find(|(_, text)| is_assumed && looks_grouped(text, '.'));
    let warning = assumed
        .map(|(_, text)| format!("the point in {} is taken to start the decimals", quoted(text)));
    for (key, field) in tasks.iter_mut().flat_map(|task| &mut task.fields) {
        if let Value::Text(text) = &mut field.value
            && is_number(key)
        {
            *text = text.replace(',', ".");
        }
    }
    Ok(warning)
}

fn is_number(key: &TaskKey) -> bool {
    !matches!(key.meaning, Meaning::Name | Meaning::Initial | Meaning::Constraint)
}

/// Whether `text` could as well be a whole number with `mark` between its thousands.
fn looks_grouped(text: &str, mark: char) -> bool {
    let number = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    number.split_once(mark).is_some_and(|(head, tail)| {
        let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let plausible = (1..=3).contains(&head.len()) && !head.starts_with('0') && tail.len() == 3;
        plausible && digits(head) && digits(tail)
    })
}
