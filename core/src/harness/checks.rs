//! Which simulators and which variations of a set each oracle is called with.

use super::sample::Sample;
use super::tally::Tally;
use crate::explore::{explore, matches_every_start};
use crate::model::{Task, TaskSet, Ticks};
use crate::oracle::{self, Checked, Disagreement, Effort};
use crate::sim::{Budget, Fast, Naive, Reference};

/// They take small sets across the edges of 16, 32 and 64 bits.
const FACTORS: [Ticks; 8] = [2, 3, 7, 1000, 65_537, (1 << 31) - 1, 1 << 40, (1 << 58) + 1];

/// In hyperperiods. The long ones do to the clock what [`FACTORS`] do.
const DELAYS: [u64; 5] = [1, 2, 16_383, (1 << 30) - 1, 1 << 56];

/// A set of more tasks than this is generated with a load at which it hardly ever has a proof.
const FEW_TASKS: usize = 5;

/// Gives how far the fast simulator was checked. The slow ones get no more than a quick effort.
pub fn period_bound(
    set: &TaskSet,
    sample: Sample,
    effort: Effort,
) -> Result<Checked, Disagreement> {
    let checked = oracle::period_bound(set, &Fast::DEFAULT, &Reference, effort)?;
    for simulator in sample.slow_simulators() {
        oracle::period_bound(set, simulator, &Fast::DEFAULT, Effort::QUICK)?;
    }
    Ok(checked)
}

/// Gives how far the fast simulator was checked, with the first factor and the first delay.
pub fn metamorphic(set: &TaskSet, sample: Sample, effort: Effort) -> Result<Checked, Disagreement> {
    for simulator in sample.slow_simulators() {
        // The reference simulator goes tick by tick, and cannot afford large times.
        oracle::all_relations(set, simulator, &[3], &[1], Effort::QUICK)?;
    }
    oracle::all_relations(set, &Fast::DEFAULT, &sample.of(&FACTORS), &sample.of(&DELAYS), effort)
}

pub fn every_start(set: &TaskSet, effort: Effort) -> Result<Checked, Disagreement> {
    let within = |jobs| {
        let found = explore(set, &Budget::jobs(jobs));
        matches_every_start(set, &found, &Reference, &Budget::jobs(effort.jobs))
    };
    let checked = within(1_000_000)?;
    // This budget leaves only the search.
    within(60)?;
    Ok(checked)
}

/// The naive simulator reaches a late failure as soon as any other does. It cannot afford the bound
/// for a long cycle, but its trace shows whether the cycle is there.
pub fn deep(set: &TaskSet, effort: Effort) -> Result<Checked, Disagreement> {
    oracle::agree(set, &[&Fast::DEFAULT, &Naive], effort)?;
    oracle::period_bound(set, &Fast::DEFAULT, &Naive, effort)
}

/// A large set without a proof is tried again with longer periods. `None` if there is still none.
pub fn floors(
    set: &TaskSet,
    effort: Effort,
    tally: &mut Tally,
) -> Result<Option<Checked>, Disagreement> {
    tally.proofs.tried += 1;
    let checked = oracle::floors(set, &Fast::DEFAULT, effort)?;
    if checked.is_some() || set.tasks().len() <= FEW_TASKS {
        tally.proofs.found += u64::from(checked.is_some());
        return Ok(checked);
    }
    for factor in [2, 4, 8] {
        let Some(relaxed) = with_longer_periods(set, factor) else { break };
        let checked = oracle::floors(&relaxed, &Fast::DEFAULT, effort).map_err(|disagreement| {
            Disagreement::new(format!("with periods and deadlines × {factor}, {disagreement}"))
        })?;
        if checked.is_some() {
            tally.proofs.found_with_longer_periods += 1;
            return Ok(checked);
        }
    }
    Ok(None)
}

/// `None` if a period would pass the limit.
fn with_longer_periods(set: &TaskSet, factor: Ticks) -> Option<TaskSet> {
    let relaxed = |task: &Task| {
        let period = task.period.checked_mul(factor)?;
        Some(Task { period, deadline: task.deadline * factor, ..task.clone() })
    };
    TaskSet::new(set.rules(), set.tasks().iter().map(relaxed).collect::<Option<_>>()?).ok()
}
