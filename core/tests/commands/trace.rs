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
