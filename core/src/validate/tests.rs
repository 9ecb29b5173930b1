use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::builtin::Builtin;
use super::machine::Machine;
use super::mistakes::{Faulty, Flaw, MISTAKES};
use super::probe::canonical;
use super::protocol::{Reply, Request, Responder};
use super::*;
use crate::generate::{Small, Wide};
use crate::model::{LateJobs, Rules, Sequence, TaskSet, TieBreak, Verdict, Window};
use crate::sim::{Budget, Fast, Simulator};

/// Declares `declared`, and answers as `answer` does.
struct Scripted<F>(Capabilities, F);

impl<F: FnMut(&Request) -> Result<Reply, String>> Responder for Scripted<F> {
    fn describe(&self) -> Capabilities {
        self.0.clone()
    }

    fn respond(&mut self, request: &Request) -> Result<Reply, String> {
        self.1(request)
    }
}

fn run_on<F>(declared: Capabilities, options: Options, answer: F) -> Report
where
    F: FnMut(&Request) -> Result<Reply, String> + Clone + Send + Sync + 'static,
{
    let mut subject = Threaded::new(move || Scripted(declared.clone(), answer.clone()));
    run::run(&mut subject, &options, Selection::Suite, &|| {})
}

fn faulty(declared: Capabilities, mut scheduler: Faulty) -> Report {
    run_on(declared, Options::default(), move |request| scheduler.respond(request))
}

fn offering(ops: impl IntoIterator<Item = Op>) -> Capabilities {
    Capabilities::new("mine", ops)
}

fn few(cases: u64) -> Options {
    Options { cases, ..Options::default() }
}

fn right(request: &Request) -> Result<Reply, String> {
    { Builtin::ORACLE }.respond(request)
}

#[track_caller]
fn assert_named(report: &Report, name: &str) {
    assert_eq!(report.conclusion(), Conclusion::Fail, "{name}\n{report}");
    assert!(report.counterexample().unwrap().set.tasks().len() <= 3, "{name}\n{report}");
    assert!(report.diagnosis().contains(&name.into()), "{name}\n{report}");
}

#[test]
fn the_flawless_machine_agrees_with_the_simulators() {
    let wide = (0..60).map(|index| Wide::from_seed(5, index).0);
    for set in (0..1000).map(|index| Small::from_seed(5, index).0).chain(wide) {
        let until = set.time_for(100);
        let trace = Fast::DEFAULT.trace(&set, Window::until(until), &Budget::jobs(1000)).unwrap();
        let mut machine = Machine::new(&set, Flaw::None);
        assert_eq!(canonical(&machine.run_to(until, &[]), until), canonical(&trace.slices, until));
        let violation = trace.outcomes.iter().find(|outcome| outcome.violation);
        assert_eq!(machine.violation, violation.map(|it| (it.time, it.task)));
    }
}

/// The ops through which a mistake can show.
fn shows_in(name: &str) -> &'static [Op] {
    match name {
        "distance-one-too-low" => &[Op::Distance],
        "ties-broken-the-wrong-way" => &[Op::Pick, Op::Trace, Op::Verdict],
        "late-job-runs-past-deadline" | "finish-at-deadline-counted-as-miss" => {
            &[Op::Trace, Op::Verdict]
        }
        "deadline-ignored" | "initial-sequence-ignored" => &[Op::Trace, Op::Verdict],
        "error-start-rejected" | "one-hyperperiod-taken-as-proof" => &[Op::Verdict],
        "state-compared-before-boundary-miss" | "horizon-too-short-from-error-start" => {
            &[Op::Verdict]
        }
        _ => &Op::ALL,
    }
}

