//! The properties: which simulators, which variations of a set and how much effort each gets.

use strum::{IntoStaticStr, VariantArray};

use super::category::SEARCH_JOBS;
use super::sample::{Depth, Sample, SittingOut};
use super::tally::Tally;
use crate::explore::{explore, matches_every_start};
use crate::generate::{Family, Scale, jobs_to_follow, shrink};
use crate::model::{Task, TaskSet, Ticks};
use crate::oracle;
use crate::oracle::{Agreement, Checked, Disagreement, Effort, lineup};
use crate::sim::{Budget, Fast, Naive, Reference};
use crate::validate::caught;

/// The reference simulator's search through thousands of states is left to thorough runs.
const REPLAY: Effort = Effort { jobs: 110_000, trace_jobs: 1000, ..Effort::THOROUGH };

/// Instrumented code is slow, and a wide set seldom has a verdict soon after its trace ends.
const FUZZED_PREFIX: Effort = Effort { lead_jobs: 300, jobs: 300, ..Effort::PREFIX };

/// Each of the exhaustive searches may expand `jobs` states.
const FUZZED_STATES: Effort = Effort { jobs: 1000, trace_jobs: 100, ..Effort::QUICK };

/// The checking simulator gets half of `jobs`, and traces a cycle twice.
const DEEP: Effort = Effort { lead_jobs: SEARCH_JOBS, jobs: 4 * SEARCH_JOBS, trace_jobs: 400 };

/// What must hold of every task set. Each has a fuzz target of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Property {
    /// [`oracle::agree`]
    Agree,
    /// [`oracle::period_bound`]
    PeriodBound,
    /// [`oracle::metamorphic`] and [`oracle::delayed`]
    Metamorphic,
    /// [`oracle::wide`]
    Wide,
    /// [`crate::explore::matches_every_start`]
    Explore,
    /// The naive simulator bears out a verdict of the fast one that took many hyperperiods.
    Deep,
    /// The simulators' schedules pass an [audit](crate::audit), and changed ones depart where they should.
    Audit,
    /// [`oracle::floors()`]
    Floors,
    /// [`oracle::wide`], and then the fast and the naive simulator's traces of thousands of jobs.
    System,
    /// [`oracle::exhaustive()`]
    Exhaustive,
}

impl Property {
    /// The name of its fuzz target.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The sets that its fuzz target takes.
    pub(crate) fn family(self) -> Family {
        let scale = match self {
            Self::Agree | Self::PeriodBound | Self::Metamorphic | Self::Exhaustive => Scale::Small,
            Self::Wide => Scale::Wide,
            Self::Audit => Scale::Small,
            Self::Explore => Scale::Tiny,
            Self::Deep => Scale::Deep,
            Self::Floors => Scale::Mixed,
            Self::System => Scale::Any,
        };
        Family { scale, in_flight: true }
    }

    /// Checks `set`, and counts in `tally` what was covered. A panic is a disagreement too. Gives
    /// the agreement if the property compares all three simulators.
    pub fn check(
        self,
        set: &TaskSet,
        depth: Depth,
        tally: &mut Tally,
    ) -> Result<Option<Agreement>, Disagreement> {
        caught(|| self.run(set, depth, tally)).unwrap_or_else(|panic| Err(Disagreement::new(panic)))
    }

    /// The simplest set that `set` shrinks to and that still fails; `None` if `set` passes.
    pub fn shrink(self, set: &TaskSet, depth: Depth) -> Option<(TaskSet, Disagreement)> {
        let depth = match depth {
            Depth::Fuzzed | Depth::Sampled => Depth::EveryPath,
            other => other,
        };
        let failure = |set: &TaskSet| self.check(set, depth, &mut Tally::default()).err();
        failure(set)?;
        let shrunk = shrink(set.clone(), |set| failure(set).is_some());
        failure(&shrunk).map(|disagreement| (shrunk, disagreement))
    }

    fn run(
        self,
        set: &TaskSet,
        depth: Depth,
        tally: &mut Tally,
    ) -> Result<Option<Agreement>, Disagreement> {
        let effort = match (depth, self) {
            (Depth::Thorough, _) => Effort::THOROUGH,
            (Depth::Replay, _) => REPLAY,
            (Depth::Fuzzed, Self::Wide | Self::System) => FUZZED_PREFIX,
            (_, Self::Wide | Self::System) => Effort::PREFIX,
            (_, Self::Floors) => for_floors(set),
            (_, Self::Deep) => DEEP,
            (Depth::Fuzzed, Self::Exhaustive) => FUZZED_STATES,
            _ => Effort::QUICK,
        };
        let sample = Sample::new(set, depth);
        let checked = match self {
            Self::Agree | Self::Wide | Self::System => {
                let compare = if self == Self::Agree { oracle::agree } else { oracle::wide };
                let variants = sample.of(&Fast::variants(set));
                let mut simulators = lineup(&variants);
                if self != Self::Agree && depth == Depth::Fuzzed && !sample.affords_reference(set) {
                    simulators[1] = &SittingOut;
                }
                let agreement = compare(set, &simulators, effort)?;
                tally.count_agreement(set, &agreement, &variants);
                if self == Self::System {
                    tally.count_property(self.name(), long_trace(set, depth)?);
                }
                return Ok(Some(agreement));
            }
            Self::PeriodBound => period_bound(set, sample, effort)?,
            Self::Metamorphic => metamorphic(set, sample, effort)?,
            Self::Audit => oracle::audits(set, &lineup(&[]), effort)?,
            Self::Explore => every_start(set, effort)?,
            Self::Deep => deep(set, effort)?,
            Self::Exhaustive => oracle::exhaustive(set, effort)?,
            Self::Floors => {
                let Some(checked) = floors(set, effort, tally)? else { return Ok(None) };
                checked
            }
        };
        tally.count_property(self.name(), checked);
        Ok(None)
    }
}

/// As long as `validate` asks for. The reference simulator, going tick by tick, cannot afford that.
fn long_trace(set: &TaskSet, depth: Depth) -> Result<Checked, Disagreement> {
    let trace_jobs = jobs_to_follow(set) / if depth == Depth::Fuzzed { 10 } else { 1 };
    let effort = Effort { lead_jobs: 0, jobs: 2 * trace_jobs + 1000, trace_jobs };
    let agreement = oracle::wide(set, &[&Fast::DEFAULT, &Naive], effort)?;
    Ok(if agreement.without_trace.is_empty() { Checked::Fully } else { Checked::Partly })
}

/// About a dozen jobs of each task, in each of the oracle's traces.
fn for_floors(set: &TaskSet) -> Effort {
    let trace_jobs = 40 + 12 * set.tasks().len() as u64;
    Effort { lead_jobs: 600, jobs: 2 * trace_jobs, trace_jobs }
}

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
