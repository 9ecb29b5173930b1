//! The random search: it draws varied runs, and steers towards those that come nearest to a
//! violation.
//!
//! Every run begins at the set's own start, so that a witness is short. In a run each task follows a
//! *pattern*, which says how often its jobs change and whether they all change in the same way. The
//! search is a hill climb with restarts. It keeps the patterns of the run with the least [`Margin`],
//! draws some of them anew, and starts afresh when that has stopped helping.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::bounds::{JobBounds, VariedRuns};
use super::budgets::{Budgets, Progress, Stage};
use super::run::{Margin, RunResult, run};
use super::witness::Witness;
use crate::generate::Dice;
use crate::model::{Change, Ticks, Time, longest_period};

/// After this many runs in a row that come no nearer to a violation, all patterns are drawn anew.
const RUNS_BEFORE_RESTART: u32 = 40;

/// A run's later jobs stay as they are once it has this many changes, which bounds its memory.
const MAX_CHANGES: usize = 50_000;

#[derive(Clone, Copy)]
pub struct RandomSearch<'a> {
    pub runs: &'a VariedRuns,
    /// A run fails when a task's distance falls below its floor. With floors of 1, that is a
    /// violation.
    pub floors: &'a [usize],
}

/// A run in which a distance falls below its floor.
pub struct FailingRun {
    pub witness: Witness,
    /// How many jobs were due up to the failure.
    pub jobs: u64,
}

/// None of the runs that were tried failed.
pub struct AllPassed {
    /// The latest instant that any of them got to.
    pub reached: Time,
}

/// How the jobs of one task vary in one run.
#[derive(Clone, Copy)]
struct Pattern {
    /// One job in this many changes.
    one_in: u64,
    /// The work and the delay of every changed job, unless each job draws its own.
    fixed_change: Option<(Option<Ticks>, Ticks)>,
    bounds: JobBounds,
}

impl RandomSearch<'_> {
    /// Cuts the budget into attempts that know nothing of each other. The first in their order to
    /// find a failure counts, so it does not matter how many of them run at once.
    pub fn on_all_cores(self, budgets: Budgets) -> Result<FailingRun, AllPassed> {
        let total = budgets.max_jobs;
        let share = (total / 64).clamp(1 << 17, 1 << 24);
        let attempts = total.div_ceil(share);
        let reached = AtomicU64::new(0);
        let attempt = |number: u64| {
            let result = self.attempt(number, share.min(total - number * share), u64::MAX);
            if let Err(passed) = &result {
                reached.fetch_max(passed.reached.try_into().unwrap_or(u64::MAX), Ordering::Relaxed);
            }
            result.ok()
        };
        let at_once = rayon::current_num_threads();
        let failing = (0..attempts).step_by(at_once).find_map(|first| {
            (budgets.on_progress)(Progress { stage: Stage::Random, done: first * share, total });
            (first..attempts.min(first + at_once as u64)).into_par_iter().find_map_first(attempt)
        });
        failing.ok_or(AllPassed { reached: reached.into_inner().into() })
    }

    /// Spends `jobs` jobs on runs of at most `longest_run` jobs each. The attempt's `number` and the
    /// seed choose the runs.
    pub fn attempt(
        self,
        number: u64,
        jobs: u64,
        longest_run: u64,
    ) -> Result<FailingRun, AllPassed> {
        let dice = &mut Dice::from_seed(self.runs.seed, number);
        // Most violations come early or never. One attempt in four has long runs, for the others.
        let shortest_run = self.shortest_run().max(if number % 4 == 3 { jobs / 16 } else { 0 });
        let mut best: Option<(Margin, Vec<Pattern>)> = None;
        let mut runs_without_gain = 0;
        let mut reached = 0;
        let mut jobs_left = jobs;
        while jobs_left > 0 {
            let patterns = self.patterns(best.as_ref().map(|(_, patterns)| &patterns[..]), dice);
            let length = shortest_run.saturating_mul(1 << dice.within(0..=4));
            let length = length.min(longest_run.max(1)).min(jobs_left);
            let result = self.random_run(&patterns, length, dice);
            if let Some(witness) = result.witness {
                return Ok(FailingRun { witness, jobs: result.jobs });
            }
            jobs_left = jobs_left.saturating_sub(result.jobs);
            reached = result.reached.max(reached);
            let to_beat = best.as_ref().map_or(Margin::WIDEST, |&(margin, _)| margin);
            runs_without_gain =
                if result.least_margin < to_beat { 0 } else { runs_without_gain + 1 };
            if runs_without_gain >= RUNS_BEFORE_RESTART {
                best = None;
            } else if result.least_margin <= to_beat {
                best = Some((result.least_margin, patterns));
            }
        }
        Err(AllPassed { reached })
    }

    /// A run has at least eight jobs for each task, and lasts until every task has had two.
    fn shortest_run(self) -> u64 {
        let set = self.runs.set();
        let last_offset = set.tasks().iter().map(|task| task.offset).fold(0, Ticks::max);
        let until = Time::from(last_offset) + 2 * Time::from(longest_period(set.tasks()));
        set.jobs_before(until).max(8 * set.tasks().len() as u64)
    }

    /// Draws about one in four of the `kept` patterns anew, or all patterns if none are kept.
    fn patterns(self, kept: Option<&[Pattern]>, dice: &mut Dice) -> Vec<Pattern> {
        let frequency = |dice: &mut Dice| dice.pick(&[1, 4, 16, 64]);
        let shared_frequency = (kept.is_none() && dice.one_in(2)).then(|| frequency(dice));
        let pattern = |(task, &bounds): (usize, &JobBounds)| match kept {
            Some(kept) if !dice.one_in(4) => kept[task],
            _ => {
                let one_in = shared_frequency.unwrap_or_else(|| frequency(dice));
                let fixed_change = dice.one_in(2).then(|| draw_work_and_delay(bounds, dice));
                Pattern { one_in, fixed_change, bounds }
            }
        };
        self.runs.bounds().iter().enumerate().map(pattern).collect()
    }

    fn random_run(self, patterns: &[Pattern], jobs: u64, dice: &mut Dice) -> RunResult {
        let mut changes_left = MAX_CHANGES;
        run(
            self.runs.set(),
            self.floors,
            jobs,
            #[inline(always)]
            |task, job| {
                let Pattern { one_in, fixed_change, bounds } = patterns[task];
                if changes_left == 0 || !dice.one_in(one_in) {
                    return Change::none(task, job);
                }
                changes_left -= 1;
                let (work, delay) =
                    fixed_change.unwrap_or_else(|| draw_work_and_delay(bounds, dice));
                Change { task, job, work, delay }
            },
        )
    }
}

/// Half of the values that this draws are at an end of their range.
#[inline(always)]
fn draw_work_and_delay(bounds: JobBounds, dice: &mut Dice) -> (Option<Ticks>, Ticks) {
    let JobBounds { wcet, least_work: least, longest_delay: longest } = bounds;
    let (mut is_short, mut is_late) = (least < wcet, longest > 0);
    if is_short && is_late {
        (is_short, is_late) = dice.pick(&[(true, false), (false, true), (true, true)]);
    }
    let work = is_short.then(|| if dice.one_in(2) { least } else { dice.within(least..=wcet - 1) });
    let delay = is_late
        .then(|| if dice.one_in(2) { dice.pick(&[1, longest]) } else { dice.within(1..=longest) });
    (work, delay.unwrap_or(0))
}
