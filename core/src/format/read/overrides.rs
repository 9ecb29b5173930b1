//! What a caller supplies or replaces in every set, and how rules from two sources combine.

use crate::model::{LateJobs, Rules, TieBreak};

/// What to supply or replace in every set that is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overrides {
    /// (m, k) for the tasks that have neither.
    pub constraint: Option<(usize, usize)>,
    /// Replaces the file's `tie_break`.
    pub tie_break: Option<TieBreak>,
    /// Replaces the file's `preemptive`.
    pub preemptive: Option<bool>,
    /// Replaces the file's `late_jobs`.
    pub late_jobs: Option<LateJobs>,
    /// Replaces the file's `overrun`. `Some(true)` needs `jobs_in_flight`.
    pub overrun: Option<bool>,
    /// Whether the caller can handle release offsets and `overrun`. If not, a set that has either
    /// is refused.
    pub jobs_in_flight: bool,
    /// Whether to read best-case execution times, for [`Case::bcet`](crate::format::Case::bcet).
    /// They then count like any other time: they may make the tick finer, and a set is refused if
    /// one is unreadable or above its task's WCET. Otherwise they are left out, with a warning.
    pub bcets: bool,
}

impl Overrides {
    /// Replaces nothing, and accepts every set of the model: offsets and `overrun` too.
    pub fn with_jobs_in_flight() -> Self {
        Self { jobs_in_flight: true, ..Self::default() }
    }

    /// These, with the rules of `other` where these give none.
    pub(super) fn or(self, other: Self) -> Self {
        Self {
            tie_break: self.tie_break.or(other.tie_break),
            preemptive: self.preemptive.or(other.preemptive),
            late_jobs: self.late_jobs.or(other.late_jobs),
            overrun: self.overrun.or(other.overrun),
            ..self
        }
    }

    /// The whole combination, with the paper's choice for each open rule that `overrun` leaves free.
    pub(super) fn settled(self) -> Result<Rules, String> {
        self.check()?;
        Ok(self.applied_to(Rules::default()))
    }

    /// Refuses replacements that contradict each other.
    pub(crate) fn check(&self) -> Result<(), String> {
        let obstacles = [
            (self.preemptive == Some(true), "preemptive: true", "--preemptive=false"),
            (self.late_jobs == Some(LateJobs::Skip), "late_jobs: skip", "--late-jobs abort"),
        ];
        let present = obstacles.iter().filter(|(is_given, ..)| *is_given);
        let (rules, flags): (Vec<_>, Vec<_>) = present.map(|&(_, rule, flag)| (rule, flag)).unzip();
        if self.overrun != Some(true) || rules.is_empty() {
            return Ok(());
        }
        Err(format!(
            "`overrun` cannot go with `{}`, since it lets a late job run on undisturbed; leave one \
             out, or pass `{}` or `--overrun=false`",
            rules.join("` and `"),
            flags.join(" ")
        ))
    }

    /// `fallback` with these replacements. It gives way to whatever a replacement needs.
    pub(crate) fn applied_to(&self, fallback: Rules) -> Rules {
        let tie_break = self.tie_break.unwrap_or(fallback.tie_break);
        if self.overrun == Some(true) {
            return Rules::overrunning(tie_break);
        }
        let preemptive = self.preemptive.unwrap_or(fallback.preemptive);
        let late_jobs = self.late_jobs.unwrap_or(fallback.late_jobs);
        let mut rules = Rules::new(tie_break, preemptive, late_jobs);
        rules.overrun = self.overrun.unwrap_or(fallback.overrun) && rules.leave_room_for_overrun();
        rules
    }
}
