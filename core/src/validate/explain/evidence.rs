//! Every exchange of a run, beside the theory that was fitted to them.

use std::collections::BTreeSet;

use super::example::Example;
use super::finding::{Finding, Shown};
use super::order::Order;
use super::symptom::{Kind, Symptom};
use super::theory::{Cause, Fit, Theory};
use super::traits::{Facts, only_when};
use crate::generate::complexity;
use crate::model::Op;
use crate::validate::judge::Exchange;

pub struct Evidence<'a> {
    pub theory: &'a Theory,
    /// Those that were not skipped.
    pub items: Vec<Item<'a>>,
}

pub struct Item<'a> {
    pub exchange: &'a Exchange,
    pub fit: Fit,
    pub facts: Facts,
}

/// A request that a cause spoils.
#[derive(Clone)]
pub struct Failure {
    /// The request itself, or one of a simpler op that shows the same bug.
    pub exchange: Exchange,
    pub kind: Kind,
    pub facts: Facts,
    /// That of the request itself.
    pub symptom: Symptom,
}

impl Failure {
    /// `background` is what the implementation would do without the cause.
    pub fn new(exchange: &Exchange, background: &Theory) -> Self {
        let behaviour = background.behaviour(&exchange.request);
        let kind = Kind::of(exchange, &behaviour);
        let facts = Facts::of_failure(exchange, &behaviour);
        Self { exchange: exchange.clone(), symptom: kind.symptom, kind, facts }
    }

    /// Sorts first the failures with the fewest traits, and among those the smallest.
    pub fn plainness(&self) -> impl Ord + use<> {
        let traits = self.facts.decisive();
        let telling = traits.iter().filter(|it| it.is_telling()).count();
        (telling, traits.len(), complexity(&self.exchange.request.set))
    }
}

impl<'a> Evidence<'a> {
    pub fn new(exchanges: &'a [Exchange], theory: &'a Theory) -> Self {
        let item = |exchange| Item {
            exchange,
            fit: theory.fit(exchange),
            facts: Facts::of(exchange, &theory.behaviour(&exchange.request)),
        };
        Self { theory, items: exchanges.iter().filter(|it| !it.is_skipped()).map(item).collect() }
    }

    pub fn of_op(&self, op: Op) -> impl Iterator<Item = &Item<'a>> + Clone {
        self.items.iter().filter(move |item| item.exchange.request.op() == op)
    }

    /// The facts of all requests of the ops that `failures` have.
    pub fn asked_beside<'f>(&self, failures: impl Iterator<Item = &'f Failure>) -> Vec<&Facts> {
        let ops: BTreeSet<Op> = failures.map(|it| it.exchange.request.op()).collect();
        ops.into_iter().flat_map(|op| self.of_op(op)).map(|item| &item.facts).collect()
    }

    /// The finding that shows `example` for all of `failures`.
    pub fn finding(
        &self,
        mut example: Example,
        failures: &[Failure],
        background: &Theory,
    ) -> Finding {
        let shown = Failure::new(&example.exchange, background);
        let asked = self.asked_beside(failures.iter());
        let facts: Vec<_> = failures.iter().chain([&shown]).map(|it| &it.facts).collect();

        let mut order = None;
        if shown.symptom == Symptom::WrongDistance {
            // The wrong distances of other findings would spoil the picture.
            let right =
                self.of_op(Op::Distance).map(|it| it.exchange).filter(|it| !it.has_failed());
            order = Some(Order::of(right.chain(failures.iter().map(|it| &it.exchange))));
        }
        let rules = background.only(Cause::Rules);
        if rules.noise(&example.exchange) > 0 {
            let closest = rules.behaviour(&example.exchange.request).rule_set;
            example = example.under(closest);
        }
        Finding {
            worst: failures.iter().map(|it| it.symptom).fold(shown.symptom, Symptom::min),
            failed: failures.len(),
            only_when: only_when(&facts, asked),
            order,
            ..Finding::new(Shown::Case(Box::new(example)), shown.symptom)
        }
    }
}
