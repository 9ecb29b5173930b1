//! Task sets of the size and the kind that the real-time literature uses in its experiments.
//!
//! No choice goes through `powf` or `exp`, whose last bits differ between machines.

use super::dice::{Dice, identity};
use super::limits::Limits;
use super::shape::{error_start, valid_start};
use crate::model::{Rules, Task, TaskSet, Ticks, TieBreak};

pub const MOST_TASKS: usize = 64;

/// The usual periods of engine control software, in milliseconds.
pub const AUTOMOTIVE: [Ticks; 9] = [1, 2, 5, 10, 20, 50, 100, 200, 1000];

/// The longest run has this many jobs, which overflows a job counter of 16 bits.
const MOST_JOBS: u64 = 70_000;

/// Loads are counted in millionths of the processor.
const WHOLE: u64 = 1_000_000;

/// Draws a system, and cuts it down as far as the limits require. Gives `None` if no set fits them.
pub fn system(dice: &mut Dice, rules: Rules, limits: &Limits) -> Option<TaskSet> {
    let (fewest, most) = dice.pick(&[(5, 8), (9, 16), (9, 16), (17, 32), (17, 32), (33, 70)]);
    let count = dice.count(fewest..=most).min(MOST_TASKS).min(limits.max_tasks);
    let decades = dice.within(1..=3);
    // This shortest period gives the coarsest tick at which most jobs still take a tick or more.
    let coarse = (count as Ticks * dice.within(2..=4) / decades).max(4);
    let mut shortest = coarse;
    if !limits.suggest_tick_by_tick() {
        // The shortest period may also be a millisecond, counted in ticks of 10 µs, 1 µs or 1 ns.
        let fine = dice.pick(&[0, 0, 100, 1000, 1_000_000]);
        shortest = coarse.max(fine.min(limits.max_time / (2 * MOST_JOBS)));
    }
    let longest = (shortest * 10u64.pow(decades as u32)).min(limits.max_time / 4).max(1);
    let periods = periods(dice, count, shortest.min(longest.div_ceil(2)), longest);
    let load = dice.within(WHOLE / 2..=2 * WHOLE);
    with_load(dice, rules, limits, &periods, load)
}

/// Draws a heavily loaded system whose clock passes `edge` within some hundreds of jobs.
pub fn system_across(
    edge: Ticks,
    dice: &mut Dice,
    rules: Rules,
    limits: &Limits,
) -> Option<TaskSet> {
    let count = dice.count(5..=24).min(limits.max_tasks);
    let longest = match rules.tie_break {
        // Under `rm` the tie key is a period and not an instant, so the periods must lie on both
        // sides of the edge.
        TieBreak::Rm if dice.one_in(2) => (2 * edge).min(limits.max_time / 8 * 7),
        _ => dice.within(edge / 4..=edge / 2).min(limits.max_time / 4),
    };
    let periods = periods(dice, count, longest / 5, longest);
    let load = dice.within(WHOLE..=2 * WHOLE);
    with_load(dice, rules, limits, &periods, load)
}

/// How many jobs of a system are simulated. The number depends only on the set, so that
/// `crosscheck` compares the same traces that `validate` asks for.
pub fn jobs_to_follow(set: &TaskSet) -> u64 {
    // The low bits of the hash are the least random, so they are dropped.
    match (identity(set) >> 24) % 32 {
        0 => MOST_JOBS,
        1 => 35_000,
        2 => 18_000,
        3..=5 => 9000,
        6..=17 => 5000,
        _ => 2500,
    }
}

/// Harmonic and automotive periods give simultaneous releases, and log-uniform ones are distinct.
fn periods(dice: &mut Dice, count: usize, shortest: Ticks, longest: Ticks) -> Vec<Ticks> {
    let multiples = match dice.count(0..=3) {
        0 => {
            let next = |last: &Ticks| Some(last * dice.pick(&[2, 2, 2, 3, 5]));
            std::iter::successors(Some(1), next).take(10).collect()
        }
        1 => AUTOMOTIVE.to_vec(),
        _ => return (0..count).map(|_| log_uniform(dice, shortest, longest)).collect(),
    };
    let fitting = &multiples[..multiples.partition_point(|it| it * shortest <= longest)];
    (0..count).map(|_| shortest * dice.pick(fitting)).collect()
}

/// Each octave is as likely as any other, and within one the chance falls as 1 / period.
fn log_uniform(dice: &mut Dice, shortest: Ticks, longest: Ticks) -> Ticks {
    loop {
        let octave = shortest << dice.within(0..=(longest / shortest).ilog2().into());
        let period = dice.within(octave..=2 * octave - 1);
        if period <= longest && dice.within(1..=period) <= octave {
            return period;
        }
    }
}

/// Cuts `load` at random points, which gives the shares the distribution of UUniFast.
fn shares(dice: &mut Dice, count: usize, load: u64) -> Vec<u64> {
    let mut cuts: Vec<_> = (1..count).map(|_| dice.within(0..=load)).chain([0, load]).collect();
    cuts.sort_unstable();
    cuts.windows(2).map(|cut| cut[1] - cut[0]).collect()
}

fn with_load(
    dice: &mut Dice,
    rules: Rules,
    limits: &Limits,
    periods: &[Ticks],
    load: u64,
) -> Option<TaskSet> {
    let longest_k = dice.pick(&[5, 10, 10, 20, 20, 20, 20, 70]).min(limits.max_k).max(1);
    // In half of the systems the mandatory jobs fit with room to spare, so that they run for long
    // without a violation.
    let strictest = if dice.one_in(2) { WHOLE } else { WHOLE * WHOLE / (2 * load) };
    let constraint = |dice: &mut Dice| {
        let k = dice.count(longest_k.div_ceil(4)..=longest_k);
        (dice.count(1..=(k * strictest as usize / WHOLE as usize).max(1)), k)
    };
    // One constraint for all makes ties on distance common.
    let common = dice.one_in(3).then(|| constraint(dice));
    let constrained = dice.one_in(2);
    let offsets = limits.offsets && dice.one_in(2);
    let has_history = dice.one_in(2);
    let has_errors = has_history && dice.one_in(4);

    let mut tasks = Vec::new();
    for (&period, share) in periods.iter().zip(shares(dice, periods.len(), load)) {
        let (m, k) = common.unwrap_or_else(|| constraint(dice));
        let wcet = ((period * share + WHOLE / 2) / WHOLE).clamp(1, period);
        let mut task = Task::new(period, wcet, m, k);
        if constrained && dice.one_in(2) {
            task.deadline = dice.within(wcet.max(period / 4)..=period);
        }
        if offsets {
            task.offset = dice.within(0..=period - 1);
        }
        if has_errors && dice.one_in(4) {
            task.initial = error_start(dice, m, k);
        } else if has_history {
            task.initial = valid_start(dice, m, k);
        }
        tasks.push(task);
    }
    limits.fitted(&tasks, rules)
}
