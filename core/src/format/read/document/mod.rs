//! YAML and JSON input. Each syntax gives the same tree of values, one set at a time, so that a
//! long list of sets is never held whole.

mod json;
mod set;
mod sink;
mod tasks;
mod unused;
mod yaml;

use sink::{Sink, Take};
pub use unused::UnusedKeys;

use super::error::ReadError;
use super::file_format::FileFormat;

/// Gives each set to `take`. Fails with what ended the reading early: broken syntax, a limit, or
/// `take` itself.
pub fn read(
    text: &str,
    format: FileFormat,
    unused: &mut UnusedKeys,
    take: Take,
) -> Result<(), ReadError> {
    let mut sink = Sink::new(unused, take);
    match format {
        FileFormat::Json => json::read(text, &mut sink),
        FileFormat::JsonLines => json::read_lines(text, &mut sink),
        _ => yaml::read(text, &mut sink),
    }
}
