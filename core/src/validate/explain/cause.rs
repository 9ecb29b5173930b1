//! What a report says about a finding's failures. A saved case stores it, so that a later run can
//! tell whether a failure is like them.

use std::collections::BTreeSet;

use super::facts::{Condition, Facts};
use super::failure::{Failure, Kind};
use super::names::{follows_from, is_made_by};
use crate::model::Time;
use crate::validate::declared::{Flags, RuleChanges};
use crate::validate::protocol::Request;
use crate::validate::scheduler::{MISTAKES, Mistake};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    Rules(RuleChanges),
    Bug {
        mistake: Option<&'static Mistake>,
        /// The kinds of error that the failures are.
        kinds: BTreeSet<Kind>,
        /// What the report prints after "only when".
        conditions: Vec<Condition>,
    },
    /// Release 0.4.0 saved a broad kind, and facts that held for most of the failures. Such a cause
    /// covers nothing until it is [completed](Self::completed).
    Broad {
        kind: String,
        typical: Vec<Condition>,
    },
}

impl Cause {
    /// Describes a single shrunk failure by what shrinking could not take away.
    pub fn of_case(case: &Failure, mistake: Option<&'static Mistake>) -> Self {
        let kinds = [case.kind()].into();
        Self::Bug { mistake, kinds, conditions: case.facts.rare_conditions() }
    }

    /// Narrows a broad cause to what is sure to hold for all its failures. Most of its facts are
    /// true only by chance. It takes no worse kind of verdict than its `case` has.
    pub fn completed(self, case: &Failure) -> Self {
        let Self::Broad { kind, typical: mut conditions } = self else { return self };
        let kinds = match (kind.as_str(), case.kind()) {
            ("distance", _) => [Kind::WrongDistance].into(),
            ("decision", _) => [Kind::WrongChoice].into(),
            ("verdict", Kind::FalseSchedulable) => {
                [Kind::FalseSchedulable, Kind::FalseViolated].into()
            }
            ("verdict", Kind::FalseViolated) => [Kind::FalseViolated].into(),
            ("verdict", _) => [Kind::WrongDetail].into(),
            ("fault bad_reply", _) => [case.kind()].into(),
            (fault, _) => {
                [Kind::Fault(fault.replacen("fault ", "", 1).replace("coredumped", ""))].into()
            }
        };
        match case.kind() {
            kind if kind.is_timeout() => conditions.clear(),
            Kind::Fault(_) => conditions.retain(Condition::is_rare),
            _ => conditions.retain(|it| it.is_rare() && matches!(it, Condition::Above(..))),
        }
        Self::Bug { mistake: None, kinds, conditions }
    }

    /// Says whether the failure itself is like the finding, whatever simpler op may have caused it.
    pub fn covers(&self, failure: &Failure) -> bool {
        let exchange = &failure.exchange;
        match self {
            Self::Rules(rules) => {
                follows_from(rules.applied_to(exchange.request.rule_set), exchange)
            }
            Self::Broad { .. } => false,
            Self::Bug { mistake, kinds, conditions } => {
                let kind = failure.kind();
                let meets = |condition: &Condition| {
                    condition.holds(failure.facts, &exchange.request, exchange.counts_until())
                };
                if kinds.iter().any(|saved| saved.includes(&kind)) && conditions.iter().all(meets) {
                    return true;
                }
                mistake.is_some_and(|mistake| is_made_by(mistake, failure))
            }
        }
    }

    pub fn conditions(&self) -> &[Condition] {
        match self {
            Self::Rules(_) | Self::Broad { .. } => &[],
            Self::Bug { conditions, .. } => conditions,
        }
    }

    pub fn mistake(&self) -> Option<&'static Mistake> {
        if let Self::Bug { mistake, .. } = self { *mistake } else { None }
    }

    pub fn is_timeout(&self) -> bool {
        matches!(self, Self::Broad { kind, .. } if kind == "fault timeout")
            || self.has_kind(Kind::is_timeout)
    }

    pub fn has_kind(&self, test: impl Fn(&Kind) -> bool) -> bool {
        matches!(self, Self::Bug { kinds, .. } if kinds.iter().any(test))
    }

    /// Says whether this cause is a fault that `request` is likely to trigger.
    pub fn would_crash(&self, request: &Request, until: Time) -> bool {
        if !self.has_kind(Kind::is_fault) || self.conditions().is_empty() {
            return false;
        }
        let facts = Facts::of_request(request, until);
        self.conditions().iter().all(|condition| condition.holds(facts, request, until))
    }

    /// Returns the rules; or the mistake if there is one, the kinds of error, and the conditions.
    pub fn words(&self) -> Vec<String> {
        let mut words = Vec::new();
        match self {
            Self::Rules(rules) => {
                words.push("rules".into());
                for (key, value) in Flags::from(*rules).spelled() {
                    words.push(format!("{key}={value}"));
                }
            }
            Self::Broad { kind, typical } => {
                words.push(kind.clone());
                words.extend(typical.iter().map(Condition::to_string));
            }
            Self::Bug { mistake, kinds, conditions } => {
                if let Some(mistake) = mistake {
                    words.extend(["mistake".into(), mistake.name.into()]);
                }
                if !kinds.is_empty() {
                    words.push(Vec::from_iter(kinds.iter().map(Kind::to_string)).join(" or "));
                }
                words.extend(conditions.iter().map(Condition::to_string));
            }
        }
        words
    }

    /// Parses what [`words`](Self::words) returns.
    pub fn from_words(words: &[String]) -> Option<Self> {
        let (mistake, words) = match words {
            [] => return None,
            [first, rules @ ..] if first == "rules" => return parse_rules(rules).map(Self::Rules),
            [first, name, rest @ ..] if first == "mistake" => {
                (Some(MISTAKES.iter().find(|mistake| mistake.name == name)?), rest)
            }
            _ => (None, words),
        };
        let mut kinds = BTreeSet::new();
        let mut conditions = Vec::new();
        if let Some((first, rest)) = words.split_first() {
            for words in rest {
                conditions.push(Condition::parse(words)?);
            }
            if ["distance", "decision", "verdict"].contains(&first.as_str())
                || first.starts_with("fault ")
            {
                return Some(Self::Broad { kind: first.clone(), typical: conditions });
            }
            for word in first.split(" or ") {
                kinds.insert(Kind::parse(word)?);
            }
        }
        Some(Self::Bug { mistake, kinds, conditions })
    }
}

fn parse_rules(words: &[String]) -> Option<RuleChanges> {
    let mut flags = Flags::default();
    for word in words {
        let (key, value) = word.split_once('=')?;
        flags.set(key, value).ok()?;
    }
    Some(flags.rules)
}
