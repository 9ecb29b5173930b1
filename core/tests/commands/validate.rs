use std::collections::BTreeSet;

use serde_json::json;

use crate::*;

const MISTAKES: [&str; 7] = [
    "--",
    DBP,
    "serve",
    "--mistake",
    "late-job-runs-past-deadline",
    "--mistake",
    "one-hyperperiod-taken-as-proof",
];

/// A short run under the paper's rules and with preemption.
fn of_mistakes(flags: &[&str]) -> Ran {
    let short = ["validate", "--cases", "200", "--tie-break", "edf", "--late-jobs", "skip"];
    dbp(&[&short, flags, &MISTAKES].concat())
}

#[test]
fn the_other_two_simulators_pass_over_the_protocol() {
    for engine in ["reference", "naive"] {
        let ran =
            dbp(&["validate", "--json", "--cases", "300", "--", DBP, "serve", "--engine", engine]);
        let report = ran.exits(0).gives(json!({"result": "pass", "seed": 1, "cases": 300})).json();
        for op in ["distance", "pick", "trace", "verdict"] {
            assert!(report["compared_by_op"][op].as_u64() > Some(20), "{report}");
        }
    }
}

#[test]
fn every_finding_is_listed_drawn_explained_and_diagnosed() {
    let ran =
        of_mistakes(&[]).exits(1).prints("has 2 findings\n  1. verdict: a false \"schedulable\"");
    let ran = ran
        .prints("tasks:")
        .prints("expected\n")
        .prints("actual\n")
        .prints("The schedules first differ at");
    ran.prints("(late-job-runs-past-deadline)").prints("--replay -");

    let report = of_mistakes(&["--json"]).exits(1).gives(json!({"result": "fail"})).json();
    assert_eq!(report["failure"], report["findings"][0]);
    assert_eq!(report["failure"]["diagnosis"], json!(["one-hyperperiod-taken-as-proof"]));
    let overrun = &report["findings"][1];
    assert_eq!(overrun["diagnosis"], json!(["late-job-runs-past-deadline"]));
    assert!(overrun["request"]["op"] == "trace" && overrun["expected"] != overrun["actual"]);
    assert!(overrun["original"]["op"] == "trace" && overrun["failed"].as_u64() > Some(100));
}

#[cfg(unix)]
#[test]
fn the_printed_commands_replay_the_findings() {
    let report = of_mistakes(&["--json"]).json();
    let findings = report["findings"].as_array().unwrap();
    assert_eq!(findings.len(), 2);
    for finding in findings {
        let ran = run(Command::new("sh").args(["-c", finding["replay"].as_str().unwrap()]));
        ran.exits(1).prints("tried      1 set ").prints(finding["diagnosis"][0].as_str().unwrap());
    }
}

#[test]
fn saved_cases_are_regression_tests_and_are_replayed_as_they_are() {
    let (_guard, saved) = scratch("saved");
    let requests = |ran: Ran| {
        let findings = ran.exits(1).json()["findings"].as_array().unwrap().clone();
        findings.iter().map(|it| it["request"].to_string()).collect::<BTreeSet<_>>()
    };
    let found = requests(of_mistakes(&["--save", &saved, "--json"]));
    assert_eq!(requests(of_mistakes(&["--replay", &saved, "--json"])), found);
    let fixed = dbp(&["validate", "--replay", &saved, "--json", "--", DBP, "serve"]);
    fixed.exits(0).gives(json!({"compared": 2}));

    let deep = &of_mistakes(&["--replay", "corpus/deep/fails-at-73188.yaml", "--json"])
        .exits(1)
        .json()["failure"];
    assert_eq!(deep["request"], deep["original"]);
}

#[test]
fn a_replayed_case_that_is_not_compared_is_no_pass() {
    let replay = |flags: &[&str]| {
        let file = ["validate", "--replay", "core/tests/data/format-1/saved.yaml"];
        dbp(&[&file, flags, &["--", DBP, "serve"]].concat())
    };
    replay(&[]).exits(0).prints("1 distance, 1 pick, 2 trace, 1 verdict");
    replay(&["--ops", "distance,trace,verdict"])
        .exits(3)
        .prints("could not be compared (number 2)");
}

#[test]
fn flags_win_over_hello() {
    let flags = "--ops distance,trace --tie-break any --overrun --max-k 8 --max-tasks 3 --max-time 1e3 \
                 --starts ones --short-deadlines=false --long-jobs=false --offsets=false --distances ordered";
    let flags: Vec<_> = flags.split(' ').collect();
    let ran = dbp(&[&["validate", "--cases", "100"], &flags[..], &["--", DBP, "serve"]].concat());
    let ran = ran.exits(0).prints(
        "{tie_break: any, preemptive: false, late_jobs: abort, overrun: true}, without offsets",
    );
    let ran = ran.prints("pick, verdict: not offered").prints("only their order");
    ran.prints("k > 8, tasks > 3, times > 1000, starts other than all ones, error states, deadline < period, wcet > deadline");
    dbp(&["validate", "--overrun", "--preemptive", "--", DBP, "serve"])
        .exits(2)
        .complains("`overrun` cannot go with `preemptive: true`");
}

