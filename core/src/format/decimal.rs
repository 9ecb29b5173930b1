//! Reads decimal numbers exactly, without floating point.

use super::text::quoted;

/// `digits` × 10^`exponent`, with no trailing zero in `digits`. Zero has exponent 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    pub digits: u128,
    pub exponent: i32,
}

/// Characters that group digits and never start a fraction.
const GROUPING: [char; 7] = ['_', ' ', '\'', '’', '\u{a0}', '\u{2009}', '\u{202f}'];

impl Decimal {
    /// Reads forms such as `4`, `0.52`, `1.5e-3` and `10 000`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let not_a_number = || match text {
            _ if text.starts_with(['-', '−']) => format!("{} is negative", quoted(text)),
            _ if text.contains(',') || text.matches('.').count() > 1 => format!(
                "{} is not a plain number; write it with a decimal point and no grouping",
                quoted(text)
            ),
            _ => format!("{} is not a number", quoted(text)),
        };
        let unsigned = text.strip_prefix('+').unwrap_or(text);
        let (mantissa, power) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let power = power.parse::<i16>().map_err(|_| not_a_number())?;
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        // "4 10" is two numbers that ran together, and not 410.
        if whole.split(GROUPING).skip(1).any(|group| group.len() != 3) {
            return Err(not_a_number());
        }
        let all = whole.replace(GROUPING, "") + fraction;
        if all.is_empty() || all.len() > 1000 || !all.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(not_a_number());
        }
        let significant = all.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(Self { digits: 0, exponent: 0 });
        }
        let digits =
            significant.parse().map_err(|_| format!("{} has too many digits", quoted(text)))?;
        let zeros = (all.len() - significant.len()) as i32;
        Ok(Self { digits, exponent: i32::from(power) + zeros - fraction.len() as i32 })
    }

    /// Multiplies this number by 10^`power`.
    pub fn shifted(self, power: i32) -> Self {
        if self.digits == 0 { self } else { Self { exponent: self.exponent + power, ..self } }
    }

    /// Returns the value if it is a whole number that fits in `T`.
    pub fn whole<T: TryFrom<u128>>(self) -> Option<T> {
        let power = 10u128.checked_pow(self.exponent.try_into().ok()?)?;
        self.digits.checked_mul(power)?.try_into().ok()
    }
}

/// Refuses a placeholder such as `n/a`. It could mean the default, no value at all or an unknown
/// value, so no reading of it is safe.
pub fn refuse_placeholder(text: &str) -> Result<(), String> {
    const WORDS: [&str; 10] =
        ["n/a", "#n/a", "n.a.", "na", "nan", "none", "null", "nil", "tbd", "unknown"];
    let only_marks = !text.is_empty() && text.chars().all(|c| "-–—−?".contains(c));
    if only_marks || WORDS.iter().any(|word| text.eq_ignore_ascii_case(word)) {
        return Err(format!(
            "{} stands for a missing value; write a number, or leave it empty if the field has a \
             default",
            quoted(text)
        ));
    }
    Ok(())
}

/// Refuses a list, a range or a fraction, such as `{1.5, 2}`, `1-2 ms` or `1/2`.
pub fn refuse_several(text: &str) -> Result<(), String> {
    let is_amount = |part: &str| {
        Decimal::parse(part.trim_end_matches(char::is_alphabetic).trim().replace(',', ".").as_str())
            .is_ok()
    };
    if is_amount(text) {
        return Ok(());
    }
    let inside = text.trim_matches(['{', '}', '[', ']', '(', ')']);
    // A comma without a space after it separates values only in brackets, or between numbers with
    // points. Otherwise it starts the decimals or groups the digits.
    let comma =
        if inside != text || text.split(',').all(|it| it.contains('.')) { "," } else { ", " };
    let parted = inside.replace(comma, " ").replace("..", " ");
    let parts = parted.split([' ', ';', '|', '/', '-', '–', '~']);
    // A word between the numbers is a unit, or a word such as "to" or "or".
    let values: Vec<_> = parts.filter(|part| !part.chars().all(char::is_alphabetic)).collect();
    if values.len() < 2 || !values.iter().all(|value| is_amount(value)) {
        return Ok(());
    }
    let count = if values.len() == 2 { "two" } else { "several" };
    Err(format!("{} has {count} values; write a single number", quoted(text)))
}

/// Parses a whole number in any form that [`Decimal`] reads.
pub fn parse_whole<T: TryFrom<u128>>(text: &str) -> Result<T, String> {
    refuse_placeholder(text)?;
    let number = Decimal::parse(text)?;
    let problem = if number.exponent < 0 { "is not a whole number" } else { "is too large" };
    number.whole().ok_or_else(|| format!("{} {problem}", quoted(text)))
}
