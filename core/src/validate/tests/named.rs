//! Other rules and known mistakes, alone and together.

use std::time::Duration;

use super::support::*;
use crate::model::{LateJobs, Op, Rules, Sequence, Task, TaskSet, TieBreak};
use crate::validate::declared::{Flags, RuleChanges, RuleSet, Ties};
use crate::validate::known::Known;
use crate::validate::protocol::{Reply, Request};
use crate::validate::run::{Options, Plan, run};
use crate::validate::scheduler::{Flaw, Flaws, MISTAKES, Mistake};
use crate::validate::subject::{Direct, Faulty, Responder, Threaded};
use crate::validate::{
    Answer, Capabilities, Conclusion, Implementation, ReadyJob, Report, assert_conforms, fuzz,
};

#[test]
fn the_scheduler_without_flaws_agrees_with_the_simulators_on_every_op() {
    assert_passes(&run_faulty(Faulty::default().describe(), 2500, Faulty::default()));
}

#[track_caller]
fn assert_only_finding(report: &Report, name: &str) {
    assert_eq!(report.findings.len(), 1, "{name}\n{report}");
    assert!(report.diagnosis().contains(&name.into()), "{name}\n{report}");
    let needs_many = name.starts_with("crash") || name.starts_with("bound");
    let most_tasks = if needs_many { Flaw::MANY_READY } else { 3 };
    assert!(report.counterexample().unwrap().set.tasks().len() <= most_tasks, "{name}\n{report}");
}

/// Returns the ops that can reveal a mistake.
fn shows_in(mistake: &Mistake) -> &'static [Op] {
    use Flaw::*;
    match mistake.forms[0] {
        OneTooLow { .. } | RanksErrorStates => &[Op::Distance],
        CrashesOnManyReady => &[Op::Pick],
        ReversedTies { .. } => &[Op::Pick, Op::Trace, Op::Verdict],
        Overruns
        | StrictDeadline { .. }
        | DeadlineIgnored
        | InitialIgnored
        | LongJobStarts
        | LosesRunningJob
        | NoPreemptionAfterMiss
        | OffsetIgnored
        | OffsetModuloPeriod => &[Op::Trace, Op::Verdict],
        RejectsErrorStart { .. }
        | OneHyperperiod
        | EarlyState { .. }
        | SequencesOnly { .. }
        | WarmUp
        | BoundWraps { .. }
        | PaperHorizon { .. }
        | AsPrinted { .. } => &[Op::Verdict],
        _ => &Op::STATELESS,
    }
}

/// Returns a declaration under which the mistake can be seen.
fn exposing(mistake: &Mistake, ops: &[Op]) -> Capabilities {
    let declared = offering(ops.to_vec());
    match mistake.forms[0] {
        Flaw::PaperHorizon { .. } => {
            declared.with_rules([Rules::new(TieBreak::Rm, false, LateJobs::Skip)])
        }
        Flaw::NoPreemptionAfterMiss => {
            declared.with_rules([Rules::new(TieBreak::Edf, true, LateJobs::Abort)])
        }
        Flaw::OffsetIgnored | Flaw::OffsetModuloPeriod | Flaw::SequencesOnly { .. } => {
            declared.with_offsets(true)
        }
        _ => declared,
    }
}

fn returning_mistakes() -> impl Iterator<Item = &'static Mistake> {
    MISTAKES.iter().filter(|mistake| !matches!(mistake.forms[0], Flaw::AsPrinted { .. }))
}

#[test]
fn every_form_of_every_mistake_is_one_small_named_finding() {
    for mistake in returning_mistakes() {
        for &flaw in mistake.forms {
            let report = run_faulty(exposing(mistake, &Op::STATELESS), 1000, with_flaws(&[flaw]));
            assert_only_finding(&report, mistake.name);
        }
    }
}

#[test]
fn every_mistake_is_named_through_each_op_alone() {
    for mistake in returning_mistakes() {
        for &op in shows_in(mistake) {
            let report =
                run_faulty(exposing(mistake, &[op]), 1000, with_flaws(&mistake.forms[..1]));
            assert_only_finding(&report, mistake.name);
        }
    }
}

#[test]
fn algorithm_1_as_printed_is_named_and_its_hangs_cut_the_run_short() {
    let printed = || {
        let mut printed = with_flaws(&[Flaw::AsPrinted { late_transient: false }]);
        Scripted(offering([Op::Verdict]), move |request: &Request| printed.respond(request))
    };
    let options = Options { timeout: Duration::from_secs(1), ..few(300) };
    let report =
        run(&mut Threaded::new(printed), &Flags::default(), &options, Plan::Suite, &|_| {});
    assert_only_finding(&report, "algorithm-1-as-printed");
    let text = report.to_string();
    assert!(text.contains("no reply within 1s") && text.contains("cut short"), "{text}");
}

