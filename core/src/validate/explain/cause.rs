//! The cause of a finding. A saved case stores it, so that later runs recognise its failures.

use super::facts::{FACT_COUNT, Facts};
use super::failure::{Category, Failure};
use super::names::{follows_from, is_made_by};
use crate::model::Time;
use crate::validate::declared::{Flags, RuleChanges};
use crate::validate::protocol::Request;
use crate::validate::scheduler::{MISTAKES, Mistake};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    Rules(RuleChanges),
    Mistake(&'static Mistake),
    /// A cause without a diagnosis is identified by the facts that its failures share.
    Conditions(Category, Facts),
}

impl Cause {
    pub fn covers(&self, failure: &Failure) -> bool {
        let exchange = &failure.exchange;
        match self {
            Self::Rules(rules) => {
                follows_from(rules.applied_to(exchange.request.rule_set), exchange)
            }
            Self::Mistake(mistake) => is_made_by(mistake, failure),
            // The signature of a fault is enough to identify it.
            Self::Conditions(category @ Category::Fault(_), _) => *category == failure.category(),
            Self::Conditions(category, facts) => {
                *category == failure.category() && failure.facts.has_all(*facts)
            }
        }
    }

    /// Says whether this cause can make schedules wrong, and therefore verdicts too.
    pub fn may_spoil_verdicts(&self) -> bool {
        !matches!(self, Self::Conditions(Category::Verdict | Category::Fault(_), _))
    }

    /// Says whether this cause is a fault that `request` is likely to trigger.
    pub fn would_crash(&self, request: &Request, until: Time) -> bool {
        matches!(self, Self::Conditions(Category::Fault(_), facts) if !facts.is_empty() && Facts::of_request(request, until).has_all(*facts))
    }

    /// Returns the kind of the cause, followed by its details.
    pub fn words(&self) -> Vec<String> {
        let (kind, details): (_, Vec<_>) = match self {
            Self::Rules(rules) => {
                let flags = Flags::from(*rules).spelled().into_iter();
                ("rules".into(), flags.map(|(key, value)| format!("{key}={value}")).collect())
            }
            Self::Mistake(mistake) => ("mistake".into(), vec![mistake.name.into()]),
            Self::Conditions(category, facts) => {
                let kind = match category {
                    Category::Distance => "distance".into(),
                    Category::Decision => "decision".into(),
                    Category::Verdict => "verdict".into(),
                    Category::Fault(signature) => format!("fault {signature}"),
                };
                (kind, facts.iter().map(|fact| Facts::wording(fact).into()).collect())
            }
        };
        [vec![kind], details].concat()
    }

    /// Parses what [`words`](Self::words) returns.
    pub fn from_words(words: &[String]) -> Option<Self> {
        let (kind, details) = words.split_first()?;
        let category = match kind.as_str() {
            "rules" => {
                let mut flags = Flags::default();
                for (key, value) in
                    details.iter().map(|it| it.split_once('=')).collect::<Option<Vec<_>>>()?
                {
                    flags.set(key, value).ok()?;
                }
                return Some(Self::Rules(flags.rules));
            }
            "mistake" => return MISTAKES.iter().find(|it| details == [it.name]).map(Self::Mistake),
            "distance" => Category::Distance,
            "decision" => Category::Decision,
            "verdict" => Category::Verdict,
            other => Category::Fault(other.strip_prefix("fault ")?.into()),
        };
        let fact = |words: &String| (0..FACT_COUNT).find(|&fact| Facts::wording(fact) == words);
        Some(Self::Conditions(category, details.iter().map(fact).collect::<Option<_>>()?))
    }
}
