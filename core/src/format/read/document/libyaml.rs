//! The events of libyaml's parser, behind a safe interface.
//!
//! The serde readers for YAML hold every event of a document before they give the first value,
//! which takes some forty times the size of the file.

#![allow(unsafe_code)]

use std::ffi::CStr;
use std::mem::MaybeUninit;

use unsafe_libyaml as sys;

use crate::format::read::error::{Place, ReadError};

pub struct Parser<'text> {
    /// The parser points to itself, so it has a fixed address and no reference to it is kept.
    raw: *mut sys::yaml_parser_t,
    text: &'text str,
}

pub struct Event {
    pub place: Place,
    /// The name that `&name` gives to the value that starts here.
    pub anchor: Option<String>,
    pub kind: Kind,
}

pub enum Kind {
    StreamStart,
    DocumentStart,
    ListStart,
    MapStart,
    /// Of the innermost of the four above.
    End,
    Null,
    Text(String),
    Alias(String),
}

impl<'text> Parser<'text> {
    pub fn new(text: &'text str) -> Self {
        let raw = Box::into_raw(Box::<sys::yaml_parser_t>::new_uninit()).cast();
        // SAFETY: `raw` is a fresh allocation of the right type, which the first call fills. The
        // parser keeps a pointer into `text`, which outlives it.
        unsafe {
            assert!(sys::yaml_parser_initialize(raw).ok, "it only allocates");
            sys::yaml_parser_set_encoding(raw, sys::YAML_UTF8_ENCODING);
            sys::yaml_parser_set_input_string(raw, text.as_ptr(), text.len() as u64);
        }
        Self { raw, text }
    }

    /// After an error or the end of the stream, every event is [`Kind::End`].
    pub fn next_event(&mut self) -> Result<Event, ReadError> {
        let mut event = MaybeUninit::<sys::yaml_event_t>::uninit();
        // SAFETY: the parser is initialised. It fills `event` if it succeeds, and the event is
        // copied before it is freed.
        unsafe {
            if sys::yaml_parser_parse(self.raw, event.as_mut_ptr()).fail {
                return Err(self.error());
            }
            let copy = copied(event.assume_init_ref());
            sys::yaml_event_delete(event.as_mut_ptr());
            Ok(copy)
        }
    }

    fn error(&self) -> ReadError {
        // SAFETY: the parser is initialised, and nothing changes it while this reference lives.
        let parser = unsafe { &*self.raw };
        // SAFETY: both are null or point to static C strings.
        let [problem, context] =
            [parser.problem, parser.context].map(|message| unsafe { string(message.cast()) });
        let mut problem = format!("not YAML: {}", problem.unwrap_or_default());

        if parser.error == sys::YAML_READER_ERROR {
            // A barred character has an offset but no mark.
            let before = self.text.bytes().take(parser.problem_offset as usize);
            return Place::Line(before.filter(|&byte| byte == b'\n').count() + 1).error(problem);
        }
        if let Some(context) = context {
            problem += &format!(" {context} from line {}", parser.context_mark.line + 1);
        }
        let mark = parser.problem_mark;
        if self.text.as_bytes().get(mark.index as usize) == Some(&b'\t') {
            problem += "; YAML is indented with spaces, not tabs";
        }
        Place::Character(mark.line as usize + 1, mark.column as usize + 1).error(problem)
    }
}

impl Drop for Parser<'_> {
    fn drop(&mut self) {
        // SAFETY: `new` allocated and initialised the parser, and this is its last use.
        unsafe {
            sys::yaml_parser_delete(self.raw);
            drop(Box::from_raw(self.raw.cast::<MaybeUninit<sys::yaml_parser_t>>()));
        }
    }
}

/// # Safety
///
/// `event` must be as the parser filled it.
unsafe fn copied(event: &sys::yaml_event_t) -> Event {
    // SAFETY: the event's type says which member of the union is set. Its anchors and tags are null
    // or C strings, and a scalar's value is never null and has `length` bytes.
    let (anchor, kind) = unsafe {
        match event.type_ {
            sys::YAML_STREAM_START_EVENT => (None, Kind::StreamStart),
            sys::YAML_DOCUMENT_START_EVENT => (None, Kind::DocumentStart),
            sys::YAML_SEQUENCE_START_EVENT => {
                (string(event.data.sequence_start.anchor), Kind::ListStart)
            }
            sys::YAML_MAPPING_START_EVENT => {
                (string(event.data.mapping_start.anchor), Kind::MapStart)
            }
            sys::YAML_ALIAS_EVENT => {
                (None, Kind::Alias(string(event.data.alias.anchor).unwrap_or_default()))
            }
            sys::YAML_SCALAR_EVENT => {
                let scalar = event.data.scalar;
                let bytes = std::slice::from_raw_parts(scalar.value, scalar.length as usize);
                let is_plain = scalar.style == sys::YAML_PLAIN_SCALAR_STYLE;
                (string(scalar.anchor), scalar_kind(bytes, is_plain, string(scalar.tag)))
            }
            _ => (None, Kind::End),
        }
    };
    Event { place: Place::Line(event.start_mark.line as usize + 1), anchor, kind }
}

fn scalar_kind(bytes: &[u8], is_plain: bool, tag: Option<String>) -> Kind {
    let may_be_null = is_plain && tag.is_none_or(|tag| tag == "tag:yaml.org,2002:null");
    match bytes {
        b"" | b"~" | b"null" | b"Null" | b"NULL" if may_be_null => Kind::Null,
        _ => Kind::Text(String::from_utf8_lossy(bytes).into()),
    }
}

/// # Safety
///
/// `pointer` must be null, or point to a C string.
unsafe fn string(pointer: *const u8) -> Option<String> {
    // SAFETY: the caller's promise.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer.cast()) }.to_string_lossy().into())
}
