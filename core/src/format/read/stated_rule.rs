//! A column or a task's key that states a scheduling rule, such as `is_preemptive`.
//!
//! The model has one set of rules for all tasks, so such a column is never used. It may be left out
//! only where it agrees with the rules in force.

use super::document::boolean;
use super::names::{self, among};
use crate::model::{LateJobs, Rules, TieBreak};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StatedRule {
    /// If `negated` is set, a yes means that there is no preemption, as under `non_preemptive`.
    Preemptive {
        negated: bool,
    },
    Overrun {
        negated: bool,
    },
    TieBreak,
    /// If the name has a policy in it, as `abort_on_miss` does, a yes stands for that `named`
    /// policy.
    LateJobs {
        named: Option<LateJobs>,
    },
    /// A detail that the model does not have, such as `preemption_threshold`.
    PreemptionDetail,
}

/// A name that has only these words and [`NEGATIONS`] states a rule, whatever its value.
const RULE_WORDS: &str = "preempt preemptive preemptible preemptable preemption nonpreemptive \
    nonpreemptible nonpreemptable ispreemptive ispreemptible cooperative overrun tie ties tiebreak \
    tiebreaker tiebreaking break breaker breaking late latejobs abort skip drop miss deadline \
    is can be may allow allows allowed enable enabled use uses used has supports supported full \
    fully on if task thread job jobs flag mode policy rule type kind handling scheduling scheduler \
    sched pre emptive emption emptible empted preempted bool";

const NEGATIONS: &str = "non no not never disable disabled";

impl StatedRule {
    /// Returns the rule that a column or a key states. A `name` that also has other words, such as
    /// `overrun probability`, counts only if its `value` is a setting of that rule.
    pub fn of(name: &str, value: &str) -> Option<Self> {
        let words = names::words(name);
        let whole = words.concat();
        let has = |list| words.iter().any(|word| among(list, word));
        let negated = has(NEGATIONS) || whole.contains("nonpreempt") || has("cooperative");
        let rule = if whole.contains("preempt") || has("cooperative") {
            Self::Preemptive { negated }
        } else if has("overrun") {
            Self::Overrun { negated }
        } else if has("tie ties") || whole.contains("tiebreak") {
            Self::TieBreak
        } else if whole.contains("latejobs")
            || has("abort")
            || (has("late miss") && has("on policy handling skip drop"))
        {
            let named = words.iter().find_map(|word| word.parse().ok()).filter(|_| !negated);
            Self::LateJobs { named }
        } else {
            return None;
        };
        let is_rule_word = |word: &String| among(RULE_WORDS, word) || among(NEGATIONS, word);
        // A 0 or a 1 may be a count, unless the name ends in an adjective, as `rtos_preemptive`
        // does.
        let is_a_switch = value.starts_with(char::is_alphabetic)
            || words.last().is_some_and(|last| preemption_in_words(last).is_some());
        if words.iter().all(is_rule_word) || (is_a_switch && rule.setting(value).is_some()) {
            Some(rule)
        } else {
            whole.starts_with("preempt").then_some(Self::PreemptionDetail)
        }
    }

    /// Returns the rule that a value such as `non-preemptive` states, whatever its column is
    /// called.
    pub fn of_value(value: &str) -> Option<Self> {
        preemption_in_words(value).map(|_| Self::Preemptive { negated: false })
    }

    /// Returns the rule's name and the setting that `value` stands for, spelled as in a file's
    /// `rules`. Returns `None` if `value` is not a setting of this rule.
    pub fn setting(self, value: &str) -> Option<(&'static str, String)> {
        let switch = match names::plain(value).as_str() {
            "y" => Some(true),
            "n" => Some(false),
            _ => boolean(value).ok(),
        };
        Some(match self {
            Self::Preemptive { negated } => {
                let is_on = switch.map(|it| it != negated).or(preemption_in_words(value))?;
                ("preemptive", is_on.to_string())
            }
            Self::Overrun { negated } => ("overrun", (switch? != negated).to_string()),
            Self::TieBreak => ("tie_break", value.parse::<TieBreak>().ok()?.to_string()),
            Self::LateJobs { named } => {
                let treatment = value.parse().ok().or(named.filter(|_| switch == Some(true)))?;
                ("late_jobs", treatment.to_string())
            }
            Self::PreemptionDetail => return None,
        })
    }

    /// Whether `value` is empty, or says what `rules` say.
    pub fn agrees(self, value: &str, rules: Rules) -> bool {
        value.is_empty()
            || self.setting(value).is_some_and(|it| rules.spelled().any(|own| own == it))
    }
}

fn preemption_in_words(value: &str) -> Option<bool> {
    let value = names::plain(value);
    let denied = value.strip_prefix("non").or(value.strip_prefix("not"));
    among("preemptive preemptible preemptable", denied.unwrap_or(&value))
        .then_some(denied.is_none())
}
