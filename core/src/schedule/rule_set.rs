//! The model's rules, extended for real schedulers by a second tie key and by open ties.

use std::fmt;
use std::str::FromStr;

use crate::model::{Rules, Task, TaskSet, Ticks, TieBreak, Time};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RuleSet {
    pub rules: Rules,
    /// If this is set, any job of the least distance is a right choice, and `tie_break` is `index`.
    pub any_tie: bool,
    /// This key decides the ties that `tie_break` leaves. Set it with [`Self::with_then_by`].
    pub then_by: Option<TieBreak>,
}

/// The values that `tie_break` can have in the protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ties {
    By(TieBreak),
    Any,
}

/// Among jobs of equal distance, the one with the least key wins.
pub fn tie_key(tie_break: TieBreak, period: Ticks, release: Time, deadline: Time) -> Time {
    match tie_break {
        TieBreak::Edf => deadline,
        TieBreak::Rm => period.into(),
        TieBreak::Fifo => release,
        TieBreak::Index => 0,
    }
}

impl From<Rules> for RuleSet {
    fn from(rules: Rules) -> Self {
        Self { rules, any_tie: false, then_by: None }
    }
}

impl RuleSet {
    pub fn ties(self) -> Ties {
        if self.any_tie { Ties::Any } else { Ties::By(self.rules.tie_break) }
    }

    /// Returns these rules with another tie break and no second key.
    pub fn with_ties(self, ties: Ties) -> Self {
        let tie_break = match ties {
            Ties::By(tie_break) => tie_break,
            Ties::Any => TieBreak::Index,
        };
        Self { rules: Rules { tie_break, ..self.rules }, any_tie: ties == Ties::Any, then_by: None }
    }

    /// Sets the second key, in a normal form so that equal orders compare equal. A key that decides
    /// nothing is dropped, and a key that follows `index` becomes the first key.
    pub fn with_then_by(self, then_by: Option<TieBreak>) -> Self {
        let then_by = then_by.filter(|&key| key != TieBreak::Index && key != self.rules.tie_break);
        match (self.ties(), then_by) {
            (Ties::Any, _) => self,
            (Ties::By(TieBreak::Index), Some(key)) => self.with_ties(Ties::By(key)),
            _ => Self { then_by, ..self },
        }
    }

    /// Returns these rules with each fixed tie order. Those without a second key come first.
    pub fn with_each_tie_order(self) -> Vec<Self> {
        let mut orders = Vec::new();
        for then_by in [None, Some(TieBreak::Edf), Some(TieBreak::Rm), Some(TieBreak::Fifo)] {
            for tie_break in TieBreak::ALL {
                let order = self.with_ties(Ties::By(tie_break)).with_then_by(then_by);
                if !orders.contains(&order) {
                    orders.push(order);
                }
            }
        }
        orders
    }

    /// Says whether the simulators support these rules, which needs a fixed order with one key.
    pub fn is_plain(self) -> bool {
        !self.any_tie && self.then_by.is_none()
    }

    /// Says whether the two rule sets are equal apart from how they break ties.
    pub fn runs_jobs_like(self, other: Self) -> bool {
        self.with_ties(Ties::Any) == other.with_ties(Ties::Any)
    }

    /// Reorders the tasks so that ties by index give the schedule that the second key gives. Task i
    /// of the result is task `order[i]` of `set`. No such order exists for `rm` with offsets, where
    /// the second key can favour different tasks at different times.
    pub fn reordered(self, set: &TaskSet) -> Option<(TaskSet, Vec<usize>)> {
        use TieBreak::{Edf, Fifo, Rm};
        if self.then_by.is_some() && self.rules.tie_break == Rm && set.has_offsets() {
            return None;
        }
        let key = |task: &Task| match (self.rules.tie_break, self.then_by) {
            (_, Some(Rm)) => task.period,
            // Of two jobs with one deadline, the one with the longer D was released first.
            (Edf, Some(Fifo)) => Ticks::MAX - task.deadline,
            // Jobs that tie on this first key were released together, so the shorter D wins.
            (Fifo | Rm, Some(Edf)) => task.deadline,
            _ => 0,
        };
        let mut order: Vec<usize> = (0..set.tasks().len()).collect();
        order.sort_by_key(|&task| key(&set.tasks()[task]));
        let tasks = order.iter().map(|&task| set.tasks()[task].clone()).collect();
        Some((TaskSet::new(self.rules, tasks).ok()?, order))
    }

    /// Returns the name and the value of each rule that differs from the one in `other`.
    pub fn differences_from(self, other: Self) -> Vec<(&'static str, String)> {
        let theirs = other.spelled();
        self.spelled().into_iter().filter(|rule| !theirs.contains(rule)).collect()
    }

    /// A missing second key is written as `index`, because the index then decides.
    fn spelled(self) -> Vec<(&'static str, String)> {
        let then_by = self.then_by.unwrap_or(TieBreak::Index);
        let ties = [("tie_break", self.ties().to_string()), ("then_by", then_by.to_string())];
        ties.into_iter().chain(self.rules.spelled().skip(1)).collect()
    }
}

/// The text fits inside a YAML flow mapping. It omits `then_by` and `overrun` unless they are set.
impl fmt::Display for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rules = self.spelled();
        rules.retain(|(name, _)| *name != "overrun" || self.rules.overrun);
        rules.retain(|(name, _)| *name != "then_by" || self.then_by.is_some());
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
