//! Each oracle with the simulators and the effort that it gets.

use super::niche::SEARCH_JOBS;
use super::sample::{Depth, Sample, SittingOut};
use super::tally::Tally;
use crate::explore::{explore, matches_every_start};
use crate::generate::{Family, Scale, shrink};
use crate::model::{TaskSet, Ticks};
use crate::oracle::{self, Agreement, Checked, Disagreement, Effort, lineup};
use crate::sim::{Budget, Fast, Naive, Reference};
use crate::validate::caught;

/// They take small sets across the edges of 16, 32 and 64 bits.
const FACTORS: [Ticks; 8] = [2, 3, 7, 1000, 65_537, (1 << 31) - 1, 1 << 40, (1 << 58) + 1];

/// In hyperperiods. The long ones do to the clock what [`FACTORS`] do.
const DELAYS: [u64; 5] = [1, 2, 16_383, (1 << 30) - 1, 1 << 56];

/// The reference simulator's search through thousands of states is left to thorough runs.
const REPLAY: Effort = Effort { jobs: 110_000, trace_jobs: 1000, ..Effort::THOROUGH };

/// A witness has half of `jobs`, and traces a cycle twice.
const DEEP: Effort = Effort { lead_jobs: SEARCH_JOBS, jobs: 4 * SEARCH_JOBS, trace_jobs: 400 };

/// What must hold of every task set. Each has a fuzz target of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Property {
    /// [`oracle::agree`]
    Agree,
    /// [`oracle::period_bound`]
    PeriodBound,
    /// [`oracle::metamorphic`] and [`oracle::delayed`]
    Metamorphic,
    /// [`oracle::wide`]
    Wide,
    /// [`matches_every_start`]
    Explore,
    /// The naive simulator bears out a verdict of the fast one that took many hyperperiods.
    Deep,
}

impl Property {
    /// All of them.
    pub const ALL: [Self; 6] =
        [Self::Agree, Self::PeriodBound, Self::Metamorphic, Self::Wide, Self::Explore, Self::Deep];

    /// The name of its fuzz target.
    pub fn name(self) -> &'static str {
        match self {
            Self::Agree => "agree",
            Self::PeriodBound => "period_bound",
            Self::Metamorphic => "metamorphic",
            Self::Wide => "wide",
            Self::Explore => "explore",
            Self::Deep => "deep",
        }
    }

    /// The sets that its fuzz target takes.
    pub(crate) fn family(self) -> Family {
        let scale = match self {
            Self::Agree | Self::PeriodBound | Self::Metamorphic => Scale::Small,
            Self::Wide => Scale::Wide,
            Self::Explore => Scale::Tiny,
            Self::Deep => Scale::Deep,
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
        let depth = if depth == Depth::Sampled { Depth::EveryPath } else { depth };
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
            (_, Self::Wide) => Effort::PREFIX,
            (_, Self::Deep) => DEEP,
            _ => Effort::QUICK,
        };
        let sample = Sample::new(set, depth);
        let checked = match self {
            Self::Agree | Self::Wide => {
                let compare = if self == Self::Agree { oracle::agree } else { oracle::wide };
                let variants = sample.of(&Fast::variants(set));
                let mut simulators = lineup(&variants);
                if self == Self::Wide && !sample.affords_reference(set) {
                    simulators[1] = &SittingOut;
                }
                let agreement = compare(set, &simulators, effort)?;
                tally.count_agreement(set, &agreement, &variants);
                return Ok(Some(agreement));
            }
            Self::PeriodBound => period_bound(set, sample, effort)?,
            Self::Metamorphic => metamorphic(set, sample, effort)?,
            Self::Explore => every_start(set, effort)?,
            Self::Deep => deep(set, effort)?,
        };
        tally.count_property(self.name(), checked);
        Ok(None)
    }
}

/// Gives how far the fast simulator was checked. The slow ones get no more than a quick effort.
fn period_bound(set: &TaskSet, sample: Sample, effort: Effort) -> Result<Checked, Disagreement> {
    let checked = oracle::period_bound(set, &Fast::DEFAULT, &Reference, effort)?;
    for simulator in sample.slow_simulators() {
        oracle::period_bound(set, simulator, &Fast::DEFAULT, Effort::QUICK)?;
    }
    Ok(checked)
}

/// Gives how far the fast simulator was checked, with the first factor and the first delay.
fn metamorphic(set: &TaskSet, sample: Sample, effort: Effort) -> Result<Checked, Disagreement> {
    let mut scaled = Vec::new();
    for factor in sample.of(&FACTORS) {
        scaled.push(oracle::metamorphic(set, &Fast::DEFAULT, factor, effort)?);
    }
    let mut delayed = Vec::new();
    for hyperperiods in sample.of(&DELAYS) {
        delayed.push(oracle::delayed(set, &Fast::DEFAULT, hyperperiods, effort)?);
    }
    for simulator in sample.slow_simulators() {
        // The reference simulator goes tick by tick, and cannot afford large times.
        oracle::metamorphic(set, simulator, 3, Effort::QUICK)?;
        oracle::delayed(set, simulator, 1, Effort::QUICK)?;
    }
    Ok(Checked::all([scaled[0], delayed[0]]))
}

fn every_start(set: &TaskSet, effort: Effort) -> Result<Checked, Disagreement> {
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
fn deep(set: &TaskSet, effort: Effort) -> Result<Checked, Disagreement> {
    oracle::agree(set, &[&Fast::DEFAULT, &Naive], effort)?;
    oracle::period_bound(set, &Fast::DEFAULT, &Naive, effort)
}
