//! A log as JSON: a list of entries, an entry on each line, or an object that holds such a list.
//!
//! serde_json reads each entry. Only the brackets and commas around the entries are read here, so
//! that a list never has to be in memory as a whole.

use std::borrow::Cow;
use std::fmt;
use std::ops::ControlFlow;

use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;
use smallvec::SmallVec;

use super::Consumer;
use super::fields::{EXPECTED_NAMES, EntryReader, Fields};
use super::text::{BLOCK_BYTES, Text};
use super::values::{Values, in_unit_of_set};
use crate::format::decimal::Decimal;
use crate::format::read::error::{Place, ReadError};
use crate::format::read::names::{self, among};
use crate::format::text::{MAX_LISTED, listed, quoted};
use crate::format::time_scale::{Unit, Written};

/// The keys under which an object may hold the entries.
const LIST_KEYS: &str = "slices events log";

type Flow = Result<ControlFlow<()>, ReadError>;
const GO_ON: Flow = Ok(ControlFlow::Continue(()));

#[derive(Default)]
pub struct Layout {
    /// The key of the entries, if an object holds them.
    list_key: Option<String>,
    unit: Option<Unit>,
    /// The power of ten in `ticks_per_unit`. A log with that key counts in ticks, as our results do.
    tick_decimals: Option<i32>,
    /// The values of `from` and `until`.
    pub window: [Option<Decimal>; 2],
}

/// A title such as `[boot] scheduler log` starts with a bracket too.
pub fn starts_like_json(text: &str) -> bool {
    let inside_list = text.strip_prefix('[').map(str::trim_start);
    text.starts_with('{') || inside_list.is_some_and(|it| it.starts_with(['{', '[', ']']))
}

impl Layout {
    pub fn find(
        text: &mut Text,
        unit_of_set: Option<Unit>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let is_list = next_byte(text)? == Some(b'[');
        let is_entry = peek::<Members>(text).is_ok_and(|(Members(members), _)| {
            !members.iter().any(|(Key(key), _)| among(LIST_KEYS, &names::plain(key)))
        });
        if is_list || is_entry {
            return Ok(Self::default());
        }
        Self::of_object(text, unit_of_set, warnings)
    }

    /// The keys that say what the times mean may come after the entries, so this reads to the end.
    fn of_object(
        text: &mut Text,
        unit_of_set: Option<Unit>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let start = place(text);
        let (mut layout, mut window, mut unused) = (Self::default(), [None, None], Vec::new());
        let _ = for_each_member(text, |text, key| {
            let place = place(text);
            let refuse = |problem: String| place.error(format!("{}: {problem}", quoted(key)));
            match names::plain(key).as_str() {
                name if among(LIST_KEYS, name) => {
                    if layout.list_key.replace(key.into()).is_some() {
                        return Err(refuse("this is a second list of entries; keep one".into()));
                    }
                    skip_value(text)?;
                }
                "unit" | "timeunit" => {
                    layout.unit = Some(Unit::parse(&take_text(text)?).map_err(refuse)?);
                }
                "ticksperunit" => match Decimal::parse(&take_text(text)?).map_err(refuse)? {
                    Decimal { digits: 1, exponent } => layout.tick_decimals = Some(exponent),
                    _ => return Err(refuse("it must be a power of ten".into())),
                },
                name @ ("from" | "until") => {
                    let time = Written::parse(&take_text(text)?).map_err(refuse)?;
                    window[usize::from(name == "until")] = Some((place, time));
                }
                _ => {
                    unused.extend((unused.len() <= MAX_LISTED).then(|| quoted(key)));
                    skip_value(text)?;
                }
            }
            GO_ON
        })?;
        expect_end(text)?;
        if layout.list_key.is_none() {
            return Err(start.error("this object has no list `slices` or `events`"));
        }
        for (stated, (place, time)) in [0, 1].into_iter().filter_map(|it| Some((it, window[it]?))) {
            let time = Written { unit: time.unit.or(layout.unit), ..time };
            let time = in_unit_of_set(time, unit_of_set).map_err(|it| place.error(it))?;
            layout.window[stated] = Some(time.shifted(layout.shift()));
        }
        // The other keys of a trace follow from its slices, or describe the set.
        if layout.tick_decimals.is_none() {
            warnings.extend(listed(unused.into_iter()).map(|keys| format!("not used: {keys}")));
        }
        Ok(layout)
    }

