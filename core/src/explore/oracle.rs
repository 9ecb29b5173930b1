//! Checks an exploration by running a simulator from every start.

use std::collections::BTreeSet;

use super::classes::total_bits;
use super::exploration::{Exploration, Findings, Starts};
use crate::model::{Sequence, Task, TaskSet, Verdict};
use crate::oracle::{Checked, Disagreement, ensure};
use crate::sim::{Budget, Simulator};

/// The starts are tried one by one only if they have at most this many bits.
const MAX_BITS: usize = 12;

/// Checks that `found` agrees with what `simulator` says about each start of `set`.
pub fn matches_every_start(
    set: &TaskSet,
    found: &Exploration,
    simulator: &dyn Simulator,
    budget: &Budget,
) -> Result<Checked, Disagreement> {
    let verdict = |start: &[Sequence]| match set.with_start(start) {
        Ok(set) => Ok(simulator.verdict(&set, budget)),
        Err(invalid) => Err(Disagreement::new(format!("{start:?} is no start: {invalid}"))),
    };
    let mut claims = vec![(simulator.verdict(set, budget), found.own.clone())];
    for cycle in &found.cycles {
        ensure!(
            cycle.transient == 0 || set.may_have_jobs_in_flight(),
            "{:?} is not on its cycle",
            cycle.start
        );
        let claimed = Verdict::Schedulable { transient: cycle.transient, period: cycle.period };
        claims.push((verdict(&cycle.start)?, claimed));
    }
    for (actual, claimed) in claims.iter().filter(|it| it.0.is_decided() && it.1.is_decided()) {
        ensure!(actual == claimed, "a start gives {{{actual}}}, and explore says {{{claimed}}}");
    }
    let Findings::Exhaustive(claimed) = &found.findings else { return Ok(Checked::Partly) };
    if total_bits(set) > MAX_BITS {
        return Ok(Checked::Partly);
    }

    let mut all = Starts::default();
    let mut schedulable = Starts::default();
    let mut periods = BTreeSet::new();
    for number in 0..1u32 << total_bits(set) {
        let mut bits = (0..).map(|bit| number >> bit & 1 == 1);
        let sequence = |task: &Task| bits.by_ref().take(task.k).collect();
        let start: Vec<Sequence> = set.tasks().iter().map(sequence).collect();
        let valid = start.iter().zip(set.tasks()).all(|(bits, task)| bits.ones() >= task.m);
        let count = |of: &mut Starts| if valid { of.valid += 1u8 } else { of.error += 1u8 };
        count(&mut all);
        match verdict(&start)? {
            Verdict::Schedulable { period, .. } => {
                count(&mut schedulable);
                periods.insert(period);
            }
            Verdict::Violated { .. } => {}
            Verdict::Undecided { .. } => return Ok(Checked::Partly),
        }
    }
    ensure!(all == found.starts, "there are {all:?}, and explore says {:?}", found.starts);
    ensure!(schedulable == *claimed, "{schedulable:?} work, and explore says {claimed:?}");
    let claimed: Vec<_> = found.cycles.iter().map(|cycle| cycle.period).collect();
    ensure!(periods.iter().eq(&claimed), "the periods are {periods:?}, not {claimed:?}");
    Ok(Checked::Fully)
}