fn following(rule_set: RuleSet, flaws: &[Flaw]) -> Faulty {
    Faulty { flaws: flaws.to_vec(), rules: RuleChanges::all_of(rule_set) }
}

#[test]
fn other_rules_are_recognised() {
    for rules in Rules::all_with_overrun().skip(1).map(RuleSet::from) {
        let report = run_faulty(offering([Op::Trace]), 200, following(rules, &[]));
        assert_eq!((report.findings.len(), report.closest_rules), (1, Some(rules)), "{report}");
        assert_eq!(report.flags.rules.applied_to(RuleSet::default()), rules);
    }
}

#[test]
fn verdicts_alone_show_the_rules_even_beside_mistakes_of_the_exact_test() {
    let flaws = [Flaw::WarmUp, Flaw::OneHyperperiod];
    for rules in Rules::all_with_overrun().skip(1).map(RuleSet::from) {
        let report = run_faulty(offering([Op::Verdict]), 200, following(rules, &flaws));
        assert_eq!(report.closest_rules, Some(rules), "{report}");
    }
}

#[test]
fn each_second_key_is_found_or_makes_no_difference() {
    let orders = RuleSet::default().with_each_tie_order();
    for (op, rules) in
        [Op::Pick, Op::Trace].into_iter().flat_map(|op| orders.iter().map(move |&it| (op, it)))
    {
        let declared = offering([op]);
        let report = run_faulty(declared.clone(), 300, following(rules, &[]));
        assert_passes(&run_faulty(report.flags.applied_to(declared), 300, following(rules, &[])));
        assert!(!report.flags.rules.any_tie, "{report}");
    }
}

#[test]
fn open_ties_accept_any_tie_break_and_still_catch_a_wrong_distance() {
    for tie_break in TieBreak::ALL {
        let own = following(RuleSet::default().with_ties(Ties::By(tie_break)), &[]);
        assert_passes(&run_faulty(offering(Op::STATELESS).with_any_tie(), 600, own));
    }
    let report =
        run_faulty(offering([Op::Trace]).with_any_tie(), 600, with_flaws(&[Flaw::CountsOnes]));
    assert_only_finding(&report, "distance-from-count-of-ones");
    let text = report.to_string();
    assert!(text.contains("tie_break: any") && !text.contains("index"), "{text}");
}

/// Each flaw gets a finding of its own, the rules come last, and with the flaws mended the
/// scheduler passes under the flags.
#[track_caller]
fn assert_told_everything(ops: &[Op], rules: Rules, flaws: &[Flaw], flags: &str) -> Report {
    let declared = offering(ops.to_vec());
    let report = run_faulty(declared.clone(), 3000, following(rules.into(), flaws));
    assert_eq!(report.findings.len(), flaws.len() + 1, "{report}");
    for &flaw in flaws {
        assert!(report.diagnosis().contains(&Mistake::of(flaw).name.into()), "{flaw:?}\n{report}");
    }
    assert!(report.findings[flaws.len()].is_about_rules(), "{report}");
    assert_eq!(report.flags.words().join(" "), flags);
    assert_passes(&run_faulty(
        report.flags.applied_to(declared),
        600,
        following(rules.into(), &[]),
    ));
    report
}

#[test]
fn an_exact_test_with_four_mistakes_under_undeclared_rules() {
    let flaws = [
        Flaw::LongJobStarts,
        Flaw::EarlyState { before_hits: false, hides_violation: true },
        Flaw::WarmUp,
        Flaw::BoundWraps { bits: 32 },
    ];
    let rules = Rules::new(TieBreak::Fifo, true, LateJobs::Skip);
    let flags = "--tie-break fifo --preemptive --long-jobs=false";
    let report =
        assert_told_everything(&[Op::Distance, Op::Trace, Op::Verdict], rules, &flaws, flags);
    let text = report.to_string();
    assert!(text.lines().nth(1).unwrap().contains("a false \"schedulable\""), "{text}");
    assert!(text.contains("wcet > deadline"), "{text}");
}

#[test]
fn a_bus_queue_that_overruns_and_crashes() {
    let flaws = [Flaw::RanksErrorStates, Flaw::CrashesOnManyReady];
    let flags = "--late-jobs abort --overrun --starts valid --distances ordered";
    let report = assert_told_everything(
        &Op::STATELESS[..3],
        Rules::overrunning(TieBreak::Edf),
        &flaws,
        flags,
    );
    let text = report.to_string();
    assert!(
        text.contains("# 32 times") && text.contains("as long as none is in an error"),
        "{text}"
    );
}

#[test]
fn a_kernel_with_a_short_history_and_no_deadlines() {
    let flaws = [
        Flaw::Cut { bits: 8, shortens_k: true },
        Flaw::DeadlineIgnored,
        Flaw::NoPreemptionAfterMiss,
    ];
    let rules = Rules::new(TieBreak::Rm, true, LateJobs::Abort);
    let flags = "--tie-break rm --preemptive --late-jobs abort --max-k 8 --short-deadlines=false";
    assert_told_everything(&Op::STATELESS[..3], rules, &flaws, flags);
}

