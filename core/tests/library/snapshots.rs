//! The paper's figures and errata, as timelines to hold against the paper. See `snapshots/`.
//!
//! `just review` stops short of the review if a test here fails for any reason but its snapshot. So
//! no other assertion here may depend on how a schedule is drawn.

use dbp::format::Case;
use dbp::format::draw::Picture;
use dbp::model::{Rules, Task, TaskSet, Time, Window};
use dbp::oracle::{Effort, agree};
use dbp::sim::{Budget, Fast, Naive, Reference};
use dbp::stress::{Budgets, Finding, Options, VariedRuns, exhaustive, stress};

use crate::reports::{Bug, report};
use crate::{SENSOR_AND_CAMERA, audited, drawn};

fn case(name: &str) -> &'static Case {
    let mut cases = dbp::corpus::all_cases().iter().map(|known| &known.case);
    cases.find(|case| case.name.as_deref() == Some(name)).unwrap()
}

fn settings() -> insta::Settings {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings
}

fn assert_snapshot(name: &str, text: &str) {
    settings().bind(|| insta::assert_snapshot!(name, text));
}

/// As a file of its own, so that a pull request shows it as a picture.
fn assert_figure(name: &str, svg: String) {
    let name = format!("{name}-svg.svg");
    settings().bind(|| insta::assert_binary_snapshot!(name.as_str(), svg.into_bytes()));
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
    assert_figure("figure-1", assert_timeline("figure-1", 16));
}

#[test]
fn figure_2() {
    assert_figure("figure-2", assert_timeline("figure-2", 20));
}

#[test]
fn figure_3() {
    assert_figure("figure-3", assert_timeline("figure-3", 40));
}

#[test]
fn figure_4() {
    assert_figure("figure-4", assert_timeline("figure-4", 15));
}

#[test]
fn table_1_made_schedulable_by_an_offset() {
    assert_figure("table-1-offset", assert_timeline("table-1-offset", 40));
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

/// Decides every run of a corpus case in which each job takes from half of its wcet to all of it.
fn assert_every_run(name: &str) {
    let case = case(name);
    let runs = VariedRuns::new(&case.set, Options::default());
    let result = match exhaustive(&runs, Budgets::default()).unwrap().finding {
        Finding::Violated(witness) => {
            let (verdict, window) = (witness.verdict(), Window::until(witness.time));
            let trace = witness.trace(&case.set, window);
            let picture = Picture::new(case, &verdict, window, &trace);
            let text = picture.with_changes(&witness.changes).to_text(120);
            format!("{:?}\n{verdict}\n\n{text}", witness.changes)
        }
        other => format!("{other:?}"),
    };
    assert_snapshot(&format!("{name}-every-run"), &format!("{}\n{result}", case.to_yaml()));
}

#[test]
fn every_run_of_figure_2() {
    assert_every_run("figure-2");
}

#[test]
fn every_run_of_figure_4() {
    assert_every_run("figure-4");
}

/// The witness for two tasks with C = 2, a (1,2) constraint and these periods.
fn assert_witness(name: &str, periods: [u64; 2], options: Options) {
    let tasks = periods.map(|period| Task::new(period, 2, 1, 2));
    let case = Case::from(TaskSet::new(Rules::default(), tasks.into()).unwrap());
    let finding = stress(&case.set, options, &Budget::jobs(10_000)).unwrap();
    let Finding::Violated(witness) = finding else { panic!("{finding:?}") };
    let (verdict, window) = (witness.verdict(), Window::until(witness.time));
    let trace = witness.trace(&case.set, window);
    let picture = Picture::new(&case, &verdict, window, &trace).with_changes(&witness.changes);
    let (yaml, text) = (case.to_yaml(), picture.to_text(120));
    assert_snapshot(name, &format!("{yaml}\n{:?}\n{verdict}\n\n{text}", witness.changes));
    assert_figure(name, picture.to_svg());
}

#[test]
fn a_short_job_breaks_a_schedulable_set() {
    assert_witness("short-job", [2, 3], Options::default());
}

#[test]
fn a_late_job_breaks_a_schedulable_set() {
    assert_witness("late-job", [2, 2], Options::new(100, 50));
}

/// Gives the figure of the report.
fn assert_audit(name: &str, log: &str, latency: &str) -> String {
    let report = audited(SENSOR_AND_CAMERA, log, latency).unwrap();
    assert_snapshot(name, &format!("{log}\n{report}\n{}", report.to_json()));
    report.to_svg()
}

#[test]
fn audit_of_a_right_and_overloaded_scheduler() {
    assert_audit("audit-right", include_str!("../data/logs/slices.csv"), "");
}

#[test]
fn audit_of_a_scheduler_that_preempts() {
    let log = "start,end,task\n0,4,camera\n4,5,sensor\n5,9,camera\n9,10,sensor\n10,16,camera\n";
    assert_figure("audit-preempts", assert_audit("audit-preempts", log, ""));
}

#[test]
fn audit_of_a_job_over_its_wcet_and_a_false_miss() {
    let log = "time_us,event,task\n20,run,camera\n4000,miss,sensor\n8010,miss,sensor\n\
               8500,finish,camera\n8520,run,sensor\n9000,finish,sensor\n9000,miss,camera\n";
    assert_audit("audit-over-wcet", log, "20us");
}

#[test]
fn reports_of_validate() {
    assert_snapshot("validate-other-rules", &report(Bug::UndeclaredRules));
    assert_snapshot("validate-known-mistake", &report(Bug::CountsOnes));
    assert_snapshot("validate-unnamed-bug", &report(Bug::PunishesMiss));
}
