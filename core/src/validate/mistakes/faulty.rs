//! An implementation with one flaw, and what it would answer.

use std::collections::HashMap;

use super::Flaw;
use crate::model::{Expectation, Rules, Slice, Task, TaskSet, Time, Verdict, VerdictKind};
use crate::validate::machine::{Job, Machine};
use crate::validate::protocol::{Problem, Reply, Request, Responder};
use crate::validate::{Capabilities, Op, ReadyJob};

/// Enough for the deepest case of the suite.
const MAX_JOBS: u64 = 400_000;

#[derive(Clone, Copy, Debug)]
pub struct Faulty {
    pub flaw: Flaw,
    /// Rules that it follows whatever it is asked.
    pub rules: Option<Rules>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Prediction {
    Says(Reply),
    /// It says this up to the given instant. After that, forms of the mistake differ.
    Begins(Vec<Slice>, Time),
    NeverReturns,
    /// It crashes, or answers with an error.
    Fails,
    /// The mistake leaves the answer open.
    Unknown,
}

impl Faulty {
    pub fn with(flaw: Flaw) -> Self {
        Self { flaw, rules: None }
    }

    /// Where the request leaves ties open, they go as in `seen`, the reply to be explained.
    pub fn predict(self, request: &Request, seen: Option<&Reply>) -> Prediction {
        let constraints: Vec<_> = match request {
            Request::Distance { m, sequence } => vec![(*m, sequence.bits().len(), sequence.ones())],
            _ => (request.problem().iter().flat_map(|problem| problem.set.tasks()))
                .map(|task| (task.m, task.k, task.initial.ones()))
                .collect(),
        };
        match self.flaw {
            Flaw::RejectsErrorStart { fails: true } if constraints.iter().any(|it| it.2 < it.0) => {
                return Prediction::Fails;
            }
            // With no deadline to be met there is no error state to measure a distance to.
            Flaw::MAsMisses { .. }
                if seen.is_some() && constraints.iter().any(|it| it.0 == it.1) =>
            {
                return Prediction::Unknown;
            }
            _ => {}
        }
        let guide = seen.filter(|_| request.problem().is_some_and(|problem| problem.any_tie));
        match request {
            Request::Distance { m, sequence } => Prediction::Says(Reply::Distance(
                self.flaw.distance(*m, &self.flaw.reading_of_bits(sequence)),
            )),
            Request::Pick { problem, ready, .. } => self.pick(problem, ready, guide),
            Request::Trace { problem, until } => {
                let mut machine = self.machine(&problem.set);
                let guide = if let Some(Reply::Slices(slices)) = guide { &slices[..] } else { &[] };
                let slices = machine.run_to(*until, guide);
                match machine.first_overrun {
                    Some(time) => Prediction::Begins(slices, (time + 1).min(*until)),
                    None => Prediction::Says(Reply::Slices(slices)),
                }
            }
            Request::Verdict { problem } => self.verdict(problem),
        }
    }

    fn machine(self, set: &TaskSet) -> Machine {
        let mut machine = Machine::new(set, self.flaw);
        machine.rules = self.rules.unwrap_or(machine.rules);
        machine
    }

    fn pick(self, problem: &Problem, ready: &[ReadyJob], guide: Option<&Reply>) -> Prediction {
        let machine = self.machine(&problem.set);
        let job = |&ReadyJob { task, release, remaining, ref sequence, .. }: &ReadyJob| {
            let Task { m, deadline, .. } = machine.tasks[task];
            let distance = self.flaw.distance(m, &self.flaw.reading_of_bits(sequence));
            Job { task, release, deadline: release + Time::from(deadline), remaining, distance }
        };
        let jobs: Vec<_> = ready.iter().map(job).collect();
        let wish = if let Some(&Reply::Task(task)) = guide { Some(task) } else { None };
        let chosen = machine.choose(jobs.iter(), wish);
        chosen.map_or(Prediction::Unknown, |job| Prediction::Says(Reply::Task(job.task)))
    }

