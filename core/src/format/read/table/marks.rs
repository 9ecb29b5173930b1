//! Handles decimal commas, and refuses numbers that could be read in two ways.

use super::rows::Separator;
use crate::format::decimal::refuse_several;
use crate::format::read::error::ReadError;
use crate::format::read::names::{Meaning, TaskKey};
use crate::format::read::record::{TaskRecord, Value};
use crate::format::text::quoted;

/// Finds out whether a table's decimals start with a comma or a point. A number such as `1,500` is
/// read only if another one, such as `0,4`, shows what the comma means in this table.
pub struct DecimalMarks {
    separator: Separator,
    has_decimal_comma: bool,
    has_decimal_point: bool,
}

impl DecimalMarks {
    pub fn new(separator: Separator) -> Self {
        Self { separator, has_decimal_comma: false, has_decimal_point: false }
    }

    pub fn learn_from(&mut self, number: &str) {
        let starts_decimals = |mark: char| {
            number.chars().filter(|&c| c == mark).count() == 1 && !looks_grouped(number, mark)
        };
        self.has_decimal_comma = self.has_decimal_comma || starts_decimals(',');
        self.has_decimal_point = self.has_decimal_point || starts_decimals('.');
    }

    /// Refuses a number that could still be read in two ways, given the numbers seen so far.
    pub fn check(&self, number: &str) -> Result<(), String> {
        let (commas, points) = (self.has_decimal_comma, self.has_decimal_point);
        let comma_is_decimal = commas && !points;
        // Semicolons separate the cells in those countries where a point groups thousands.
        let point_is_decimal = !commas && (points || self.separator != Separator::Mark(b';'));
        let unclear = (looks_grouped(number, ',') && !comma_is_decimal)
            || (looks_grouped(number, '.') && !point_is_decimal);
        let has_digits = number.contains(|c: char| c.is_ascii_digit());
        if unclear || (has_digits && number.matches([',', '.']).count() > 1) {
            return Err(format!(
                "{} is ambiguous: a comma or a point may start the decimals or group the \
                 thousands; write it without grouping, or with a fourth decimal",
                quoted(number)
            ));
        }
        Ok(())
    }

    /// Returns a warning if the meaning of the point in `number` is only assumed.
    pub fn assumption_about(&self, number: &str) -> Option<String> {
        // In a comma-separated file a point always starts the decimals. With another separator that
        // is only likely, so the user is warned.
        let is_assumed = !self.has_decimal_point && self.separator != Separator::Mark(b',');
        (is_assumed && looks_grouped(number, '.'))
            .then(|| format!("the point in {} is taken to start the decimals", quoted(number)))
    }
}

/// Replaces decimal commas by points. Returns a warning if the meaning of a point had to be
/// assumed.
pub fn normalise(
    tasks: &mut [TaskRecord],
    separator: Separator,
) -> Result<Option<String>, ReadError> {
    let numbers = || {
        let fields = tasks.iter().flat_map(|task| &task.fields).filter(|(key, _)| is_number(key));
        fields.filter_map(|(_, field)| Some((field, field.text()?)))
    };
    let mut marks = DecimalMarks::new(separator);
    numbers().for_each(|(_, text)| marks.learn_from(text));
    for (field, text) in numbers() {
        refuse_several(text).and(marks.check(text)).map_err(|problem| field.error(problem))?;
    }
    let warning = numbers().find_map(|(_, text)| marks.assumption_about(text));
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

/// Whether `text` could also be a whole number with `mark` between its thousands.
pub fn looks_grouped(text: &str, mark: char) -> bool {
    let number = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    number.split_once(mark).is_some_and(|(head, tail)| {
        let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let plausible = (1..=3).contains(&head.len()) && !head.starts_with('0') && tail.len() == 3;
        plausible && digits(head) && digits(tail)
    })
}
