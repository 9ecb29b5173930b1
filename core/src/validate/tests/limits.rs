//! The suite keeps to what is declared, and covers all of it.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::support::*;
use crate::generate::fingerprint;
use crate::model::{Ask, Op, Rules, Task, TaskSet, Time, Verdict, VerdictKind, Window};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::protocol::Reply;
use crate::validate::subject::Host;
use crate::validate::suite::Suite;
use crate::validate::{Conclusion, Distances, Options, Starts};

fn any_task(set: &TaskSet, has: impl Fn(&Task) -> bool) -> bool {
    set.tasks().iter().any(has)
}

/// These mistakes are not among the known ones. Each is a wrong verdict on one kind of input.
#[test]
fn each_kind_of_hard_input_comes_up_under_each_rule_set() {
    type Kind = fn(&TaskSet, &Verdict, Time) -> bool;
    const KINDS: [(&str, Kind); 12] = [
        ("a failure hundreds of hyperperiods in", |_, it, p| {
            it.kind() == VerdictKind::Violated && (100..2000).contains(&(it.horizon() / p))
        }),
        ("a failure thousands in", |_, it, p| {
            it.kind() == VerdictKind::Violated && it.horizon() / p > 2000
        }),
        (
            "a long cycle",
            |_, it, p| matches!(it, Verdict::Schedulable { period, .. } if period / p > 1000),
        ),
        ("k past 64", |set, _, _| any_task(set, |it| it.k > 64)),
        ("a distance past 32", |set, _, _| any_task(set, |it| it.k - it.m > 32)),
        ("many tasks", |set, _, _| set.tasks().len() > 16),
        ("times past 32 bits", |_, it, _| it.horizon() >> 32 > 0),
        ("an error start", |set, it, p| any_task(set, Task::starts_in_error) && it.horizon() > p),
        ("C past D", |set, _, _| any_task(set, |it| it.wcet > it.deadline)),
        ("an offset past the period", |set, _, p| {
            any_task(set, |it| it.offset > it.period && Time::from(it.offset) < p)
        }),
        ("an offset past P", |set, _, p| any_task(set, |it| Time::from(it.offset) > p)),
        ("a deep case with offsets", |set, it, p| set.has_offsets() && it.horizon() / p > 100),
    ];
    let declared = offering([Op::Verdict]).with_rules(Rules::all_with_overrun()).with_offsets(true);
    let Options { seed, cases, .. } = Options::default();
    let suite = Suite::new(&declared, Host::Process, seed, cases, false);
    let mut seen = HashSet::new();
    for trial in (0..cases).filter_map(|number| suite.get(number)) {
        for probe in trial.probes(&declared).into_iter().flatten() {
            let set = &probe.request.set;
            let verdict = Fast::DEFAULT.verdict(set, &Budget::jobs(u64::MAX));
            let kinds =
                KINDS.iter().filter(|kind| kind.1(set, &verdict, set.hyperperiod_time().unwrap()));
            seen.extend(kinds.map(|kind| (kind.0, set.rules())));
        }
    }
    for (kind, _) in KINDS {
        for rules in Rules::all_with_overrun() {
            assert!(seen.contains(&(kind, rules)), "{kind} under {rules}");
        }
    }
}

#[test]
fn declared_sizes_hold_in_requests_and_right_answers() {
    let declared = offering(Op::STATELESS)
        .with_max_k(9)
        .with_max_tasks(3)
        .with_max_time(255)
        .with_offsets(true);
    assert_passes(&run_on(declared, few(3000), |request| {
        let reply = right(request)?;
        let text = request.to_json().line() + &reply.to_json().line();
        // Quoted digits are sequences, and the others are numbers.
        for (position, part) in text.split('"').enumerate() {
            for digits in part.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty()) {
                let is_sequence = position % 2 == 1;
                assert!(if is_sequence { digits.len() <= 9 } else { digits.parse::<u8>().is_ok() });
            }
        }
        assert!(request.set.tasks().len() <= 3);
        Ok(reply)
    }));
}

#[test]
fn sets_are_generated_inside_the_declared_part_of_the_model() {
    for starts in [Starts::Valid, Starts::Ones] {
        let declared = offering(Op::STATELESS)
            .with_starts(starts)
            .with_short_deadlines(false)
            .with_long_jobs(false);
        let report = run_on(declared, few(1500), move |request| {
            let set = &request.set;
            assert!(!any_task(set, |it| it.starts_in_error()
                || it.deadline < it.period
                || it.wcet > it.deadline));
            if starts == Starts::Ones && request.op() != Op::Distance {
                assert!(!any_task(set, |it| it.initial.ones() < it.k));
            }
            assert!(request.ready.iter().all(|job| job.sequence.ones() >= set.tasks()[job.task].m));
            if let Ask::Trace(until) = request.ask {
                let trace =
                    Fast::DEFAULT.trace(set, Window::until(until - 1), &Budget::jobs(u64::MAX));
                assert!(trace.unwrap().outcomes.iter().all(|it| !it.violation));
            }
            right(request)
        });
        assert_passes(&report);
        assert!(report.coverage.compared_by_op[&Op::Trace] > 1480, "{report}");
    }
}