#[test]
fn every_mistake_is_caught_shrunk_and_named_through_each_op() {
    let returns = MISTAKES.iter().filter(|mistake| mistake.name != "algorithm-1-as-printed");
    for mistake in returns {
        let horizon = mistake.name.starts_with("horizon");
        let tie_break = if horizon { TieBreak::Rm } else { TieBreak::Edf };
        let declared = |ops: &[Op]| {
            offering(ops.to_vec()).with_rules([Rules { tie_break, ..Rules::default() }])
        };
        for &flaw in mistake.forms {
            assert_named(&faulty(declared(&Op::ALL), Faulty::with(flaw)), mistake.name);
        }
        for &op in shows_in(mistake.name) {
            assert_named(&faulty(declared(&[op]), Faulty::with(mistake.forms[0])), mistake.name);
        }
    }
}

#[test]
fn algorithm_1_as_printed_times_out_and_is_named() {
    let mut printed = Faulty::with(Flaw::AsPrinted { late_transient: false });
    let options = Options { timeout: Duration::from_secs(1), ..Options::default() };
    let report = run_on(offering([Op::Verdict]), options, move |request| printed.respond(request));
    assert_named(&report, "algorithm-1-as-printed");
    assert!(report.to_string().contains("timed out"));
}

#[test]
fn other_rules_are_recognised() {
    for rules in Rules::all().skip(1) {
        let report = faulty(offering([Op::Trace]), Faulty { flaw: Flaw::None, rules: Some(rules) });
        let differences = [
            (rules.tie_break != TieBreak::Edf).then(|| format!("tie_break={}", rules.tie_break)),
            rules.preemptive.then(|| "preemptive=true".into()),
            (rules.late_jobs == LateJobs::Abort).then(|| "late_jobs=abort".into()),
        ];
        assert_eq!(
            report.diagnosis(),
            Vec::from_iter(differences.into_iter().flatten()),
            "{report}"
        );
    }
}

#[test]
fn open_ties_accept_any_tie_break_and_still_catch_a_wrong_distance() {
    let declared = offering(Op::ALL).with_any_tie();
    for tie_break in TieBreak::ALL {
        let mut own =
            Faulty { flaw: Flaw::None, rules: Some(Rules { tie_break, ..Rules::default() }) };
        let report = run_on(declared.clone(), few(600), move |request| own.respond(request));
        assert_eq!(report.conclusion(), Conclusion::Pass, "{report}");
    }
    let report = faulty(offering([Op::Trace]).with_any_tie(), Faulty::with(Flaw::CountsOnes));
    assert_named(&report, "distance-from-count-of-ones");
}

/// Mistakes that are on no list: each is a wrong verdict on one kind of input.
#[test]
fn each_kind_of_hard_input_comes_up_under_each_rule_set() {
    type Kind = fn(&TaskSet, &Verdict, u128) -> bool;
    const KINDS: [(&str, Kind); 9] = [
        (
            "a failure hundreds of hyperperiods in",
            |_, it, p| matches!(it, Verdict::Violated { time, .. } if (256..2000).contains(&(time / p))),
        ),
        (
            "a failure thousands in",
            |_, it, p| matches!(it, Verdict::Violated { time, .. } if time / p > 5000),
        ),
        (
            "a long cycle",
            |_, it, p| matches!(it, Verdict::Schedulable { period, .. } if period / p > 4096),
        ),
        ("k past 64", |set, _, _| set.tasks().iter().any(|it| it.k > 64)),
        ("a distance past 32", |set, _, _| set.tasks().iter().any(|it| it.k - it.m > 32)),
        ("many tasks", |set, _, _| set.tasks().len() > 16),
        ("times past 32 bits", |_, it, _| it.horizon() >> 32 > 0),
        ("an error start", |set, it, p| {
            set.tasks().iter().any(|it| it.starts_in_error()) && it.horizon() > p
        }),
        ("C past D", |set, _, _| set.tasks().iter().any(|it| it.wcet > it.deadline)),
    ];
    let declared = offering([Op::Verdict]).with_rules(Rules::all());
    let suite = Suite::new(&declared, &Options::default());
    let mut seen = std::collections::HashSet::new();
    for trial in (0..Options::default().cases).filter_map(|number| suite.get(number)) {
        for probe in trial.probes(Op::Verdict, &declared).into_iter().flatten() {
            let set = &probe.problem.set;
            let (verdict, p) =
                (Fast::DEFAULT.verdict(set, &Budget::jobs(u64::MAX)), set.hyperperiod_time());
            let kinds = KINDS.iter().filter(|kind| kind.1(set, &verdict, p.unwrap()));
            seen.extend(kinds.map(|kind| (kind.0, set.rules())));
        }
    }
    for (kind, rules) in KINDS.iter().flat_map(|kind| Rules::all().map(|rules| (kind.0, rules))) {
        assert!(seen.contains(&(kind, rules)), "{kind} under {rules}");
    }
}

