//! What an audit makes of the things that real logs have. `properties::audit` covers exact logs.

use dbp::audit::ContradictionKind::{self, *};
use dbp::audit::DepartureKind::{self, *};
use dbp::audit::{Outcome, Report};
use dbp::model::{TieBreak, Time};

use crate::audited;

/// Task `a` has the lesser distance. The deadline of `b` is the earlier one.
const TASKS: &str =
    "tasks: [{name: a, T: 20, C: 4, m: 2, k: 2}, {name: b, T: 10, C: 4, m: 1, k: 3}]";

/// `events` has a time, an event and a task between each two commas.
#[track_caller]
fn run(rules: &str, events: &str, latency: &str) -> Report {
    let log = format!("time event task\n{}", events.replace(", ", "\n"));
    audited(&format!("rules: {{{rules}}}\n{TASKS}"), log, latency).unwrap()
}

#[track_caller]
fn first_departure(rules: &str, events: &str, latency: &str) -> Option<(Time, DepartureKind)> {
    let report = run(rules, events, latency);
    assert_eq!(report.outcome() == Outcome::Pass, report.departures.is_empty(), "{report}");
    report.departures.first().map(|departure| (departure.start, departure.kind))
}

fn contradictions(events: &str, latency: &str) -> Vec<(Time, ContradictionKind)> {
    let report = run("", events, latency);
    assert_eq!(report.departures, []);
    assert_eq!(report.outcome() == Outcome::Pass, report.contradictions.is_empty());
    report.contradictions.iter().map(|it| (it.time, it.kind)).collect()
}

#[test]
fn a_short_job_needs_a_finish_and_the_log_may_end_within_a_job() {
    assert_eq!(first_departure("", "0 run a, 2 finish a, 2 run b, 3 stop b", ""), None);
    assert_eq!(first_departure("", "0 run a, 2 run b, 3 stop b", ""), Some((2, Interrupted)));
}

#[test]
fn a_job_over_its_wcet_departs_and_is_counted_even_within_the_latency() {
    let events = "0 run a, 5 finish a, 5 run b, 9 finish b";
    assert_eq!(first_departure("", events, ""), Some((4, NoJob)));
    assert_eq!(first_departure("", events, "1"), None);
    for latency in ["", "1"] {
        let over_wcet = run("", events, latency).tasks.into_iter().map(|task| task.over_wcet);
        assert_eq!(Vec::from_iter(over_wcet), [1, 0]);
    }
}

#[test]
fn an_early_release_ends_the_pending_job_as_missed() {
    let report = run("", "0 release a, 0 release b, 0 run a, 3 release b, 4 run b, 8 stop b", "");
    let b = report.tasks[1];
    assert_eq!((report.outcome(), b.jobs, b.met, b.missed), (Outcome::Pass, 2, 1, 1));
}

#[test]
fn logged_releases_replace_the_periodic_ones_even_if_the_first_comes_late_in_the_log() {
    let report = run("", "0 run a, 4 finish a, 50 release b, 50 run b, 54 finish b", "");
    assert_eq!((report.departures[0].start, report.departures[0].kind), (0, NoJob));
    assert_eq!(report.warnings, ["the log's `release` events start no job of `a`"]);
    assert_eq!(first_departure("", "1e12 release a, 1e12 run a, 1000000000004 stop a", ""), None);
}

#[test]
fn misses_are_checked_if_the_log_has_any() {
    // The first job of `b` is replaced at 1, and the second at 2.
    let with = |misses: [&str; 3]| {
        let [first, second, last] = misses;
        let releases =
            format!("0 release a, 0 release b, 0 run a, 1 release b, {first}2 release b");
        format!("{releases}, {second}4 run b, {last}8 stop b")
    };
    assert_eq!(contradictions(&with(["", "", ""]), ""), []);
    assert_eq!(contradictions(&with(["1 miss b, ", "2 miss b, ", ""]), ""), []);
    assert_eq!(contradictions(&with(["1 miss b, ", "", ""]), ""), [(2, UnloggedMiss)]);
    // A miss may be logged when the next job starts, or later if the latency allows.
    assert_eq!(contradictions(&with(["", "4 miss b, 4 miss b, ", ""]), ""), []);
    let late = with(["1 miss b, ", "", "5 miss b, "]);
    assert_eq!(contradictions(&late, ""), [(2, UnloggedMiss), (5, FalseMiss)]);
    assert_eq!(contradictions(&late, "3"), []);
    assert_eq!(contradictions("0 run a, 4 miss a", ""), [(4, FalseMiss)]);
}

