//! The hyperperiod and the period bounds, exact at any size.

use num_bigint::BigUint;
use num_integer::Integer;

use super::{Task, TaskSet, Time};

impl TaskSet {
    /// P, the least common multiple of the periods.
    pub fn hyperperiod(&self) -> BigUint {
        self.tasks().iter().fold(BigUint::from(1u8), |lcm, task| {
            // Reducing first keeps the gcd on machine words.
            let rest = (&lcm % task.period).iter_u64_digits().next().unwrap_or(0);
            lcm * (task.period / task.period.gcd(&rest))
        })
    }

    /// P, if it fits on the time axis.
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

    /// B + e, where e is 1 if a task starts in an error state: the hyperperiods within which a
    /// schedule either fails or repeats.
    pub fn feasibility_hyperperiods(&self) -> BigUint {
        self.bound() + u8::from(self.tasks().iter().any(Task::starts_in_error))
    }

    /// ∏ᵢ C(kᵢ, mᵢ), the number of valid states that the scheduler can tell apart. No period is
    /// longer than this many hyperperiods.
    pub fn class_bound(&self) -> BigUint {
        self.tasks().iter().filter_map(|task| binomials_down_to_m(task).last()).product()
    }

    /// How many jobs are released in [0, `time`), saturating.
    pub fn jobs_before(&self, time: Time) -> u64 {
        let jobs = self.tasks().iter().map(|task| time.div_ceil(task.period.into()));
        jobs.fold(0, Time::saturating_add).try_into().unwrap_or(u64::MAX)
    }

    /// Roughly how long it takes for `jobs` jobs to be released, for sizing a window; at least 1.
    pub(crate) fn time_for(&self, jobs: u64) -> Time {
        let per_tick: f64 = self.tasks().iter().map(|task| (task.period as f64).recip()).sum();
        ((jobs as f64 / per_tick) as Time).max(1)
    }
}

/// C(k, k), C(k, k−1), …, C(k, m).
fn binomials_down_to_m(task: &Task) -> impl Iterator<Item = BigUint> {
    (task.m..=task.k).rev().scan(BigUint::from(1u8), |next, j| {
        let after = &*next * j / (task.k - j + 1);
        Some(std::mem::replace(next, after))
    })
}
