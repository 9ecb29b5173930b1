//! The serde visitor that builds values from a YAML document.
//!
//! serde_yaml gives a scalar's exact text only when asked for a string, and then takes nothing
//! else. So the visitor has to know where in a set it is.

use std::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::lines::Lines;
use crate::format::read::document::sink::{MAX_VALUES, Sink, too_many_values};
use crate::format::read::error::{Place, ReadError};
use crate::format::read::names;
use crate::format::read::record::{Field, Value};

pub struct Reader<'r, 'sink> {
    pub lines: Lines<'r>,
    /// Where the last text was that the parser did not have to copy.
    pub place: Place,
    sink: &'r mut Sink<'sink>,
    /// Where the document starts, if it is a list.
    list: Option<Place>,
    values_in_set: usize,
    /// What is left of the limit on the text that aliases may expand to.
    bytes_left: usize,
    /// What ends the reading of the file, for which serde's errors have no room.
    failure: Option<ReadError>,
}

/// What is due at a place in a document.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Due {
    Document,
    /// An item of a list that is the whole document.
    SetOrTask,
    Tasks,
    Task,
    /// `rules`, `expect` or `ask`.
    Section,
    Key,
    /// A single value, or null.
    Text,
    /// A value that is left out or refused, so that its exact text does not matter.
    Other,
}

struct Seed<'s, 'r, 'sink> {
    reader: &'s mut Reader<'r, 'sink>,
    due: Due,
}

impl Due {
    /// What is due under `key`, in a mapping that stands here.
    fn under(self, key: &str) -> Self {
        let is_any = |names: &[&str]| names.iter().any(|name| names::is(key, name));
        match self {
            Self::Document | Self::SetOrTask if is_any(&["tasks"]) => Self::Tasks,
            Self::Document | Self::SetOrTask if is_any(&["rules", "expect", "ask"]) => {
                Self::Section
            }
            Self::Document | Self::SetOrTask if is_any(&["name", "about"]) => Self::Text,
            Self::SetOrTask | Self::Task if names::task_key(key).is_some() => Self::Text,
            Self::Section => Self::Text,
            Self::Tasks => Self::Task,
            _ => Self::Other,
        }
    }
}

impl<'r, 'sink> Reader<'r, 'sink> {
    pub fn new(text: &'r str, sink: &'r mut Sink<'sink>) -> Self {
        Self {
            lines: Lines::new(text),
            place: Place::Line(1),
            sink,
            list: None,
            values_in_set: 0,
            bytes_left: 8 * text.len() + (4 << 20),
            failure: None,
        }
    }

    /// Gives a document's set or items to the sink. The outer error ends the reading of the file,
    /// and the inner one is the parser's complaint about this document.
    pub fn document(
        &mut self,
        document: serde_yaml::Deserializer,
    ) -> Result<Result<(), serde_yaml::Error>, ReadError> {
        self.start_set();
        let read = self.seed(Due::Document).deserialize(document);
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        match read {
            Ok(Field { value: Value::Null | Value::List(_), .. }) => Ok(Ok(())),
            Ok(set) => self.sink.set(set).map(Ok),
            Err(error) => Ok(Err(error)),
        }
    }

    pub fn end_document(&mut self) -> Result<(), ReadError> {
        self.list.take().map_or(Ok(()), |place| self.sink.end_list(place))
    }

    pub fn refuse_document(&mut self, error: ReadError) -> Result<(), ReadError> {
        self.list = None;
        self.sink.refuse(error)
    }

    fn start_set(&mut self) {
        if !self.sink.is_within_a_set() {
            self.values_in_set = 0;
        }
    }

    fn seed<'s>(&'s mut self, due: Due) -> Seed<'s, 'r, 'sink> {
        Seed { reader: self, due }
    }

    /// Counts a value against the limits, and gives it the latest place.
    fn field<E: de::Error>(&mut self, value: Value) -> Result<Field, E> {
        self.values_in_set += 1;
        if self.values_in_set > MAX_VALUES {
            return Err(self.stop(too_many_values(self.place)));
        }
        // Even an empty value takes time to copy.
        let bytes = if let Value::Text(text) = &value { text.len() + 4 } else { 4 };
        let Some(left) = self.bytes_left.checked_sub(bytes) else {
            let problem = "aliases expand past the limit of 8 times the file's size plus 4 MiB";
            return Err(self.stop(self.place.error(problem)));
        };
        self.bytes_left = left;
        Ok(Field { place: self.place, key: String::new(), value })
    }

    fn stop<E: de::Error>(&mut self, failure: ReadError) -> E {
        self.failure = Some(failure);
        E::custom("stopped")
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_, '_, '_> {
    type Value = Field;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<Field, D::Error> {
        match self.due {
            Due::Key => input.deserialize_str(self),
            Due::Text => input.deserialize_option(self),
            _ => input.deserialize_any(self),
        }
    }
}

/// The visits of scalars that the parser has interpreted. Their text is only shown or compared.
macro_rules! visit_as_text {
    ($($method:ident($type:ty)),+) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Field, E> {
            self.visit_str(&value.to_string())
        }
    )+};
}

impl<'de> Visitor<'de> for Seed<'_, '_, '_> {
    type Value = Field;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a single value")
    }

    visit_as_text!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128),
        visit_f64(f64)
    );

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Field, E> {
        if let Some(line) = self.reader.lines.of(text) {
            self.reader.place = Place::Line(line);
        }
        self.reader.field(Value::Text(text.into()))
    }

    fn visit_unit<E: de::Error>(self) -> Result<Field, E> {
        self.reader.field(Value::Null)
    }

    fn visit_none<E: de::Error>(self) -> Result<Field, E> {
        self.visit_unit()
    }

    fn visit_some<D: Deserializer<'de>>(self, input: D) -> Result<Field, D::Error> {
        input.deserialize_str(self)
    }

    /// A value with a tag such as `!Task`, which says nothing to us.
    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<Field, A::Error> {
        let (IgnoredAny, value) = tagged.variant()?;
        value.newtype_variant_seed(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Field, A::Error> {
        let Self { reader, due } = self;
        let mut items = Vec::new();
        if due == Due::Document {
            reader.list = Some(reader.place);
            while let Some(item) = list.next_element_seed(reader.seed(Due::SetOrTask))? {
                reader.sink.item(item).map_err(|failure| reader.stop::<A::Error>(failure))?;
                reader.start_set();
            }
        } else {
            let due = if due == Due::Tasks { Due::Task } else { Due::Other };
            while let Some(item) = list.next_element_seed(reader.seed(due))? {
                items.push(item);
            }
        }
        reader.field(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Field, A::Error> {
        let Self { reader, due } = self;
        let mut fields = Vec::new();
        while let Some(key) = map.next_key_seed(reader.seed(Due::Key))? {
            let name = key.verbatim().unwrap_or_default();
            let value = map.next_value_seed(reader.seed(due.under(name)))?.value;
            fields.push(Field { place: key.place, key: name.into(), value });
        }
        reader.field(Value::Map(fields))
    }
}
