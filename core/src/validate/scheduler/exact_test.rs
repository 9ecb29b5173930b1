//! The exact test as an implementation with flaws does it.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::flaw::{Flaw, Flaws, has};
use super::machine::{Machine, State};
use crate::model::{Expectation, TaskSet, Time, Verdict, VerdictKind};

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
