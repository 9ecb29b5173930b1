//! Tests through the library's public interface.

mod audit;
mod documents;
mod drawing;
mod in_flight;
mod logs;
mod outside;
mod properties;
mod reading;
mod reports;
mod saved_files;
mod snapshots;
mod tables;

use std::io::Cursor;

use dbp::audit::{Error, Options, Report};
use dbp::format::draw::Picture;
use dbp::format::{Case, Overrides, read};
use dbp::model::Window;
use dbp::sim::{Budget, Fast, Simulator};

/// Every set in `text`, whose format is left to be guessed.
#[track_caller]
fn cases(text: impl AsRef<[u8]>) -> Vec<Case> {
    let entries = read(text.as_ref(), None, &Overrides::with_jobs_in_flight()).entries;
    entries.into_iter().map(|entry| entry.unwrap().case).collect()
}

/// Some set in `text` is refused, and the first error has all of `words`.
#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, words: &[&str]) {
    let entries = read(text.as_ref(), None, &Overrides::with_jobs_in_flight()).entries;
    let error = entries.into_iter().find_map(Result::err).map(|it| it.to_string());
    let named = error.as_ref().is_some_and(|error| words.iter().all(|word| error.contains(word)));
    assert!(named, "{words:?}: {error:?}");
}

/// The paper's first example with names and a unit. The logs in `data/logs/` are of this set.
const SENSOR_AND_CAMERA: &str = "name,T_ms,C_ms,m,k\nsensor,4,1,2,4\ncamera,10,8,3,4\n";

/// The audit of `log` as a run of the one set in the text `set`. An empty `latency` stands for none.
fn audited(set: &str, log: impl AsRef<[u8]>, latency: &str) -> Result<Report, Error> {
    let mut options = Options::default();
    options.latency = (!latency.is_empty()).then(|| latency.parse().unwrap());
    dbp::audit::audit(&cases(set)[0], Cursor::new(log), &options)
}

/// The case's schedule in `window`, as text of that width and as SVG.
fn drawn(case: &Case, window: Window, width: usize) -> (String, String) {
    let budget = Budget::jobs(5000);
    let verdict = Fast::default().verdict(&case.set, &budget);
    let trace = Fast::default().trace(&case.set, window, &budget).unwrap();
    let picture = Picture::new(case, &verdict, window, &trace);
    (picture.to_text(width), picture.to_svg())
}
