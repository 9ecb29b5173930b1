use serde_json::json;

use crate::*;

const MISTAKE: [&str; 5] = ["--", DBP, "serve", "--mistake", "late-job-runs-past-deadline"];

fn of_mistake(flags: &[&str]) -> Ran {
    dbp(&[&["validate"], flags, &MISTAKE].concat())
}

#[test]
fn each_simulator_passes_over_the_protocol() {
    for engine in ["fast", "reference", "naive"] {
        let ran =
            dbp(&["validate", "--json", "--cases", "300", "--", DBP, "serve", "--engine", engine]);
        let report = ran.exits(0).gives(json!({"result": "pass", "seed": 1, "cases": 300})).json();
        for op in ["distance", "pick", "trace", "verdict"] {
            assert!(report["compared_by_op"][op].as_u64() > Some(20), "{report}");
        }
    }
}

#[test]
fn a_failure_is_drawn_explained_and_diagnosed() {
    let ran = of_mistake(&[]).exits(1).prints("tasks:").prints("expected\n").prints("actual\n");
    ran.prints("They part at time").prints("(late-job-runs-past-deadline)").prints("--replay -");
    let failure =
        &of_mistake(&["--json"]).exits(1).gives(json!({"result": "fail"})).json()["failure"];
    assert_eq!(failure["diagnosis"], json!(["late-job-runs-past-deadline"]));
    assert!(failure["request"]["op"] == "trace" && failure["expected"] != failure["actual"]);
}

#[cfg(unix)]
#[test]
fn the_printed_command_replays_the_failure() {
    let report = of_mistake(&["--json"]).json();
    let replay = report["failure"]["replay"].as_str().unwrap();
    run(Command::new("sh").args(["-c", replay])).exits(1).prints("tried      1 set ");
}

#[test]
fn a_saved_case_is_a_regression_test() {
    let (_guard, saved) = scratch("saved");
    of_mistake(&["--save", &saved]).exits(1).prints(&saved);
    of_mistake(&["--replay", &saved, "--json"]).exits(1).gives(json!({"cases": 1}));
    let fixed = dbp(&["validate", "--replay", &saved, "--json", "--", DBP, "serve"]);
    fixed.exits(0).gives(json!({"compared": 1}));
    let older =
        dbp(&["validate", "--replay", "core/tests/data/format-1/saved.yaml", "--", DBP, "serve"]);
    older.exits(0).prints("1 distance, 1 pick, 1 trace, 1 verdict").prints("not asked  1");
}

#[test]
fn junit_marks_the_op_that_failed() {
    let (_guard, junit) = scratch("reports/junit.xml");
    of_mistake(&["--junit", &junit]).exits(1);
    let xml = std::fs::read_to_string(junit).unwrap();
    let document = roxmltree::Document::parse(&xml).unwrap();
    let failures = document.descendants().filter(|node| node.has_tag_name("failure"));
    let ops: Vec<_> = failures.map(|node| node.parent().unwrap().attribute("name")).collect();
    assert_eq!(ops, [Some("trace")]);
}

#[test]
fn serve_answers_a_bad_request_and_goes_on() {
    let requests = "{\"op\":\"trace\"}\n{\"op\":\"distance\",\"m\":2,\"k\":4,\"sequence\":\"1011\",\"new\":1}\n";
    let ran = dbp_reading(requests, &["serve"]).exits(2).complains("line 1: `tasks` is missing");
    assert_eq!(ran.stdout.lines().nth(1), Some(r#"{"distance":3}"#));
}
