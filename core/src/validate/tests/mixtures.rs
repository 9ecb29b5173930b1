//! Several bugs at once, with and without a name.

use super::support::*;
use crate::generate::Dice;
use crate::model::{Ask, Op, Rules, Task, TaskSet, TieBreak, Trace, Verdict, VerdictKind, Window};
use crate::sim::{Budget, Naive, Simulator};
use crate::validate::declared::{Flags, RuleChanges};
use crate::validate::explain::Facts;
use crate::validate::protocol::{Reply, Request};
use crate::validate::run::{Plan, run, run_with};
use crate::validate::scheduler::{Flaw, MISTAKES};
use crate::validate::subject::{Direct, Faulty, Responder};
use crate::validate::{Conclusion, Finding, Report, Symptom};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bug {
    /// A job with C > D is given D ticks, and counts as met.
    ClipsLongJobs,
    /// Any task after the eighth is dropped.
    DropsTasks,
    GivesUpAfter60Hyperperiods,
    LateTransient,
    /// This bug affects only the op `distance`.
    CapsDistance,
    CrashesOnLongSequences,
}

fn answer(bugs: &[Bug], request: &Request) -> Result<Reply, String> {
    answer_over(&mut right, bugs, request)
}

/// Returns what `scheduler` answers if it also has `bugs`.
fn answer_over(
    scheduler: &mut dyn FnMut(&Request) -> Result<Reply, String>,
    bugs: &[Bug],
    request: &Request,
) -> Result<Reply, String> {
    let has = |bug| bugs.contains(&bug);
    let mut tasks = request.set.tasks().to_vec();
    if has(Bug::CrashesOnLongSequences) && tasks.iter().any(|task| task.k > 40) {
        return Err("index out of range".into());
    }
    if has(Bug::ClipsLongJobs) {
        tasks = tasks.into_iter().map(|it| Task { wcet: it.wcet.min(it.deadline), ..it }).collect();
    }
    if has(Bug::DropsTasks) && request.op() != Op::Pick {
        tasks.truncate(8);
    }
    let set = TaskSet::new(request.set.rules(), tasks).unwrap();
    let hyperperiod = set.hyperperiod_time().unwrap_or(1);
    Ok(match scheduler(&Request { set, ..request.clone() })? {
        Reply::Distance(distance) if has(Bug::CapsDistance) => {
            Reply::Distance(distance.as_u64().unwrap().min(5).into())
        }
        Reply::Verdict(verdict)
            if has(Bug::GivesUpAfter60Hyperperiods) && verdict.horizon() > 60 * hyperperiod =>
        {
            Reply::Verdict(VerdictKind::Schedulable.into())
        }
        Reply::Verdict(mut verdict) if has(Bug::LateTransient) => {
            verdict.transient = verdict.transient.map(|transient| transient + hyperperiod);
            Reply::Verdict(verdict)
        }
        other => other,
    })
}

/// Every bug has a finding whose case it alone gets wrong, and there is no other finding.
#[track_caller]
fn assert_a_finding_each(bugs: &'static [Bug]) -> Report {
    let report = run_on(offering(Op::STATELESS), few(2000), |request| answer(bugs, request));
    assert_eq!((report.findings.len(), report.diagnosis()), (bugs.len(), vec![]), "{report}");
    let examples: Vec<_> = report.findings.iter().map(|it| it.example().unwrap()).collect();
    for &bug in bugs {
        let shows_it = |request: &Request| answer(&[bug], request) != right(request);
        assert!(
            examples.iter().any(|it| shows_it(&it.failure.exchange.request)),
            "{bug:?}\n{report}"
        );
    }
    for example in examples {
        let original = Facts::of_request(&example.original, 0);
        let shrunk = Facts::of_request(&example.failure.exchange.request, 0);
        assert!(original.has_all(shrunk.unusual()), "{report}");
    }
    report
}

#[test]
fn a_false_schedulable_leads_a_mixture() {
    let report = assert_a_finding_each(&[
        Bug::CapsDistance,
        Bug::LateTransient,
        Bug::GivesUpAfter60Hyperperiods,
    ]);
    let first = report.findings[0].exchange().unwrap();
    assert_eq!(first.reply(), Some(&Reply::Verdict(VerdictKind::Schedulable.into())));
    assert!(report.to_string().contains("put jobs in the wrong order"), "{report}");
}

#[test]
fn bugs_are_told_apart_by_what_they_need() {
    let report =
        assert_a_finding_each(&[Bug::ClipsLongJobs, Bug::DropsTasks, Bug::CrashesOnLongSequences]);
    // 40 is not a word size, so a `max_k` of 40 would merely hide a bug.
    assert_eq!(report.flags.words().join(" "), "--max-tasks 8 --long-jobs=false", "{report}");
}

