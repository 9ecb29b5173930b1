//! The vector kernel. Each task has a lane, and a *turn*, in which one job or none has the
//! processor, takes a few dozen vector operations.
//!
//! The kernel needs no table of releases, so the hyperperiod may be of any length. It is cut into
//! *stretches* that are short enough for their times to fit in a lane.

mod holder;
mod tasks;

use holder::{Clock, RunningJob};
use tasks::{Jobs, Tasks, Turn};

use super::interface::Kernel;
use crate::model::{Ticks, Time, short_span};
use crate::sim::fast::history::History;
use crate::sim::fast::observer::{JobOutcome, Observer};
use crate::sim::fast::plan::{Plan, PlanTask};
use crate::sim::fast::state::InFlight;
use crate::sim::fast::vector::{DISTANCE_BITS, MAX_LANES, Vector, lane_bits};

/// A stretch has at most this many jobs of a task, so that progress is reported often.
const JOBS_IN_STRETCH: Ticks = 4096;

pub fn can_run(plan: &Plan, lanes: usize, bits: u32) -> bool {
    plan.tasks.len() <= lanes
        && plan.longest_k <= bits as usize
        && plan.longest_time < 1 << (bits - DISTANCE_BITS - lane_bits(lanes))
}

pub struct Lanes<'a, V: Vector> {
    plan: &'a Plan<'a>,
    tasks: Tasks<V>,
    jobs: Jobs<V>,
    /// Without preemption, the job that held the processor when the last stretch ended.
    holder: Option<RunningJob>,
    /// A buffer for the packed form of `jobs` and `holder`.
    in_flight: InFlight,
    /// An outcome leaves the vector code, and is reported, if it takes its lane's distance below
    /// this.
    report_below: V,
    /// Whether the load is so low that it pays to look for idle time after every turn.
    often_idle: bool,
    last_offset: Time,
    /// The longest stretch once every task has begun.
    longest_stretch: Ticks,
}

impl<'a, V: Vector> Lanes<'a, V> {
    pub fn new(isa: V::Isa, plan: &'a Plan<'a>) -> Self {
        let tasks = Tasks::new(isa, plan);
        let last_offset = plan.tasks.iter().map(|task| task.offset).fold(0, Ticks::max).into();
        let zero = tasks.splat(0);
        Self {
            plan,
            tasks,
            jobs: Jobs { wait: zero, work_left: zero, bits: zero, needed: zero, distance: zero },
            holder: None,
            in_flight: InFlight::none(plan),
            report_below: zero,
            often_idle: plan.load() < 1.0,
            last_offset,
            longest_stretch: Self::longest_stretch(plan, last_offset),
        }
    }

    /// How long a stretch may be that begins `time` plan ticks after time 0.
    fn longest_stretch(plan: &Plan, time: Time) -> Ticks {
        let allowed_by = |task: &PlanTask| {
            let until_first = short_span(Time::from(task.offset).saturating_sub(time));
            task.period.saturating_mul(JOBS_IN_STRETCH).max(until_first)
        };
        plan.tasks.iter().map(allowed_by).fold(Tasks::<V>::FAR, Ticks::min)
    }

    /// Sets the waits of the tasks that have not begun by `time`. One that does not fit in a lane
    /// is cut down to a wait that still outlasts the next stretch.
    #[cold]
    fn wait_for_offsets(&mut self, time: Time) {
        let mut waits = self.jobs.wait.to_array();
        for (wait, task) in waits.iter_mut().zip(&self.plan.tasks) {
            if let Some(until_first) = Time::from(task.offset).checked_sub(time) {
                *wait = short_span(until_first).min(Tasks::<V>::FAR) << V::LANE_BITS;
            }
        }
        self.jobs.wait = V::load(self.tasks.isa(), &waits);
    }

    /// Runs a stretch with preemption.
    #[inline(always)]
    fn run_preemptive(&mut self, mut clock: Clock, observer: &mut Observer<'_>) {
        let tasks = self.tasks;
        let mut jobs = self.jobs;
        while clock.left > 0 {
            let mut turn = tasks.next_turn_with_preemption(&jobs);
            let length = clock.pass(&mut turn);
            if clock.recording
                && let Some(task) = turn.task()
            {
                let resumed = tasks.wcet.gt(jobs.work_left).lookup(turn.key).any();
                observer.ran(clock.ran(task, length, resumed));
            }
            jobs.work_left = jobs.work_left.sub(turn.lane.and(turn.length));
            jobs = self.finish_turn::<true>(&tasks, jobs, &turn, &mut clock, observer);
        }
        self.jobs = jobs;
    }

