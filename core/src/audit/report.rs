//! The result of an audit.

use strum::IntoStaticStr;

use super::explain;
use super::findings::{Contradiction, Findings, TaskCounts, Violation};
use super::moments::{Setting, Summary};
use super::timeline::Timeline;
use crate::format::Case;
use crate::format::text::{counted, listed, quoted};
use crate::model::{Rules, TieBreak, Time, Window};
use crate::schedule::{Departure, RuleSet};

/// What an audit found. It displays as text of 100 columns.
///
/// Its times are in the ticks of its own [`case`](Self::case). Those are finer than the ticks of the
/// case that was audited if the log or an option has more decimals.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The tasks and their names, in the ticks of this report.
    pub case: Case,
    /// The stretch of time that was judged.
    pub window: Window,
    /// The first [`MAX_LISTED`](super::MAX_LISTED) departures. The first is certain. Later ones may
    /// only be its echo, since the scheduler may have a different idea of the history from then on.
    pub departures: Vec<Departure>,
    /// How many departures there are in all.
    pub departure_count: u64,
    /// The first [`MAX_LISTED`](super::MAX_LISTED) contradictions.
    pub contradictions: Vec<Contradiction>,
    /// How many contradictions there are in all.
    pub contradiction_count: u64,
    /// Other rules that fit the log better, if there are any.
    pub closest_rules: Option<ClosestRules>,
    /// The first broken (m,k) constraint. It does not fail the audit, since a scheduler may be right
    /// and overloaded.
    pub violation: Option<Violation>,
    /// How each task fared.
    pub tasks: Vec<TaskCounts>,
    /// How many of the scheduler's decisions were judged.
    pub decisions: u64,
    /// How many slices and events the log has.
    pub entries: u64,
    /// What was left out or assumed.
    pub warnings: Vec<String>,
    pub(super) rule_set: RuleSet,
    pub(super) latency: Time,
    pub(super) jobs_excused_from_running: u64,
    /// Why the first departure is one, in sentences.
    pub(super) reasons: Vec<String>,
    /// The jobs that were pending when it began, in words.
    pub(super) pending: Vec<String>,
    pub(super) timeline: Timeline,
}

/// Whether a log follows DBP.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Outcome {
    /// Every decision was right.
    Pass,
    /// The log has a departure or a contradiction.
    Fail,
    /// The log has no decision that could be judged, or the latency excuses most jobs for never
    /// running.
    Undecided,
}

/// Rules that fit a log better than those that it was judged by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClosestRules {
    /// The rules, without the second tie key.
    pub rules: Rules,
    /// The second tie key.
    pub then_by: Option<TieBreak>,
    /// How many departures and contradictions the log has under these rules.
    pub failures: u64,
}

impl ClosestRules {
    pub(super) fn rule_set(self) -> RuleSet {
        RuleSet::from(self.rules).with_then_by(self.then_by)
    }
}

impl Report {
    pub(super) fn new(
        setting: Setting,
        rule_set: RuleSet,
        summary: Summary,
        findings: Findings,
        timeline: Timeline,
        closest_rules: Option<ClosestRules>,
        mut warnings: Vec<String>,
    ) -> Self {
        warnings.extend(what_was_not_judged(&setting, &findings));
        warnings.extend(odd_releases(&setting, &findings, summary.window.until));
        let case = setting.case;
        let (reasons, pending) =
            match (findings.departures.first.first(), &findings.at_first_departure) {
                (Some(first), Some(schedule)) => {
                    let ended = findings.job_end_before_first_departure;
                    let reasons =
                        explain::reasons(&case, schedule, first, ended, setting.has_finishes);
                    (reasons, explain::pending_jobs(&case, schedule, first.task))
                }
                _ => Default::default(),
            };
        Self {
            case,
            window: summary.window,
            departures: findings.departures.first,
            departure_count: findings.departures.count,
            contradictions: findings.contradictions.first,
            contradiction_count: findings.contradictions.count,
            closest_rules,
            violation: findings.violation,
            tasks: findings.tasks,
            decisions: findings.decisions,
            entries: summary.entries,
            warnings,
            rule_set,
            latency: setting.latency,
            jobs_excused_from_running: findings.jobs_excused_from_running,
            reasons,
            pending,
            timeline,
        }
    }

    pub(super) fn jobs(&self) -> u64 {
        self.tasks.iter().map(|counts| counts.jobs).sum()
    }

    /// Whether the log follows DBP.
    pub fn outcome(&self) -> Outcome {
        if self.departure_count + self.contradiction_count > 0 {
            Outcome::Fail
        } else if self.decisions == 0 || 2 * self.jobs_excused_from_running > self.jobs() {
            Outcome::Undecided
        } else {
            Outcome::Pass
        }
    }
}

/// Logged releases are taken as they are, so a timer that is wrong would otherwise go unnoticed.
fn odd_releases(setting: &Setting, findings: &Findings, end: Time) -> Vec<String> {
    const LONG_PAUSE: Time = 10;
    let labels = &setting.case.labels;
    let (mut hurried, mut paused) = (Vec::new(), Vec::new());
    for (task, counts) in findings.tasks.iter().enumerate() {
        let Some(last) = findings.last_releases[task] else { continue };
        let period = Time::from(setting.case.set.tasks()[task].period);
        let name = quoted(&labels.task(task));
        if let Some(gap) = counts.least_gap
            && gap + setting.latency < period
        {
            hurried.push(format!("{name} after {} of {}", labels.time(gap), labels.time(period)));
        }
        let pause = counts.greatest_gap.unwrap_or(0).max(end - last) / period;
        if pause >= LONG_PAUSE {
            paused.push(format!("{pause} periods of {name}"));
        }
    }
    let mut warnings = Vec::new();
    if let Some(tasks) = listed(hurried.into_iter()) {
        warnings.push(format!("a job is released before its task's period is over: {tasks}"));
    }
    if let Some(pauses) = listed(paused.into_iter()) {
        warnings.push(format!("no job is released for {pauses}"));
    }
    warnings
}

fn what_was_not_judged(setting: &Setting, findings: &Findings) -> Vec<String> {
    let labels = &setting.case.labels;
    let mut warnings = Vec::new();
    if setting.from > 0 {
        let from = labels.time(setting.from);
        warnings.push(format!("the log starts at {from}; before that, DBP is taken to have run"));
    }
    let without_jobs = findings.tasks.iter().enumerate().filter(|(_, counts)| counts.jobs == 0);
    if let Some(names) = listed(without_jobs.map(|(task, _)| quoted(&labels.task(task))))
        && setting.has_releases
    {
        warnings.push(format!("the log's `release` events start no job of {names}"));
    }
    if findings.jobs_without_ticks > 0 {
        let jobs = counted(findings.jobs_without_ticks, "job");
        warnings.push(format!("not judged: the choice of {jobs} that took no time"));
    }
    warnings
}