#[test]
fn offsets_and_overrun_reach_only_those_who_declare_them() {
    for offsets in [false, true] {
        for overrun in [false, true] {
            let rules = Rules::all_with_overrun().filter(|rules| overrun || !rules.overrun);
            let declared = offering([Op::Trace]).with_rules(rules).with_offsets(offsets);
            assert_passes(&run_on(declared, few(600), move |request| {
                let line = request.to_json().line();
                let spelled = if offsets { request.set.tasks().len() } else { 0 };
                assert_eq!(
                    (line.matches("offset").count(), line.contains("overrun")),
                    (spelled, overrun)
                );
                right(request)
            }));
        }
    }
}

#[test]
fn narrow_limits_keep_their_deep_cases() {
    for (max_tasks, max_k, trusted) in [(4, 8, 60), (8, 8, 1000), (5, 7, 60)] {
        let declared = offering([Op::Verdict]).with_max_tasks(max_tasks).with_max_k(max_k);
        let options = Options { fail_fast: true, ..few(300) };
        let report = run_on(declared, options, move |request| match right(request)? {
            Reply::Verdict(it)
                if it.horizon() > trusted * request.set.hyperperiod_time().unwrap() =>
            {
                Ok(Reply::Verdict(VerdictKind::Schedulable.into()))
            }
            reply => Ok(reply),
        });
        assert_eq!(
            report.conclusion(),
            Conclusion::Fail,
            "{max_tasks} tasks, k = {max_k}\n{report}"
        );
    }
}

#[test]
fn ordered_distances_may_be_any_numbers_in_the_right_order() {
    let with = |map: fn(f64, usize) -> f64| {
        let declared = offering([Op::Distance]).with_distances(Distances::Ordered);
        run_on(declared, few(500), move |request| {
            let Reply::Distance(distance) = right(request)? else { unreachable!() };
            let number = map(distance.as_f64().unwrap(), request.set.tasks()[0].m);
            Ok(Reply::Distance(serde_json::Number::from_f64(number).unwrap()))
        })
    };
    assert_passes(&with(|distance, _| distance / 2.0 - 7.0));
    let wrong: [fn(f64, usize) -> f64; 3] = [
        |distance, _| -distance,
        |distance, _| distance.min(5.0),
        |distance, m| distance + m as f64 / 1e4,
    ];
    for map in wrong {
        let report = with(map);
        assert_eq!((report.findings.len(), report.flags.distances), (1, None), "{report}");
    }
}

#[test]
fn a_fault_on_a_baseline_is_a_finding() {
    let declared = offering([Op::Distance]).with_distances(Distances::Ordered);
    let report = run_on(declared, few(100), |request| {
        let Task { m, k, initial, .. } = &request.set.tasks()[0];
        if *m == 1 && *k > 10 && initial.ones() == *k {
            return Err("it overflows".into());
        }
        right(request)
    });
    assert_eq!(report.findings.len(), 1, "{report}");
    assert_eq!(report.counterexample().unwrap().set.tasks()[0].k, 11, "{report}");
}

#[test]
fn the_shards_together_ask_what_the_whole_does() {
    let asked = |shard: &str| {
        let sum = Arc::new(AtomicU64::new(0));
        let adding = Arc::clone(&sum);
        let options = Options { shard: shard.parse().unwrap(), ..few(400) };
        run_on(offering([Op::Trace]), options, move |request| {
            adding.fetch_add(
                fingerprint(request.to_json().line().as_bytes()) >> 16,
                Ordering::Relaxed,
            );
            right(request)
        });
        sum.load(Ordering::Relaxed)
    };
    assert_eq!(asked("1/3") + asked("2/3") + asked("3/3"), asked("1/1"));
}

#[test]
fn no_right_answer_takes_more_than_max_jobs() {
    assert_passes(&run_on(offering(Op::STATELESS).with_max_jobs(40), few(800), |request| {
        let reply = right(request)?;
        let horizon = if let Reply::Verdict(it) = &reply {
            it.horizon()
        } else {
            request.ask.until().unwrap_or(0)
        };
        assert!(request.set.jobs_before(horizon) <= 40);
        Ok(reply)
    }));
}
