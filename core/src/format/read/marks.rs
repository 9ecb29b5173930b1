//! Decimal commas, and the numbers that could be read in two ways.

use super::ReadError;
use super::record::{Field, Record, Value};
use crate::format::text::quoted;

/// Whether `text` could as well be a whole number with `mark` between its thousands.
fn looks_grouped(text: &str, mark: char) -> bool {
    let number = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    number.split_once(mark).is_some_and(|(head, tail)| {
        let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let plausible = (1..=3).contains(&head.len()) && !head.starts_with('0') && tail.len() == 3;
        plausible && digits(head) && digits(tail)
    })
}

/// Rewrites decimal commas as points in the fields that `is_number`. A number such as `1,500` is
/// read only if another, such as `0,4`, shows what the mark means in this table.
pub fn normalise(
    tasks: &mut [Record],
    separator: u8,
    is_number: impl Fn(&Field) -> bool,
) -> Result<(), ReadError> {
    let numbers = || {
        let fields = tasks.iter().flat_map(|task| &task.fields).filter(|field| is_number(field));
        fields.filter_map(|field| Some((field, field.text()?)))
    };
    let shows = |mark| {
        let mut texts = numbers().map(|(_, text)| text);
        texts.any(|text| text.matches(mark).count() == 1 && !looks_grouped(text, mark))
    };
    let (commas, points) = (shows(','), shows('.'));
    // Semicolons come from the places where a point groups thousands.
    let point_is_decimal = points || (!commas && separator != b';');
    for (field, text) in numbers() {
        let marks = text.matches([',', '.']).count();
        let unclear = (looks_grouped(text, ',') && (!commas || points))
            || (looks_grouped(text, '.') && (!point_is_decimal || commas));
        if unclear || marks > 1 {
            return Err(field.error(format!(
                "{} is ambiguous: a mark may start the decimals or group the thousands; write it \
                 without grouping, or with a fourth decimal",
                quoted(text)
            )));
        }
    }
    for field in tasks.iter_mut().flat_map(|task| &mut task.fields).filter(|it| is_number(it)) {
        if let Value::Text(text) = &mut field.value {
            *text = text.replace(',', ".").into();
        }
    }
    Ok(())
}
