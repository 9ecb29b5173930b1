//! Makes a failing request smaller while it shows the same bug and gains no trait.

use std::time::{Duration, Instant};

use super::symptom::Parting;
use super::theory::Theory;
use super::traits::Facts;
use crate::generate::simpler;
use crate::model::{Ask, TaskSet, Time, longest_period};
use crate::validate::judge::{Exchange, Interview};
use crate::validate::protocol::Request;
use crate::validate::suite::{Probe, choices, reach};

/// A slow subject cannot hold one shrinking longer than this.
const PATIENCE: Duration = Duration::from_secs(4);
const MAX_PICKS: usize = 12;

/// The bug that is being followed.
pub trait Bug {
    /// What the implementation would do without it.
    fn background(&self) -> &Theory;

    /// `None` unless the exchange shows it. Else 0 if it shows nothing else, and more the more
    /// other causes play into it.
    fn noise(&self, exchange: &Exchange) -> Option<u8>;
}

pub fn shrink(interview: &mut Interview, bug: &dyn Bug, failure: &Exchange) -> Exchange {
    let mut shrinker = Shrinker {
        interview,
        bug,
        facts: Facts::of(failure, &bug.background().behaviour(&failure.request)),
        noise: bug.noise(failure).unwrap_or(u8::MAX),
        best: failure.clone(),
    };
    let cut = shrinker.cut_short(failure.clone());
    shrinker.offer(cut);
    shrinker.simplify();
    shrinker.round_off();
    shrinker.best
}

struct Shrinker<'a, 'b> {
    interview: &'a mut Interview<'b>,
    bug: &'a dyn Bug,
    best: Exchange,
    /// Those of `best`, which no smaller case may exceed.
    facts: Facts,
    noise: u8,
}

impl Shrinker<'_, '_> {
    fn simplify(&mut self) {
        let began = Instant::now();
        // A success is followed up from the same place in the list, as all before it just failed.
        let mut resume = 0;
        loop {
            let mut found = None;
            for (position, set) in simpler(&self.best.request.set).enumerate().skip(resume) {
                if began.elapsed() > PATIENCE {
                    return;
                }
                if self.try_set(&set) {
                    found = Some(position);
                    break;
                }
            }
            match found {
                Some(position) => resume = position,
                None if resume == 0 => return,
                None => resume = 0,
            }
        }
    }

    fn try_set(&mut self, set: &TaskSet) -> bool {
        let rule_set = self.best.request.rule_set();
        // Most traits show without asking.
        let ask = if self.best.request.ask == Ask::Distance { Ask::Distance } else { Ask::Verdict };
        if !self
            .facts
            .has_all(&Facts::of_request(&Request::new(ask, set.clone(), rule_set)).decisive())
        {
            return false;
        }
        for ask in self.asks_about(set) {
            if let Some(exchange) = self.failure_on(ask, set) {
                let exchange = self.cut_short(exchange);
                if self.offer(exchange) {
                    return true;
                }
            }
        }
        false
    }

    /// Takes `exchange` for the best if it has no new trait, and no more noise.
    fn offer(&mut self, exchange: Exchange) -> bool {
        let facts = Facts::of(&exchange, &self.bug.background().behaviour(&exchange.request));
        let noise = self.bug.noise(&exchange).filter(|&noise| noise <= self.noise);
        let Some(noise) = noise.filter(|_| self.facts.has_all(&facts.traits())) else {
            return false;
        };
        self.best = exchange;
        self.facts = facts;
        self.noise = noise;
        true
    }

    /// The jobs within which the failure may lie in a simpler set.
    fn jobs_to_look_at(&self) -> u64 {
        let jobs = self.best.jobs();
        jobs.saturating_add(jobs / 2 + 4 * self.best.request.set.tasks().len() as u64 + 8)
    }

    fn asks_about(&self, set: &TaskSet) -> Vec<Ask> {
        let request = &self.best.request;
        // The subject may go tick by tick, so it gets no further than it has shown it can.
        let furthest = self.best.horizon().saturating_mul(2) + 40;
        let until = furthest.min(set.time_for(self.jobs_to_look_at()).max(self.best.horizon()));
        let until = reach(set, request.rule_set(), &self.interview.declared.limits, until);
        match request.ask {
            Ask::Pick(_) => {
                choices(set, until).iter().take(MAX_PICKS).map(|it| Ask::Pick(it.time)).collect()
            }
            // A fault does not tell where in the trace it lies.
            Ask::Trace(asked) if self.best.fault().is_some() => vec![Ask::Trace(asked)],
            Ask::Trace(_) => vec![Ask::Trace(until)],
            same => vec![same],
        }
    }

    fn failure_on(&mut self, ask: Ask, set: &TaskSet) -> Option<Exchange> {
        let max_jobs = self.jobs_to_look_at().saturating_mul(4).max(self.best.max_jobs.min(3000));
        let rule_set = self.best.request.rule_set();
        let probe = Probe::new(ask, set, rule_set, self.interview.declared, max_jobs).ok()?;
        if self.bug.background().is_out_of_reach(&probe) {
            return None;
        }
        let exchange = self.interview.ask(probe);
        self.bug.noise(&exchange).map(|_| exchange)
    }

    /// Ends a trace as early as it still fails.
    fn cut_short(&mut self, mut failure: Exchange) -> Exchange {
        while let Ask::Trace(until) = failure.request.ask {
            let behaviour = self.bug.background().behaviour(&failure.request);
            let shorter = Parting::of(&failure, &behaviour).map_or(until / 2, |it| it.time + 1);
            if !(1..until).contains(&shorter) {
                break;
            }
            match self.failure_on(Ask::Trace(shorter), &failure.request.set) {
                Some(exchange) => failure = exchange,
                None => break,
            }
        }
        failure
    }

    /// A trace that goes on to the end of the period is easier to read.
    fn round_off(&mut self) {
        let Ask::Trace(until) = self.best.request.ask else { return };
        let set = self.best.request.set.clone();
        let end = until.next_multiple_of(Time::from(longest_period(set.tasks())));
        if end > until
            && end <= until + 40
            && self.best.fault().is_none()
            && let Some(exchange) = self.failure_on(Ask::Trace(end), &set)
        {
            self.offer(exchange);
        }
    }
}