#[test]
fn a_rare_bug_shows_behind_a_common_one_with_the_same_symptom() {
    let report = run_on(offering([Op::Distance]), few(2000), |request| {
        let long = request.set.tasks()[0].k > 32;
        Ok(match right(request)? {
            Reply::Distance(distance) if long || distance == 3.into() => {
                Reply::Distance(2000.into())
            }
            other => other,
        })
    });
    let mut lengths: Vec<_> =
        report.counterexamples().iter().map(|it| it.set.tasks()[0].k).collect();
    lengths.sort_unstable();
    assert_eq!((lengths, report.diagnosis()), (vec![3, 33], vec![]), "{report}");
}

#[test]
fn a_wrong_distance_that_spoils_every_op_is_one_finding() {
    // This implementation treats m = 3 as m = 2.
    let report = run_on(offering([Op::Distance, Op::Pick, Op::Trace]), few(1000), |request| {
        let lax = |task: &Task| Task { m: if task.m == 3 { 2 } else { task.m }, ..task.clone() };
        let set = TaskSet::new(request.set.rules(), request.set.tasks().iter().map(lax).collect());
        right(&Request { set: set.unwrap(), ..request.clone() })
    });
    let asks: Vec<_> =
        report.findings.iter().map(|it| it.exchange().unwrap().request.ask).collect();
    assert_eq!(asks, [Ask::Distance], "{report}");
}

#[test]
fn a_finding_without_a_name_may_follow_from_a_simpler_one_unless_its_schedule_is_right() {
    let bugs = [Bug::CapsDistance, Bug::ClipsLongJobs, Bug::GivesUpAfter60Hyperperiods];
    let report = run_on(offering(Op::STATELESS), few(2000), |request| answer(&bugs, request));
    let links: Vec<_> =
        report.findings.iter().map(|it| (it.op().unwrap(), it.may_follow_from())).collect();
    let distance = links.iter().position(|link| *link == (Op::Distance, None));
    assert!(distance.is_some() && links.contains(&(Op::Verdict, None)), "{report}");
    assert_eq!(links[2..], [(Op::Trace, distance)], "{report}");
    let text = report.to_string();
    assert!(
        text.contains("mend that and run again:\n  3. trace") && !text.contains("--- 3."),
        "{text}"
    );
}

#[test]
fn a_scheduler_that_ignores_distances_has_one_finding_and_no_other_rules() {
    let report = run_on(offering([Op::Trace, Op::Verdict]), few(600), |request| {
        let hard =
            |task: &Task| Task::new(task.period, task.wcet, 1, 1).with_deadline(task.deadline);
        let rules = Rules { tie_break: TieBreak::Index, ..request.set.rules() };
        let set = TaskSet::new(rules, request.set.tasks().iter().map(hard).collect()).unwrap();
        right(&Request::new(request.ask, set, rules.into()))
    });
    assert_eq!((report.findings.len(), report.closest_rules), (1, None), "{report}");
}

#[test]
fn state_that_leaks_between_requests_is_one_finding() {
    let mut asked = 0;
    let report = run_on(offering([Op::Distance, Op::Pick]), few(500), move |request| {
        asked += 1;
        match right(request)? {
            Reply::Distance(_) if asked > 20 => Ok(Reply::Distance(9999.into())),
            Reply::Task(task) if asked > 20 => Ok(Reply::Task(task + 1)),
            reply => Ok(reply),
        }
    });
    assert_eq!((report.conclusion(), report.findings.len()), (Conclusion::Fail, 1), "{report}");
    assert!(report.to_string().contains("state leaks between requests"), "{report}");
}

/// Draws rules, ops, and two or three faults: known mistakes, variants of them, and other bugs.
fn mixture(seed: u64) -> (Vec<Op>, Faulty, Vec<Bug>) {
    use Bug::*;
    let dice = &mut Dice::from_seed(19, seed);
    let rules = dice.pick(&Rules::all_with_overrun().collect::<Vec<_>>());
    let ops = dice.pick(&[
        &Op::STATELESS[..],
        &Op::STATELESS[..3],
        &Op::STATELESS[2..],
        &Op::STATELESS[..2],
        &Op::STATELESS[3..],
    ]);
    let mut known: Vec<_> = MISTAKES.iter().flat_map(|it| it.forms).copied().collect();
    known.retain(|flaw| !matches!(flaw, Flaw::AsPrinted { .. }));
    let relatives = [
        Flaw::Cut { bits: 12, shortens_k: true },
        Flaw::Cut { bits: 31, shortens_k: false },
        Flaw::BoundWraps { bits: 16 },
        Flaw::Merged { into: 2 },
        Flaw::OneTooLow { floor: 2 },
    ];
    let others = [ClipsLongJobs, DropsTasks, LateTransient, CapsDistance, CrashesOnLongSequences];
    let (mut flaws, mut bugs) = (vec![dice.pick(&known)], Vec::new());
    for _ in 0..dice.count(1..=2) {
        match dice.count(0..=2) {
            0 => flaws.push(dice.pick(&known)),
            1 => flaws.push(dice.pick(&relatives)),
            _ => bugs.push(dice.pick(&others)),
        }
    }
    (ops.to_vec(), Faulty { flaws, rules: RuleChanges::all_of(rules.into()) }, bugs)
}

