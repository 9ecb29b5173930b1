//! Each oracle with the simulators and the effort that it gets.

use super::Tally;
use crate::explore::{explore, matches_every_start};
use crate::generate::{encode, fingerprint, shrink};
use crate::model::{TaskSet, Ticks, Verdict};
use crate::oracle::{self, Checked, Disagreement, Effort, lineup};
use crate::sim::{Budget, Fast, Naive, Reference, Simulator};
use crate::validate::caught;

/// They take small sets across the edges of 16, 32 and 64 bits.
const FACTORS: [Ticks; 8] = [2, 3, 7, 1000, 65_537, (1 << 31) - 1, 1 << 40, (1 << 58) + 1];

/// A set whose verdict takes more jobs than this is not run on every code path.
const EVERY_PATH_JOBS: u64 = 1000;

/// The reference simulator's search through thousands of states is left to thorough runs.
const REPLAY: Effort = Effort { jobs: 110_000, trace_jobs: 1000, ..Effort::THOROUGH };

/// What must hold of every task set. Each has a fuzz target of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Property {
    /// [`oracle::agree`]
    Agree,
    /// [`oracle::period_bound`]
    PeriodBound,
    /// [`oracle::metamorphic`]
    Metamorphic,
    /// [`oracle::wide`]
    Wide,
    /// [`matches_every_start`]
    Explore,
}

/// How hard to look at one set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// One of the fast simulator's code paths and one scale factor, which the set itself selects.
    Sampled,
    /// Every path and factor, so that a failure stays in sight while the set shrinks.
    EveryPath,
    /// As [`Thorough`](Self::Thorough), with the budget of a corpus that is replayed in every run.
    Replay,
    /// The budget for a case that someone chose, and every path unless it is long.
    Thorough,
}

impl Property {
    /// All of them.
    pub const ALL: [Self; 5] =
        [Self::Agree, Self::PeriodBound, Self::Metamorphic, Self::Wide, Self::Explore];

    /// The name of its fuzz target.
    pub fn name(self) -> &'static str {
        match self {
            Self::Agree => "agree",
            Self::PeriodBound => "period_bound",
            Self::Metamorphic => "metamorphic",
            Self::Wide => "wide",
            Self::Explore => "explore",
        }
    }

    /// Checks `set`, and counts in `tally` what was covered. A panic is a disagreement too. Gives
    /// the verdict if the property compares verdicts.
    pub fn check(
        self,
        set: &TaskSet,
        depth: Depth,
        tally: &mut Tally,
    ) -> Result<Option<Verdict>, Disagreement> {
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
    ) -> Result<Option<Verdict>, Disagreement> {
        let effort = match (depth, self) {
            (Depth::Thorough, _) => Effort::THOROUGH,
            (Depth::Replay, _) => REPLAY,
            (_, Self::Wide) => Effort::PREFIX,
            _ => Effort::QUICK,
        };
        let sample = Sample::new(set, depth);
        let mut checked = Vec::new();
        match self {
            Self::Agree | Self::Wide => {
                let compare = if self == Self::Agree { oracle::agree } else { oracle::wide };
                let variants = sample.of(&Fast::variants(set));
                let agreement = compare(set, &lineup(&variants), effort)?;
                tally.count_agreement(set, &agreement, &variants);
                return Ok(Some(agreement.verdict));
            }
            Self::PeriodBound => {
                checked.push(oracle::period_bound(set, &Fast::DEFAULT, &Reference, effort)?);
                for simulator in sample.plain_simulators() {
                    checked.push(oracle::period_bound(
                        set,
                        simulator,
                        &Fast::DEFAULT,
                        Effort::QUICK,
                    )?);
                }
            }
            Self::Metamorphic => {
                for factor in sample.of(&FACTORS) {
                    checked.push(oracle::metamorphic(set, &Fast::DEFAULT, factor, effort)?);
                }
                for simulator in sample.plain_simulators() {
                    // The reference simulator goes tick by tick, and cannot afford a large factor.
                    checked.push(oracle::metamorphic(set, simulator, 3, Effort::QUICK)?);
                }
            }
            Self::Explore => {
                // The small budget leaves only the search.
                for jobs in [1_000_000, 60] {
                    let found = explore(set, &Budget::jobs(jobs));
                    checked.push(matches_every_start(
                        set,
                        &found,
                        &Reference,
                        &Budget::jobs(effort.jobs),
                    )?);
                }
            }
        }
        tally.count_property(self, checked[0] == Checked::Fully);
        Ok(None)
    }
}

/// One choice out of each list, or all of them.
struct Sample(Option<u64>);

impl Sample {
    fn new(set: &TaskSet, depth: Depth) -> Self {
        let all = match depth {
            Depth::Sampled => false,
            Depth::EveryPath => true,
            Depth::Replay | Depth::Thorough => {
                Fast::DEFAULT.verdict(set, &Budget::jobs(EVERY_PATH_JOBS)).is_decided()
            }
        };
        // The low bits of the fingerprint are its weakest.
        Self((!all).then(|| fingerprint(&encode(set)) >> 16))
    }

    /// The other two simulators are slow, and are compared with the fast one anyway. So they come
    /// up less often, and with no more than a quick effort.
    fn plain_simulators(&self) -> Vec<&'static dyn Simulator> {
        let mut turns: [Option<&dyn Simulator>; 17] = [None; 17];
        turns[..2].copy_from_slice(&[Some(&Reference), Some(&Naive)]);
        self.of(&turns).into_iter().flatten().collect()
    }

    fn of<T: Clone>(&self, choices: &[T]) -> Vec<T> {
        match self.0 {
            Some(number) => vec![choices[(number % choices.len() as u64) as usize].clone()],
            None => choices.to_vec(),
        }
    }
}
