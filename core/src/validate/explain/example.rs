//! The one case that a finding shows.

use super::shrink::{Bug, shrink};
use super::theory::jobs_to_predict;
use crate::validate::declared::RuleSet;
use crate::validate::judge::{Exchange, Interview};
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{Behaviour, Prediction};
use crate::validate::suite::Probe;

#[derive(Clone, Debug)]
pub struct Example {
    pub exchange: Exchange,
    /// The request before shrinking.
    pub original: Request,
    /// Whether a fresh instance fails on this request alone.
    pub repeats: bool,
    /// What that instance wrote last, if it gave a wrong answer.
    pub stderr: Vec<String>,
    /// Whether the case has the closest rules in place of the declared ones.
    pub has_closest_rules: bool,
}

impl Example {
    /// The smallest case that `failure` shrinks to and that a fresh instance fails on.
    pub fn smallest(interview: &mut Interview, bug: &dyn Bug, failure: &Exchange) -> Self {
        let shrunk = shrink(interview, bug, failure);
        // Shrinking reuses one instance and may wait less, so its result has to stand on its own.
        let example = Self::confirmed(interview, bug, &shrunk);
        if example.repeats || shrunk.request == failure.request {
            return Self { original: failure.request.clone(), ..example };
        }
        Self::confirmed(interview, bug, failure)
    }

    /// `failure` as it is, once it has been put to a fresh instance.
    pub fn confirmed(interview: &mut Interview, bug: &dyn Bug, failure: &Exchange) -> Self {
        let (again, stderr) = interview.ask_afresh(failure.probe());
        if bug.noise(&again).is_none() {
            return Self { repeats: false, ..Self::unconfirmed(failure) };
        }
        Self { stderr, ..Self::unconfirmed(&again) }
    }

    pub fn unconfirmed(failure: &Exchange) -> Self {
        Self {
            exchange: failure.clone(),
            original: failure.request.clone(),
            repeats: true,
            stderr: Vec::new(),
            has_closest_rules: false,
        }
    }

    /// The case as it is asked once `closest` is declared.
    pub fn under(self, closest: RuleSet) -> Self {
        let exchange = &self.exchange;
        let Some(reply) = exchange.reply() else { return self };
        let right = Behaviour::flawless(closest);
        let expected =
            match right.predict(&exchange.request, Some(reply), jobs_to_predict(exchange)) {
                Prediction::Says(reply) => reply,
                Prediction::Runs { slices, .. } => Reply::Slices(slices),
                _ => return self,
            };
        let probe =
            Probe { request: exchange.request.under(closest), expected, ..exchange.probe() };
        Self {
            exchange: Exchange::judge(probe, Ok(reply.clone())),
            original: self.original.under(closest),
            has_closest_rules: true,
            ..self
        }
    }
}
