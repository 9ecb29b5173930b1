//! The kernel for many tasks with a short hyperperiod, at a constant cost a job.
//!
//! The order of the releases, and of the jobs at equal distance, is the same in every hyperperiod
//! and is worked out once, in a [`Calendar`]. A job's distance and its rank in that order make a
//! small number, so the ready jobs are a set of bits. An outcome is recorded only at the task's
//! next release, which saves a timer for the deadline.

mod bit_set;
mod slot;

use bit_set::BitSet;
use slot::{Calendar, Release, Slot};

use super::interface::Kernel;
use crate::model::{Rules, Ticks, Time, short_span};
use crate::sim::fast::observer::{JobSlice, Observer};
use crate::sim::fast::plan::{Plan, PlanTask};
use crate::sim::fast::state::{InFlight, Overrun, load_histories, save_histories};
use crate::sim::fast::vector::with_bit_instructions;

/// This limit keeps the calendar within a few MiB, and the time to make it within a fraction of a
/// second.
const MAX_JOBS: u64 = 1 << 19;
/// This limit keeps the set of ready jobs within 2 MiB.
const MAX_PRIORITIES: u64 = 1 << 24;
/// This limit leaves room in 64 bits for an instant plus a job's work.
const MAX_LENGTH: Time = 1 << 62;
/// A task counts as beginning early if it does so within this many hyperperiods of the first.
const EARLY: Time = 16;

pub fn can_run(plan: &Plan) -> bool {
    let Some(hyperperiod) = plan.hyperperiod else { return false };
    if hyperperiod.length > MAX_LENGTH || hyperperiod.jobs > MAX_JOBS {
        return false;
    }
    // The kernel also steps over the releases of tasks that have not begun, and no budget counts
    // those. So they must not be the great majority.
    let early_until = Time::from(plan.first_offset) + EARLY * hyperperiod.length;
    let early = plan.tasks.iter().filter(|task| Time::from(task.offset) < early_until);
    let early_jobs: u64 = early.map(|task| short_span(hyperperiod.length) / task.period).sum();
    let ranks = (hyperperiod.jobs + plan.tasks.len() as u64).next_power_of_two();
    hyperperiod.jobs <= 4 * early_jobs && ranks * distances(plan) as u64 <= MAX_PRIORITIES
}

/// How many different distances a job can have, from 0 up.
fn distances(plan: &Plan) -> usize {
    let spare = |task: &PlanTask| task.constraint.k - task.constraint.m;
    plan.tasks.iter().map(spare).fold(0, u32::max) as usize + 2
}

pub struct Table<'a, const WORDS: usize> {
    plan: &'a Plan<'a>,
    calendar: Calendar,
    slots: Vec<Slot<WORDS>>,
    /// The priorities of the pending jobs. A job that is too late to run is removed when it reaches
    /// the front.
    ready: BitSet,
    in_flight: InFlight,
}

