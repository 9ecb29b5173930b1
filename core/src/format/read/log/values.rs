//! Reads a single time or task of a log.

use hashbrown::HashMap;

use crate::format::Case;
use crate::format::decimal::Decimal;
use crate::format::read::error::{Place, ReadError};
use crate::format::read::table::marks::{DecimalMarks, looks_grouped};
use crate::format::read::table::rows::Separator;
use crate::format::text::{listed, quoted};
use crate::format::time_scale::{Unit, Written};

/// The ways in which a log may name the tasks of a set.
pub struct TaskNames {
    /// A name that several tasks share stands for none of them.
    tasks_by_name: HashMap<String, Option<usize>>,
    /// What an error suggests for each task.
    suggestions: Vec<String>,
}

/// Reads values, and remembers what the times so far have shown of their decimal mark.
pub struct Values<'a> {
    names: &'a TaskNames,
    unit_of_set: Option<Unit>,
    marks: DecimalMarks,
    /// The first time in which a comma may group the thousands, and the first in which a point may.
    doubtful: [Option<(Place, String)>; 2],
    /// The first time that was rounded.
    noisy: Option<String>,
}

impl TaskNames {
    pub fn of(case: &Case) -> Self {
        let labels = &case.labels;
        let tasks = 0..case.set.tasks().len();
        let mut tasks_by_name = HashMap::new();
        let mut suggestions = Vec::new();
        for task in tasks.clone() {
            let given = labels.given_name(task);
            let name = given.map_or_else(|| task.to_string(), |name| name.trim().into());
            suggestions.push(given.map_or_else(|| name.clone(), |_| labels.task(task)));
            tasks_by_name.entry(name).and_modify(|it| *it = None).or_insert(Some(task));
        }
        // The labels of our own reports, such as `τ1` and `pump #3`, are names too.
        for task in tasks {
            tasks_by_name.entry(labels.task(task)).or_insert(Some(task));
        }
        Self { tasks_by_name, suggestions }
    }
}

impl<'a> Values<'a> {
    pub fn new(names: &'a TaskNames, unit_of_set: Option<Unit>) -> Self {
        let marks = DecimalMarks::new(Separator::Mark(b','));
        Self { names, unit_of_set, marks, doubtful: [None, None], noisy: None }
    }

    /// A table's separator tells something of its decimal mark.
    pub fn set_separator(&mut self, separator: Separator) {
        self.marks = DecimalMarks::new(separator);
    }

    /// The task that `text` names, or `None` for the idle processor.
    pub fn task(&self, text: &str) -> Result<Option<usize>, String> {
        // A program that keeps all numbers as floats writes task 1 as `1.0`.
        let as_whole_number = || text.strip_suffix(".0").filter(|it| plain_number(it).is_some());
        let by_name = |name: &str| self.names.tasks_by_name.get(name);
        let problem = match by_name(text).or_else(|| by_name(as_whole_number()?)) {
            Some(&Some(task)) => return Ok(Some(task)),
            None if text.eq_ignore_ascii_case("idle") => return Ok(None),
            Some(None) => format!("several tasks have the name {}", quoted(text)),
            None if text.is_empty() => "the task is missing".into(),
            None => format!("{} is an unknown task", quoted(text)),
        };
        let tasks = listed(self.names.suggestions.iter().map(|name| quoted(name)));
        Err(format!("{problem}; the set has {}", tasks.unwrap_or_default()))
    }

    /// The task with the number in `text`, even if it has a name.
    pub fn task_by_number(&self, text: &str) -> Option<usize> {
        plain_number(text)?.whole().filter(|&task| task < self.names.suggestions.len())
    }

    /// Whether a number could be a task's name as well as another task's place in the set.
    pub fn has_numbers_as_names(&self) -> bool {
        let mut names = self.names.suggestions.iter().enumerate();
        names.any(|(task, name)| name.parse().is_ok_and(|number: usize| number != task))
    }

    /// The time in `text`, in the unit of the set. `unit` is for a time without one of its own.
    pub fn time(
        &mut self,
        text: &str,
        unit: Option<Unit>,
        place: Place,
    ) -> Result<Decimal, String> {
        if text.bytes().any(|byte| byte == b',' || byte == b'.') {
            self.note_decimal_marks(text, place)?;
        }
        let mut time = match plain_number(text) {
            Some(number) => Written { number, unit: None },
            None if text.is_empty() => return Err("the time is missing".into()),
            None => Written::parse(&text.replace(',', "."))?,
        };
        if let Some(rounded) = without_noise(time.number) {
            time.number = rounded;
            self.noisy.get_or_insert_with(|| text.into());
        }
        in_unit_of_set(Written { unit: time.unit.or(unit), ..time }, self.unit_of_set)
    }

