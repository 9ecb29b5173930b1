//! Bugs that have no name, several at once.

use super::support::*;
use crate::model::{Ask, Op, Task, TaskSet, VerdictKind};
use crate::validate::explain::Facts;
use crate::validate::protocol::{Reply, Request};
use crate::validate::{Conclusion, Report};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bug {
    /// A job with C > D is given D ticks, and counts as met.
    ClipsLongJobs,
    /// Any task after the eighth is dropped.
    DropsTasks,
    GivesUpAfter60Hyperperiods,
    LateTransient,
    /// Of the distance op alone.
    CapsDistance,
    CrashesOnLongSequences,
}

fn answer(bugs: &[Bug], request: &Request) -> Result<Reply, String> {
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
    Ok(match right(&Request { set, ..request.clone() })? {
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
    let report = run_on(offering(Op::ALL), few(2000), |request| answer(bugs, request));
    assert_eq!((report.findings.len(), report.diagnosis()), (bugs.len(), vec![]), "{report}");
    let examples: Vec<_> = report.findings.iter().map(|it| it.example().unwrap()).collect();
    for &bug in bugs {
        let shows_it = |request: &Request| answer(&[bug], request) != right(request);
        assert!(examples.iter().any(|it| shows_it(&it.exchange.request)), "{bug:?}\n{report}");
    }
    for example in examples {
        let shrunk = Facts::of_request(&example.exchange.request);
        assert!(Facts::of_request(&example.original).has_all(&shrunk.decisive()), "{report}");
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
    assert_eq!(
        report.flags.words().join(" "),
        "--max-k 40 --max-tasks 8 --long-jobs=false",
        "{report}"
    );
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
    // It takes m = 3 for m = 2.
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