#[test]
fn junit_names_stay_the_same_whatever_is_found_and_shards_do_not_collide() {
    let (_guard, junit) = scratch("reports/junit.xml");
    let cases = |ran: Ran, status, failures| {
        ran.exits(status);
        let xml = std::fs::read_to_string(&junit).unwrap();
        let document = roxmltree::Document::parse(&xml).unwrap();
        let tagged = |tag| document.descendants().filter(move |node| node.has_tag_name(tag));
        assert_eq!(
            tagged("failure").filter(|it| it.text().unwrap().contains("tasks:")).count(),
            failures
        );
        assert!(!document.root_element().has_attribute("skipped") && !xml.contains("assertions="));
        assert!(tagged("testcase").chain(tagged("testsuite")).all(|it| it.has_attribute("time")));
        let name = |it: roxmltree::Node| {
            ["classname", "name"].map(|key| it.attribute(key).unwrap().to_owned())
        };
        tagged("testcase").map(name).collect::<Vec<_>>()
    };
    let first = cases(of_mistakes(&["--junit", &junit, "--shard", "1/2"]), 1, 2);
    let second = cases(of_mistakes(&["--junit", &junit, "--shard", "2/2"]), 1, 2);
    let passing =
        cases(dbp(&["validate", "--cases", "50", "--junit", &junit, "--", DBP, "serve"]), 0, 0);
    assert_ne!(first[0][0], second[0][0]);
    for cases in [first, second, passing] {
        let names: Vec<_> = cases.iter().map(|case| &case[1]).collect();
        assert_eq!(names, ["protocol", "distance", "pick", "trace", "verdict"]);
    }
}

#[cfg(unix)]
#[test]
fn a_long_case_is_replayed_from_a_file() {
    let (guard, _) = scratch("");
    let arguments =
        ["validate", "--json", "--cases", "400", "--ops", "pick", "--overrun", "--tie-break", "rm"];
    let serve = ["--", DBP, "serve", "--mistake", "crash-on-32-ready-jobs"];
    let ran = run(command(&[&arguments[..], &serve].concat()).env("TMPDIR", guard.path()));
    let report = ran.exits(1).json();
    let replay = report["failure"]["replay"].as_str().unwrap();
    assert!(
        replay.contains(guard.path().to_str().unwrap()) && !replay.contains("echo"),
        "{replay}"
    );
    run(Command::new("sh").args(["-c", replay])).exits(1).prints("among 32 jobs");
}

#[test]
fn serve_answers_a_bad_request_and_goes_on() {
    let requests = "{\"op\":\"trace\"}\n{\"op\":\"distance\",\"m\":2,\"k\":4,\"sequence\":\"1011\",\"new\":1}\n";
    let ran = dbp_reading(requests, &["serve"]).exits(2).complains("line 1: `tasks` is missing");
    assert_eq!(ran.stdout.lines().nth(1), Some(r#"{"distance":3}"#));
}

#[test]
fn junit_never_replaces_the_implementation_and_is_refused_before_the_run() {
    let (_guard, adapter) = scratch("adapter.py");
    std::fs::write(&adapter, "print()").unwrap();
    let ran = dbp(&["validate", "--junit", &adapter, "--", DBP, "serve"]).exits(2);
    assert_eq!(ran.complains("is not a JUnit report").stdout, "");
    assert_eq!(std::fs::read_to_string(&adapter).unwrap(), "print()");
}

#[test]
fn a_command_in_quotes_gets_a_hint() {
    dbp(&["validate", "--", "python3 mine.py"]).exits(2).complains("without the quotes");
}

#[test]
fn known_findings_pass_are_skipped_in_junit_and_are_named_once_mended() {
    let ((_guard, known), (_other, junit)) = (scratch("known"), scratch("junit.xml"));
    of_mistakes(&["--known", &known]).exits(2).complains("cannot read the folder");
    of_mistakes(&["--save", &known]).exits(1);
    let flags = ["--known", &known, "--seed", "9", "--junit", &junit];
    of_mistakes(&flags).exits(0).prints("(one-hyperperiod-taken-as-proof); it covered ");
    assert_eq!(std::fs::read_to_string(&junit).unwrap().matches("<skipped").count(), 2);

    let hurried = of_mistakes(&["--known", &known, "--time-limit", "0.001", "--json"]).json();
    assert!(hurried["findings"] == json!([]) && hurried["known"] != json!([]), "{hurried}");

    let worse = [
        &[
            "validate",
            "--cases",
            "200",
            "--tie-break",
            "edf",
            "--late-jobs",
            "skip",
            "--json",
            "--known",
            &known,
        ],
        &MISTAKES[..],
        &["--mistake", "deadline-ignored"],
    ];
    assert_eq!(dbp(&worse.concat()).exits(1).json()["known"].as_array().unwrap().len(), 2);
    let mended =
        dbp(&["validate", "--cases", "50", "--json", "--known", &known, "--", DBP, "serve"]);
    assert_eq!(
        mended.exits(0).gives(json!({"known": []})).json()["mended"].as_array().unwrap().len(),
        2
    );
}

#[test]
fn several_copies_give_the_report_that_one_gives() {
    assert_eq!(of_mistakes(&["--jobs", "3"]).exits(1).stdout, of_mistakes(&[]).stdout);
}

#[test]
fn a_time_limit_gives_the_report_so_far() {
    let ran =
        dbp(&["validate", "--cases", "1e12", "--time-limit", "0.2", "--json", "--", DBP, "serve"]);
    assert!(
        ran.gives(json!({"cut_short": "the time limit was reached"})).json()["result"] != "fail"
    );
}

#[test]
fn a_second_tie_key_is_sent_and_heeded() {
    let ran = dbp(&[
        "validate",
        "--cases",
        "300",
        "--tie-break",
        "fifo",
        "--then-by",
        "edf",
        "--overrun",
        "--",
        DBP,
        "serve",
    ]);
    ran.exits(0).prints("{tie_break: fifo, then_by: edf, ");
}