    fn shift(&self) -> i32 {
        -self.tick_decimals.unwrap_or(0)
    }

    pub fn read(
        &self,
        text: &mut Text,
        values: &mut Values,
        warnings: &mut Vec<String>,
        consumer: &mut Consumer,
    ) -> Flow {
        // Our own results number the tasks even if they have names, and other programs' may too.
        let counts_in_ticks = self.tick_decimals.is_some();
        let has_numbers_as_names = values.has_numbers_as_names();
        let (unit, shift) = (self.unit, self.shift());
        let mut reader = EntryReader { values, unit, shift, first_processor: None };
        let mut last_fields = None;
        let mut read_entry = |text: &mut Text| {
            let place = place(text);
            let (Members(members), length) = peek(text)?;
            let fields = fields_of(&members, &mut last_fields, warnings);
            let fields = fields.map_err(|problem| place.error(problem))?;
            let cells: SmallVec<[_; 4]> = members.iter().map(|(_, value)| as_text(value)).collect();
            let (name, raw) = (&cells[fields.task], members[fields.task].1.get());
            let is_numbered = counts_in_ticks || (!raw.starts_with('"') && !has_numbers_as_names);
            let task = match is_numbered.then(|| reader.values.task_by_number(name)).flatten() {
                Some(task) => Ok(Some(task)),
                None if raw == "null" => Ok(None),
                None => reader.values.task(name),
            };
            let entry = reader.entry(fields, |position| &cells[position], task, place)?;
            drop(cells);
            text.advance(length)?;
            consumer(place, entry)
        };
        if let Some(list_key) = &self.list_key {
            return for_each_member(text, |text, key| match key == list_key {
                true => for_each_item(text, b"[]", &mut read_entry),
                false => skip_value(text).and(GO_ON),
            });
        }
        let is_list = next_byte(text)? == Some(b'[');
        while next_byte(text)?.is_some() {
            let flow = match is_list {
                true => for_each_item(text, b"[]", &mut read_entry)?,
                false => read_entry(text)?,
            };
            if flow.is_break() {
                return Ok(flow);
            }
        }
        GO_ON
    }
}

/// The fields of an entry. They are worked out again only if its keys differ from the `last` one's.
fn fields_of<'f>(
    members: &[(Key, &RawValue)],
    last: &'f mut Option<Fields>,
    warnings: &mut Vec<String>,
) -> Result<&'f Fields, String> {
    let keys = || members.iter().map(|(Key(key), _)| key.as_ref());
    if let Some(fields) = last.take().filter(|fields| keys().eq(fields.titles())) {
        return Ok(last.insert(fields));
    }
    let fields = Fields::find(&keys().collect::<Vec<_>>())
        .ok_or_else(|| format!("an entry needs the keys {EXPECTED_NAMES}"))?;
    let is_new = |warning: &String| !warnings.contains(warning) && warnings.len() < MAX_LISTED;
    warnings.extend(fields.check()?.filter(is_new));
    Ok(last.insert(fields))
}

/// An object's keys and values. The values stay text, so that no decimal time is rounded.
struct Members<'t>(Vec<(Key<'t>, &'t RawValue)>);

#[derive(Deserialize)]
struct Key<'t>(#[serde(borrow)] Cow<'t, str>);

impl<'t> Deserialize<'t> for Members<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::with_capacity(4)))
    }
}

impl<'t> Visitor<'t> for Members<'t> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "an object with the keys {EXPECTED_NAMES}")
    }

    fn visit_map<A: MapAccess<'t>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// The content of a string, and any other value as it is written.
fn as_text(value: &RawValue) -> Cow<'_, str> {
    let raw = value.get();
    match raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) if !inside.contains('\\') => inside.trim().into(),
        Some(_) => match serde_json::from_str(raw) {
            Ok(Value::String(text)) => text.trim().to_owned().into(),
            _ => raw.into(),
        },
        None if raw == "null" => "".into(),
        None => raw.into(),
    }
}

