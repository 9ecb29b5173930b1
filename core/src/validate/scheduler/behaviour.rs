//! An implementation with given rules and flaws, and what it would answer.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::flaw::{Flaw, Flaws, has};
use super::machine::{Machine, State, canonical};
use crate::model::{Ask, Expectation, Slice, Task, TaskSet, Time, Verdict, VerdictKind};
use crate::validate::declared::RuleSet;
use crate::validate::protocol::{Reply, Request};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    /// The rules that it follows, whatever a request says.
    pub rule_set: RuleSet,
    pub flaws: Flaws,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Prediction {
    /// For any op but a trace. A verdict has only the fields that the flaws settle.
    Says(Reply),
    /// Its trace has these canonical slices, and is free to go on in any way after `known_until`.
    Runs {
        slices: Vec<Slice>,
        known_until: Time,
    },
    NeverReturns,
    /// It crashes, or answers with an error.
    Fails,
    /// The answer takes more jobs than were allowed.
    TooLong,
    /// An open tie leaves the answer open.
    Open,
}

impl Behaviour {
    pub fn flawless(rule_set: RuleSet) -> Self {
        Self { rule_set, flaws: Flaws::default() }
    }

    pub fn machine(&self, set: &TaskSet) -> Machine {
        Machine::flawed(set, self.rule_set.rules, &self.flaws)
    }

    /// Where ties are open, they go as in `seen`, the reply to be explained.
    pub fn predict(&self, request: &Request, seen: Option<&Reply>, max_jobs: u64) -> Prediction {
        let tasks = request.set.tasks();
        if has!(self.flaws, Flaw::RejectsErrorStart { fails: true })
            && tasks.iter().any(Task::starts_in_error)
        {
            return Prediction::Fails;
        }
        let guide = seen.filter(|_| self.rule_set.any_tie);
        match request.ask {
            Ask::Distance => {
                let bits = self.flaws.reading_of_bits(&tasks[0].initial);
                Prediction::Says(Reply::Distance(self.flaws.distance(tasks[0].m, &bits).into()))
            }
            Ask::Pick(time) => self.pick(request, time, guide),
            Ask::Trace(until) => self.trace(request, until, guide),
            Ask::Verdict => self.verdict(&request.set, max_jobs),
        }
    }

    fn pick(&self, request: &Request, time: Time, guide: Option<&Reply>) -> Prediction {
        if has!(self.flaws, Flaw::CrashesInCrowd) && request.ready.len() >= Flaw::CROWD {
            return Prediction::Fails;
        }
        let mut machine = self.machine(&request.set);
        machine.jump_to(time, &request.ready);
        let wish = if let Some(&Reply::Task(task)) = guide { Some(task) } else { None };
        let chosen = machine.choose(machine.jobs.iter().flatten(), wish);
        chosen.map_or(Prediction::Open, |job| Prediction::Says(Reply::Task(job.task)))
    }

    fn trace(&self, request: &Request, until: Time, guide: Option<&Reply>) -> Prediction {
        let guide = if let Some(Reply::Slices(slices)) = guide { &slices[..] } else { &[] };
        let mut machine = self.machine(&request.set);
        let slices = machine.run_to(until, guide);
        let violation = machine.violation.filter(|_| request.ends_at_violation);
        let known_until = violation.map_or(until, |(time, _)| time);
        Prediction::Runs { slices: canonical(&slices, known_until), known_until }
    }

    fn verdict(&self, set: &TaskSet, max_jobs: u64) -> Prediction {
        if has!(self.flaws, Flaw::RejectsErrorStart { .. })
            && let Some(task) = set.tasks().iter().position(Task::starts_in_error)
        {
            let sequence = set.tasks()[task].initial.clone();
            let verdict = Verdict::Violated { time: 0, task, sequence };
            return Prediction::Says(Reply::Verdict(verdict.into()));
        }
        let mut machine = self.machine(set);
        let verdict = exact_test(set, &self.flaws, &mut machine, set.time_for(max_jobs));
        if self.rule_set.any_tie && machine.had_tie {
            return Prediction::Open;
        }
        verdict.map_or(Prediction::TooLong, |verdict| self.as_reported(set, verdict))
    }

    fn as_reported(&self, set: &TaskSet, mut verdict: Expectation) -> Prediction {
        if let Some(period) = verdict.period
            && has!(self.flaws, Flaw::AsPrinted { .. })
        {
            if period / set.hyperperiod() + 2u8 > set.bound() {
                return Prediction::NeverReturns;
            }
            if has!(self.flaws, Flaw::AsPrinted { late_transient: true }) {
                verdict.transient = verdict.transient.max(set.hyperperiod_time());
            }
        }
        // How a mangled sequence is written out is no part of the mistake.
        if has!(self.flaws, Flaw::InitialReversed | Flaw::Cut { .. }) {
            verdict.sequence = None;
        }
        Prediction::Says(Reply::Verdict(verdict))
    }
}