/// The variable `DBP_MIXTURES` sets how many mixtures are tried.
#[test]
fn every_finding_of_a_mixture_is_true() {
    let count = std::env::var("DBP_MIXTURES").map_or(8, |it| it.parse().unwrap());
    let (mut findings, mut limits) = (0, 0);
    for seed in 0..count {
        let (ops, scheduler, bugs) = mixture(seed);
        println!("mixture {seed}: {ops:?} {scheduler:?} {bugs:?}");
        let reply_to =
            |it: &Request| answer_over(&mut |it| scheduler.clone().respond(it), &bugs, it);
        let run_it = |flags: &Flags, plan: Plan| {
            let mut subject = Direct::new(|| Scripted(offering(ops.clone()), reply_to));
            run(&mut subject, flags, &few(500), plan, &|_| {})
        };
        let report = run_it(&Flags::default(), Plan::Suite);
        report.findings().iter().for_each(|finding| println!("  {finding}"));
        assert_eq!(report.to_json(), run_it(&Flags::default(), Plan::Suite).to_json());

        for finding in report.findings() {
            let request = &finding.exchange().unwrap().request;
            let closest = report.closest_rules.filter(|_| !finding.is_about_rules());
            assert!(
                request.op() == Op::Distance || request.rule_set == closest.unwrap_or_default()
            );
            assert_eq!(reply_to(request).is_ok(), finding.actual().is_some(), "{report}");
            if let Some(actual) = finding.actual().filter(|_| !request.rule_set.any_tie) {
                let flawless = Faulty::default().respond(request).unwrap();
                assert_eq!(Some(&flawless), finding.expected(), "{report}");
                assert!(!flawless.is_borne_out_by(actual), "{report}");
            }
            let flags = Flags { rules: RuleChanges::all_of(request.rule_set), ..Flags::default() };
            let replay = run_it(&flags, Plan::Replay(finding.case().as_slice()));
            assert_eq!(replay.findings()[0].actual(), finding.actual(), "{report}");
            findings += 1;
        }

        let is_flagged = |it: &&Finding| {
            let offered = report.flags.words().join(" ");
            let limit = it.limit.words().join(" ");
            it.is_about_rules() || (!limit.is_empty() && offered.contains(&limit))
        };
        if report.flags != Flags::default() {
            let after = run_it(&report.flags, Plan::Suite);
            for flagged in report.findings().iter().filter(is_flagged) {
                let is_back = |it: &Finding| {
                    it.case() == flagged.case()
                        || it.diagnosis().first().is_some_and(|it| flagged.diagnosis().contains(it))
                };
                assert!(!after.findings().iter().any(is_back), "{report}\n{after}");
                limits += usize::from(!flagged.is_about_rules());
            }
        }
    }
    assert!(findings >= 2 * count && limits > 0, "{findings} findings, {limits} limits");
}

/// A simulator that never runs a job.
struct Idle;

impl Simulator for Idle {
    fn name(&self) -> String {
        "idle".into()
    }

    fn verdict(&self, _: &TaskSet, _: &Budget) -> Verdict {
        Verdict::Schedulable { transient: 0, period: 1 }
    }

    fn trace(&self, _: &TaskSet, _: Window, _: &Budget) -> Option<Trace> {
        Some(Trace::default())
    }

    fn jobs_needed(&self, _: &TaskSet, _: &Verdict) -> u64 {
        0
    }

    fn default_jobs(&self, _: &TaskSet) -> u64 {
        0
    }
}

#[test]
fn where_the_simulators_differ_the_harness_takes_the_blame() {
    let cases = [
        (Op::Distance, Flaw::CountsOnes, Symptom::WrongDistance),
        (Op::Pick, Flaw::CountsOnes, Symptom::WrongJob),
        (Op::Trace, Flaw::CountsOnes, Symptom::WrongJob),
        (Op::Verdict, Flaw::OneHyperperiod, Symptom::FalseSchedulable),
    ];
    for (op, flaw, symptom) in cases {
        let beside = |witness: &dyn Simulator| {
            let answer = |request: &Request| with_flaws(&[flaw]).respond(request);
            let mut subject = Direct::new(|| Scripted(offering([op]), answer));
            run_with(witness, &mut subject, &Flags::default(), &few(50), Plan::Suite, &|_| {})
        };
        assert_eq!(beside(&Naive).findings()[0].symptom(), symptom);
        let report = beside(&Idle);
        assert_eq!(report.conclusion(), Conclusion::NothingCompared, "{report}");
        assert!(report.to_string().starts_with("undecided: the harness is at fault"), "{report}");
    }
}

#[test]
fn a_flood_of_slices_is_kept_within_bounds_and_reported() {
    let report = run_on(offering([Op::Trace]), few(500), |request| {
        let Ask::Trace(end) = request.ask else { unreachable!() };
        Ok(Reply::Slices(vec![crate::model::Slice { start: 0, end, task: 0 }; 6000]))
    });
    assert_eq!(report.conclusion(), Conclusion::Fail);
    assert!(report.coverage.not_kept > 0 && report.to_json().contains("too many to keep"));
}
