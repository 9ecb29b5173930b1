//! The properties: which simulators, which variations of a set and how much effort each gets.

use strum::{IntoStaticStr, VariantArray};

use super::category::SEARCH_JOBS;
use super::selection::{Selection, SkippedSimulator, Thoroughness};
use super::tally::Tally;
use crate::explore::{explore, matches_every_start};
use crate::generate::{Family, Scale, jobs_to_follow, shrink};
use crate::model::{Task, TaskSet, Ticks};
use crate::oracle;
use crate::oracle::{Agreement, Checked, Disagreement, Effort, lineup};
use crate::sim::{Budget, Fast, Naive, Reference};
use crate::validate::caught;

/// This effort leaves out the reference simulator's search through thousands of states, which only
/// thorough runs can afford.
const REPLAY: Effort = Effort { jobs: 110_000, trace_jobs: 1000, ..Effort::THOROUGH };

/// Instrumented code is slow, and a wide set seldom has a verdict soon after its trace ends.
const FUZZED_PREFIX: Effort = Effort { lead_jobs: 300, jobs: 300, ..Effort::PREFIX };

/// Each of the exhaustive searches may expand `jobs` states.
const FUZZED_STATES: Effort = Effort { jobs: 1000, trace_jobs: 100, ..Effort::QUICK };

/// The checking simulator gets half of `jobs`, and has to trace two periods of a cycle with them.
const DEEP: Effort = Effort { lead_jobs: SEARCH_JOBS, jobs: 4 * SEARCH_JOBS, trace_jobs: 400 };

