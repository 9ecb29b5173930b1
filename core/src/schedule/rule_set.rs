//! The rules as real schedulers have them, which may add a second tie key or leave ties open.

use std::fmt;
use std::str::FromStr;

use crate::model::{Rules, Task, TaskSet, Ticks, TieBreak, Time};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RuleSet {
    pub rules: Rules,
    /// Whether any job of the least distance is a right choice. The rules then say `index`.
    pub any_tie: bool,
    /// The key that decides where `tie_break` does not. Set it with [`Self::with_then_by`].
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

    /// These rules with another order of ties, and no second key.
    pub fn with_ties(self, ties: Ties) -> Self {
        let tie_break = match ties {
            Ties::By(tie_break) => tie_break,
            Ties::Any => TieBreak::Index,
        };
        Self { rules: Rules { tie_break, ..self.rules }, any_tie: ties == Ties::Any, then_by: None }
    }

    /// These rules with a second key. One that decides nothing is dropped, and one that follows
    /// `index`, which has no key, becomes the first. So equal orders are equal values.
    pub fn with_then_by(self, then_by: Option<TieBreak>) -> Self {
        let then_by = then_by.filter(|&key| key != TieBreak::Index && key != self.rules.tie_break);
        match (self.ties(), then_by) {
            (Ties::Any, _) => self,
            (Ties::By(TieBreak::Index), Some(key)) => self.with_ties(Ties::By(key)),
            _ => Self { then_by, ..self },
        }
    }

    /// These rules with each fixed order of ties. Those without a second key come first.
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

    /// Whether the simulators know these rules as they are.
    pub fn is_plain(self) -> bool {
        !self.any_tie && self.then_by.is_none()
    }

    /// Whether the two are the same but for their ties.
    pub fn runs_jobs_like(self, other: Self) -> bool {
        self.with_ties(Ties::Any) == other.with_ties(Ties::Any)
    }

    /// A set that has, without a second key, the schedule that `set` has with one. Its task i is
    /// task `order[i]` of `set`. There is none for `rm` with offsets, where the second key favours
    /// now one task and now the other.
    pub fn reordered(self, set: &TaskSet) -> Option<(TaskSet, Vec<usize>)> {
        use TieBreak::{Edf, Fifo, Rm};
        if self.then_by.is_some() && self.rules.tie_break == Rm && set.has_offsets() {
            return None;
        }
        let key = |task: &Task| match (self.rules.tie_break, self.then_by) {
            (_, Some(Rm)) => task.period,
            // Of two jobs with one deadline, the one with the longer D was released first.
            (Edf, Some(Fifo)) => Ticks::MAX - task.deadline,
            // These jobs were released together.
            (Fifo | Rm, Some(Edf)) => task.deadline,
            _ => 0,
        };
        let mut order: Vec<usize> = (0..set.tasks().len()).collect();
        order.sort_by_key(|&task| key(&set.tasks()[task]));
        let tasks = order.iter().map(|&task| set.tasks()[task].clone()).collect();
        Some((TaskSet::new(self.rules, tasks).ok()?, order))
    }

    /// The name and the value of each rule in which these differ from `other`.
    pub fn differences_from(self, other: Self) -> Vec<(&'static str, String)> {
        let theirs = other.spelled();
        self.spelled().into_iter().filter(|rule| !theirs.contains(rule)).collect()
    }

    /// A missing second key is spelled `index`, which is what then decides.
    fn spelled(self) -> Vec<(&'static str, String)> {
        let then_by = self.then_by.unwrap_or(TieBreak::Index);
        let ties = [("tie_break", self.ties().to_string()), ("then_by", then_by.to_string())];
        ties.into_iter().chain(self.rules.spelled().skip(1)).collect()
    }
}

/// As the inside of a YAML flow mapping. `then_by` and `overrun` show only where they are set.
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
