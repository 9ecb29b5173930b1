//! The property of the readers: no input makes one panic, and what is written reads back the same.

use crate::format::text::is_unsafe;
use crate::format::{Case, FileFormat, Overrides, read, read_with_columns};
use crate::model::Op;
use crate::oracle::{Disagreement, ensure};
use crate::validate::Capabilities;
use crate::validate::protocol::{Reply, Request};

/// Gives `bytes` to every reader of files and of protocol messages.
pub fn parse(bytes: &[u8]) -> Result<(), Disagreement> {
    files(bytes)?;
    for op in Op::ALL {
        message(bytes, |line| Reply::parse(op, line).ok(), |reply| reply.to_json().line())?;
    }
    message(bytes, |line| Request::parse(line).ok()?, |request| request.to_json().line())?;
    message(bytes, |line| Capabilities::parse(line).ok(), |hello| hello.to_json().line())
}

fn files(bytes: &[u8]) -> Result<(), Disagreement> {
    use FileFormat::{Json, JsonLines, Table, Yaml};
    let columns = "name,C,T,-,D".parse().expect("these are fields");
    let as_they_are =
        [Some(Yaml), Some(Json), Some(JsonLines), Some(Table), None].map(|it| (it, None));
    for (format, columns) in as_they_are.into_iter().chain([(None, Some(&columns))]) {
        let constraint = format.is_none().then_some((1, 2));
        let overrides = Overrides { constraint, ..Overrides::with_jobs_in_flight() };
        let reading = read_with_columns(bytes, format, &overrides, columns);
        ensure!(!reading.entries.is_empty(), "{format:?} gives neither a set nor an error");
        let mut messages = reading.warnings;
        for entry in reading.entries {
            match entry {
                Ok(entry) => {
                    reads_back(&entry.case)?;
                    messages.extend(entry.table.iter().map(|table| table.used_in_words()));
                }
                Err(error) => messages.push(error.to_string()),
            }
        }
        for message in messages {
            ensure!(!message.contains(is_unsafe), "{message:?} is not safe to print");
        }
    }
    Ok(())
}

fn reads_back(case: &Case) -> Result<(), Disagreement> {
    for (text, format) in
        [(case.to_yaml(), FileFormat::Yaml), (case.to_json(), FileFormat::JsonLines)]
    {
        for format in [Some(format), None] {
            let again = read(text.as_bytes(), format, &Overrides::with_jobs_in_flight()).entries;
            ensure!(
                matches!(&again[..], [Ok(entry)] if entry.case == *case),
                "{case:?}\nis written as\n{text}\nwhich reads back as\n{again:?}"
            );
        }
    }
    Ok(())
}

fn message<T: PartialEq + std::fmt::Debug>(
    bytes: &[u8],
    read: impl Fn(&[u8]) -> Option<T>,
    write: impl Fn(&T) -> String,
) -> Result<(), Disagreement> {
    let Some(message) = read(bytes) else { return Ok(()) };
    let line = write(&message);
    let again = read(line.as_bytes());
    ensure!(
        again.as_ref() == Some(&message),
        "{message:?} is written as {line}, read as {again:?}"
    );
    Ok(())
}