    pub fn warning_on_rounding(&self) -> Option<String> {
        let first = quoted(self.noisy.as_ref()?);
        Some(format!("times such as {first} have floating-point noise, and are rounded"))
    }

    fn note_decimal_marks(&mut self, text: &str, place: Place) -> Result<(), String> {
        if text.bytes().filter(|&byte| byte == b',' || byte == b'.').count() > 1 {
            return self.marks.check(text);
        }
        self.marks.learn_from(text);
        for (mark, first) in [',', '.'].into_iter().zip(&mut self.doubtful) {
            if first.is_none() && text.contains(mark) && looks_grouped(text, mark) {
                *first = Some((place, text.into()));
            }
        }
        Ok(())
    }

    /// Refuses a time such as `1,500` unless another has shown what its mark means. That is known
    /// only at the end of the log. Gives a warning if the meaning is assumed.
    pub fn check_decimal_marks(&self) -> Result<Option<String>, ReadError> {
        let mut doubtful = self.doubtful.iter().flatten();
        for (place, text) in doubtful.clone() {
            self.marks.check(text).map_err(|problem| place.error(problem))?;
        }
        Ok(doubtful.find_map(|(_, text)| self.marks.assumption_about(text)))
    }
}

pub fn in_unit_of_set(time: Written, unit_of_set: Option<Unit>) -> Result<Decimal, String> {
    match (time.unit, unit_of_set) {
        (Some(unit), None) => Err(format!(
            "the time is in {}, but the set's times have no unit; give them one",
            unit.symbol()
        )),
        _ => Ok(time.converted(unit_of_set)),
    }
}

/// Rounds a number such as 0.30000000000000004, in which a run of zeros or nines leads up to the last
/// digits of a double. The change is below a billionth, so a clock of nanoseconds loses nothing.
fn without_noise(number: Decimal) -> Option<Decimal> {
    const LEAST_DIGITS: i32 = 14;
    const KEPT_DIGITS: i32 = 12;
    const KEPT_DECIMALS: i32 = 9;
    if number.exponent >= -KEPT_DECIMALS {
        return None;
    }
    let length = number.digits.ilog10() as i32 + 1;
    if length < LEAST_DIGITS {
        return None;
    }
    let dropped = (length - KEPT_DIGITS).min(-KEPT_DECIMALS - number.exponent);
    let unit = 10u128.pow(dropped as u32);
    let mut digits = number.digits / unit + u128::from(number.digits % unit >= unit / 2);
    if !digits.is_multiple_of(1000) {
        return None;
    }
    let mut exponent = number.exponent + dropped;
    while digits.is_multiple_of(10) {
        digits /= 10;
        exponent += 1;
    }
    Some(Decimal { digits, exponent })
}

/// Reads digits with at most one decimal mark among them. Nearly every time in a log has that form,
/// and the general reader of numbers takes several times as long.
fn plain_number(text: &str) -> Option<Decimal> {
    if text.len() > 19 || !text.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (mut digits, mut decimals) = (0u64, None);
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + u64::from(byte - b'0'),
            b'.' | b',' if decimals.is_none() => decimals = Some(text.len() - index - 1),
            _ => return None,
        }
    }
    let mut exponent = if digits == 0 { 0 } else { -(decimals.unwrap_or(0) as i32) };
    while digits > 0 && digits % 10 == 0 {
        digits /= 10;
        exponent += 1;
    }
    Some(Decimal { digits: digits.into(), exponent })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_is_rounded_and_a_fine_clock_is_not() {
        let rounded = |text| without_noise(Decimal::parse(text).unwrap());
        for (noisy, meant) in [
            ("0.30000000000000004", "0.3"),
            ("0.29999999999999993", "0.3"),
            ("86400.12345700001", "86400.123457"),
            ("999.9999999999031", "1000"),
            ("2.5000000000000003e-10", "2.5e-10"),
        ] {
            assert_eq!(rounded(noisy), Decimal::parse(meant).ok(), "{noisy}");
        }
        for exact in ["1700000000.000000001", "0.3333333333333333", "1.0000000001", "1e-20", "0"] {
            assert_eq!(rounded(exact), None, "{exact}");
        }
    }

    #[test]
    fn plain_numbers_read_as_the_general_reader_reads_them() {
        let texts = ["0", "0.000", "007", "10", "1200.50", "0.025", "3.", "9999999999999999999"];
        for text in texts {
            assert_eq!(plain_number(text), Some(Decimal::parse(text).unwrap()), "{text}");
        }
        for text in ["", ".", "1e3", "1.2.3", "2 ms", "-1", "99999999999999999999"] {
            assert_eq!(plain_number(text), None, "{text}");
        }
    }
}
