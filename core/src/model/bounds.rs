//! The hyperperiod and the period bounds, exact at any size.

use num_bigint::BigUint;
use num_integer::Integer;

use super::task::{Task, TaskSet};
use super::time::{Ticks, Time};

impl TaskSet {
    /// P, the least common multiple of the periods.
    pub fn hyperperiod(&self) -> BigUint {
        self.tasks().iter().fold(BigUint::from(1u8), |lcm, task| {
            // Reducing first keeps the gcd on machine words.
            let rest = (&lcm % task.period).iter_u64_digits().next().unwrap_or(0);
            lcm * (task.period / task.period.gcd(&rest))
        })
    }

    /// The hyperperiod P, if it fits in a [`Time`].
    pub fn hyperperiod_time(&self) -> Option<Time> {
        self.tasks().iter().try_fold(1, |lcm: Time, task| {
            let period = Time::from(task.period);
            lcm.checked_mul(period / period.gcd(&lcm))
        })
    }

    /// B = ∏ᵢ Σⱼ₌ₘ..ₖ C(kᵢ, j), the number of states without an error (the paper's Theorem 1).
    pub fn bound(&self) -> BigUint {
        self.tasks().iter().map(|task| binomials_down_to_m(task).sum::<BigUint>()).product()
    }

    /// A schedule either fails or repeats within L + B·W hyperperiods, and this is that number.
    /// Without offsets and `overrun` it is B + e, where e is 1 if a task starts in an error state.
    pub fn feasibility_hyperperiods(&self) -> BigUint {
        self.lead_in() + self.bound() * self.in_flight_bound()
    }

    /// The lead-in L, which is the number of hyperperiods until every task has begun and has left
    /// any initial error state.
    pub fn lead_in(&self) -> BigUint {
        let settled = |task: &Task| {
            if task.starts_in_error() { task.offset + task.deadline } else { task.offset }
        };
        let last = self.tasks().iter().map(settled).max().unwrap_or(0);
        BigUint::from(last).div_ceil(&self.hyperperiod())
    }

    /// The bound W on how many different forms the work in flight can take at a multiple of P,
    /// after the lead-in. It is 1 without offsets and `overrun`.
    pub fn in_flight_bound(&self) -> BigUint {
        // Every event falls on a multiple of this, so work is done in steps of it.
        let times = |task: &Task| [task.period, task.wcet, task.deadline, task.offset];
        let step = self.tasks().iter().flat_map(times).fold(0, |gcd: Ticks, time| gcd.gcd(&time));

        let mut forms = BigUint::from(1u8);
        // Without preemption at most one job is partly done. This counts the choices of that job
        // and of the work that it has left.
        let mut part_done = BigUint::ZERO;
        for task in self.tasks() {
            let work = task.wcet / step;
            if self.rules().overrun {
                part_done += work - 1;
            }
            let age = (task.period - task.offset % task.period) % task.period;
            if age == 0 || age >= task.deadline {
                continue;
            }
            if self.rules().preemptive {
                forms *= 1 + (age / step + 1).min(work);
            } else {
                forms *= 2u8;
                part_done += (age / step).min(work - 1);
            }
        }
        forms * (part_done + 1u8)
    }

    /// ∏ᵢ C(kᵢ, mᵢ), the number of valid sequences that the scheduler can tell apart. No period is
    /// longer than [`in_flight_bound`](Self::in_flight_bound) times this many hyperperiods.
    pub fn class_bound(&self) -> BigUint {
        self.tasks().iter().filter_map(|task| binomials_down_to_m(task).last()).product()
    }

    /// How many jobs are released in [0, `time`). A count that does not fit becomes [`u64::MAX`].
    pub fn jobs_before(&self, time: Time) -> u64 {
        let of_task =
            |task: &Task| time.saturating_sub(task.offset.into()).div_ceil(task.period.into());
        let jobs = self.tasks().iter().map(of_task);
        jobs.fold(0, Time::saturating_add).try_into().unwrap_or(u64::MAX)
    }

    /// Roughly how long it takes to release `jobs` jobs, once every task has begun. Callers size
    /// their windows with it, so it is at least 1.
    pub(crate) fn time_for(&self, jobs: u64) -> Time {
        let per_tick: f64 = self.tasks().iter().map(|task| (task.period as f64).recip()).sum();
        ((jobs as f64 / per_tick) as Time).max(1)
    }
}

/// Gives the binomial coefficients C(k, k), C(k, k−1), …, C(k, m).
fn binomials_down_to_m(task: &Task) -> impl Iterator<Item = BigUint> {
    (task.m..=task.k).rev().scan(BigUint::from(1u8), |next, j| {
        let after = &*next * j / (task.k - j + 1);
        Some(std::mem::replace(next, after))
    })
}