#[test]
fn ties_that_no_rule_names_are_found_beside_a_mistake() {
    let report = run_on(offering([Op::Pick]), few(600), |request| {
        let priority = |job: &&ReadyJob| {
            let distance = Flaws(vec![Flaw::AllOnesIsK]);
            (distance.distance(request.set.tasks()[job.task].m, job.sequence.bits()), job.remaining)
        };
        Ok(Reply::Task(request.ready.iter().min_by_key(priority).unwrap().task))
    });
    assert_eq!(report.diagnosis(), ["all-ones-given-distance-k", "tie_break=any"], "{report}");
}

#[test]
fn known_open_ties_are_not_called_mended() {
    let folder = tempfile::tempdir().unwrap();
    let by_work_left = |request: &Request| {
        let priority = |job: &&ReadyJob| {
            (
                Flaws::default().distance(request.set.tasks()[job.task].m, job.sequence.bits()),
                job.remaining,
            )
        };
        Ok(Reply::Task(request.ready.iter().min_by_key(priority).unwrap().task))
    };
    let saved = run_on(offering([Op::Pick]), few(300).with_save(&folder), by_work_left);
    assert_eq!(saved.diagnosis(), ["tie_break=any"]);
    let report =
        run_on(offering([Op::Pick]), few(300).with_known(&folder).with_strict(true), by_work_left);
    assert_passes(&report);
    assert_eq!((report.known().len(), report.mended().len()), (1, 0));
}

#[test]
fn beside_a_known_wrong_answer_a_fuzzer_asks_for_no_verdict_that_could_take_for_ever() {
    let verdicts_compared = |cause: &str, second_task: Task| {
        let known = Known::from_causes(None, &[("00000000".into(), vec![cause.into()])]);
        let set = TaskSet::new(Rules::default(), vec![Task::new(3, 4, 1, 1), second_task]).unwrap();
        let mut declared = offering([Op::Verdict]);
        declared.limits.offsets = true;
        let subject = &mut Direct::new(|| Scripted(declared.clone(), right));
        run(subject, &Flags::default(), &few(1), Plan::One(&set, &known), &|_| {}).compared()
    };
    let task = |period| Task::new(period, 1, 1, 1);
    assert_eq!(verdicts_compared("wrong choice", task(6)), 1);
    assert_eq!(verdicts_compared("wrong choice", task(1_000_003)), 0);
    assert_eq!(verdicts_compared("wrong choice", task(6).with_offset(1_000_003)), 0);
    assert_eq!(verdicts_compared("no answer exit 1", task(1_000_003)), 1);
}

#[test]
fn open_ties_are_not_offered_for_a_bug_that_needs_a_crowd() {
    // With three jobs ready, it overlooks the first.
    let report = run_on(offering([Op::Pick]), few(600), |request| {
        let ready = request.ready[usize::from(request.ready.len() > 2)..].to_vec();
        right(&Request { ready, ..request.clone() })
    });
    assert_eq!((report.findings.len(), report.flags.words()), (1, vec![]), "{report}");
}

#[test]
fn a_bug_that_only_looks_like_a_tie_gets_no_advice_on_ties() {
    let strict = Flaw::StrictDeadline { to_start: true, to_meet: false };
    let report =
        run_faulty(offering([Op::Trace]), 600, with_flaws(&[strict, Flaw::InitialIgnored]));
    assert_eq!(report.closest_rules, None, "{report}");
}

#[test]
fn the_first_name_claims_no_more_than_the_replies_show() {
    let report = run_faulty(offering([Op::Trace]), 600, with_flaws(&[Flaw::Merged { into: 1 }]));
    assert_eq!(report.diagnosis()[0], "error-and-critical-same-distance");
    // The ones that are lacking are 0 for every valid sequence, as they may be for a cut one.
    let report = run_on(offering([Op::Distance]), few(600), |request| {
        let task = &request.set.tasks()[0];
        Ok(Reply::Distance(task.m.saturating_sub(task.initial.ones()).into()))
    });
    assert_eq!((report.findings.len(), report.diagnosis()), (1, vec![]), "{report}");
}

#[test]
fn failing_fast_gives_the_first_failure_alone() {
    let mut faulty = with_flaws(&[Flaw::CountsOnes, Flaw::OneHyperperiod]);
    let options = Options { fail_fast: true, ..Options::default() };
    let report = run_on(offering(Op::STATELESS), options, move |request| faulty.respond(request));
    assert_eq!((report.conclusion(), report.findings.len()), (Conclusion::Fail, 1));
    assert!(report.coverage.cases < 10 && !report.diagnosis().is_empty(), "{report}");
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
