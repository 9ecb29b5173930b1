//! Reads a mapping whose keys are fixed, such as `rules`, and the single values in it.

use crate::format::read::error::ReadError;
use crate::format::read::names;
use crate::format::read::record::{Field, Value};
use crate::format::text::quoted;

/// Returns the field for each of `keys`, unless it is absent or null. Any other key, or one that is
/// given twice, is an error.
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
    Ok(slots.map(|slot| slot.filter(|field| !matches!(field.value, Value::Null))))
}

pub fn section<const N: usize>(
    field: Field,
    keys: [&str; N],
) -> Result<[Option<Field>; N], ReadError> {
    match field.value {
        Value::Map(fields) => by_key(fields, keys),
        _ => Err(field.error("expected a mapping of keys to values")),
    }
}

pub fn value<T>(
    field: Option<Field>,
    parse: impl FnOnce(&str) -> Result<T, String>,
) -> Result<Option<T>, ReadError> {
    field.map_or(Ok(None), |field| field.parse(parse))
}

pub fn word<T: std::str::FromStr<Err: std::fmt::Display>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|problem| format!("is {}; {problem}", quoted(text)))
}

pub fn boolean(text: &str) -> Result<bool, String> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err(format!("is {}; write true or false", quoted(text))),
    }
}
