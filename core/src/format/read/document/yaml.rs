//! Builds values from YAML's events, and resolves its aliases.

use hashbrown::HashMap;

use super::libyaml::{Event, Kind, Parser};
use super::sink::{MAX_VALUES, Sink, too_many_values};
use crate::format::read::error::{Place, ReadError};
use crate::format::read::record::{Field, Value};
use crate::format::text::quoted;

/// The parser's time grows with the square of the depth, and values are built by recursion.
const MAX_NESTING: usize = 64;

struct Reader<'text> {
    parser: Parser<'text>,
    /// The latest value under each anchor of this document.
    anchors: HashMap<String, (Value, Size)>,
    values_in_anchors: usize,
    values_in_set: usize,
    /// How much more text anchors and aliases may copy.
    bytes_left: usize,
}

#[derive(Clone, Copy)]
struct Size {
    values: usize,
    bytes: usize,
    depth: usize,
}

pub fn read(text: &str, sink: &mut Sink) -> Result<(), ReadError> {
    let mut reader = Reader {
        parser: Parser::new(text),
        anchors: HashMap::new(),
        values_in_anchors: 0,
        values_in_set: 0,
        bytes_left: 8 * text.len() + (4 << 20),
    };
    reader.parser.next_event()?;
    while let Kind::DocumentStart = reader.parser.next_event()?.kind {
        reader.document(sink)?;
    }
    Ok(())
}

impl Reader<'_> {
    /// Reads from after a document's start to after its end.
    fn document(&mut self, sink: &mut Sink) -> Result<(), ReadError> {
        self.anchors = HashMap::new();
        self.values_in_anchors = 0;
        self.values_in_set = 0;
        let first = self.parser.next_event()?;
        match first.kind {
            Kind::Null => {}
            Kind::ListStart => {
                while let Some(item) = self.next_item(1)? {
                    sink.item(item)?;
                    if !sink.is_within_a_set() {
                        self.values_in_set = 0;
                    }
                }
                sink.end_list(first.place)?;
            }
            _ => sink.set(self.item(first, 0)?)?,
        }
        self.parser.next_event().map(drop)
    }

    /// The next value in a list or a mapping; `None` at its end.
    fn next_item(&mut self, depth: usize) -> Result<Option<Field>, ReadError> {
        let event = self.parser.next_event()?;
        match event.kind {
            Kind::End => Ok(None),
            _ => self.item(event, depth).map(Some),
        }
    }

    /// The value that starts with `event`, inside `depth` lists and mappings.
    fn item(&mut self, event: Event, depth: usize) -> Result<Field, ReadError> {
        let Event { place, anchor, kind } = event;
        self.charge(place, Size { values: 1, bytes: 0, depth })?;
        let value = match kind {
            Kind::Text(text) => Value::Text(text),
            Kind::ListStart => Value::List(self.list(depth + 1)?),
            Kind::MapStart => Value::Map(self.map(depth + 1)?),
            Kind::Alias(name) => self.alias(place, &name, depth)?,
            _ => Value::Null,
        };
        if let Some(name) = anchor {
            let size = Size::of(&value);
            self.charge(place, size)?;
            self.values_in_anchors += size.values;
            if let Some((_, replaced)) = self.anchors.insert(name, (value.clone(), size)) {
                self.values_in_anchors -= replaced.values;
            }
        }
        Ok(Field { place, key: String::new(), value })
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Field>, ReadError> {
        std::iter::from_fn(|| self.next_item(depth).transpose()).collect()
    }

    fn map(&mut self, depth: usize) -> Result<Vec<Field>, ReadError> {
        let mut fields = Vec::new();
        while let Some(Field { place, value: key, .. }) = self.next_item(depth)? {
            let key = match key {
                Value::Text(key) => key,
                Value::Null => "null".into(),
                _ => return Err(place.error("a key must be a name, not a list or a mapping")),
            };
            let value = self.next_item(depth)?.map_or(Value::Null, |item| item.value);
            fields.push(Field { place, key, value });
        }
        Ok(fields)
    }

    fn alias(&mut self, place: Place, name: &str, depth: usize) -> Result<Value, ReadError> {
        let Some((value, size)) = self.anchors.get(name).cloned() else {
            return Err(place.error(format!("unknown anchor {}; define it first", quoted(name))));
        };
        self.charge(place, Size { depth: depth + size.depth, ..size })?;
        Ok(value)
    }

    /// Counts something that is about to be held against the limits.
    fn charge(&mut self, place: Place, size: Size) -> Result<(), ReadError> {
        if size.depth > MAX_NESTING {
            return Err(place.error(format!("nested deeper than the limit of {MAX_NESTING}")));
        }
        self.bytes_left = self.bytes_left.checked_sub(size.bytes).ok_or_else(|| {
            place.error("aliases expand past the limit of 8 times the file's size plus 4 MiB")
        })?;
        self.values_in_set += size.values;
        if self.values_in_set + self.values_in_anchors > MAX_VALUES {
            return Err(too_many_values(place));
        }
        Ok(())
    }
}

impl Size {
    fn of(value: &Value) -> Self {
        // Even an empty value takes time to copy.
        let mut size = Self { values: 1, bytes: 8, depth: 0 };
        match value {
            Value::Null => {}
            Value::Text(text) => size.bytes += text.len(),
            Value::List(fields) | Value::Map(fields) => {
                for field in fields {
                    let inner = Self::of(&field.value);
                    size.values += inner.values;
                    size.bytes += field.key.len() + inner.bytes;
                    size.depth = size.depth.max(inner.depth + 1);
                }
            }
        }
        size
    }
}