impl<'a, const WORDS: usize> Table<'a, WORDS> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        Self {
            plan,
            calendar: Calendar::default(),
            slots: plan
                .tasks
                .iter()
                .enumerate()
                .map(|(task, &spec)| Slot::new(task, spec))
                .collect(),
            ready: BitSet::new(0),
            in_flight: InFlight::none(plan),
        }
    }

    /// Sets up the jobs in flight, and lets the one that holds the processor go on. Returns the
    /// instant at which the processor is free.
    #[inline(always)]
    fn begin(&mut self, rules: Rules, until: Ticks, observer: &mut Observer<'_>) -> Ticks {
        let started = self.in_flight.started(self.plan);
        for (slot, &work_left) in self.slots.iter_mut().zip(&self.in_flight.work_left) {
            slot.first_release = short_span(slot.spec.first_release(observer.start));
            slot.awaits_outcome = work_left > 0;
            if slot.awaits_outcome {
                slot.work_left = work_left;
                slot.deadline = slot.spec.deadline_in_flight();
                let rank = self.calendar.rank_in_flight(slot.task);
                slot.priority = self.calendar.priority(slot.history.distance, rank);
                self.ready.insert(slot.priority);
            }
        }
        if let Some(Overrun { task, work_left }) = self.in_flight.overrun {
            let end = work_left.min(until);
            observer.ran(JobSlice { task, start: 0, end: end.into(), resumed: true });
            self.in_flight.overrun = Overrun::new(task, work_left - end);
            return end;
        }
        let Some(task) = started else { return 0 };
        let slot = &mut self.slots[task];
        self.ready.remove(slot.priority);
        let end = slot.serve(rules, 0, until, Some(observer));
        self.in_flight.overrun = slot.overrun(rules, until);
        end
    }

    /// Goes through the releases before `until`.
    #[inline(always)]
    fn run_with_rules(
        &mut self,
        rules: Rules,
        recording: bool,
        until: Ticks,
        observer: &mut Observer,
    ) {
        let mut now = self.begin(rules, until, observer);
        let calendar = &self.calendar;
        let slots = &mut self.slots[..];
        let ready = &mut self.ready;
        let mut releases = calendar.releases_before(until);
        loop {
            // Up to the next release no priority changes, so the jobs are served in their order.
            let end = releases.first().map_or(until, |release| release.time);
            let limit = if rules.preemptive { end } else { until };
            let free = now < end;
            let serve = |priority| {
                let recorder = recording.then_some(&mut *observer);
                now = slots[calendar.task(priority)].serve(rules, now, limit, recorder);
                now < end
            };
            if free && let Some(priority) = ready.pop_while(serve) {
                let slot = &slots[calendar.task(priority)];
                if rules.preemptive && slot.work_left > 0 {
                    ready.insert(priority);
                }
                self.in_flight.overrun = slot.overrun(rules, until);
            }
            now = now.max(end);

            while let [Release { time, rank, task }, later @ ..] = releases
                && *time <= now
            {
                releases = later;
                let slot = &mut slots[usize::from(*task)];
                if slot.awaits_outcome {
                    ready.remove(slot.priority);
                    slot.record_outcome(rules, recording, observer);
                } else if *time < slot.first_release {
                    continue;
                }
                slot.awaits_outcome = true;
                slot.work_left = slot.spec.wcet;
                slot.deadline = time + slot.spec.deadline;
                slot.priority = calendar.priority(slot.history.distance, *rank);
                ready.insert(slot.priority);
            }
            if now == until {
                return self.end(rules, recording, until, observer);
            }
        }
    }

    /// Records the outcomes that are due by `until`, and leaves the other jobs in flight.
    #[inline(always)]
    fn end(&mut self, rules: Rules, recording: bool, until: Ticks, observer: &mut Observer<'_>) {
        self.in_flight.work_left.fill(0);
        for slot in self.slots.iter_mut().filter(|slot| slot.awaits_outcome) {
            self.ready.remove(slot.priority);
            if slot.deadline <= until || slot.work_left == 0 {
                slot.record_outcome(rules, recording, observer);
            } else {
                self.in_flight.work_left[slot.task] = slot.work_left;
            }
        }
    }
}

impl<const WORDS: usize> Kernel for Table<'_, WORDS> {
    fn load(&mut self, state: &[u64]) {
        let histories = self.slots.iter_mut().map(|slot| &mut slot.history);
        self.in_flight.load(load_histories(histories, state, self.plan));
    }

    fn save(&mut self, state: &mut [u64]) {
        self.in_flight.save(save_histories(self.slots.iter().map(|slot| &slot.history), state));
    }

    fn run(&mut self, observer: &mut Observer<'_>) {
        let until = short_span(observer.until);
        // The calendar is made no longer than it has to be, so that a run with a small budget is
        // quick.
        if self.calendar.until < until {
            self.calendar = Calendar::new(self.plan, until);
            self.ready = BitSet::new(self.calendar.priority(distances(self.plan) as u32, 0));
        }
        let rules = self.plan.rules;
        let recording = observer.until >= observer.record_from;
        if !recording && rules == (Rules { tie_break: rules.tie_break, ..Rules::default() }) {
            // The calendar has already decided the ties. The other rules are constants here and
            // nothing is recorded, so this copy of the loop is compiled without those branches.
            with_bit_instructions(
                #[inline(always)]
                || self.run_with_rules(Rules::default(), false, until, observer),
            );
        } else {
            self.run_with_rules(rules, recording, until, observer);
        }
    }
}