#[test]
fn nothing_is_diagnosed_where_nothing_fits() {
    let report = run_on(offering([Op::Distance]), few(500), |request| match right(request)? {
        Reply::Distance(3) => Ok(Reply::Distance(7)),
        other => Ok(other),
    });
    assert_eq!((report.conclusion(), report.diagnosis()), (Conclusion::Fail, vec![]));
    assert!(!report.to_string().contains("Diagnosis"));
}

#[test]
fn state_that_leaks_between_requests_is_reported() {
    let mut asked = 0;
    let report = run_on(offering([Op::Distance]), few(500), move |request| {
        asked += 1;
        if asked > 20 { Ok(Reply::Distance(99)) } else { right(request) }
    });
    assert!(report.to_string().contains("state leaks between requests"), "{report}");
}

#[test]
fn declared_limits_hold_in_requests_and_right_answers() {
    let declared = offering(Op::ALL).with_max_k(9).with_max_tasks(3).with_max_time(255);
    let report = run_on(declared, few(3000), |request| {
        let reply = right(request)?;
        let text = request.to_json().line() + &reply.to_json().line();
        // Quoted digits are sequences, and the others are numbers.
        for (position, part) in text.split('"').enumerate() {
            for digits in part.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty()) {
                assert!(if position % 2 == 1 {
                    digits.len() <= 9
                } else {
                    digits.parse::<u8>().is_ok()
                });
            }
        }
        assert!(request.problem().is_none_or(|problem| problem.set.tasks().len() <= 3));
        Ok(reply)
    });
    assert_eq!(report.conclusion(), Conclusion::Pass, "{report}");
}

#[test]
fn skipping_everything_is_no_pass() {
    let report = run_on(offering([Op::Trace]), few(50), |_| Ok(Reply::Skip("lazy".into())));
    assert_eq!((report.conclusion(), report.skipped()), (Conclusion::NothingCompared, 50));
    assert!(report.to_string().contains("50: lazy"));
}

#[test]
fn the_shards_together_ask_what_the_whole_does() {
    let asked = |shard: &str| {
        let sum = Arc::new(AtomicU64::new(0));
        let (options, adding) =
            (Options { shard: shard.parse().unwrap(), ..few(400) }, Arc::clone(&sum));
        run_on(offering([Op::Trace]), options, move |request| {
            adding.fetch_add(
                crate::generate::fingerprint(request.to_json().line().as_bytes()) >> 16,
                Ordering::Relaxed,
            );
            right(request)
        });
        sum.load(Ordering::Relaxed)
    };
    assert_eq!(asked("1/3") + asked("2/3") + asked("3/3"), asked("1/1"));
}

struct CountsOnes;

impl Implementation for CountsOnes {
    fn capabilities(&self) -> Capabilities {
        offering([Op::Distance])
    }

    fn distance(&mut self, m: usize, sequence: &Sequence) -> Answer<usize> {
        Ok((sequence.ones() + 1).saturating_sub(m))
    }
}

#[test]
#[should_panic(expected = "distance-from-count-of-ones")]
fn the_call_for_a_test_panics_with_the_report() {
    assert_conforms(|| CountsOnes);
}

#[test]
#[should_panic(expected = "distance-from-count-of-ones")]
fn the_call_for_a_fuzz_target_panics_with_the_report() {
    (0..=255).for_each(|byte| fuzz(|| CountsOnes, &[byte]));
}
