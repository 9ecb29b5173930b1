//! Tests with bugs that only sets of a realistic size, or late instants, bring out.

use super::support::*;
use crate::model::{Ask, Op, Rules, Slice, TieBreak, Time};
use crate::schedule::{Schedule, tie_key};
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::Flaws;
use crate::validate::{Options, ReadyJob, Report};

/// Validates a scheduler that leaves the processor idle for good once `is_broken` holds.
fn stopping_when(is_broken: fn(&Request, &Schedule) -> bool) -> Report {
    let preemptive = Rules { preemptive: true, ..Rules::default() };
    let declared = offering([Op::Trace]).with_rules([preemptive]).with_max_tasks(64);
    run_on(declared, Options { systems: true, ..few(1000) }, move |request| {
        let Ask::Trace(until) = request.ask else { unreachable!() };
        let mut schedule = request.schedule();
        let mut slices: Vec<Slice> = Vec::new();
        while schedule.now() < until && !is_broken(request, &schedule) {
            slices.extend(schedule.advance(schedule.choice(), until));
        }
        Ok(Reply::Slices(slices))
    })
}

#[test]
fn a_pass_rests_on_systems_and_says_how_big_they_were() {
    let report = stopping_when(|_, _| false);
    assert_passes(&report);
    let json: serde_json::Value = serde_json::from_str(&report.to_json()).unwrap();
    for (key, least) in
        [("most_tasks", 64), ("most_periods", 16), ("longest_trace", 9000), ("jobs", 100_000)]
    {
        assert!(json[key].as_u64() >= Some(least), "{key} in {json}");
    }
    assert!(report.to_string().contains("largest    64 tasks, "), "{report}");
}

#[test]
fn a_full_log_is_one_finding_with_few_tasks_and_a_short_drawing() {
    let report = stopping_when(|request, schedule| request.set.jobs_before(schedule.now()) > 4096);
    let text = report.to_string();
    assert_eq!((report.findings.len(), report.flags.words()), (1, vec![]), "{text}");
    assert!(report.counterexample().unwrap().set.tasks().len() <= 3, "{text}");
    assert!(text.contains("only when jobs > 409") && text.len() < 3000, "{text}");
}

#[test]
fn deep_nesting_and_many_timers_are_found() {
    let nested = stopping_when(|_, schedule| {
        let jobs = schedule.allowed();
        jobs.filter(|job| job.remaining < schedule.tasks()[job.task].wcet).count() > 3
    });
    let timers = stopping_when(|request, _| {
        let periods = request.set.tasks().iter().map(|task| task.period);
        periods.collect::<std::collections::BTreeSet<_>>().len() > 24
    });
    for report in [nested, timers] {
        assert_eq!(report.findings.len(), 1, "{report}");
    }
}

#[test]
fn picks_have_stamps_on_both_sides_of_each_word_size() {
    for tie_break in [TieBreak::Edf, TieBreak::Fifo, TieBreak::Rm] {
        // A signed stamp of 16 bits is an unsigned one that starts at 2¹⁵, and so on.
        for (bits, bias, max_time) in [
            (16, 1 << 15, 65_535),
            (16, 0, 1 << 20),
            (32, 1 << 31, (1 << 32) - 1),
            (32, 0, 1 << 40),
        ] {
            let rules = Rules { tie_break, ..Rules::default() };
            let declared = offering([Op::Pick]).with_rules([rules]).with_max_time(max_time);
            let options = Options { fail_fast: true, ..few(1500) };
            let report = run_on(declared, options, |request| {
                let priority = |job: &&ReadyJob| {
                    let task = &request.set.tasks()[job.task];
                    let stamp: Time =
                        tie_key(tie_break, task.period, job.release, job.deadline) + bias;
                    (Flaws::default().distance(task.m, job.sequence.bits()), stamp % (1 << bits))
                };
                Ok(Reply::Task(request.ready.iter().min_by_key(priority).unwrap().task))
            });
            assert_eq!(report.findings.len(), 1, "{tie_break}, {bits} bits from {bias}\n{report}");
        }
    }
}