/// Runs `machine` until it has a verdict; `None` if that is after `limit`.
pub fn exact_test(
    set: &TaskSet,
    flaws: &Flaws,
    machine: &mut Machine,
    limit: Time,
) -> Option<Expectation> {
    let hyperperiod = set.hyperperiod_time().unwrap_or(Time::MAX);
    let verdict = first_violation_or_repeat(set, flaws, machine, hyperperiod, limit);
    let is_schedulable = matches!(verdict, Some(Verdict::Schedulable { .. }));
    if !is_schedulable && machine.now > last_checked_instant(set, flaws, hyperperiod) {
        // A test that merely stops has no transient or period to give.
        return Some(VerdictKind::Schedulable.into());
    }
    verdict.map(Expectation::from)
}

fn first_violation_or_repeat(
    set: &TaskSet,
    flaws: &Flaws,
    machine: &mut Machine,
    hyperperiod: Time,
    limit: Time,
) -> Option<Verdict> {
    let mut states = States::new(set, flaws, hyperperiod);
    states.repeat(machine);
    let before_hits = has!(flaws, Flaw::EarlyState { before_hits: true, .. });
    let before_misses = has!(flaws, Flaw::EarlyState { before_hits: false, .. });
    let hides_violation = has!(flaws, Flaw::EarlyState { hides_violation: true, .. });

    while machine.now < limit {
        let next_multiple = (machine.now / hyperperiod + 1).saturating_mul(hyperperiod);
        machine.execute(limit.min(next_multiple), None);
        let mut earlier = None;
        if before_hits {
            earlier = states.repeat(machine);
        }
        machine.record_finished();
        if before_misses && !before_hits {
            earlier = states.repeat(machine);
        }
        machine.record_missed();
        if !before_misses && !before_hits {
            earlier = states.repeat(machine);
        }
        if has!(flaws, Flaw::OneHyperperiod) && machine.now == hyperperiod {
            earlier = Some(0);
        }

        let hidden = hides_violation && earlier.is_some();
        if let Some((time, task)) = machine.violation.filter(|_| !hidden) {
            return Some(Verdict::Violated { time, task, sequence: machine.sequence(task) });
        }
        if let Some(transient) = earlier {
            return Some(Verdict::Schedulable { transient, period: machine.now - transient });
        }
        machine.release();
    }
    None
}

/// The instant after which a test with a horizon stops looking.
fn last_checked_instant(set: &TaskSet, flaws: &Flaws, hyperperiod: Time) -> Time {
    let ticks = |hyperperiods: BigUint| Time::try_from(hyperperiods * hyperperiod);
    let horizon = |flaw: &Flaw| match *flaw {
        Flaw::PaperHorizon { open_end } => Some(ticks(set.bound()).ok()? - Time::from(open_end)),
        Flaw::BoundWraps { bits } if set.bound().bits() > bits.into() => {
            ticks(set.bound() % (BigUint::from(1u8) << bits)).ok()
        }
        _ => None,
    };
    flaws.0.iter().filter_map(horizon).min().unwrap_or(Time::MAX)
}

/// The states at the multiples of P so far.
struct States {
    hyperperiod: Time,
    /// The first instant whose state is looked at.
    from: Time,
    sequences_only: bool,
    seen: HashMap<State, Time>,
}

impl States {
    fn new(set: &TaskSet, flaws: &Flaws, hyperperiod: Time) -> Self {
        let mut from = 0;
        if has!(flaws, Flaw::SequencesOnly { waits_for_offsets: true }) {
            from = set.tasks().iter().map(|task| task.offset.into()).max().unwrap_or(0);
        }
        // A state taken early still has the jobs that are about to leave, which are no part of it.
        let nothing_in_flight =
            has!(flaws, Flaw::EarlyState { .. }) && !set.may_have_jobs_in_flight();
        let sequences_only = has!(flaws, Flaw::SequencesOnly { .. }) || nothing_in_flight;
        Self { hyperperiod, from, sequences_only, seen: HashMap::new() }
    }

    /// At a multiple of P, keeps the machine's state, and says when it had that state before.
    fn repeat(&mut self, machine: &Machine) -> Option<Time> {
        if !machine.now.is_multiple_of(self.hyperperiod) || machine.now < self.from {
            return None;
        }
        let mut state = machine.state();
        if self.sequences_only {
            state = State { sequences: state.sequences, ..State::default() };
        }
        self.seen.insert(state, machine.now)
    }
}
