//! Rules as an implementation declares them: it may leave ties open.

use std::fmt;
use std::str::FromStr;

use crate::model::{InvalidSet, LateJobs, Rules, TieBreak};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RuleSet {
    pub rules: Rules,
    /// Any job of the least distance is a right choice. The rules then say `index`.
    pub any_tie: bool,
}

/// The protocol's values of `tie_break`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ties {
    By(TieBreak),
    Any,
}

/// Some of the rules, as a hello or the flags give them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GivenRules {
    pub ties: Option<Ties>,
    pub preemptive: Option<bool>,
    pub late_jobs: Option<LateJobs>,
    pub overrun: Option<bool>,
}

impl From<Rules> for RuleSet {
    fn from(rules: Rules) -> Self {
        Self { rules, any_tie: false }
    }
}

impl RuleSet {
    pub fn ties(self) -> Ties {
        if self.any_tie { Ties::Any } else { Ties::By(self.rules.tie_break) }
    }

    pub fn with_ties(self, ties: Ties) -> Self {
        let tie_break = match ties {
            Ties::By(tie_break) => tie_break,
            Ties::Any => TieBreak::Index,
        };
        Self { rules: Rules { tie_break, ..self.rules }, any_tie: ties == Ties::Any }
    }

    /// Whether the two are the same but for their ties.
    pub fn runs_jobs_like(self, other: Self) -> bool {
        self.with_ties(other.ties()) == other
    }

    /// The name and the value of each rule that `other` has otherwise.
    pub fn differences_from(self, other: Self) -> Vec<(&'static str, String)> {
        let theirs = other.spelled();
        self.spelled().into_iter().filter(|rule| !theirs.contains(rule)).collect()
    }

    fn spelled(self) -> Vec<(&'static str, String)> {
        let with_any = |(name, value)| match name {
            "tie_break" => (name, self.ties().to_string()),
            _ => (name, value),
        };
        self.rules.spelled().map(with_any).collect()
    }
}

impl GivenRules {
    /// What turns any rule set into this one.
    pub fn all_of(rule_set: RuleSet) -> Self {
        Self {
            ties: Some(rule_set.ties()),
            preemptive: Some(rule_set.rules.preemptive),
            late_jobs: Some(rule_set.rules.late_jobs),
            overrun: Some(rule_set.rules.overrun),
        }
    }

    /// Refuses `overrun` together with a rule that leaves no room for it.
    pub fn checked(self) -> Result<Self, String> {
        let no_room = self.preemptive == Some(true) || self.late_jobs == Some(LateJobs::Skip);
        if self.overrun == Some(true) && no_room {
            return Err(InvalidSet::Overrun.to_string());
        }
        Ok(self)
    }

    /// `base` with the given rules in place of its own. A given `overrun` brings the rules that it
    /// needs, and any other `overrun` gives way to a given rule that leaves no room for it.
    pub fn applied_to(self, base: RuleSet) -> RuleSet {
        let mut rules = base.rules;
        if self.overrun == Some(true) {
            rules = Rules::overrunning(rules.tie_break);
        }
        rules.preemptive = self.preemptive.unwrap_or(rules.preemptive);
        rules.late_jobs = self.late_jobs.unwrap_or(rules.late_jobs);
        rules.overrun = self.overrun.unwrap_or(rules.overrun) && rules.leave_room_for_overrun();
        RuleSet { rules, ..base }.with_ties(self.ties.unwrap_or(base.ties()))
    }
}

/// As the inside of a YAML flow mapping.
impl fmt::Display for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rules = self.spelled();
        rules.retain(|(name, _)| *name != "overrun" || self.rules.overrun);
        let rules: Vec<_> = rules.iter().map(|(name, value)| format!("{name}: {value}")).collect();
        f.write_str(&rules.join(", "))
    }
}

impl fmt::Display for Ties {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::By(tie_break) => tie_break.fmt(f),
            Self::Any => f.write_str("any"),
        }
    }
}

impl FromStr for Ties {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        if word.eq_ignore_ascii_case("any") {
            return Ok(Self::Any);
        }
        word.parse().map(Self::By).map_err(|choices| format!("{choices}, any"))
    }
}
