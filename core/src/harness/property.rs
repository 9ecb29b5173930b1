//! The properties, and the effort that each gets.

use super::checks;
use super::niche::SEARCH_JOBS;
use super::sample::{Depth, Sample, SittingOut};
use super::tally::Tally;
use crate::generate::{Family, Scale, jobs_to_follow, shrink};
use crate::model::TaskSet;
use crate::oracle::{self, Agreement, Checked, Disagreement, Effort, lineup};
use crate::sim::{Fast, Naive};
use crate::validate::caught;

/// The reference simulator's search through thousands of states is left to thorough runs.
const REPLAY: Effort = Effort { jobs: 110_000, trace_jobs: 1000, ..Effort::THOROUGH };

/// Instrumented code is slow, and a wide set seldom has a verdict soon after its trace ends.
const FUZZED_PREFIX: Effort = Effort { lead_jobs: 300, jobs: 300, ..Effort::PREFIX };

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
    /// [`crate::explore::matches_every_start`]
    Explore,
    /// The naive simulator bears out a verdict of the fast one that took many hyperperiods.
    Deep,
    /// [`oracle::floors()`]
    Floors,
    /// [`oracle::wide`], and then the fast and the naive simulator's traces of thousands of jobs.
    System,
}

impl Property {
    /// All of them.
    pub const ALL: [Self; 8] = [
        Self::Agree,
        Self::PeriodBound,
        Self::Metamorphic,
        Self::Wide,
        Self::Explore,
        Self::Deep,
        Self::Floors,
        Self::System,
    ];

    /// The name of its fuzz target.
    pub fn name(self) -> &'static str {
        match self {
            Self::Agree => "agree",
            Self::PeriodBound => "period_bound",
            Self::Metamorphic => "metamorphic",
            Self::Wide => "wide",
            Self::Explore => "explore",
            Self::Deep => "deep",
            Self::Floors => "floors",
            Self::System => "system",
        }
    }

    /// The sets that its fuzz target takes.
    pub(crate) fn family(self) -> Family {
        let scale = match self {
            Self::Agree | Self::PeriodBound | Self::Metamorphic => Scale::Small,
            Self::Wide => Scale::Wide,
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
            Self::PeriodBound => checks::period_bound(set, sample, effort)?,
            Self::Metamorphic => checks::metamorphic(set, sample, effort)?,
            Self::Explore => checks::every_start(set, effort)?,
            Self::Deep => checks::deep(set, effort)?,
            Self::Floors => {
                let Some(checked) = checks::floors(set, effort, tally)? else { return Ok(None) };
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
