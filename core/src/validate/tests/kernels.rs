//! Schedulers with undeclared rules and several bugs at once, none of which is a known mistake.

use super::support::*;
use crate::generate::Dice;
use crate::model::{LateJobs, Op, Rules, Task, TieBreak};
use crate::schedule::{Event, EventKind, Job, RuleSet, Schedule};
use crate::validate::protocol::{Reply, Request};
use crate::validate::{Conclusion, Options, Report};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bug {
    /// The processor rests for a tick after a miss.
    RestsAfterMiss,
    /// A job that has been preempted goes behind all others.
    PreemptedGoesLast,
    /// A job whose predecessor has just missed gets a distance that is one too high.
    LateUpdate,
    /// A job with D < T and k > 1 comes before all others.
    ShortDeadlineFirst,
    /// The third job of a task with m > 1 is never run.
    DropsThirdJob,
    /// A task with k > 10 always has distance 1.
    LongHistoryIsCritical,
}

const BUGS: [Bug; 6] = {
    use Bug::*;
    [
        RestsAfterMiss,
        PreemptedGoesLast,
        LateUpdate,
        ShortDeadlineFirst,
        DropsThirdJob,
        LongHistoryIsCritical,
    ]
};

fn rule_sets() -> [RuleSet; 5] {
    use TieBreak::*;
    let with = |rules: Rules, then_by| RuleSet::from(rules).with_then_by(then_by);
    [
        with(Rules::new(Edf, true, LateJobs::Abort), Some(Rm)),
        with(Rules::overrunning(Edf), Some(Fifo)),
        with(Rules::new(Fifo, true, LateJobs::Skip), Some(Edf)),
        with(Rules::new(Edf, true, LateJobs::Abort), None),
        RuleSet::default(),
    ]
}

fn answer(rule_set: RuleSet, bugs: &[Bug], request: &Request) -> Result<Reply, String> {
    let Some(until) = request.ask.until() else { return right(request) };
    let has = |bug| bugs.contains(&bug);
    let mut schedule = Schedule::varied(&request.set, rule_set, &[]);
    let mut slices = Vec::new();
    while schedule.now() < until {
        let missed = schedule.events().iter().filter(|event| event.kind == EventKind::Missed);
        let missed: Vec<_> = missed.map(|&Event { task, .. }| task).collect();
        for &task in missed.iter().filter(|_| has(Bug::LateUpdate)) {
            schedule.set_distance(task, schedule.distance(task) as i64 + 1);
        }
        let rank = |job: &&Job| {
            let Task { period, wcet, deadline, k, .. } = request.set.tasks()[job.task];
            let was_preempted = job.remaining < wcet && schedule.running() != Some(job.task);
            let goes_last = has(Bug::PreemptedGoesLast) && was_preempted;
            let goes_first = has(Bug::ShortDeadlineFirst) && deadline < period && k > 1;
            let distance = if has(Bug::LongHistoryIsCritical) && k > 10 { 1 } else { job.distance };
            (goes_last, !goes_first, distance, schedule.tie_rank(rule_set, job))
        };
        let is_dropped = |job: &Job| {
            has(Bug::DropsThirdJob) && job.number == 2 && request.set.tasks()[job.task].m > 1
        };
        let best = schedule.allowed().filter(|job| !is_dropped(job)).min_by_key(rank);
        let rests = has(Bug::RestsAfterMiss) && !missed.is_empty();
        let holder = schedule.keeps_processor().or(best.filter(|_| !rests).map(|job| job.task));
        slices.extend(schedule.advance(holder, if rests { schedule.now() + 1 } else { until }));
    }
    Ok(Reply::Slices(slices))
}

fn validated(rule_set: RuleSet, bugs: &[Bug], seed: u64) -> Report {
    validated_with(rule_set, bugs, Options { seed, ..few(1500) })
}

fn validated_with(rule_set: RuleSet, bugs: &[Bug], options: Options) -> Report {
    let declared = offering([Op::Distance, Op::Trace]).with_max_tasks(16).with_max_k(32);
    run_on(declared, options, |request| answer(rule_set, bugs, request))
}