fn place(text: &Text) -> Place {
    let (line, column) = text.position();
    Place::Character(line, column)
}

/// Goes past any white space, and shows the byte after it.
fn next_byte(text: &mut Text) -> Result<Option<u8>, ReadError> {
    loop {
        match text.rest().bytes().take_while(u8::is_ascii_whitespace).count() {
            0 => return Ok(text.rest().bytes().next()),
            spaces => text.advance(spaces)?,
        }
    }
}

/// Goes past the next byte, which must be one of `expected`, and gives it.
fn take_one_of(text: &mut Text, expected: &[u8]) -> Result<u8, ReadError> {
    let found = next_byte(text)?;
    if let Some(byte) = found.filter(|byte| expected.contains(byte)) {
        return text.advance(1).map(|()| byte);
    }
    let marks: Vec<_> = expected.iter().map(|&mark| format!("`{}`", char::from(mark))).collect();
    let ending = if found.is_none() { ", but the file ends" } else { "" };
    Err(place(text).error(format!("expected {}{ending}", marks.join(" or "))))
}

fn expect_end(text: &mut Text) -> Result<(), ReadError> {
    match next_byte(text)? {
        None => Ok(()),
        Some(_) => Err(place(text).error("the log has ended here; put each run in its own file")),
    }
}

/// The value with which the text in view starts, and its length in bytes.
fn peek<'t, T: Deserialize<'t>>(text: &'t Text) -> Result<(T, usize), ReadError> {
    let mut values = serde_json::Deserializer::from_str(text.rest()).into_iter();
    let error = match values.next() {
        Some(Ok(value)) => return Ok((value, values.byte_offset())),
        Some(Err(error)) if !error.is_eof() => error,
        _ if text.shows_end() => {
            return Err(place(text).error("the file ends before this value does"));
        }
        _ => {
            let problem = format!("this value is longer than the limit of {BLOCK_BYTES} bytes");
            return Err(place(text).error(problem));
        }
    };
    // serde_json counts lines and columns from the start of the value.
    let (line, column) = text.position();
    let place = match error.line() {
        0 | 1 => Place::Character(line, column + error.column().saturating_sub(1)),
        further => Place::Character(line + further - 1, error.column()),
    };
    let message = error.to_string();
    Err(place.error(message.rsplit_once(" at line ").map_or(&*message, |(problem, _)| problem)))
}

fn take_text(text: &mut Text) -> Result<String, ReadError> {
    let (value, length) = peek(text)?;
    let content = as_text(value).into_owned();
    text.advance(length).map(|()| content)
}

/// A list is skipped an item at a time, since it may be of any length.
fn skip_value(text: &mut Text) -> Result<(), ReadError> {
    let skip_whole = |text: &mut Text| text.advance(peek::<IgnoredAny>(text)?.1);
    if next_byte(text)? != Some(b'[') {
        return skip_whole(text);
    }
    for_each_item(text, b"[]", |text| skip_whole(text).and(GO_ON)).map(drop)
}

/// Has `read` go past each item between two brackets.
fn for_each_item(
    text: &mut Text,
    &[opening, closing]: &[u8; 2],
    mut read: impl FnMut(&mut Text) -> Flow,
) -> Flow {
    take_one_of(text, &[opening])?;
    if next_byte(text)? == Some(closing) {
        return text.advance(1).and(GO_ON);
    }
    loop {
        next_byte(text)?;
        let flow = read(text)?;
        if flow.is_break() || take_one_of(text, &[b',', closing])? == closing {
            return Ok(flow);
        }
    }
}

/// Has `read` go past the value of each key of an object.
fn for_each_member(text: &mut Text, mut read: impl FnMut(&mut Text, &str) -> Flow) -> Flow {
    for_each_item(text, b"{}", |text| {
        let (key, length) = peek::<String>(text)?;
        text.advance(length)?;
        take_one_of(text, b":")?;
        next_byte(text)?;
        read(text, &key)
    })
}
