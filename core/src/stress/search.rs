//! Draws varied runs, and steers towards those that come nearest to a violation.
//!
//! Every run begins at the set's own start, so that a witness is short. Each task has a habit: how
//! often its jobs change, and whether always in the same way. The search keeps the habits of the run
//! that came nearest, draws some of them anew, and starts afresh when that has stopped helping.

use super::run::{Margin, RunEnd, run};
use super::{Options, Witness};
use crate::generate::Dice;
use crate::model::{Change, MAX_TICKS, Task, TaskSet, Ticks, Time, longest_period};

/// After this many runs in a row that come no nearer, all habits are drawn anew.
const PATIENCE: u32 = 40;

/// The later jobs of a run stay as they are, which bounds its memory.
const MOST_CHANGES: usize = 50_000;

#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub set: &'a TaskSet,
    pub options: Options,
    /// The least distance that each task may have. With 1 for all, that is their constraints.
    pub floors: &'a [usize],
}

/// A run that breaks a floor.
pub struct Found {
    pub witness: Witness,
    /// How many jobs were due by then.
    pub jobs: u64,
}

/// How the jobs of one task vary in one run.
#[derive(Clone, Copy)]
struct Habit {
    /// One job in this many changes.
    one_in: u64,
    /// The work and the delay of them all, unless each draws its own.
    always: Option<(Option<Ticks>, Ticks)>,
    leeway: Leeway,
}

/// How far the options let a task's jobs vary.
#[derive(Clone, Copy)]
pub struct Leeway {
    wcet: Ticks,
    pub least_work: Ticks,
    pub longest_delay: Ticks,
}

impl Search<'_> {
    /// Spends `jobs` jobs, on runs of at most `longest_run` each. `number` chooses the runs.
    pub fn attempt(self, number: u64, jobs: u64, longest_run: u64) -> Option<Found> {
        let dice = &mut Dice::from_seed(self.options.seed, number);
        // Most violations come early or never. One attempt in four looks for the others.
        let shortest_run = self.shortest_run().max(if number % 4 == 3 { jobs / 16 } else { 0 });
        let mut nearest: Option<(Margin, Vec<Habit>)> = None;
        let mut in_vain = 0;
        let mut jobs_left = jobs;
        while jobs_left > 0 {
            let habits = self.habits(nearest.as_ref().map(|(_, habits)| &habits[..]), dice);
            let length = shortest_run.saturating_mul(1 << dice.within(0..=4));
            let end = self.random_run(&habits, length.min(longest_run.max(1)).min(jobs_left), dice);
            if let Some(witness) = end.witness {
                return Some(Found { witness, jobs: end.jobs });
            }
            jobs_left = jobs_left.saturating_sub(end.jobs);
            let to_beat = nearest.as_ref().map_or(Margin::WIDEST, |&(margin, _)| margin);
            in_vain = if end.least_margin < to_beat { 0 } else { in_vain + 1 };
            if in_vain >= PATIENCE {
                nearest = None;
            } else if end.least_margin <= to_beat {
                nearest = Some((end.least_margin, habits));
            }
        }
        None
    }

    /// Eight jobs a task, or as many as it takes for each task to have had two.
    fn shortest_run(self) -> u64 {
        let tasks = self.set.tasks();
        let last_offset = tasks.iter().map(|task| task.offset).fold(0, Ticks::max);
        let until = Time::from(last_offset) + 2 * Time::from(longest_period(tasks));
        self.set.jobs_before(until).max(8 * tasks.len() as u64)
    }

    /// The `kept` habits with about one in four drawn anew, or else all new ones.
    fn habits(self, kept: Option<&[Habit]>, dice: &mut Dice) -> Vec<Habit> {
        let frequency = |dice: &mut Dice| dice.pick(&[1, 4, 16, 64]);
        let shared = (kept.is_none() && dice.one_in(2)).then(|| frequency(dice));
        let habit = |task: usize| match kept {
            Some(kept) if !dice.one_in(4) => kept[task],
            _ => {
                let leeway = Leeway::new(&self.set.tasks()[task], self.options);
                let one_in = shared.unwrap_or_else(|| frequency(dice));
                let always = dice.one_in(2).then(|| leeway.work_and_delay(dice));
                Habit { one_in, always, leeway }
            }
        };
        (0..self.set.tasks().len()).map(habit).collect()
    }

    fn random_run(self, habits: &[Habit], jobs: u64, dice: &mut Dice) -> RunEnd {
        let mut changes_left = MOST_CHANGES;
        run(
            self.set,
            self.floors,
            jobs,
            #[inline(always)]
            |task, job| {
                let Habit { one_in, always, leeway } = habits[task];
                if changes_left == 0 || !dice.one_in(one_in) {
                    return Change::none(task, job);
                }
                changes_left -= 1;
                let (work, delay) = always.unwrap_or_else(|| leeway.work_and_delay(dice));
                Change { task, job, work, delay }
            },
        )
    }
}

impl Leeway {
    pub fn new(task: &Task, options: Options) -> Self {
        let share = (Time::from(task.wcet) * Time::from(options.min_work)).div_ceil(100);
        let delay = Time::from(task.period) * Time::from(options.max_delay) / 100;
        Self {
            wcet: task.wcet,
            least_work: share.clamp(1, task.wcet.into()) as Ticks,
            longest_delay: delay.min(MAX_TICKS.into()) as Ticks,
        }
    }

    /// Half of the values are at an end of their range.
    #[inline(always)]
    fn work_and_delay(self, dice: &mut Dice) -> (Option<Ticks>, Ticks) {
        let Self { wcet, least_work: least, longest_delay: longest } = self;
        let (mut is_short, mut is_late) = (least < wcet, longest > 0);
        if is_short && is_late {
            (is_short, is_late) = dice.pick(&[(true, false), (false, true), (true, true)]);
        }
        let work =
            is_short.then(|| if dice.one_in(2) { least } else { dice.within(least..=wcet - 1) });
        let delay = is_late.then(|| {
            if dice.one_in(2) { dice.pick(&[1, longest]) } else { dice.within(1..=longest) }
        });
        (work, delay.unwrap_or(0))
    }
}