/// The variable `DBP_MIXTURES` sets how many schedulers are tried.
#[test]
fn one_run_names_the_rules_and_shows_each_bug_alone() {
    let count = std::env::var("DBP_MIXTURES").map_or(20, |it| it.parse().unwrap());
    let (mut surplus, mut problems) = (0, Vec::new());
    for seed in 0..count {
        let (rule_set, dice) = (rule_sets()[seed % 5], &mut Dice::from_seed(26, seed as u64));
        let mut bugs = BUGS.to_vec();
        bugs.retain(|&bug| rule_set.rules.preemptive || bug != Bug::PreemptedGoesLast);
        let bugs: Vec<_> =
            (0..seed / 5 % 4).map(|_| bugs.remove(dice.count(0..=bugs.len() - 1))).collect();
        // Resting after each miss hides the late update, which then causes no failure of its own.
        let rests = bugs.contains(&Bug::RestsAfterMiss);
        let bugs: Vec<_> =
            bugs.into_iter().filter(|&bug| !rests || bug != Bug::LateUpdate).collect();
        let report = validated(rule_set, &bugs, seed as u64);
        println!("{seed}: {rule_set} {bugs:?}");
        report.findings.iter().for_each(|finding| println!("    {finding}"));
        let mut require =
            |holds: bool, what: &str| problems.extend((!holds).then(|| format!("{seed}: {what}")));

        require(report.flags.rules.applied_to(RuleSet::default()) == rule_set, "the rules");
        let findings: Vec<_> = report.findings.iter().filter(|it| !it.is_about_rules()).collect();
        require(findings.iter().all(|it| it.diagnosis().is_empty()), "a false name");
        for &bug in &bugs {
            let others: Vec<_> = bugs.iter().copied().filter(|&it| it != bug).collect();
            let shows_it_alone = |request: &Request| {
                let with = |bugs: &[Bug]| {
                    answer(rule_set, bugs, request)
                        .map(|it| crate::schedule::slices::canonical(it.slices(), u128::MAX))
                };
                with(&[bug]) != with(&[]) && with(&others) == with(&[])
            };
            require(
                findings.iter().any(|it| shows_it_alone(&it.exchange().unwrap().request)),
                &format!("{bug:?}"),
            );
        }
        surplus += findings.len().saturating_sub(bugs.len());
    }
    assert!(
        problems.is_empty() && surplus * 4 <= count,
        "{problems:?}, {surplus} surplus findings"
    );
}

#[test]
fn the_flags_of_a_run_make_the_scheduler_without_bugs_pass() {
    for rule_set in &rule_sets()[..4] {
        let flags = validated(*rule_set, &[Bug::LateUpdate], 1).flags;
        let declared = flags.applied_to(offering([Op::Trace]).with_offsets(true));
        assert_passes(&run_on(declared, few(600), |request| answer(*rule_set, &[], request)));
    }
}

#[test]
fn known_rules_and_bugs_pass_on_other_seeds_and_hide_no_new_bug() {
    let (rule_set, old, new) = (rule_sets()[0], Bug::PreemptedGoesLast, Bug::LateUpdate);
    let folder = tempfile::tempdir().unwrap();
    validated_with(rule_set, &[old], few(1000).with_save(&folder));
    let outcome = |bugs: &[Bug], options: Options| {
        let report = validated_with(rule_set, bugs, options.with_known(&folder));
        println!("{report}");
        (report.conclusion(), report.known().len(), report.mended().len())
    };
    for (seed, fail_fast, strict) in [(1, false, true), (2, false, false), (3, true, false)] {
        let options = Options { seed, fail_fast, strict, ..few(1000) };
        assert_eq!(outcome(&[old], options), (Conclusion::Pass, 2, 0));
        assert_eq!(outcome(&[old, new], options), (Conclusion::Fail, 2, 0));
        let conclusion = if strict { Conclusion::Fail } else { Conclusion::Pass };
        assert_eq!(outcome(&[], options), (conclusion, 1, 1));
    }
}

/// Releases before 0.4.0 saved no cause.
#[test]
fn cases_without_a_cause_pass_and_get_a_record() {
    let (rule_set, old, new) = (rule_sets()[0], Bug::PreemptedGoesLast, Bug::LateUpdate);
    let folder = tempfile::tempdir().unwrap();
    for (number, finding) in validated(rule_set, &[old], 1).findings.iter().enumerate() {
        let yaml = finding.exchange().unwrap().to_case().to_yaml();
        std::fs::write(folder.path().join(format!("{number}.yaml")), yaml).unwrap();
    }
    let options = Options { seed: 2, ..few(1000) }.with_known(&folder);
    for options in [
        Options { fail_fast: true, ..options },
        options.with_save(&folder),
        options.with_strict(true),
    ] {
        let report = validated_with(rule_set, &[old], options);
        assert_eq!((report.conclusion(), report.known.len()), (Conclusion::Pass, 2), "{report}");
        assert!(report.known[1].failed > 20, "{report}");
    }
    assert_eq!(validated_with(rule_set, &[old, new], options).conclusion(), Conclusion::Fail);
}
