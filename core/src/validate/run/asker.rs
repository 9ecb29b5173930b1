//! Puts the probes of a run, counts them and keeps them as evidence.

use std::collections::HashSet;

use super::options::Options;
use super::trouble::Trouble;
use crate::model::{Op, TaskSet};
use crate::validate::explain::{Theory, fit};
use crate::validate::judge::{Exchange, Interview};
use crate::validate::report::Coverage;
use crate::validate::suite::{NotAsked, Probe, Suite};

/// A long run keeps only so many right replies, and ends at so many exchanges in all.
const MAX_RIGHT_KEPT: usize = 60_000;
const MAX_KEPT: usize = 150_000;

pub struct Asker<'a> {
    pub interview: Interview<'a>,
    pub coverage: Coverage,
    pub evidence: Vec<Exchange>,
    /// What the implementation seems to do, once there has been a survey.
    pub theory: Theory,
    trouble: Trouble,
    asked_distances: HashSet<TaskSet>,
}

impl<'a> Asker<'a> {
    pub fn new(interview: Interview<'a>, options: &Options) -> Self {
        Self {
            interview,
            coverage: Coverage::default(),
            evidence: Vec::new(),
            theory: Theory::default(),
            trouble: Trouble::new(options.patience),
            asked_distances: HashSet::new(),
        }
    }

    /// Why the run cannot go on, if it cannot.
    pub fn dead_end(&self) -> Option<String> {
        if let Some(fault) = &self.interview.gone {
            return Some(format!("it did not start again: {}", fault.what));
        }
        (self.evidence.len() >= MAX_KEPT).then(|| "there are too many failures to keep".into())
    }

    /// Short sequences come up thousands of times, and once is enough.
    pub fn is_repeat(&mut self, probe: &Result<Probe, NotAsked>) -> bool {
        let Ok(Probe { request, .. }) = probe else { return false };
        request.op() == Op::Distance
            && request.set.tasks()[0].k <= 8
            && !self.asked_distances.insert(request.set.clone())
    }

    /// Gives the exchange if it has failed.
    pub fn put(&mut self, probe: Result<Probe, NotAsked>) -> Option<&Exchange> {
        let probe = match probe.and_then(|probe| self.worth_asking(probe)) {
            Ok(probe) => probe,
            Err(why) => {
                self.coverage.count_not_asked(why);
                return None;
            }
        };
        let exchange = self.interview.ask(probe);
        self.coverage.count(&exchange);
        self.trouble.note(&exchange);
        if !exchange.has_failed()
            && (exchange.is_skipped() || self.evidence.len() >= MAX_RIGHT_KEPT)
        {
            return None;
        }
        self.evidence.push(exchange);
        self.evidence.last().filter(|exchange| exchange.has_failed())
    }

    /// Asks about some hundreds of small sets, and fits a theory to all replies so far.
    pub fn survey(&mut self) {
        let declared = self.interview.declared;
        for probe in Suite::survey(declared).flat_map(|trial| trial.probes(declared)) {
            if probe.is_ok() && self.dead_end().is_none() && !self.is_repeat(&probe) {
                self.put(probe);
            }
        }
        self.refit();
    }

    pub fn refit(&mut self) {
        self.theory = fit(&self.evidence, std::mem::take(&mut self.theory));
    }

    fn worth_asking(&self, probe: Probe) -> Result<Probe, NotAsked> {
        if self.trouble.avoids(&probe.request, &self.interview) {
            Err(NotAsked::Troublesome)
        } else if self.theory.is_out_of_reach(&probe) {
            Err(NotAsked::TooLong)
        } else {
            Ok(probe)
        }
    }
}
