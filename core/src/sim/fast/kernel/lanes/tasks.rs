//! The scheduling rules as operations on all tasks at once.
//!
//! Times are counted from now, and shifted up by [`Vector::LANE_BITS`]. Each lane has a key, and
//! the least key decides. From the top, a job's key holds its distance, tie key and lane. A lane
//! whose job may not run has the key [`Tasks::IDLE`].
//!
//! The speed depends on the chain of dependent operations from one `wait` to the next, so that
//! chain must stay short.

use crate::model::{LateJobs, Rules, Ticks, TieBreak, short_span};
use crate::sim::fast::plan::{Plan, PlanTask};
use crate::sim::fast::vector::{DISTANCE_BITS, MAX_LANES, Vector};

/// The tasks' parameters, which never change during a run.
#[derive(Clone, Copy)]
pub struct Tasks<V> {
    pub rules: Rules,
    period: V,
    pub wcet: V,
    pub deadline: V,
    /// A job may run only if it can finish within this time of its release. Under `skip` it is the
    /// deadline, and under `abort` it is more than any job needs.
    allowance: V,
    /// This is 1 − D. A job whose `wait` is below it has reached its deadline.
    least_pending_wait: V,
    /// This mask is all ones if the tie key moves with the release time.
    tie_follows_release: V,
    /// The tie key of a job released now, and the lane's number.
    tie: V,
    pub numbers: V,
    /// The sequence bit of the newest job.
    newest: V,
    /// The mask of the lanes without a task.
    unused: V,
}

/// Each task's oldest job without an outcome, and its [`History`](crate::sim::fast::history).
#[derive(Clone, Copy)]
pub struct Jobs<V> {
    /// The time until the job's release. It is 0 or negative once the job is released.
    pub wait: V,
    /// The job's work left, which is counted down only with preemption.
    pub work_left: V,
    pub bits: V,
    pub needed: V,
    /// The job's distance, shifted to its place in the key.
    pub distance: V,
}

/// A time for which the processor runs one job, or none.
pub struct Turn<V> {
    /// The least key, in every lane.
    pub key: V,
    /// The mask of the pending job that runs, if one does.
    pub lane: V,
    /// The length of the turn, in every lane.
    pub length: V,
    /// The mask of the job that meets its deadline at the end of the turn, if there is one.
    pub met: V,
}

impl<V: Vector> Turn<V> {
    /// The task that runs, or `None` if the processor idles.
    #[inline(always)]
    pub fn task(&self) -> Option<usize> {
        let key = self.key.first();
        (key != Tasks::<V>::IDLE).then_some((key % (1 << V::LANE_BITS)) as usize)
    }
}

impl<V: Vector> Tasks<V> {
    pub const ONE_MISS: u64 = 1 << (V::BITS - DISTANCE_BITS);
    pub const IDLE: u64 = 1 << (V::BITS - 2);
    /// The longest wait that a lane holds, in plan ticks.
    pub const FAR: Ticks = (Self::IDLE / 2) >> V::LANE_BITS;

    pub fn new(isa: V::Isa, plan: &Plan) -> Self {
        let numbers = V::load(isa, &std::array::from_fn::<_, MAX_LANES, _>(|lane| lane as u64));
        let of_tasks = |value: &dyn Fn(&PlanTask) -> u64| {
            let lane = |lane| plan.tasks.get(lane).map_or(0, value);
            V::load(isa, &std::array::from_fn::<_, MAX_LANES, _>(lane))
        };
        let times =
            |time: &dyn Fn(&PlanTask) -> Ticks| of_tasks(&|task| time(task) << V::LANE_BITS);
        let tie_break = plan.rules.tie_break;
        // Under `fifo` the key would be negative for a job released before now.
        let lift = if tie_break == TieBreak::Fifo { plan.longest_period } else { 0 };
        let follows = matches!(tie_break, TieBreak::Edf | TieBreak::Fifo);
        let skips = plan.rules.late_jobs == LateJobs::Skip;
        let wcet = times(&|task| task.wcet);
        let deadline = times(&|task| task.deadline);
        Self {
            rules: plan.rules,
            period: times(&|task| task.period),
            wcet,
            deadline,
            allowance: if skips { deadline } else { times(&|_| Self::FAR) },
            least_pending_wait: times(&|_| 1).sub(deadline),
            tie_follows_release: V::splat(isa, if follows { u64::MAX } else { 0 }),
            tie: times(&|task| short_span(task.tie_key(tie_break, 0)) + lift).add(numbers),
            numbers,
            newest: of_tasks(&|task| 1 << (task.constraint.k - 1)),
            unused: wcet.eq(V::splat(isa, 0)),
        }
    }

    #[inline(always)]
    pub fn isa(&self) -> V::Isa {
        self.period.isa()
    }

    #[inline(always)]
    pub fn splat(&self, value: u64) -> V {
        V::splat(self.isa(), value)
    }

    #[inline(always)]
    pub fn splat_time(&self, time: Ticks) -> V {
        self.splat(time << V::LANE_BITS)
    }

