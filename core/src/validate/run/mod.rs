//! Carries out a run, from hello to the report.

mod asker;
mod copies;
mod known;
mod options;
mod patience;
mod plans;
mod tally;

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

pub use known::{cases_in, saved_cases};
pub use options::Options;
use plans::Run;
pub use tally::Progress;

use crate::format::Case;
use crate::model::TaskSet;
use crate::sim::{Naive, Simulator};
use crate::validate::declared::Flags;
use crate::validate::explain::{self, Cause, Finding, Shown};
use crate::validate::judge::{INTERRUPTED, OVERTIME, Session, confirms};
use crate::validate::report::{Report, Stop};
use crate::validate::subject::Subject;

/// The task sets that a run asks about.
#[derive(Clone, Copy)]
pub enum Plan<'a> {
    Suite,
    /// A fuzzer's set is fitted to what is declared. Failures with these causes are ignored.
    One(&'a TaskSet, &'a [Cause]),
    /// Saved cases are replayed under their own rules.
    Replay(&'a [Case]),
    /// A short run finds out which of the known findings the implementation still has.
    Known,
}

pub fn run(
    subject: &mut dyn Subject,
    flags: &Flags,
    options: &Options,
    plan: Plan,
    progress: &dyn Fn(Progress),
) -> Report {
    run_with(&Naive, subject, flags, options, plan, progress)
}

/// Works like [`run`], with `checker` as the simulator that confirms each finding's right answer.
pub fn run_with(
    checker: &dyn Simulator,
    subject: &mut dyn Subject,
    flags: &Flags,
    options: &Options,
    plan: Plan,
    progress: &dyn Fn(Progress),
) -> Report {
    let mut report = Report::new(subject.host(), options.seed);
    let saved = match options.known.map_or(Ok(Vec::new()), saved_cases) {
        Ok(saved) => saved,
        Err(problem) => return Report { stop: Some(Stop::BadInput(problem)), ..report },
    };
    let time_left = options.time_limit.unwrap_or(Duration::MAX).saturating_add(OVERTIME);
    let declared = match subject.start(options.timeout.min(time_left)) {
        Ok(own) => flags.applied_to(own),
        Err(_) if INTERRUPTED.load(Relaxed) => {
            return Report { stop: Some(Stop::Signal), ..report };
        }
        Err(fault) if fault.kind.is_timeout() && time_left < options.timeout => {
            return Report { stop: Some(Stop::TimeLimit), ..report };
        }
        Err(fault) => {
            return Report { findings: vec![Finding::new(Shown::AtHello(fault))], ..report };
        }
    };
    let session = Session::new(subject, declared.clone(), options.timeout);
    let mut run = Run::new(session, *options, &saved, progress);
    let mut findings = match plan {
        Plan::Suite if options.fail_fast => run.until_first_failure(),
        Plan::Suite => run.whole_suite(),
        Plan::One(set, causes) => run.one(set, causes),
        Plan::Replay(cases) => run.replay(cases, flags.rules),
        Plan::Known => run.known_findings(),
    };
    let Run { asker, tally, closest, fault_at_exit, mended, ran_out_of_time, .. } = run;
    let (session, coverage) = (asker.session, tally.coverage);
    if INTERRUPTED.load(Relaxed) {
        report.stop = Some(Stop::Signal);
    } else if let Some(why) = session.cannot_restart {
        report.stop = Some(Stop::CannotRestart(why));
    } else if let Some(request) = session.unanswered {
        report.stop = Some(Stop::Unanswered(request.into()));
    } else if ran_out_of_time {
        report.stop = Some(Stop::TimeLimit);
    }
    findings.extend(session.failed_start.map(|fault| Finding::new(Shown::AtRestart(fault))));

    let is_unconfirmed = |it: &mut Finding| {
        it.exchange().is_some_and(|it| it.reply().is_some() && !confirms(checker, it))
    };
    report.harness_faults =
        findings.extract_if(.., is_unconfirmed).filter_map(|it| it.case()).collect();
    report.harness_faults.extend(coverage.disputed.clone());
    // A fault at exit probably has the same cause as an earlier fault of the same kind.
    if let Some(fault) = fault_at_exit
        && !findings.iter().any(|it| it.fault().is_some_and(|it| it.kind == fault.kind))
    {
        findings.push(Finding::new(Shown::AtExit(fault)));
    }
    findings.sort_by_key(Finding::rank);
    report.known = findings.extract_if(.., |it| it.is_known).collect();

    let mut changed = declared.rule_sets.iter().map(|&it| (it, closest.applied_to(it)));
    report.closest_rules = changed.find(|(old, new)| old != new).map(|(_, new)| new);
    report.tried_under = session.declared.rule_sets;
    report.flags = explain::flags_to_offer(&findings, &declared);
    if findings.iter().any(Finding::is_about_rules) {
        report.flags.rules = closest;
    }
    Report { findings, mended, coverage, declared: Some(declared), ..report }
}