#[test]
fn a_job_cannot_finish_without_running() {
    assert_eq!(contradictions("0 run a, 1 finish b, 4 finish a", ""), [(1, FinishWithoutRun)]);
    let report = run("", "0 run a, 4 finish a, 4 run b, 4 finish b", "");
    assert_eq!((report.outcome(), report.tasks[1].met), (Outcome::Pass, 1));
    assert_eq!(report.warnings, ["not judged: the choice of 1 job that took no time"]);
}

#[test]
fn a_log_without_a_decision_is_undecided() {
    for events in ["0 run a", "5 release a", "0 run a, 0 finish a"] {
        assert_eq!(run("", events, "").outcome(), Outcome::Undecided, "{events}");
    }
    assert_eq!(run("", "2 run a", "2").outcome(), Outcome::Undecided);
    assert_eq!(run("", "2 run a", "").outcome(), Outcome::Fail);
}

#[test]
fn a_latency_excuses_a_late_switch_for_just_that_long() {
    let idles = "2 run a, 6 finish a, 8 run idle";
    assert_eq!(first_departure("late_jobs: abort", idles, "2"), None);
    assert_eq!(first_departure("late_jobs: abort", idles, "1"), Some((1, Idle)));
    let preempts = "0 release b, 0 run b, 1 release a, 3 run a, 7 run b, 8 finish b";
    assert_eq!(first_departure("preemptive: true", preempts, "2"), None);
    assert_eq!(first_departure("preemptive: true", preempts, "1"), Some((2, NotPreempted)));
    let overlooks = "0 release b, 1 release a, 2 run b, 6 run a, 10 finish a";
    assert_eq!(first_departure("", overlooks, "2"), None);
}

#[test]
fn the_work_of_a_job_that_is_cut_off_late_does_not_count_for_the_next_job() {
    let set = "rules: {late_jobs: abort}\ntasks: [{T: 10, C: 10, m: 1, k: 2}]";
    // Each job starts 2 late, and so none has had its 10 by its deadline.
    let report = audited(set, "start,end,task\n2,12,0\n12,22,0\n", "2").unwrap();
    assert_eq!(report.outcome(), Outcome::Pass);
    assert_eq!((report.tasks[0].met, report.violation.map(|it| it.time)), (0, Some(20)));
}

#[test]
fn a_latency_excuses_no_wrong_choice_among_known_jobs() {
    assert_eq!(first_departure("", "0 run b, 4 run a, 8 stop a", "5"), Some((0, GreaterDistance)));
    assert_eq!(first_departure("", "0 run a, 1 run b, 2 stop b", "5"), Some((1, Interrupted)));
    let forgets = "0 release b, 1 release a, 1 run a, 2 run b, 3 stop b";
    assert_eq!(first_departure("preemptive: true", forgets, "5"), Some((2, GreaterDistance)));
}

#[test]
fn the_closest_rules_may_have_a_second_key_and_a_plain_bug_has_none() {
    // The last task runs first by its deadline, and of the other two the one with the shorter period.
    let set = "T,C,D,m,k\n8,1,3,1,1\n4,1,3,1,1\n16,1,1,1,1\n";
    let report = audited(set, "start,end,task\n0,1,2\n1,2,1\n2,3,0\n", "").unwrap();
    let closest = report.closest_rules.unwrap();
    assert_eq!((closest.rules.tie_break, closest.then_by), (TieBreak::Edf, Some(TieBreak::Rm)));
    assert_eq!(run("", "0 run b, 4 run a, 8 stop a", "").closest_rules, None);
}