/// A property that must hold of every task set. Each has a fuzz target of the same name.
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
    /// The naive simulator confirms a verdict of the fast one that took many hyperperiods.
    Deep,
    /// The simulators' schedules pass an [audit](crate::audit), and changed ones depart where they should.
    Audit,
    /// [`oracle::floors()`]
    Floors,
    /// This checks [`oracle::wide`], and then compares the fast and the naive simulator's traces
    /// over thousands of jobs.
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
        thoroughness: Thoroughness,
        tally: &mut Tally,
    ) -> Result<Option<Agreement>, Disagreement> {
        caught(|| self.run(set, thoroughness, tally))
            .unwrap_or_else(|panic| Err(Disagreement::new(panic)))
    }

    /// Shrinks `set` to the simplest set that still fails. Gives `None` if `set` passes.
    pub fn shrink(
        self,
        set: &TaskSet,
        thoroughness: Thoroughness,
    ) -> Option<(TaskSet, Disagreement)> {
        let thoroughness = match thoroughness {
            Thoroughness::Fuzzed | Thoroughness::Sampled => Thoroughness::EveryPath,
            other => other,
        };
        let failure = |set: &TaskSet| self.check(set, thoroughness, &mut Tally::default()).err();
        failure(set)?;
        let shrunk = shrink(set.clone(), |set| failure(set).is_some());
        failure(&shrunk).map(|disagreement| (shrunk, disagreement))
    }

    fn run(
        self,
        set: &TaskSet,
        thoroughness: Thoroughness,
        tally: &mut Tally,
    ) -> Result<Option<Agreement>, Disagreement> {
        let effort = match (thoroughness, self) {
            (Thoroughness::Thorough, _) => Effort::THOROUGH,
            (Thoroughness::Replay, _) => REPLAY,
            (Thoroughness::Fuzzed, Self::Wide | Self::System) => FUZZED_PREFIX,
            (_, Self::Wide | Self::System) => Effort::PREFIX,
            (_, Self::Floors) => for_floors(set),
            (_, Self::Deep) => DEEP,
            (Thoroughness::Fuzzed, Self::Exhaustive) => FUZZED_STATES,
            _ => Effort::QUICK,
        };
        let selection = Selection::new(set, thoroughness);
        let checked = match self {
            Self::Agree | Self::Wide | Self::System => {
                let compare = if self == Self::Agree { oracle::agree } else { oracle::wide };
                let variants = selection.of(&Fast::variants(set));
                let mut simulators = lineup(&variants);
                if self != Self::Agree
                    && thoroughness == Thoroughness::Fuzzed
                    && !selection.affords_reference(set)
                {
                    simulators[1] = &SkippedSimulator;
                }
                let agreement = compare(set, &simulators, effort)?;
                tally.count_agreement(set, &agreement, &variants);
                if self == Self::System {
                    tally.count_property(self.name(), long_trace(set, thoroughness)?);
                }
                return Ok(Some(agreement));
            }
            Self::PeriodBound => period_bound(set, selection, effort)?,
            Self::Metamorphic => metamorphic(set, selection, effort)?,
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

/// Compares the fast and the naive simulator on a trace as long as those that `validate` asks for.
/// The reference simulator goes tick by tick, and cannot afford that.
fn long_trace(set: &TaskSet, thoroughness: Thoroughness) -> Result<Checked, Disagreement> {
    let trace_jobs =
        jobs_to_follow(set) / if thoroughness == Thoroughness::Fuzzed { 10 } else { 1 };
    let effort = Effort { lead_jobs: 0, jobs: 2 * trace_jobs + 1000, trace_jobs };
    let agreement = oracle::wide(set, &[&Fast::DEFAULT, &Naive], effort)?;
    Ok(if agreement.without_trace.is_empty() { Checked::Fully } else { Checked::Partly })
}

/// This effort gives each of the oracle's traces about a dozen jobs of each task.
fn for_floors(set: &TaskSet) -> Effort {
    let trace_jobs = 40 + 12 * set.tasks().len() as u64;
    Effort { lead_jobs: 600, jobs: 2 * trace_jobs, trace_jobs }
}

/// These scale factors take the times of small sets across the edges of 16, 32 and 64 bits.
const FACTORS: [Ticks; 8] = [2, 3, 7, 1000, 65_537, (1 << 31) - 1, 1 << 40, (1 << 58) + 1];

/// These delays are in hyperperiods. The long ones take the clock across the same edges as
/// [`FACTORS`].
const DELAYS: [u64; 5] = [1, 2, 16_383, (1 << 30) - 1, 1 << 56];

/// A set of more tasks than this is generated with a load at which it hardly ever has a proof.
const FEW_TASKS: usize = 5;

/// The result says how far the fast simulator was checked. The slow ones get only a quick check.
pub fn period_bound(
    set: &TaskSet,
    selection: Selection,
    effort: Effort,
) -> Result<Checked, Disagreement> {
    let checked = oracle::period_bound(set, &Fast::DEFAULT, &Reference, effort)?;
    for simulator in selection.slow_simulators() {
        oracle::period_bound(set, simulator, &Fast::DEFAULT, Effort::QUICK)?;
    }
    Ok(checked)
}

/// The result says how far the fast simulator was checked, with the first factor and the first
/// delay.
pub fn metamorphic(
    set: &TaskSet,
    selection: Selection,
    effort: Effort,
) -> Result<Checked, Disagreement> {
    for simulator in selection.slow_simulators() {
        // The reference simulator goes tick by tick, and cannot afford large times.
        oracle::all_relations(set, simulator, &[3], &[1], Effort::QUICK)?;
    }
    oracle::all_relations(
        set,
        &Fast::DEFAULT,
        &selection.of(&FACTORS),
        &selection.of(&DELAYS),
        effort,
    )
}

pub fn every_start(set: &TaskSet, effort: Effort) -> Result<Checked, Disagreement> {
    let within = |jobs| {
        let found = explore(set, &Budget::jobs(jobs));
        matches_every_start(set, &found, &Reference, &Budget::jobs(effort.jobs))
    };
    let checked = within(1_000_000)?;
    // This budget is too small to classify every start, so it tests the search.
    within(60)?;
    Ok(checked)
}

/// The naive simulator reaches a late failure in as few jobs as any other. It cannot afford the
/// whole feasibility interval of a long cycle, but its trace shows whether the cycle is there.
pub fn deep(set: &TaskSet, effort: Effort) -> Result<Checked, Disagreement> {
    oracle::agree(set, &[&Fast::DEFAULT, &Naive], effort)?;
    oracle::period_bound(set, &Fast::DEFAULT, &Naive, effort)
}

/// Checks the proof of `set`. A large set without a proof is tried again with longer periods, and
/// the result is `None` if it still has none.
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

/// Multiplies the periods and the deadlines by `factor`. Gives `None` if a period would pass the
/// model's limit.
fn with_longer_periods(set: &TaskSet, factor: Ticks) -> Option<TaskSet> {
    let relaxed = |task: &Task| {
        let period = task.period.checked_mul(factor)?;
        Some(Task { period, deadline: task.deadline * factor, ..task.clone() })
    };
    TaskSet::new(set.rules(), set.tasks().iter().map(relaxed).collect::<Option<_>>()?).ok()
}
