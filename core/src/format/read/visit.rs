//! The serde visitor that collects [`Record`]s from YAML and JSON.
//!
//! Values are taken as text, because a parser's own idea of a number would turn the sequence 0101
//! into 101 and round decimal times. The visitor descends only where a task set has structure, so
//! no input can make it recurse deeply.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::record::{Field, Record, Source, Value};
use super::{Place, names};
use crate::format::text::quoted;
use crate::model::MAX_TASKS;

/// How a syntax gives up a scalar's exact text.
#[derive(Clone, Copy)]
pub enum Syntax {
    Yaml,
    Json,
}

/// The sets of one document: a set, a list of sets, or a bare list of tasks.
pub fn document<'a, D: Deserializer<'a>>(
    deserializer: D,
    source: &Source<'a>,
    syntax: Syntax,
) -> Result<Vec<Record<'a>>, D::Error> {
    deserializer.deserialize_any(Document(Mapping { source, syntax, depth: Depth::Set }))
}

#[derive(Clone, Copy)]
struct Mapping<'s, 'a> {
    source: &'s Source<'a>,
    syntax: Syntax,
    depth: Depth,
}

#[derive(Clone, Copy, PartialEq)]
enum Depth {
    /// The whole document. Here `task` can only be a misspelled `tasks`.
    Set,
    /// An item of a list that is the whole document.
    SetOrTask,
    /// A task or a section, neither of which has mappings inside.
    Inner,
}

struct Document<'s, 'a>(Mapping<'s, 'a>);
struct TaskList<'s, 'a>(Mapping<'s, 'a>);
struct Scalar(Syntax);
struct Text;

impl<'a> Visitor<'a> for Document<'_, 'a> {
    type Value = Vec<Record<'a>>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a task set: a mapping with a list of `tasks`")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Vec::new())
    }

    fn visit_none<E>(self) -> Result<Self::Value, E> {
        Ok(Vec::new())
    }

    fn visit_map<A: MapAccess<'a>>(self, map: A) -> Result<Self::Value, A::Error> {
        Ok(vec![self.0.visit_map(map)?])
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        let item = Mapping { depth: Depth::SetOrTask, ..self.0 };
        while let Some(item) = list.next_element_seed(item)? {
            items.push(item);
        }
        let is_set = |item: &Record| item.fields.iter().any(|field| names::is_tasks(&field.key));
        Ok(match items.first() {
            Some(first) if !items.iter().any(is_set) => vec![Record::of_tasks(first.place, items)],
            _ => items,
        })
    }
}

impl<'a> Visitor<'a> for Mapping<'_, 'a> {
    type Value = Record<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a mapping of keys to values, such as {period: 4, wcet: 1, m: 2, k: 4}")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Record<'a>, A::Error> {
        let (inner, mut fields) = (Self { depth: Depth::Inner, ..self }, Vec::<Field>::new());
        while let Some(key) = map.next_key_seed(Text)? {
            let place = Place::Line(self.source.line_of(&key));
            self.source.charge(&key)?;
            let value = if self.depth != Depth::Inner && names::is_tasks(&key) {
                Value::Tasks(map.next_value_seed(TaskList(inner))?)
            } else if self.depth != Depth::Inner && names::is_section(&key) {
                map.next_value_seed(Optional(inner))?.map_or(Value::Nothing, Value::Section)
            } else if names::takes_text(&key) && !(self.depth == Depth::Set && key == "task") {
                let text = map.next_value_seed(Optional(Scalar(self.syntax)))?;
                self.source.charge(text.as_deref().unwrap_or_default())?;
                text.map_or(Value::Nothing, Value::Text)
            } else {
                map.next_value::<IgnoredAny>().map(|_| Value::Nothing)?
            };
            fields.push(Field { place, key, value });
        }
        let place = fields.first().map_or(Place::Line(self.source.last_line()), |it| it.place);
        Ok(Record { place, fields })
    }
}

impl<'a> Visitor<'a> for TaskList<'_, 'a> {
    type Value = Vec<Record<'a>>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of tasks")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut tasks = Vec::new();
        while let Some(task) = list.next_element_seed(self.0)? {
            if tasks.len() == MAX_TASKS {
                return Err(de::Error::custom(format!("more than the limit of {MAX_TASKS} tasks")));
            }
            tasks.push(task);
        }
        Ok(tasks)
    }
}

impl<'a> Visitor<'a> for Text {
    type Value = Cow<'a, str>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a single value")
    }

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Self::Value, E> {
        Ok(text.into())
    }

    fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
        Ok(text.to_owned().into())
    }
}

impl<'a> DeserializeSeed<'a> for Scalar {
    type Value = Cow<'a, str>;

    fn deserialize<D: Deserializer<'a>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        let Syntax::Json = self.0 else { return Text.deserialize(deserializer) };
        let raw = <&RawValue>::deserialize(deserializer)?.get();
        if raw.starts_with(['[', '{']) {
            Err(de::Error::custom(format!("expected a single value, not {}", quoted(raw))))
        } else if raw.starts_with('"') {
            let string = Text.deserialize(&mut serde_json::Deserializer::from_str(raw));
            string.map_err(|_| de::Error::custom(format!("{} is not valid text", quoted(raw))))
        } else {
            Ok(raw.into())
        }
    }
}

/// A value that may be null.
struct Optional<Seed>(Seed);

impl<'a, Seed: DeserializeSeed<'a>> Visitor<'a> for Optional<Seed> {
    type Value = Option<Seed::Value>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value or null")
    }

    fn visit_none<E>(self) -> Result<Self::Value, E> {
        Ok(None)
    }

    fn visit_some<D: Deserializer<'a>>(self, value: D) -> Result<Self::Value, D::Error> {
        self.0.deserialize(value).map(Some)
    }
}

macro_rules! seed {
    ($visitor:ty $([$($generics:tt)+])?, $method:ident) => {
        impl<'a, $($($generics)+)?> DeserializeSeed<'a> for $visitor {
            type Value = <Self as Visitor<'a>>::Value;

            fn deserialize<D: Deserializer<'a>>(self, input: D) -> Result<Self::Value, D::Error> {
                input.$method(self)
            }
        }
    };
}

seed!(Mapping<'_, 'a>, deserialize_map);
seed!(TaskList<'_, 'a>, deserialize_seq);
seed!(Text, deserialize_str);
seed!(Optional<Seed>[Seed: DeserializeSeed<'a>], deserialize_option);
