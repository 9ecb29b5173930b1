//! Carries out a run, from hello to the report.

mod asker;
mod copies;
mod options;
mod patience;
mod plans;
mod tally;

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

pub use options::Options;
use plans::Run;
pub use tally::Progress;

use crate::format::Case;
use crate::model::TaskSet;
use crate::sim::{Naive, Simulator};
use crate::validate::declared::{Capabilities, Flags};
use crate::validate::explain::{self, Finding, Shown};
use crate::validate::judge::{Digest, INTERRUPTED, OVERTIME, Session, confirms};
use crate::validate::known::{self, Folder, Known, Standing};
use crate::validate::report::{Report, Stop};
use crate::validate::subject::{Fault, Subject};

/// The task sets that a run asks about.
#[derive(Clone, Copy)]
pub enum Plan<'a> {
    Suite,
    /// A fuzzer's set is fitted to what is declared. The fuzzer has read the known findings once.
    One(&'a TaskSet, &'a Known),
    /// Saved cases are replayed under their own rules.
    Replay(&'a [Case]),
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
    let folder = match options.known.map(Folder::read) {
        Some(Err(problem)) => return Report { stop: Some(Stop::BadInput(problem)), ..report },
        Some(Ok(folder)) => folder,
        None => Folder::default(),
    };
    let declared = match greet(subject, options, &mut report) {
        Some(own) => flags.applied_to(own),
        None => return report,
    };
    let began = Instant::now();
    let mut session = Session::new(subject, declared.clone(), options.timeout);
    // However short the limit is, the saved cases get a moment.
    session.ends_at = options.time_limit.and_then(|limit| began.checked_add(limit.max(OVERTIME)));
    let from_folder = Known::new(folder, options.strict, &mut session);
    session.ends_at = options.time_limit.and_then(|limit| began.checked_add(limit));
    let known = if let Plan::One(_, known) = plan { known } else { &from_folder };

    let mut run = Run::new(session, known, *options, began, progress);
    report.findings = match plan {
        Plan::Suite => run.whole_suite(),
        Plan::One(set, _) => run.one(set),
        Plan::Replay(cases) => run.replay(cases, flags.rules),
    };
    set_aside_unconfirmed(checker, &mut report);
    if let Some(fault) = run.fault_at_exit.take() {
        add_fault_at_exit(fault, known, &mut run, &mut report);
    }
    let failed_start = run.asker.session.failed_start.take();
    report.findings.extend(failed_start.map(|fault| Finding::new(Shown::AtRestart(fault))));
    // Each replayed case was asked for by name, so each is shown in full.
    explain::put_in_order(&mut report.findings, matches!(plan, Plan::Suite));
    complete(run, known, declared, options, report)
}

/// Starts the subject, and returns what it declares. If it does not start, the report says why.
fn greet(
    subject: &mut dyn Subject,
    options: &Options,
    report: &mut Report,
) -> Option<Capabilities> {
    let time_left = options.time_limit.unwrap_or(Duration::MAX).saturating_add(OVERTIME);
    match subject.start(options.timeout.min(time_left)) {
        Ok(own) => return Some(own),
        Err(_) if INTERRUPTED.load(Relaxed) => report.stop = Some(Stop::Signal),
        Err(fault) if fault.kind.is_timeout() && time_left < options.timeout => {
            report.stop = Some(Stop::TimeLimit);
        }
        Err(fault) => report.findings.push(Finding::new(Shown::AtHello(fault))),
    }
    None
}

/// A finding whose right answer a second simulator does not confirm is the harness's own fault.
fn set_aside_unconfirmed(checker: &dyn Simulator, report: &mut Report) {
    for finding in std::mem::take(&mut report.findings) {
        match finding.exchange() {
            Some(case) if case.reply().is_some() && !confirms(checker, case) => {
                report.harness_faults.extend(finding.case());
            }
            _ => report.findings.push(finding),
        }
    }
}

fn add_fault_at_exit(fault: Fault, known: &Known, run: &mut Run, report: &mut Report) {
    let standing = known.judge_exit(&fault);
    let reply = Digest::of_fault(&fault);
    if matches!(standing, Standing::New | Standing::Changed(_)) {
        // It probably has the same cause as an earlier fault of the same kind.
        let is_alike =
            |finding: &&mut Finding| finding.fault().is_some_and(|it| it.kind == fault.kind);
        let Some(earlier) = report.findings.iter_mut().find(is_alike) else {
            return report.findings.push(Finding::new(Shown::AtExit(fault)));
        };
        earlier.requests.push(Digest::EXIT);
    }
    if let Some(ledger) = &mut run.tally.ledger {
        ledger.enter_exit(reply, standing);
    }
}

/// Adds all but the findings of the requests to the report, and saves the run if that is wanted.
fn complete(
    run: Run,
    known: &Known,
    declared: Capabilities,
    options: &Options,
    mut report: Report,
) -> Report {
    let session = run.asker.session;
    if INTERRUPTED.load(Relaxed) {
        report.stop = Some(Stop::Signal);
    } else if let Some(why) = session.cannot_restart {
        report.stop = Some(Stop::CannotRestart(why));
    } else if let Some(request) = session.unanswered {
        report.stop = Some(Stop::Unanswered(request.into()));
    } else if run.ran_out_of_time {
        report.stop = Some(Stop::TimeLimit);
    }
    report.coverage = run.tally.coverage;
    report.harness_faults.extend(report.coverage.disputed.clone());

    for &old in &declared.rule_sets {
        let followed = run.other_rules.applied_to(known.followed_in_place_of(old));
        if followed != old {
            report.closest_rules.get_or_insert(followed);
        }
    }
    report.tried_under = session.declared.rule_sets;
    report.flags = explain::flags_to_offer(&report.findings, &declared);
    if report.findings.iter().any(Finding::is_about_rules) {
        report.flags.rules = run.other_rules;
    }
    report.declared = Some(declared);

    if let Some(mut ledger) = run.tally.ledger {
        report.known = ledger.close();
        if let Some(folder) = options.save {
            let known_folder = options.known.and_then(|known| known.canonicalize().ok());
            ledger.balance.is_brought_up_to_date =
                known_folder.is_some() && known_folder == folder.canonicalize().ok();
            let findings = &mut report.findings;
            report.saving =
                Some(known::save(folder, findings, ledger.record, known, &ledger.balance));
        }
        report.balance = ledger.balance;
    }
    report
}
