//! The questions to put about one task set.

use super::probe::{NotAsked, Probe, reach};
use crate::generate::Dice;
use crate::model::{Ask, Op, Rules, TaskSet, Time, longest_k};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::declared::{Capabilities, RuleSet, Starts};
use crate::validate::scheduler::Machine;

type Probes = Vec<Result<Probe, NotAsked>>;

/// From this many tasks on, the pick with the most ready jobs is always among those asked.
const MANY_TASKS: usize = 8;

#[derive(Clone, Debug)]
pub struct Trial {
    pub set: TaskSet,
    pub rule_set: RuleSet,
    /// How many jobs a plain implementation can be asked to simulate for one answer.
    max_jobs: u64,
    /// No question is about a later instant.
    up_to: Time,
}

/// An instant at which a job is chosen.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub time: Time,
    pub ready: usize,
}

impl Trial {
    /// Amounts of work, in jobs of a few tasks with short sequences.
    pub const SHORT: u64 = 600;
    pub const LONG: u64 = 3000;
    pub const DEEP: u64 = 1_000_000;

    pub fn new(set: TaskSet, rule_set: RuleSet, work: u64) -> Self {
        // A plain implementation scans the tasks at each event, and finds a distance in k² steps.
        let tasks = set.tasks().len();
        let k = longest_k(set.tasks());
        let job_cost = (1 + tasks / 8 + k * k / 512) as u64;
        let max_jobs = (work / job_cost).max(3 * tasks as u64);
        Self { set: set.with_rules(rule_set.rules), rule_set, max_jobs, up_to: Time::MAX }
    }

    /// The nearest trial to `set` within what is declared.
    pub fn fitted(set: &TaskSet, declared: &Capabilities) -> Option<Self> {
        const WORK: u64 = 50_000;
        // Sets under other rules are dealt out among the declared ones.
        let place = Rules::all_with_overrun().position(|rules| rules == set.rules())?;
        let dealt = declared.rule_sets.get(place.checked_rem(declared.rule_sets.len())?);
        let own = declared.rule_sets.iter().find(|it| it.rules == set.rules());
        let rule_set = *own.or(dealt)?;
        Some(Self::new(declared.limits.fitted(set.tasks(), rule_set.rules)?, rule_set, WORK))
    }

    pub fn up_to(self, up_to: Time) -> Self {
        Self { up_to, ..self }
    }

    /// The same set under other rules.
    pub fn under(self, rule_set: RuleSet) -> Self {
        Self { set: self.set.with_rules(rule_set.rules), rule_set, ..self }
    }

    /// The probes of every declared op, and the reasons for those that are not put.
    pub fn probes(&self, declared: &Capabilities) -> Probes {
        let horizon = Fast::DEFAULT.verdict(&self.set, &Budget::jobs(self.max_jobs)).horizon();
        let until = self.trace_end(horizon, declared);
        let of_op = |op: &Op| match op {
            Op::Distance => self.distances(until, declared),
            Op::Pick => self.picks(until, declared),
            Op::Trace => vec![self.probe(Ask::Trace(until), declared)],
            Op::Verdict if horizon > self.up_to => vec![Err(NotAsked::TooLong)],
            Op::Verdict => vec![self.probe(Ask::Verdict, declared)],
        };
        declared.ops.iter().flat_map(of_op).collect()
    }

    fn probe(&self, ask: Ask, declared: &Capabilities) -> Result<Probe, NotAsked> {
        Probe::new(ask, &self.set, self.rule_set, declared, self.max_jobs)
    }

    /// A little past what the verdict rests on, and mostly not on a boundary.
    fn trace_end(&self, horizon: Time, declared: &Capabilities) -> Time {
        let tasks = self.set.tasks().len() as u64;
        let wanted = horizon + self.set.time_for(3 * tasks + (horizon % 3) as u64);
        let traced_jobs = (self.max_jobs / 4).clamp(2 * tasks, 2 * tasks + 2000);
        let until = wanted.min(self.set.time_for(traced_jobs)).min(self.up_to);
        reach(&self.set, self.rule_set, &declared.limits, until).max(1)
    }

    /// Dice that depend on the trial alone, so that shards ask what the whole run does.
    fn dice(&self, until: Time) -> Dice<'static> {
        Dice::from_seed(until.try_into().unwrap_or(0), self.set.tasks().len() as u64)
    }

    /// Of two initial sequences, and of one that the schedule leads to.
    fn distances(&self, until: Time, declared: &Capabilities) -> Probes {
        let tasks = self.set.tasks();
        let first = self.dice(until).count(0..=tasks.len() - 1);
        let mut sequences: Vec<_> =
            tasks[first..].iter().take(2).map(|task| (task.m, task.initial.clone())).collect();
        let mut machine = Machine::new(&self.set);
        machine.run_to(until, &[]);
        if machine.violation.is_some() && declared.limits.starts != Starts::Any {
            // The violation has left an error state, so the instant before has to do.
            machine = Machine::new(&self.set);
            machine.run_to(until - 1, &[]);
        }
        sequences.push((tasks[0].m, machine.sequence(0)));
        sequences.iter().map(|(m, sequence)| Probe::of_distance(*m, sequence, declared)).collect()
    }

    fn picks(&self, until: Time, declared: &Capabilities) -> Probes {
        let mut dice = self.dice(until);
        let mut choices = choices(&self.set, until);
        let mut times = Vec::new();
        if self.set.tasks().len() >= MANY_TASKS {
            times.extend(choices.iter().max_by_key(|it| it.ready).map(|it| it.time));
            choices.retain(|it| !times.contains(&it.time));
        }
        // Picks are all there is to go on where there are no schedules.
        let count = if declared.offers(Op::Trace) { 1 } else { 6 };
        for _ in 0..count.min(choices.len()) {
            times.push(choices.swap_remove(dice.count(0..=choices.len() - 1)).time);
        }
        times.into_iter().map(|time| self.probe(Ask::Pick(time), declared)).collect()
    }
}

/// The choices before `until` in which several jobs compete; if there are none, the first choice.
pub fn choices(set: &TaskSet, until: Time) -> Vec<Choice> {
    let mut machine = Machine::new(set);
    let mut choices = Vec::new();
    while machine.now < until {
        let ready = machine.allowed().count();
        if machine.is_choosing() && ready > 0 {
            choices.push(Choice { time: machine.now, ready });
        }
        machine.step(until, None);
    }
    if choices.iter().any(|choice| choice.ready > 1) {
        choices.retain(|choice| choice.ready > 1);
    } else {
        choices.truncate(1);
    }
    choices
}
