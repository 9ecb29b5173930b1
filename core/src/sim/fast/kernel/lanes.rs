//! The vector kernel: a task in each lane, and a decision in a dozen operations.
//!
//! It needs no release table, so the hyperperiod may be of any length. It is for jobs that run to
//! their end and are skipped when late, as in the paper: then a job's outcome is known as soon as
//! it starts, or can no longer start.
//!
//! Times are counted from now, and shifted up by [`LANE_BITS`]. Each lane has a key, and the least
//! key decides. From the top, a released job's key holds its distance, tie key and lane. A lane
//! that waits for a release has the idle bit and the time to wait.

use super::interface::Kernel;
use crate::model::{LateJobs, Ticks, TieBreak, Time};
use crate::sim::fast::history::History;
use crate::sim::fast::observer::{Observer, Ran, Settled};
use crate::sim::fast::plan::{Plan, Planned};
use crate::sim::fast::vector::{DISTANCE_BITS, MAX_LANES, Vector};

const LANE_BITS: u32 = MAX_LANES.ilog2();

pub fn can_run(plan: &Plan, lanes: usize, bits: u32) -> bool {
    !plan.rules.preemptive
        && !plan.set.may_have_jobs_in_flight()
        && plan.rules.late_jobs == LateJobs::Skip
        && plan.tasks.len() <= lanes
        && plan.longest_k <= bits as usize
        && plan.longest_period < 1 << (bits - DISTANCE_BITS - LANE_BITS)
        && plan.tasks.iter().all(|task| task.wcet <= task.deadline)
}

/// What never changes. A lane without a task has a job that is never late and never chosen.
#[derive(Clone, Copy)]
struct Tasks<V> {
    /// The greatest `wait` at which a job is released.
    released: V,
    period: V,
    wcet: V,
    /// C − D: a job whose `wait` is below this is too late to start.
    least_wait: V,
    /// All ones if the tie key moves with the release time.
    tie_follows_release: V,
    /// The tie key of a job released now, and the lane number.
    tie: V,
    /// The sequence bit of the newest job.
    newest: V,
}

/// Each task's oldest job without an outcome, and its [`History`].
#[derive(Clone, Copy)]
struct State<V> {
    /// The time until the job's release; not above zero once it is released.
    wait: V,
    bits: V,
    needed: V,
    /// Shifted to its place in the key.
    distance: V,
}

pub struct Lanes<'a, V: Vector> {
    plan: &'a Plan<'a>,
    tasks: Tasks<V>,
    state: State<V>,
}

impl<'a, V: Vector> Lanes<'a, V> {
    const ONE_MISS: u64 = 1 << (V::BITS - DISTANCE_BITS);
    const IDLE: u64 = 1 << (V::BITS - 2);

    pub fn new(isa: V::Isa, plan: &'a Plan<'a>) -> Self {
        let lanes = |unused: u64, value: &dyn Fn(u64, &Planned) -> u64| {
            let lane = |lane| plan.tasks.get(lane).map_or(unused, |task| value(lane as u64, task));
            V::load(isa, &std::array::from_fn::<_, MAX_LANES, _>(lane))
        };
        let tie_break = plan.rules.tie_break;
        // Under `fifo` the key would be negative for a job released before now.
        let lift = if tie_break == TieBreak::Fifo { plan.longest_period } else { 0 };
        let follows = matches!(tie_break, TieBreak::Edf | TieBreak::Fifo);
        let greatest = (1 << (V::BITS - 1)) - 1;
        let tasks = Tasks {
            released: lanes(greatest, &|_, _| 0),
            period: lanes(0, &|_, task| task.period << LANE_BITS),
            wcet: lanes(0, &|_, task| task.wcet << LANE_BITS),
            least_wait: lanes(!greatest, &|_, task| {
                ((task.deadline - task.wcet) << LANE_BITS).wrapping_neg()
            }),
            tie_follows_release: lanes(0, &|_, _| if follows { u64::MAX } else { 0 }),
            tie: lanes(greatest, &|lane, task| {
                ((task.tie_key(tie_break, 0) as Ticks + lift) << LANE_BITS) + lane
            }),
            newest: lanes(0, &|_, task| 1 << (task.constraint.k - 1)),
        };
        let zero = V::splat(isa, 0);
        Self { plan, tasks, state: State { wait: zero, bits: zero, needed: zero, distance: zero } }
    }

    /// Appends a one in the `lanes`, and moves them on to their next jobs. Here and in
    /// [`miss`](Self::miss), only `bits` comes out right for a lane in or into an error state.
    #[inline(always)]
    fn meet(tasks: &Tasks<V>, old: State<V>, lanes: V) -> State<V> {
        let all_but_oldest = old.needed.and(old.needed.sub(V::splat(lanes.isa(), 1)));
        let needed = all_but_oldest.halve().add(tasks.newest);
        State {
            wait: old.wait.add(lanes.and(tasks.period)),
            bits: lanes.select(old.bits.halve().add(tasks.newest), old.bits),
            needed: lanes.select(needed, old.needed),
            distance: lanes.select(needed.distance(), old.distance),
        }
    }

    /// Appends a zero in the `lanes`, and moves them on to their next jobs.
    #[inline(always)]
    fn miss(tasks: &Tasks<V>, old: State<V>, lanes: V) -> State<V> {
        let closer = old.distance.sub(V::splat(lanes.isa(), Self::ONE_MISS));
        State {
            wait: lanes.select(old.wait.add(tasks.period), old.wait),
            bits: lanes.select(old.bits.halve(), old.bits),
            needed: lanes.select(old.needed.halve(), old.needed),
            distance: lanes.select(closer, old.distance),
        }
    }

