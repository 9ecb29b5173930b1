use serde_json::json;

use crate::*;

#[test]
fn slices_are_cut_off_at_the_window() {
    let slice = |start, end, task| json!({"start": start, "end": end, "task": task});
    let ran = dbp(&["trace", FIGURE_2, "--json", "--until", "5"]).exits(0);
    ran.gives(json!({"slices": [slice(0, 1, 0), slice(1, 5, 1)]}));
    let file = "core/tests/data/inputs/european.csv";
    let ran = dbp(&["trace", file, "--json", "--from", "0.7", "--until", "900us"]).exits(1);
    ran.gives(json!({"slices": [slice(7, 8, 1), slice(8, 9, 0)], "ticks_per_unit": 10}));
}

#[test]
fn a_late_violation_is_shown_with_the_stretch_before_it() {
    let (_guard, svg) = scratch("late.svg");
    let ran = dbp(&["trace", "corpus/deep/fails-at-73188.yaml", "--width", "60", "--svg", &svg]);
    let text = ran.exits(1).prints("7317").prints("·!").stdout;
    assert!(text.lines().all(|line| line.chars().count() <= 60), "{text}");
    assert!(std::fs::read_to_string(svg).unwrap().contains(">0[10001101001010]<"));
}

#[test]
fn a_window_that_cannot_be_drawn_is_refused() {
    let trace = |flags: &[&str]| dbp(&[&["trace", FIGURE_2], flags].concat()).exits(2);
    trace(&["--from", "8", "--until", "4"]).complains("--from must come before");
    trace(&["--until", "1e15"]).complains("narrow it");
    trace(&["--until", "1.5"]).complains("--until");
    trace(&["--until", "400", "--max-jobs", "10"]).complains("raise --max-jobs");
}

#[test]
fn files_that_are_easy_to_misread() {
    let trace = |name: &str, flags: &[&str]| {
        let path = format!("core/tests/data/inputs/{name}");
        dbp(&[&["trace", "--json", "--mk", "2,3", &path], flags].concat())
    };
    for (name, time) in [("spaced-header.txt", 40), ("rel-dl.csv", 10)] {
        trace(name, &[]).exits(1).gives(json!({"time": time}));
    }
    for name in ["table.md", "typed-header.csv", "priority.json", "by-name.yaml"] {
        trace(name, &[]).exits(0).gives(json!({"period": 4}));
    }
    trace("senders.csv", &[]).exits(0).complains("unused columns: `ECU`");
    trace("tagged-anchor.yaml", &[]).exits(2).complains("defined twice");
    trace("two-cores.csv", &[]).exits(2).complains("one processor");
    trace("no-header.csv", &["--columns", "C,T,m,k"]).exits(1).gives(json!({"time": 16}));
}

#[test]
fn a_result_says_how_its_table_was_read() {
    let table = "# ours\nPrio,Cycle (ms),Cost (ms)\n1,4,1\n";
    let trace = |flags: &[&str]| dbp_reading(table, &[&["trace", "-", "--mk=1,2"], flags].concat());
    trace(&[])
        .prints("columns  `Cycle (ms)` as period in ms, `Cost (ms)` as wcet in ms\n")
        .prints("left out `Prio`; line 1\n");
    trace(&["--json", "--columns", "-,C,T"]).gives(json!({
        "columns": [
            {"column": 1, "title": "Prio", "field": null},
            {"column": 2, "title": "Cycle (ms)", "field": "wcet", "unit": "ms"},
            {"column": 3, "title": "Cost (ms)", "field": "period", "unit": "ms"},
        ],
        "lines_left_out": [1],
    }));
}

#[test]
fn a_repeated_error_is_said_once() {
    let sets = "{\"tasks\": [{\"T\": 4, \"C\": 1}]}\n".repeat(50);
    let ran = dbp_reading(&sets, &["trace", "-"]).exits(2);
    assert_eq!(ran.complains("(50 times, the last on line 50)").stderr.lines().count(), 1);
}

#[test]
fn a_first_release_far_away_is_followed() {
    let far = "T,C,O,m,k\n4,1,1e12,2,4\n10,8,1e12,3,4\n";
    let trace = |flags: &[&str]| dbp_reading(far, &[&["trace", "-"], flags].concat());
    trace(&[]).exits(1).prints("at 1000000000016").prints("↓0[0010]");
    trace(&["--json", "--max-jobs", "3"]).exits(3).gives(json!({"from": 1_000_000_000_000u64}));
    trace(&["--json", "--until", "1e9"]).exits(1).gives(json!({"slices": []}));
    trace(&["--from", "1e12", "--until", "1.1e12"]).exits(2).complains("narrow it");
}

#[test]
fn a_window_holds_fewer_jobs_with_a_large_k() {
    let ran = dbp_reading("T,C,m,k\n1,1,1,1000\n", &["trace", "-", "--until", "200000"]);
    ran.exits(2).complains("with k = 1000 a trace holds at most 174762");
}