    /// Runs a stretch without preemption.
    #[inline(always)]
    fn run_nonpreemptive(&mut self, mut clock: Clock, observer: &mut Observer<'_>) {
        let tasks = self.tasks;
        let mut jobs = self.jobs;
        if let Some(holder) = self.holder.take() {
            let mut turn = holder.turn(&tasks);
            if clock.ends_during(&turn) {
                self.holder = Some(holder.after(clock.left));
            }
            let length = clock.pass(&mut turn);
            observer.ran(clock.ran(holder.task, length, true));
            jobs = self.finish_turn::<false>(&tasks, jobs, &turn, &mut clock, observer);
        }
        while clock.left > 0 {
            let mut turn = tasks.next_turn_without_preemption(&jobs);
            if clock.ends_during(&turn) {
                self.holder =
                    RunningJob::starting(&tasks, &jobs, &turn).map(|it| it.after(clock.left));
            }
            let length = clock.pass(&mut turn);
            if clock.recording
                && let Some(task) = turn.task()
            {
                observer.ran(clock.ran(task, length, false));
            }
            jobs = self.finish_turn::<false>(&tasks, jobs, &turn, &mut clock, observer);
        }
        self.jobs = jobs;
    }

    /// Moves the jobs on to the end of `turn`, where the clock is, and records every outcome.
    #[inline(always)]
    fn finish_turn<const PREEMPTIVE: bool>(
        &mut self,
        tasks: &Tasks<V>,
        mut jobs: Jobs<V>,
        turn: &Turn<V>,
        clock: &mut Clock,
        observer: &mut Observer<'_>,
    ) -> Jobs<V> {
        let gap = self.often_idle.then(
            #[inline(always)]
            || tasks.gap_after(&jobs, turn),
        );
        jobs.wait = jobs.wait.sub(turn.length);
        let mut met = turn.met;
        let mut expired = tasks.expired(&jobs);
        // Several deadlines of one task can pass during a long turn.
        loop {
            let settled = met.or(expired);
            jobs = tasks.record(jobs, met, settled);
            if PREEMPTIVE {
                jobs.work_left = settled.select(tasks.wcet, jobs.work_left);
            }
            let rare = settled.and(self.report_below.gt(jobs.distance));
            expired = tasks.expired(&jobs);
            if !rare.or(expired).any() {
                break;
            }
            if rare.any() {
                self.jobs = jobs;
                self.report_outcomes(rare, met, *clock, observer);
                self.choose_what_to_report(clock.recording);
                jobs = self.jobs;
                clock.stop_if_past(observer.until);
            }
            met = tasks.splat(0);
        }
        // Skipping the idle time here saves a whole turn, and no branch depends on its length.
        if let Some(gap) = gap
            && Tasks::ticks(gap) < clock.left
        {
            clock.left -= Tasks::ticks(gap);
            jobs.wait = jobs.wait.sub(gap);
        }
        jobs
    }

    /// Chooses which outcomes are reported. While recording, all are. Otherwise they are the
    /// violations and the outcomes of lanes in an error state, whose next distance the vector code
    /// would get wrong.
    #[inline(always)]
    fn choose_what_to_report(&mut self, recording: bool) {
        let always = self.tasks.splat(Tasks::<V>::IDLE);
        let at_zero = self.tasks.splat(Tasks::<V>::ONE_MISS);
        let in_error = at_zero.gt(self.jobs.distance);
        self.report_below = if recording { always } else { in_error.select(always, at_zero) };
    }

