//! `dbp audit`

use std::fs;

use serde_json::json;

use crate::{FIGURE_1, dbp, dbp_reading, scratch};

/// The first example of the paper, with the wrong task first.
const WRONG: &str = "start,end,task\n0,1,0\n1,9,1\n9,10,0\n";

#[test]
fn a_trace_passes_under_its_own_rules_and_a_violation_does_not_change_that() {
    let trace = dbp(&["trace", FIGURE_1, "--json"]).stdout;
    let violation = json!({"time": 16, "task": 0, "sequence": "0010"});
    dbp_reading(&trace, &["audit", FIGURE_1, "-", "--json"])
        .exits(0)
        .gives(json!({"result": "pass", "departures": [], "violation": violation, "until": 16}));
    let later = dbp(&["trace", FIGURE_1, "--json", "--from", "25", "--until", "60"]).stdout;
    dbp_reading(&later, &["audit", FIGURE_1, "-"]).exits(0).complains("the log starts at 25");
}

#[test]
fn a_trace_under_other_rules_fails_and_the_advice_makes_it_pass() {
    let trace = dbp(&["trace", FIGURE_1, "--json", "--preemptive", "--until", "40"]).stdout;
    let closest = json!({"tie_break": "edf", "preemptive": true, "late_jobs": "skip"});
    dbp_reading(&trace, &["audit", FIGURE_1, "-", "--json"])
        .exits(1)
        .gives(json!({"result": "fail", "closest_rules": closest}));
    dbp_reading(&trace, &["audit", FIGURE_1, "-"]).prints("follows DBP with --preemptive=true.");
    dbp_reading(&trace, &["audit", FIGURE_1, "-", "--preemptive=true"]).exits(0);
}

#[test]
fn until_and_latency_and_then_by_change_what_is_judged() {
    let log = "start,end,task\n0.25,8.25,1\n";
    let audit =
        |flags: &[&str]| dbp_reading(log, &[&["audit", FIGURE_1, "-", "--json"], flags].concat());
    let idle =
        |start: u32, end: u32| json!([{"start": start, "end": end, "kind": "idle", "task": null}]);
    audit(&[]).exits(1).gives(json!({"departures": idle(0, 25), "ticks_per_unit": 100}));
    audit(&["--latency", "0.25"]).exits(0);
    audit(&["--latency", "0.25", "--until", "9"]).gives(json!({"departures": idle(850, 900)}));
    audit(&["--latency", "0.25", "--until", "0.1"]).exits(3).gives(json!({"result": "undecided"}));
    audit(&["--latency", "1ms"]).exits(2).complains("--latency: the time is in ms");

    let (_folder, set) = scratch("set.csv");
    fs::write(&set, "T,C,D,m,k\n8,1,2,1,1\n4,1,2,1,1\n").unwrap();
    let log = "start,end,task\n0,1,1\n1,2,0\n";
    dbp_reading(log, &["audit", &set, "-"]).exits(1).prints("and comes earlier in the set");
    dbp_reading(log, &["audit", &set, "-", "--then-by", "rm"]).exits(0).prints("then_by: rm");
}

#[test]
fn the_figure_replaces_neither_the_log_nor_another_kind_of_file() {
    let (folder, log) = scratch("log.csv");
    fs::write(&log, WRONG).unwrap();
    let figure = folder.path().join("figure.svg").to_str().unwrap().to_owned();
    dbp(&["audit", FIGURE_1, &log, "--svg", &figure]).exits(1);
    let svg = fs::read_to_string(&figure).unwrap();
    assert!(roxmltree::Document::parse(&svg).is_ok() && svg.contains("departs from DBP at 0"));

    dbp(&["audit", FIGURE_1, &log, "--svg", &log]).exits(2).complains("is the input");
    // The destination is checked before the log is read.
    dbp(&["audit", FIGURE_1, "absent.csv", "--svg", &log]).exits(2).complains("not an SVG figure");
    assert_eq!(fs::read_to_string(&log).unwrap(), WRONG);
}

#[test]
fn bad_input_names_its_file() {
    dbp(&["audit", FIGURE_1, "absent.csv"]).exits(2).complains("error: absent.csv: ");
    dbp_reading("time,event,task\n0,run,7\n", &["audit", FIGURE_1, "-"])
        .exits(2)
        .complains("standard input: line 2: `7` is an unknown task");
    dbp(&["audit", "-", "-"]).exits(2).complains("only one of the set and the log");
    dbp_reading(WRONG, &["audit", "corpus/paper", "-"]).exits(2).complains("--line");
}
