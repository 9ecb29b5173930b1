//! Decides whether an implementation breaks ties in a way that no rule names.
//!
//! `any` accepts whatever a fixed order does and more, so it cannot compete on the count of right
//! replies. Many bugs happen to pick another job of the least distance now and then.

use super::symptom::{Kind, Parting, Symptom};
use super::theory::{Change, Fit, Scope, Step, Theory, fit_of, jobs_to_predict};
use super::traits::{Facts, Trait};
use crate::model::Op;
use crate::validate::declared::{RuleSet, Ties};
use crate::validate::judge::Exchange;

const OPEN: Change = Change::Ties(Ties::Any);
const LEAST_REPLIES: usize = 5;

/// The step that leaves ties open, under the declared rule sets whose replies call for it.
pub fn ties_are_open(evidence: &[Exchange], fits: &[Fit], theory: &Theory) -> Option<Step> {
    let mut rule_sets: Vec<RuleSet> = Vec::new();
    for exchange in evidence.iter().filter(|it| it.request.op() != Op::Distance) {
        if !exchange.request.any_tie && !rule_sets.contains(&exchange.request.rule_set()) {
            rule_sets.push(exchange.request.rule_set());
        }
    }
    let shows_choices = evidence.iter().any(|it| matches!(it.request.op(), Op::Pick | Op::Trace));
    let mut scopes = Vec::new();
    for rule_set in rule_sets {
        let unexplained = evidence.iter().zip(fits).filter(|(exchange, fit)| {
            **fit == Fit::No
                && exchange.request.rule_set() == rule_set
                && exchange.reply().is_some()
        });
        let unexplained = unexplained.map(|(exchange, _)| exchange);
        let ordinary: Vec<_> = unexplained.filter(|it| is_ordinary(it, theory)).collect();
        let open = if shows_choices {
            by_choices(&ordinary, theory)
        } else {
            by_verdicts(&ordinary, theory)
        };
        if open {
            scopes.extend(
                [Op::Pick, Op::Trace, Op::Verdict].map(|op| Scope { op, rule_set: Some(rule_set) }),
            );
        }
    }
    (!scopes.is_empty()).then(|| Step { change: OPEN, scopes, alike: Vec::new() })
}

/// An order of ties shows in ordinary sets. What shows only in odd ones is a bug.
fn is_ordinary(exchange: &Exchange, theory: &Theory) -> bool {
    let facts = Facts::of_failure(exchange, &theory.behaviour(&exchange.request));
    let harmless = [Trait::ShortDeadline, Trait::InitialMiss, Trait::Hard, Trait::Offset];
    exchange.request.op() != Op::Distance && facts.decisive().iter().all(|it| harmless.contains(it))
}

fn fit_with_open_ties(exchange: &Exchange, theory: &Theory) -> Fit {
    let mut behaviour = theory.behaviour(&exchange.request);
    OPEN.apply_to(&mut behaviour);
    fit_of(&behaviour, exchange, jobs_to_predict(exchange))
}

/// Nearly all wrong choices are among ties, or many are and some are between twins.
fn by_choices(unexplained: &[&Exchange], theory: &Theory) -> bool {
    let mut wrong_choices = 0;
    let mut ties = 0;
    let mut twins = 0;
    for exchange in unexplained {
        let behaviour = theory.behaviour(&exchange.request);
        if Kind::of(exchange, &behaviour).symptom != Symptom::WrongJob {
            continue;
        }
        wrong_choices += 1;
        if fit_with_open_ties(exchange, theory) == Fit::Yes {
            ties += 1;
            twins +=
                usize::from(Parting::of(exchange, &behaviour).is_some_and(|it| it.between_twins));
        }
    }
    ties >= LEAST_REPLIES
        && (ties * 5 >= wrong_choices * 4 || (ties * 3 >= wrong_choices && twins >= LEAST_REPLIES))
}

/// Verdicts show no choice, so it takes many wrong ones, nearly all of sets with a tie, and wrong
/// both ways as they are when the schedule itself differs.
fn by_verdicts(unexplained: &[&Exchange], theory: &Theory) -> bool {
    let has_tie = |it: &&&Exchange| fit_with_open_ties(it, theory) == Fit::Unknown;
    let with_tie = unexplained.iter().filter(has_tie).count();
    let shows = |symptom| {
        unexplained.iter().any(|it| Kind::of(it, &theory.behaviour(&it.request)).symptom == symptom)
    };
    with_tie >= 4 * LEAST_REPLIES
        && with_tie * 50 >= unexplained.len() * 49
        && shows(Symptom::FalseSchedulable)
        && shows(Symptom::FalseViolated)
}
