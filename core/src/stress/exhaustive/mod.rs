//! Searches every varied run within the bounds.
//!
//! There are two searches, which share no scheduling code and are tested against each other. The
//! one over [`intervals`] is used wherever it applies, since it reaches far larger sets. The
//! [`plain`] one takes preemption and delays too. `docs/proof.md` says why both are exact.

mod allocator;
mod budget;
mod intervals;
mod plain;
mod result;

use budget::{Costs, StateBudget};
use intervals::Breadth;
pub use result::SearchResult;

use super::bounds::VariedRuns;
use super::budgets::{Budgets, Stage};
use super::witness::{Unconfirmed, Witness};
use crate::model::Time;

/// Each of the two brief searches gets one part in this many of the budget.
const FIRST_SHARE: u64 = 16;
const BEAM_SHARE: u64 = 8;

/// The beam is narrow enough for its budget to last for this many segments.
const BEAM_SEGMENTS: u64 = 2000;

/// What holds of a set when none of its runs within the bounds is violated.
///
/// It covers the set's own rules, offsets and initial sequences, and no others.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guarantee {
    /// Each task's least distance at a release, over all the runs in whole ticks. It is 0 only for a
    /// task that starts in an error state.
    pub least_distances: Vec<usize>,
    /// Whether the set is also schedulable if a job may take any real time from its least work to
    /// its wcet, while releases stay on whole ticks. It is `None` if that is not known.
    pub between_ticks: Option<bool>,
    /// How many states the search in whole ticks expanded.
    pub states: u64,
}

/// How far a search got before its budget ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartialCoverage {
    /// How many states it expanded.
    pub states: u64,
    /// Its budget. It expanded fewer states than this if its waiting states filled the memory, or if
    /// its states took unusually much work.
    pub max_states: u64,
    /// No run within the bounds is violated at or before this instant.
    pub clean_until: Time,
}

/// What the searches say together.
pub enum Conclusion {
    Schedulable(Guarantee),
    Violated(Witness),
    Open(PartialCoverage),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Plain,
    Intervals,
    /// The search over intervals, which keeps only this many nodes in each segment.
    Beam(usize),
}

impl Method {
    /// The quickest search that covers all of `runs`.
    pub fn best_for(runs: &VariedRuns) -> Self {
        if intervals::applies_to(runs) { Self::Intervals } else { Self::Plain }
    }

    pub fn search(self, runs: &VariedRuns, budgets: Budgets, stage: Stage) -> SearchResult {
        let budget = StateBudget::new(self.costs(runs), budgets, stage);
        match self {
            Self::Plain => plain::search(runs, budget),
            Self::Intervals => intervals::search(runs, Breadth::All, budget),
            Self::Beam(width) => intervals::search(runs, Breadth::Beam(width), budget),
        }
    }

    fn costs(self, runs: &VariedRuns) -> Costs {
        match self {
            Self::Plain => plain::costs(runs),
            Self::Intervals | Self::Beam(_) => intervals::costs(runs.set()),
        }
    }
}

pub fn decide(runs: &VariedRuns, budgets: Budgets) -> Result<Conclusion, Unconfirmed> {
    let method = Method::best_for(runs);
    let max_states = method.costs(runs).max_states(budgets);
    let early_result = match method {
        Method::Intervals => search_briefly(runs, budgets, max_states),
        _ => None,
    };
    Ok(match early_result.unwrap_or_else(|| method.search(runs, budgets, Stage::WholeTicks)) {
        SearchResult::Schedulable { least_distances, states } => {
            let between_ticks = holds_between_ticks(runs, budgets)?;
            Conclusion::Schedulable(Guarantee { least_distances, between_ticks, states })
        }
        SearchResult::Violated { changes, by } => {
            Conclusion::Violated(Witness::replay(runs, changes, by)?)
        }
        SearchResult::Incomplete { states, clean_until } => {
            Conclusion::Open(PartialCoverage { states, max_states, clean_until })
        }
    })
}

/// Tries two cheap searches over intervals before the whole budget is spent.
///
/// The first is complete, so it decides most sets, and a violation that it finds is an early one.
/// The second is a beam search, which finds violations that lie far beyond the whole budget.
fn search_briefly(runs: &VariedRuns, budgets: Budgets, max_states: u64) -> Option<SearchResult> {
    let beam_width = (max_states / BEAM_SHARE / BEAM_SEGMENTS).max(1) as usize;
    let searches = [
        (Method::Intervals, FIRST_SHARE, Stage::WholeTicks),
        (Method::Beam(beam_width), BEAM_SHARE, Stage::Beam),
    ];
    let mut results = searches.into_iter().map(|(method, share, stage)| {
        method.search(runs, Budgets { max_states: Some(max_states / share), ..budgets }, stage)
    });
    results.find(|result| !matches!(result, SearchResult::Incomplete { .. }))
}

/// Whether `runs`, none of which is violated, stay so when jobs may end between ticks.
///
/// A violated run in half ticks is a counterexample under any rules. That no such run is violated
/// proves the claim only without preemption, where the present instant is the only time that has a
/// fraction. With preemption each job's work left has one too, and halves cannot stand for them all.
fn holds_between_ticks(runs: &VariedRuns, budgets: Budgets) -> Result<Option<bool>, Unconfirmed> {
    if !runs.has_short_jobs() {
        return Ok(Some(true));
    }
    let Some(halves) = runs.with_finer_ticks(2) else { return Ok(None) };
    Ok(match Method::best_for(&halves).search(&halves, budgets, Stage::BetweenTicks) {
        SearchResult::Violated { changes, by } => {
            Witness::replay(&halves, changes, by)?;
            Some(false)
        }
        SearchResult::Schedulable { .. } if !runs.set().rules().preemptive => Some(true),
        SearchResult::Schedulable { .. } | SearchResult::Incomplete { .. } => None,
    })
}

#[cfg(test)]
mod tests;
