//! The flags that replace parts of what an implementation declares. `dbp validate` and the fuzzers
//! take the same ones.

use super::capabilities::{Capabilities, Distances};
use super::limits::{GivenLimits, LIMITS, parse_switch};
use crate::format::Overrides;
use crate::model::{Op, TieBreak};
use crate::schedule::{RuleSet, Ties};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    pub ops: Option<Vec<Op>>,
    pub rules: RuleChanges,
    pub limits: GivenLimits,
    pub distances: Option<Distances>,
}

/// The [`Overrides`] of the model's rules, together with open ties and the second tie key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RuleChanges {
    pub overrides: Overrides,
    pub any_tie: bool,
    /// The value `index` removes a second key.
    pub then_by: Option<TieBreak>,
}

pub struct Flag {
    /// The name of the flag is this key with dashes for underscores.
    pub key: &'static str,
    /// A `BOOL` flag that is given without a value means true.
    pub value_name: &'static str,
    pub help: &'static str,
}

impl Flag {
    pub fn all() -> impl Iterator<Item = Self> {
        let rules = [
            ("ops", "OPS", "The ops to ask for, such as distance,trace"),
            ("tie_break", "RULE", "Among jobs of equal distance: edf, rm, fifo, index or any"),
            (
                "then_by",
                "RULE",
                "A second key for the ties that are left: edf, rm or fifo; index for none",
            ),
            ("preemptive", "BOOL", "Whether a running job gives way to a more urgent one"),
            ("late_jobs", "RULE", "For a job that cannot finish in time: skip or abort"),
            (
                "overrun",
                "BOOL",
                "Whether a job that runs at its deadline keeps the processor until it is done",
            ),
        ];
        let limits = LIMITS.iter().map(|limit| (limit.key, limit.value_name(), limit.help));
        let distances =
            ("distances", "KIND", "exact; or ordered, for any numbers in the right order");
        let all = rules.into_iter().chain(limits).chain([distances]);
        all.map(|(key, value_name, help)| Self { key, value_name, help })
    }
}

impl Flags {
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), String> {
        fn word<T: std::str::FromStr<Err: ToString>>(text: &str) -> Result<T, String> {
            text.parse().map_err(|problem: T::Err| problem.to_string())
        }
        let overrides = &mut self.rules.overrides;
        match key {
            "ops" => {
                let ops: Result<Vec<Op>, _> = text.split(',').map(word).collect();
                self.ops.get_or_insert_default().extend(ops?);
            }
            "tie_break" => self.rules = self.rules.with_ties(text.parse()?),
            "then_by" => self.rules.then_by = Some(word(text)?),
            "preemptive" => overrides.preemptive = Some(parse_switch(text)?),
            "late_jobs" => overrides.late_jobs = Some(word(text)?),
            "overrun" => overrides.overrun = Some(parse_switch(text)?),
            "distances" => self.distances = Some(word(text)?),
            _ => return self.limits.set(key, text).unwrap_or(Err("there is no such flag".into())),
        }
        Ok(())
    }

    pub fn applied_to(&self, own: Capabilities) -> Capabilities {
        let ops = self.ops.clone().unwrap_or(own.ops.clone());
        Capabilities {
            limits: self.limits.applied_to(own.limits),
            distances: self.distances.unwrap_or(own.distances),
            ..self.rules.applied_to_all(&own).with_ops(ops)
        }
    }

    /// Returns the key and the value of each flag that was given.
    pub fn spelled(&self) -> Vec<(&'static str, String)> {
        let RuleChanges { overrides, any_tie, then_by } = self.rules;
        let ties = if any_tie { Some(Ties::Any) } else { overrides.tie_break.map(Ties::By) };
        let op_list = |ops: &Vec<Op>| ops.iter().map(|op| op.word()).collect::<Vec<_>>().join(",");
        let rules = [
            ("ops", self.ops.as_ref().map(op_list)),
            ("tie_break", ties.map(|it| it.to_string())),
            ("then_by", then_by.map(|it| it.to_string())),
            ("preemptive", overrides.preemptive.map(|it| it.to_string())),
            ("late_jobs", overrides.late_jobs.map(|it| it.to_string())),
            ("overrun", overrides.overrun.map(|it| it.to_string())),
        ];
        let rules = rules.into_iter().filter_map(|(key, value)| Some((key, value?)));
        let distances = self.distances.map(|it| ("distances", it.to_string()));
        rules.chain(self.limits.spelled()).chain(distances).collect()
    }

    /// Returns the flags as arguments of `dbp validate`.
    pub fn words(&self) -> Vec<String> {
        let words = self.spelled().into_iter().map(|(key, value)| {
            let flag = format!("--{}", key.replace('_', "-"));
            match value.as_str() {
                "true" => vec![flag],
                "false" => vec![format!("{flag}=false")],
                _ => vec![flag, value],
            }
        });
        words.flatten().collect()
    }
}

impl From<RuleChanges> for Flags {
    fn from(rules: RuleChanges) -> Self {
        Self { rules, ..Self::default() }
    }
}

impl RuleChanges {
    /// Returns the changes that turn any rule set into `rule_set`.
    pub fn all_of(rule_set: RuleSet) -> Self {
        let overrides = Overrides {
            preemptive: Some(rule_set.rules.preemptive),
            late_jobs: Some(rule_set.rules.late_jobs),
            overrun: Some(rule_set.rules.overrun),
            ..Overrides::default()
        };
        Self { overrides, ..Self::default() }.with_order_of(rule_set)
    }

    pub fn with_ties(self, ties: Ties) -> Self {
        let tie_break = if let Ties::By(tie_break) = ties { Some(tie_break) } else { None };
        Self {
            overrides: Overrides { tie_break, ..self.overrides },
            any_tie: ties == Ties::Any,
            ..self
        }
    }

    /// Sets both tie keys to those of `rule_set`.
    pub fn with_order_of(self, rule_set: RuleSet) -> Self {
        let then_by = Some(rule_set.then_by.unwrap_or(TieBreak::Index));
        Self { then_by, ..self.with_ties(rule_set.ties()) }
    }

    /// Drops the changes that make no difference to any of `rule_sets`.
    pub fn needed_for(mut self, rule_sets: &[RuleSet]) -> Self {
        let removals: [fn(&mut Self); 5] = [
            |it| it.then_by = None,
            |it| (it.overrides.tie_break, it.any_tie) = (None, false),
            |it| it.overrides.overrun = None,
            |it| it.overrides.preemptive = None,
            // `overrun` implies `abort`, but the advice is clearer if it names both.
            |it| {
                it.overrides.late_jobs =
                    it.overrides.late_jobs.filter(|_| it.overrides.overrun == Some(true))
            },
        ];
        for remove in removals {
            let mut fewer = self;
            remove(&mut fewer);
            if rule_sets.iter().all(|&it| fewer.applied_to(it) == self.applied_to(it)) {
                self = fewer;
            }
        }
        self
    }

    pub fn applied_to(self, base: RuleSet) -> RuleSet {
        let changed = RuleSet::from(self.overrides.applied_to(base.rules));
        if self.any_tie || (base.any_tie && self.overrides.tie_break.is_none()) {
            return changed.with_ties(Ties::Any);
        }
        changed.with_then_by(self.then_by.or(base.then_by))
    }

    pub fn applied_to_all(self, declared: &Capabilities) -> Capabilities {
        declared.clone().with_rule_sets(declared.rule_sets.iter().map(|&it| self.applied_to(it)))
    }
}
