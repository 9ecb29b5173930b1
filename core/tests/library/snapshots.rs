//! The paper's figures and errata, as timelines to hold against the paper. See `snapshots/`.
//!
//! `just review` stops short of the review if a test here fails for any reason but its snapshot. So
//! no other assertion here may depend on how a schedule is drawn.

use dbp::format::Case;
use dbp::model::{Time, Window};
use dbp::oracle::{Effort, agree};
use dbp::sim::{Fast, Naive, Reference};

use crate::drawn;

fn case(name: &str) -> &'static Case {
    let mut cases = dbp::corpus::all_cases().iter().map(|known| &known.case);
    cases.find(|case| case.name.as_deref() == Some(name)).unwrap()
}

fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

/// Gives the SVG of the same stretch.
fn assert_timeline(name: &str, until: Time) -> String {
    let case = case(name);
    let agreed =
        agree(&case.set, &[&Fast::default(), &Reference, &Naive], Effort::THOROUGH).unwrap();
    assert!(agreed.without_verdict.is_empty() && agreed.without_trace.is_empty());
    let (text, svg) = drawn(case, Window::until(until), 120);
    let p = case.set.hyperperiod();
    let b = case.set.bound();
    assert_snapshot(
        name,
        &format!("{}\nP = {p}, B = {b}; {}\n\n{text}", case.to_yaml(), agreed.verdict),
    );
    svg
}

#[test]
fn figure_1() {
    assert_snapshot("figure-1-svg", &assert_timeline("figure-1", 16));
}

#[test]
fn figure_2() {
    assert_snapshot("figure-2-svg", &assert_timeline("figure-2", 20));
}

#[test]
fn figure_3() {
    assert_snapshot("figure-3-svg", &assert_timeline("figure-3", 40));
}

#[test]
fn figure_4() {
    assert_snapshot("figure-4-svg", &assert_timeline("figure-4", 15));
}

#[test]
fn table_1_made_schedulable_by_an_offset() {
    assert_snapshot("table-1-offset-svg", &assert_timeline("table-1-offset", 40));
}

#[test]
fn table_2_as_printed() {
    assert_timeline("table-2", 18);
}

#[test]
fn erratum_error_start_interval() {
    assert_timeline("error-start-interval", 4);
}

#[test]
fn erratum_algorithm_1() {
    assert_timeline("algorithm-1-never-ends", 8);
}