    /// Works out the distances of the `lanes` from their sequences, and reports their outcomes.
    #[cold]
    #[inline(never)]
    fn report_outcomes(&mut self, lanes: V, met: V, clock: Clock, observer: &mut Observer<'_>) {
        let lanes = lanes.to_array();
        let met = met.to_array();
        let waits = self.jobs.wait.to_array();
        let bits = self.jobs.bits.to_array();
        let mut needed = self.jobs.needed.to_array();
        let mut distances = self.jobs.distance.to_array();
        for (task, spec) in self.plan.tasks.iter().enumerate().filter(|&(it, _)| lanes[it] != 0) {
            let history = History::<1>::new(&bits[task..], spec.constraint);
            needed[task] = history.needed[0];
            distances[task] = u64::from(history.distance) * Tasks::<V>::ONE_MISS;

            // The lane has moved on to its next job, which is released T − D after this deadline.
            let since_deadline = (spec.period - spec.deadline)
                .wrapping_add_signed(-Tasks::<V>::signed_ticks(waits[task]));
            let met = met[task] != 0;
            let time = if met { clock.now() } else { clock.now() - Time::from(since_deadline) };
            let History { distance, ref bits, .. } = history;
            observer.job_ended(JobOutcome { task, time, met, distance, bits });
        }
        self.jobs.needed = V::load(self.tasks.isa(), &needed);
        self.jobs.distance = V::load(self.tasks.isa(), &distances);
    }
}

impl<V: Vector> Kernel for Lanes<'_, V> {
    fn load(&mut self, state: &[u64]) {
        let (sequences, rest) = state.split_at(self.plan.tasks.len());
        self.in_flight.load(rest);
        self.holder = RunningJob::of(&self.in_flight, self.plan);
        let [mut wait, mut work_left, mut bits, mut needed, mut distance] = [[0; MAX_LANES]; 5];
        for (lane, task) in self.plan.tasks.iter().enumerate() {
            let pending = self.in_flight.work_left[lane];
            let release =
                if pending > 0 { task.phase.wrapping_sub(task.period) } else { task.phase };
            wait[lane] = release << V::LANE_BITS;
            let part_done = pending > 0 && self.plan.rules.preemptive;
            work_left[lane] = if part_done { pending } else { task.wcet } << V::LANE_BITS;
            let history = History::<1>::new(&sequences[lane..], task.constraint);
            bits[lane] = history.bits[0];
            needed[lane] = history.needed[0];
            distance[lane] = u64::from(history.distance) * Tasks::<V>::ONE_MISS;
        }
        let isa = self.tasks.isa();
        self.jobs = Jobs {
            wait: V::load(isa, &wait),
            work_left: V::load(isa, &work_left),
            bits: V::load(isa, &bits),
            needed: V::load(isa, &needed),
            distance: V::load(isa, &distance),
        };
    }

    fn save(&mut self, state: &mut [u64]) {
        let (sequences, rest) = state.split_at_mut(self.plan.tasks.len());
        sequences.copy_from_slice(&self.jobs.bits.to_array()[..sequences.len()]);
        if rest.is_empty() {
            return;
        }
        let lanes = self.jobs.wait.to_array().into_iter().zip(self.jobs.work_left.to_array());
        for (packed, (wait, work_left)) in self.in_flight.work_left.iter_mut().zip(lanes) {
            let pending = Tasks::<V>::signed_ticks(wait) < 0;
            *packed = if pending { work_left >> V::LANE_BITS } else { 0 };
        }
        self.in_flight.overrun = None;
        if let Some(holder) = self.holder {
            holder.add_to(&mut self.in_flight);
        }
        self.in_flight.save(rest);
    }

    fn run(&mut self, observer: &mut Observer<'_>) {
        V::enable(
            self.tasks.isa(),
            #[inline(always)]
            || {
                // The run begins at the last tick before the first release, which may save very
                // many stretches.
                let mut now = Time::from(self.plan.first_offset).saturating_sub(observer.start + 1);
                while now < observer.until {
                    let mut length = self.longest_stretch;
                    if observer.start + now < self.last_offset {
                        self.wait_for_offsets(observer.start + now);
                        length = Self::longest_stretch(self.plan, observer.start + now);
                    }
                    self.jobs.wait = self.tasks.with_unused_lanes_far_off(self.jobs.wait);
                    let end = observer.until.min(now + Time::from(length));
                    let clock = Clock::new(now, end, end >= observer.record_from);
                    self.choose_what_to_report(clock.recording);
                    if self.plan.rules.preemptive {
                        self.run_preemptive(clock, observer);
                    } else {
                        self.run_nonpreemptive(clock, observer);
                    }
                    now = end;
                    if now < observer.until {
                        observer.report_progress(now);
                    }
                }
            },
        );
    }
}
