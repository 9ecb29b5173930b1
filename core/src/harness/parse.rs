//! The property of the readers: no input makes one panic, and what is written reads back the same.

use std::io::Cursor;
use std::sync::LazyLock;

use crate::audit::{Options, audit};
use crate::format::text::is_unsafe;
use crate::format::{Case, Columns, FileFormat, Overrides, read, read_with_columns};
use crate::model::Op;
use crate::oracle::{Disagreement, ensure};
use crate::validate::Capabilities;
use crate::validate::protocol::{Reply, Request};

/// Gives `bytes` to every reader of task sets, of logs and of protocol messages.
pub fn parse(bytes: &[u8]) -> Result<(), Disagreement> {
    files(bytes)?;
    log(bytes)?;
    for op in Op::ALL {
        message(bytes, |line| Reply::parse(op, line).ok(), |reply| reply.to_json().line())?;
    }
    message(bytes, |line| Request::parse(line).ok()?, |request| request.to_json().line())?;
    message(bytes, |line| Capabilities::parse(line).ok(), |hello| hello.to_json().line())
}

fn files(bytes: &[u8]) -> Result<(), Disagreement> {
    use FileFormat::{Json, JsonLines, Table, Yaml};
    static COLUMNS: LazyLock<Columns> = LazyLock::new(|| "name,C,T,-,D".parse().expect("fields"));
    let own_mk = Overrides::with_jobs_in_flight();
    let default_mk = Overrides { constraint: Some((1, 2)), ..own_mk };
    let mut readings =
        Vec::from([Yaml, Json, JsonLines, Table].map(|it| read(bytes, Some(it), &own_mk)));
    readings.push(read_with_columns(bytes, None, &default_mk, Some(&COLUMNS)));
    // A table that does not ask for m and k would only be read the same way again.
    let mut errors = readings[3].entries.iter().filter_map(|entry| entry.as_ref().err());
    if errors.any(|error| error.to_string().contains("--mk")) {
        readings.push(read(bytes, None, &default_mk));
    }
    let mut cases = Vec::new();
    for reading in readings {
        ensure!(!reading.entries.is_empty(), "a reader gives neither a set nor an error");
        let mut messages = reading.warnings;
        for entry in reading.entries {
            match entry {
                Ok(entry) => {
                    messages.extend(entry.table.iter().map(|table| table.used_in_words()));
                    cases.push(entry.case);
                }
                Err(error) => messages.push(error.to_string()),
            }
        }
        for message in messages {
            ensure!(!message.contains(is_unsafe), "{message:?} is not safe to print");
        }
    }
    // Several readers often give the same case.
    cases.dedup();
    cases.iter().try_for_each(reads_back)
}

fn reads_back(case: &Case) -> Result<(), Disagreement> {
    for (text, format) in
        [(case.to_yaml(), FileFormat::Yaml), (case.to_json(), FileFormat::JsonLines)]
    {
        ensure!(FileFormat::guess(&text) == format, "{text}\nis not taken for {format:?}");
        let again = read(text.as_bytes(), Some(format), &Overrides::with_jobs_in_flight()).entries;
        ensure!(
            matches!(&again[..], [Ok(entry)] if entry.case == *case),
            "{case:?}\nis written as\n{text}\nwhich reads back as\n{again:?}"
        );
    }
    Ok(())
}

/// A log gives a report or an error that is safe to print, and the same report if Windows saves it.
fn log(bytes: &[u8]) -> Result<(), Disagreement> {
    static CASE: LazyLock<Case> = LazyLock::new(|| {
        let table = b"name,T_ms,C_ms,m,k\nsensor,4,1,2,4\ncamera,10,8,3,4\n,5,2,1,2\n";
        read(table, None, &Overrides::default()).entries.remove(0).expect("a valid set").case
    });
    // Without an end, one large time would keep the fuzzer busy for seconds.
    let latency = bytes.len().is_multiple_of(2).then(|| "0.5".parse().expect("a time"));
    let options = Options { until: "40".parse().ok(), latency, then_by: None };
    let report = match audit(&CASE, Cursor::new(bytes), &options) {
        Ok(report) => report,
        Err(error) => {
            ensure!(!error.to_string().contains(is_unsafe), "{error:?} is not safe to print");
            return Ok(());
        }
    };
    let json = report.to_json();
    let shown = [report.to_text(80), report.to_svg(), report.warnings.concat(), json.clone()];
    for line in shown.iter().flat_map(|text| text.split('\n')) {
        ensure!(!line.contains(is_unsafe), "{line:?} is not safe to print");
    }
    let is_plain = |text: &&str| !text.contains(['\r', '\0', '\u{feff}']);
    let Some(text) = str::from_utf8(bytes).ok().filter(is_plain) else { return Ok(()) };
    let from_windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16: Vec<u8> = from_windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let again = audit(&CASE, Cursor::new(utf16), &options).map(|report| report.to_json());
    ensure!(again.as_ref() == Ok(&json), "a log gives {json}, and in UTF-16 with CR LF {again:?}");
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