    fn verdict(self, Problem { set, any_tie }: &Problem) -> Prediction {
        let says = |verdict: Expectation| Prediction::Says(Reply::Verdict(verdict));
        let in_error = set.tasks().iter().position(Task::starts_in_error);
        if let (Flaw::RejectsErrorStart { .. }, Some(task)) = (self.flaw, in_error) {
            let sequence = set.tasks()[task].initial.clone();
            return says(Verdict::Violated { time: 0, task, sequence }.into());
        }
        let mut machine = self.machine(set);
        let hyperperiod = set.hyperperiod_time().unwrap_or(Time::MAX);
        let verdict = self.exact_test(&mut machine, hyperperiod, set.time_for(MAX_JOBS));
        let bound = Time::try_from(set.bound()).unwrap_or(Time::MAX);
        match (self.flaw, verdict) {
            (_, Verdict::Undecided { .. }) => Prediction::Unknown,
            _ if *any_tie && machine.had_tie => Prediction::Unknown,
            (Flaw::PaperHorizon { open_end }, Verdict::Violated { time, .. })
                if time + Time::from(open_end) > bound.saturating_mul(hyperperiod) =>
            {
                says(VerdictKind::Schedulable.into())
            }
            (Flaw::AsPrinted { late_transient }, Verdict::Schedulable { transient, period }) => {
                if period / hyperperiod + 2 > bound {
                    return Prediction::NeverReturns;
                }
                let transient = if late_transient { transient.max(hyperperiod) } else { transient };
                says(Verdict::Schedulable { transient, period }.into())
            }
            // How a mangled sequence is written out is no part of the mistake.
            (Flaw::InitialReversed | Flaw::Cut { .. }, verdict) => {
                says(Expectation { sequence: None, ..verdict.into() })
            }
            (_, verdict) => says(verdict.into()),
        }
    }

    fn exact_test(self, machine: &mut Machine, hyperperiod: Time, limit: Time) -> Verdict {
        let (early, before_hits, hides_violation) = match self.flaw {
            Flaw::EarlyState { before_hits, hides_violation } => {
                (true, before_hits, hides_violation)
            }
            _ => (false, false, false),
        };
        let mut seen = HashMap::from([(machine.sequences.clone(), 0)]);
        while machine.now < limit {
            machine.execute(limit, None);
            let (now, mut state) = (machine.now, None);
            let mut take_state = |machine: &Machine, here: bool| {
                if here && now % hyperperiod == 0 {
                    state = Some(machine.sequences.clone());
                }
            };
            take_state(machine, before_hits);
            machine.settle(true);
            take_state(machine, early && !before_hits);
            machine.settle(false);
            take_state(machine, !early);

            let mut earlier = state.and_then(|state| seen.insert(state, now));
            if self.flaw == Flaw::OneHyperperiod && now == hyperperiod {
                earlier = Some(0);
            }
            match (machine.violation, earlier) {
                (Some((time, task)), _) if !(hides_violation && earlier.is_some()) => {
                    let sequence = machine.sequences[task].iter().copied().collect();
                    return Verdict::Violated { time, task, sequence };
                }
                (_, Some(transient)) => {
                    return Verdict::Schedulable { transient, period: now - transient };
                }
                _ => machine.release(),
            }
        }
        Verdict::Undecided { clean_until: limit }
    }
}

impl Responder for Faulty {
    fn describe(&self) -> Capabilities {
        Capabilities::new("a faulty scheduler", Op::ALL).with_rules(Rules::all())
    }

    fn respond(&mut self, request: &Request) -> Result<Reply, String> {
        if matches!(request, Request::Trace { problem, until } if problem.set.jobs_before(*until) > MAX_JOBS)
        {
            return Ok(Reply::Skip("too long".into()));
        }
        match self.predict(request, None) {
            Prediction::Says(reply) => Ok(reply),
            Prediction::Begins(slices, _) => Ok(Reply::Slices(slices)),
            Prediction::Unknown => Ok(Reply::Skip("too long".into())),
            Prediction::Fails => Err("an initial sequence is an error state".into()),
            Prediction::NeverReturns => loop {
                std::thread::park();
            },
        }
    }
}