    /// The lanes whose job can no longer start.
    #[inline(always)]
    fn late(tasks: &Tasks<V>, state: &State<V>) -> V {
        tasks.least_wait.gt(state.wait)
    }

    /// Takes decisions from `start` until `length` plan ticks have passed, or the observer has seen
    /// enough, and gives the time then.
    #[inline(always)]
    fn stretch(&mut self, start: Time, length: Ticks, observer: &mut Observer<'_>) -> Time {
        let (tasks, mut state) = (self.tasks, self.state);
        let splat = |value| V::splat(tasks.tie.isa(), value);
        let (zero, idle) = (splat(0), splat(Self::IDLE));
        let recording = start + Time::from(length) >= observer.record_from;
        // An outcome needs a closer look if the distance before or after it is below this.
        let notable = splat(if recording { Self::IDLE } else { Self::ONE_MISS });
        let at = |passed: u64| start + Time::from(passed >> LANE_BITS);
        let mut passed = 0;

        // The speed is set by the chain of operations from one `wait` to the next: keep it short.
        while passed < length << LANE_BITS {
            let waiting = state.wait.gt(tasks.released);
            let released_key =
                state.wait.and(tasks.tie_follows_release).add(state.distance.add(tasks.tie));
            let key = waiting.select(state.wait.add(idle), released_key);
            let least = key.least();
            if least.first() >= Self::IDLE {
                passed += least.first() - Self::IDLE;
                state.wait = state.wait.sub(least.sub(idle));
                continue;
            }
            let (step, mut met) = (tasks.wcet.lookup(least), key.eq(least));
            passed += step.first();

            let mut old = State { wait: state.wait.sub(step), ..state };
            state = Self::meet(&tasks, state, met);
            state.wait = state.wait.sub(step);
            let mut late = Self::late(&tasks, &state);
            loop {
                state = Self::miss(&tasks, state, late);
                let rare = met.or(late).and(notable.gt(old.distance.min(state.distance)));
                late = Self::late(&tasks, &state);
                if !rare.or(late).any() {
                    break;
                }
                if rare.any() {
                    self.state = state;
                    self.look_closer(&old, rare, met, at(passed), observer);
                    state = self.state;
                    if let Some(overshoot) = at(passed).checked_sub(observer.until) {
                        // One long job can outlast any number of short ones. Those released after
                        // the observer's last instant are not worth going through.
                        let cutoff = splat(((overshoot as u64) << LANE_BITS).wrapping_neg());
                        if !late.and(cutoff.gt(state.wait)).any() {
                            return at(passed);
                        }
                    }
                }
                (old, met) = (state, zero);
            }
        }
        self.state = state;
        at(passed)
    }

    /// Repairs the `lanes` that were or are in an error state, and reports their outcomes.
    #[cold]
    #[inline(never)]
    fn look_closer(&mut self, old: &State<V>, lanes: V, met: V, now: Time, to: &mut Observer<'_>) {
        let (lanes, met, waits) = (lanes.to_array(), met.to_array(), old.wait.to_array());
        let (bits, old_distances) = (self.state.bits.to_array(), old.distance.to_array());
        let (mut needed, mut distances) =
            (self.state.needed.to_array(), self.state.distance.to_array());
        for (task, spec) in self.plan.tasks.iter().enumerate().filter(|&(it, _)| lanes[it] != 0) {
            let (met, bits) = (met[task] != 0, &bits[task..=task]);
            if old_distances[task] == 0 || distances[task] == 0 {
                let history = History::<1>::new(bits, spec.constraint);
                needed[task] = history.needed[0];
                distances[task] = u64::from(history.distance) * Self::ONE_MISS;
            }
            let time = if met {
                to.ran(Ran { task, start: now - Time::from(spec.wcet), end: now, resumed: false });
                now
            } else {
                let age = (waits[task].wrapping_neg() & (Self::IDLE - 1)) >> LANE_BITS;
                now - Time::from(age) + Time::from(spec.deadline)
            };
            let distance = (distances[task] / Self::ONE_MISS) as u32;
            to.settled(Settled { task, time, met, distance, bits });
        }
        let isa = old.wait.isa();
        (self.state.needed, self.state.distance) =
            (V::load(isa, &needed), V::load(isa, &distances));
    }
}

impl<V: Vector> Kernel for Lanes<'_, V> {
    fn load(&mut self, state: &[u64]) {
        let [mut bits, mut needed, mut distance] = [[0; MAX_LANES]; 3];
        for (lane, task) in self.plan.tasks.iter().enumerate() {
            let history = History::<1>::new(&state[lane..], task.constraint);
            (bits[lane], needed[lane]) = (history.bits[0], history.needed[0]);
            distance[lane] = u64::from(history.distance) * Self::ONE_MISS;
        }
        let isa = self.tasks.tie.isa();
        [self.state.bits, self.state.needed, self.state.distance] =
            [bits, needed, distance].map(|lanes| V::load(isa, &lanes));
    }

    fn save(&self, state: &mut [u64]) {
        state.copy_from_slice(&self.state.bits.to_array()[..state.len()]);
    }

    fn run(&mut self, observer: &mut Observer<'_>) {
        // Short enough for a smooth progress bar, and for a shifted time to fit in 64 bits.
        let longest =
            self.plan.tasks.iter().map(|task| task.period).fold(1 << 42, Ticks::min) << 16;
        let isa = self.tasks.tie.isa();
        self.state.wait = V::splat(isa, 0);
        V::enable(
            isa,
            #[inline(always)]
            || {
                let mut now = 0;
                while now < observer.until {
                    if now != 0 {
                        observer.reached(now);
                    }
                    let length = (observer.until - now).min(longest.into()) as Ticks;
                    now = self.stretch(now, length, observer);
                }
            },
        );
    }
}
