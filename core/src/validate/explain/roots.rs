//! Traces an unexplained failure to the simplest op that shows its bug.
//!
//! A wrong distance spoils picks, traces and verdicts, and they are one finding. So for a wrong
//! verdict we ask for the trace, and for a wrong choice we ask for the distances behind it.

use std::time::{Duration, Instant};

use super::evidence::{Evidence, Failure};
use super::symptom::{Parting, Symptom};
use super::theory::Fit;
use crate::model::{Ask, Op, Sequence, Slice, Task, Time, Window};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::judge::{Exchange, Interview};
use crate::validate::protocol::Reply;
use crate::validate::suite::{Probe, reach};

const PATIENCE: Duration = Duration::from_secs(10);
const MAX_TRACE_JOBS: u64 = 50_000;
const MAX_DISTANCES: usize = 40;

/// Every failure that the theory does not explain, each at its root.
pub fn unexplained(interview: &mut Interview, evidence: &Evidence) -> Vec<Failure> {
    let mut exchanges: Vec<_> =
        evidence.items.iter().filter(|it| it.fit == Fit::No).map(|it| it.exchange).collect();
    exchanges.sort_by_cached_key(|exchange| exchange.jobs());
    let mut tracer = Tracer::new(interview, evidence);
    let began = Instant::now();
    let mut traced: Vec<(Failure, Option<Failure>)> = Vec::new();
    for exchange in exchanges {
        let failure = Failure::new(exchange, evidence.theory);
        let root = if began.elapsed() < PATIENCE {
            tracer.root(&failure)
        } else {
            // There is no time to ask, so it goes the way of the last one of its kind.
            let last = traced.iter().rfind(|(earlier, _)| earlier.kind == failure.kind);
            last.and_then(|(_, root)| root.clone())
        };
        traced.push((failure, root));
    }
    let at_root = |(failure, root): (Failure, Option<Failure>)| match root {
        Some(root) => Failure { symptom: failure.symptom, ..root },
        None => failure,
    };
    traced.into_iter().map(at_root).collect()
}

struct Tracer<'a, 'b> {
    interview: &'a mut Interview<'b>,
    evidence: &'a Evidence<'a>,
    /// The ops that can be to blame.
    suspects: Vec<Op>,
}

impl<'a, 'b> Tracer<'a, 'b> {
    fn new(interview: &'a mut Interview<'b>, evidence: &'a Evidence) -> Self {
        // An op that is nearly always wrong would take the blame for every other bug too.
        let is_sometimes_wrong = |&op: &Op| {
            let replies = evidence.of_op(op).filter(|it| it.exchange.reply().is_some());
            let wrong = replies.clone().filter(|it| it.fit == Fit::No).count();
            wrong > 0 && wrong * 5 < replies.count() * 4
        };
        let suspects =
            [Op::Distance, Op::Pick, Op::Trace].into_iter().filter(is_sometimes_wrong).collect();
        Self { interview, evidence, suspects }
    }

    /// `None` if no simpler op is wrong about it.
    fn root(&mut self, failure: &Failure) -> Option<Failure> {
        let exchange = &failure.exchange;
        let simpler = match failure.kind.op? {
            Op::Distance => None,
            Op::Pick | Op::Trace => self.behind_choice(exchange),
            Op::Verdict if self.interview.declared.offers(Op::Trace) => self.trace_behind(failure),
            Op::Verdict => self.distances_behind(exchange),
        }?;
        let simpler = Failure::new(&simpler, self.evidence.theory);
        self.root(&simpler).or(Some(simpler))
    }

    fn behind_choice(&mut self, exchange: &Exchange) -> Option<Exchange> {
        let parting = Parting::of(exchange, &self.evidence.theory.behaviour(&exchange.request))?;
        if let Some(distance) = self.wrong_distance(&parting.rivals) {
            return Some(distance);
        }
        if exchange.request.op() == Op::Trace && parting.symptom == Symptom::WrongJob {
            return self.wrong_answer(Ask::Pick(parting.time), exchange);
        }
        None
    }

    fn trace_behind(&mut self, failure: &Failure) -> Option<Exchange> {
        let exchange = &failure.exchange;
        let set = &exchange.request.set;
        let Some(Reply::Verdict(given)) = exchange.reply() else { return None };
        let until =
            exchange.horizon().max(given.horizon()).min(exchange.horizon().saturating_mul(4));
        let until = until.min(set.time_for(MAX_TRACE_JOBS / 2));
        let until = reach(set, exchange.request.rule_set(), &self.interview.declared.limits, until);
        let trace = self.wrong_answer(Ask::Trace(until), exchange)?;
        let Some(Reply::Slices(slices)) = trace.reply() else { return None };
        // If its own schedule is violated, then calling it schedulable is a bug by itself.
        let is_violated = |(index, task)| violates(task, index, slices, until);
        if failure.symptom == Symptom::FalseSchedulable
            && set.tasks().iter().enumerate().any(is_violated)
        {
            return None;
        }
        Some(trace)
    }

    fn distances_behind(&mut self, exchange: &Exchange) -> Option<Exchange> {
        let set = &exchange.request.set;
        let window = Window::until(exchange.horizon().min(set.time_for(MAX_DISTANCES as u64)));
        let trace = Fast::DEFAULT.trace(set, window, &Budget::jobs(MAX_TRACE_JOBS))?;
        let releases = trace.releases.into_iter().take(MAX_DISTANCES);
        let sequences: Vec<_> = releases.map(|it| (set.tasks()[it.task].m, it.sequence)).collect();
        self.wrong_distance(&sequences)
    }

    fn wrong_distance(&mut self, sequences: &[(usize, Sequence)]) -> Option<Exchange> {
        let declared = self.interview.declared;
        let mut probes = sequences.iter().flat_map(|(m, it)| Probe::of_distance(*m, it, declared));
        probes.find_map(|probe| self.unexplained_reply(probe))
    }

    /// Asks `ask` about the set of `like`.
    fn wrong_answer(&mut self, ask: Ask, like: &Exchange) -> Option<Exchange> {
        if !self.suspects.contains(&ask.op()) {
            return None;
        }
        let request = &like.request;
        let probe = Probe::new(
            ask,
            &request.set,
            request.rule_set(),
            self.interview.declared,
            MAX_TRACE_JOBS,
        );
        self.unexplained_reply(probe.ok()?)
    }

    fn unexplained_reply(&mut self, probe: Probe) -> Option<Exchange> {
        if !self.suspects.contains(&probe.request.op()) {
            return None;
        }
        let exchange = self.interview.ask(probe);
        let is_wrong = exchange.reply().is_some() && self.evidence.theory.fit(&exchange) == Fit::No;
        is_wrong.then_some(exchange)
    }
}

/// Whether the service that `slices` give to the task with this index leaves it in an error state.
fn violates(task: &Task, index: usize, slices: &[Slice], until: Time) -> bool {
    let own: Vec<_> = slices.iter().filter(|slice| slice.task == index).collect();
    let mut outcomes = task.initial.bits().to_vec();
    let mut release = Time::from(task.offset);
    while release + Time::from(task.deadline) <= until {
        let deadline = release + Time::from(task.deadline);
        let later = &own[own.partition_point(|slice| slice.end <= release)..];
        let within = later.iter().take_while(|slice| slice.start < deadline);
        let service: Time =
            within.map(|it| it.end.min(deadline).saturating_sub(it.start.max(release))).sum();
        outcomes.push(service >= task.wcet.into());
        if outcomes.iter().rev().take(task.k).filter(|&&met| met).count() < task.m {
            return true;
        }
        release += Time::from(task.period);
    }
    false
}