    /// The plan ticks in the first lane, which must not be negative.
    #[inline(always)]
    pub fn ticks(times: V) -> Ticks {
        times.first() >> V::LANE_BITS
    }

    /// The plan ticks that a lane's value stands for, which may be negative.
    pub fn signed_ticks(value: u64) -> i64 {
        let spare_bits = u64::BITS - V::BITS;
        (value << spare_bits).cast_signed() >> (spare_bits + V::LANE_BITS)
    }

    /// A lane without a task waits for a release that no stretch reaches.
    #[inline(always)]
    pub fn with_unused_lanes_far_off(&self, wait: V) -> V {
        self.unused.select(self.splat_time(Self::FAR), wait)
    }

    /// The lanes whose job has reached its deadline.
    #[inline(always)]
    pub fn expired(&self, jobs: &Jobs<V>) -> V {
        self.least_pending_wait.gt(jobs.wait)
    }

    /// The keys that the jobs have if they are released `wait` from now, which is not after now.
    #[inline(always)]
    fn priority(&self, jobs: &Jobs<V>, wait: V) -> V {
        wait.and(self.tie_follows_release).add(jobs.distance.add(self.tie))
    }

    /// How long the processor is sure to idle after `turn`, which must either end its job or end at
    /// a release. This does not wait for the turn's outcomes, so it does not lengthen the chain of
    /// operations.
    #[inline(always)]
    pub fn gap_after(&self, jobs: &Jobs<V>, turn: &Turn<V>) -> V {
        let gap = jobs.wait.add(turn.lane.and(self.period)).least().sub(turn.length);
        gap.and(gap.gt(self.splat(0)))
    }

    /// The most urgent job runs for as long as it may. If no job is allowed, the turn ends at the
    /// next release.
    #[inline(always)]
    pub fn next_turn_without_preemption(&self, jobs: &Jobs<V>) -> Turn<V> {
        let zero = self.splat(0);
        let waiting = jobs.wait.gt(zero);
        let barred = waiting.or(self.wcet.sub(self.allowance).gt(jobs.wait));
        let keys = barred.select(self.splat(Self::IDLE), self.priority(jobs, jobs.wait));
        let key = keys.least();
        let lane = keys.eq(key);
        if key.first() == Self::IDLE {
            let length = waiting.select(jobs.wait, jobs.wait.add(self.period)).least();
            return Turn { key, lane: zero, length, met: zero };
        }
        if self.rules.late_jobs == LateJobs::Skip {
            return Turn { key, lane, length: self.wcet.lookup(key), met: lane };
        }
        let to_deadline = jobs.wait.add(self.deadline);
        let lengths = if self.rules.overrun { self.wcet } else { self.wcet.min(to_deadline) };
        let late = self.wcet.gt(to_deadline);
        Turn { key, lane, length: lengths.lookup(key), met: late.select(zero, lane) }
    }

    /// The most urgent job runs until a release that may preempt it.
    #[inline(always)]
    pub fn next_turn_with_preemption(&self, jobs: &Jobs<V>) -> Turn<V> {
        let zero = self.splat(0);
        let waiting = jobs.wait.gt(zero);
        let to_deadline = jobs.wait.add(self.deadline);
        let barred = waiting.or(jobs.work_left.sub(self.allowance).gt(jobs.wait));
        // A future job is treated as if it were released now. That can only make it seem more
        // urgent, which at worst costs an extra turn.
        let priority = self.priority(jobs, jobs.wait.min(zero));
        let key = barred.select(self.splat(Self::IDLE), priority).least();
        let lane = priority.eq(key);

        // A job that does not preempt may still miss, and the one after it is then more urgent.
        let preempts = waiting.and(key.gt(priority));
        let next_rival = preempts.select(jobs.wait, jobs.wait.add(self.period));
        let length = lane.select(jobs.work_left.min(to_deadline), next_rival).least();
        Turn { key, lane, length, met: lane.and(jobs.work_left.eq(length)) }
    }

    /// Appends an outcome in the `settled` lanes, and moves them on to their next jobs. The outcome
    /// is a one in the lanes of `met`. For a lane that is in an error state or enters one, only
    /// `bits` comes out right.
    #[inline(always)]
    pub fn record(&self, old: Jobs<V>, met: V, settled: V) -> Jobs<V> {
        let all_but_oldest = old.needed.and(old.needed.sub(self.splat(1)));
        let needed_if_met = all_but_oldest.halve().add(self.newest);
        let closer = old.distance.sub(settled.and(self.splat(Self::ONE_MISS)));
        Jobs {
            wait: settled.select(old.wait.add(self.period), old.wait),
            work_left: old.work_left,
            bits: settled.select(old.bits.halve().add(met.and(self.newest)), old.bits),
            needed: met.select(needed_if_met, settled.select(old.needed.halve(), old.needed)),
            distance: met.select(needed_if_met.distance(), closer),
        }
    }
}
