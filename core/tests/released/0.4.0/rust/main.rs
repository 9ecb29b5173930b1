//! A program written against release 0.4.0. It is never edited: if it stops building or passing,
//! the library has broken its promise. It uses what the clients of earlier releases do not.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use dbp::audit::{self, DepartureKind, Outcome};
use dbp::format::{Overrides, read};
use dbp::model::TaskSet;
use dbp::validate::{
    Answer, Capabilities, Conclusion, Dispatch, Implementation, Op, Options, Step, Symptom,
    validate,
};

fn audited(log: &str, latency: &str) -> Result<audit::Report, audit::Error> {
    let set = b"tasks: [{name: a, T: 20, C: 4, m: 2, k: 2}, {name: b, T: 10, C: 4, m: 1, k: 3}]";
    let entry = read(set, None, &Overrides::with_jobs_in_flight()).entries.remove(0);
    let mut options = audit::Options::default();
    options.latency = Some(latency.parse().unwrap());
    audit::audit(&entry.unwrap().case, Cursor::new(log), &options)
}

#[test]
fn a_log_is_audited() {
    let right = audited("start,end,task\n0,4,a\n4,8,b\n", "0").unwrap();
    assert_eq!((right.outcome(), right.tasks[0].met), (Outcome::Pass, 1));

    let swapped = audited("start,end,task\n0,4,b\n4,8,a\n", "0").unwrap();
    assert_eq!(swapped.outcome(), Outcome::Fail);
    assert_eq!(swapped.departures[0].kind, DepartureKind::GreaterDistance);

    let late = audited("start,end,task\n1,5,a\n5,9,b\n", "1").unwrap();
    assert_eq!(late.outcome(), Outcome::Pass);

    let unknown_task = audited("start,end,task\n0,4,c\n", "0");
    assert!(matches!(unknown_task, Err(audit::Error::Log(_))));
}

struct Idles;

impl Implementation for Idles {
    fn capabilities(&self) -> Capabilities {
        Capabilities::new("idles", [Op::Step])
    }

    fn on_start(&mut self, _set: &TaskSet) -> Answer<()> {
        Ok(())
    }

    fn on_step(&mut self, _step: &Step) -> Answer<Dispatch> {
        Ok(Dispatch { task: None, wake: None })
    }
}

#[test]
fn the_cases_of_findings_are_accepted_as_known() {
    let mut options = Options::default();
    options.cases = 100;
    let report = validate(|| Idles, &options);
    let finding = &report.findings()[0];
    assert_eq!((finding.op(), finding.symptom()), (Some(Op::Step), Symptom::JobHeldBack));

    let folder = tempfile::tempdir().unwrap();
    for (number, case) in report.counterexamples().iter().enumerate() {
        fs::write(folder.path().join(format!("{number}.yaml")), case.to_yaml()).unwrap();
    }
    let knowing = options.with_known(folder.path());
    let known: Option<&'static Path> = knowing.known;
    assert_eq!((known, options.known), (Some(folder.path()), None));
    let report = validate(|| Idles, &knowing);
    assert_eq!(report.conclusion(), Conclusion::Pass, "{report}");
    assert!(!report.known().is_empty() && report.mended().is_empty());
}