#[test]
fn floating_point_noise_is_no_departure() {
    let set = "name,T,C,m,k\na,1,0.1,1,2\nb,2,0.2,1,2\n";
    for end in ["0.30000000000000004", "0.29999999999999993"] {
        let log = format!("start,end,task\n0.0,0.1,a\n0.1,{end},b\n1.0,1.1,a\n");
        let report = audited(set, log, "").unwrap();
        assert_eq!((report.outcome(), report.warnings.len()), (Outcome::Pass, 1), "{report}");
    }
}

#[test]
fn releases_that_stop_or_come_too_fast_are_pointed_out() {
    let first = "0 release a, 0 release b, 0 run a, 1 finish a, 1 run b, 2 finish b";
    let again =
        |time: u32| format!("{first}, {time} release b, {time} run b, {} finish b", time + 1);
    let fast = run("", &again(4), "");
    assert_eq!(
        fast.warnings,
        ["a job is released before its task's period is over: `b` after 4 of 10"]
    );
    assert_eq!((fast.tasks[1].least_gap, fast.tasks[0].greatest_gap), (Some(4), None));
    assert!(run("", &again(9), "1").warnings.is_empty());
    let stopped = run("", &again(500), "");
    assert!(stopped.warnings[0].contains("25 periods of `a`"), "{:?}", stopped.warnings);
    assert_eq!(stopped.tasks[1].greatest_gap, Some(500));
}

#[test]
fn a_job_that_finishes_after_its_deadline_has_missed() {
    let first_violation = |wcet: u32, events: &str, latency| {
        let set = format!("name,T,C,D,m,k\na,100,{wcet},32,1,1\n");
        let log = format!("time event task\n{}", events.replace(", ", "\n"));
        let report = audited(&set, log, latency).unwrap();
        (report.outcome(), report.violation.map(|violation| violation.time))
    };
    let late = "0 run a, 34 finish a";
    assert_eq!(first_violation(30, late, "5"), (Outcome::Pass, Some(32)));
    assert_eq!(first_violation(32, late, "5"), (Outcome::Pass, Some(32)));
    assert_eq!(first_violation(30, late, ""), (Outcome::Fail, Some(32)));
    assert_eq!(first_violation(30, "0 run a, 32 finish a", "5"), (Outcome::Pass, None));
    assert_eq!(
        first_violation(30, "0 run a, 32 miss a, 34 finish a", "5"),
        (Outcome::Pass, Some(32))
    );
    // The deadline does not start the latency anew.
    assert_eq!(first_violation(30, "0 run a, 36 finish a", "5"), (Outcome::Fail, Some(32)));
    // This scheduler logs its misses, and has none for the first job.
    for start in [0, 4] {
        let events = format!("{start} run a, 34 finish a, 104 run a, 132 miss a, 134 finish a");
        assert_eq!(first_violation(30, &events, "5"), (Outcome::Pass, Some(132)));
    }
}

#[test]
fn a_job_that_starts_late_may_be_cut_off_late_just_as_another_is_released() {
    let set = "rules: {late_jobs: abort}\ntasks: [{T: 3, C: 3, m: 1, k: 4}, {T: 10, C: 1, offset: 4, m: 1, k: 1}]";
    let report = audited(set, "start,end,task\n1,4,0\n4,5,1\n", "1").unwrap();
    assert_eq!(report.outcome(), Outcome::Pass, "{report}");
}

#[test]
fn a_latency_lets_no_missed_job_start_that_could_not_have_been_chosen() {
    let tasks = "tasks: [{T: 200, C: 98, D: 100, m: 1, k: 1}, {T: 100, C: 20, D: 30, m: 1, k: 4}]";
    for late_jobs in ["skip", "abort"] {
        let set = format!("rules: {{preemptive: true, late_jobs: {late_jobs}}}\n{tasks}");
        let report = audited(&set, "start,end,task\n0,30,0\n30,35,1\n35,100,0\n", "5").unwrap();
        assert_eq!(report.departures.first().map(|departure| departure.start), Some(30));
    }
}

#[test]
fn a_scheduler_that_has_stopped_does_not_pass_by_its_latency() {
    let log = "start,end,task\n0,99,0\n99,100000,idle\n";
    let report = audited("T,C,m,k\n100,99,1,2\n", log, "2").unwrap();
    assert_eq!(
        report.headline(),
        "undecided: 999 of 1000 jobs never ran, and only the latency excuses that"
    );
}
