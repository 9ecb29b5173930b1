//! The questions to put about one task set.

use crate::format::Ask;
use crate::generate::Dice;
use crate::model::{Time, longest_k};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::builtin::lone_task;
use crate::validate::machine::Machine;
use crate::validate::mistakes::Flaw;
use crate::validate::probe::{Probe, Withheld, last_instant};
use crate::validate::protocol::Problem;
use crate::validate::{Capabilities, Op};

#[derive(Clone, Debug)]
pub struct Trial {
    pub problem: Problem,
    /// How many jobs a plain implementation can be asked to simulate for one answer.
    pub max_jobs: u64,
    /// No question is about a later instant.
    up_to: Time,
}

impl Trial {
    /// Amounts of work, in jobs of a few tasks with short sequences.
    pub const SHORT: u64 = 600;
    pub const LONG: u64 = 3000;
    pub const DEEP: u64 = 1_000_000;

    pub fn new(problem: Problem, work: u64) -> Self {
        // A plain implementation scans the tasks at each event, and finds a distance in k² steps.
        let tasks = problem.set.tasks();
        let k = longest_k(tasks);
        let job_cost = (1 + tasks.len() / 8 + k * k / 512) as u64;
        let max_jobs = (work / job_cost).max(3 * tasks.len() as u64);
        Self { problem, max_jobs, up_to: Time::MAX }
    }

    pub fn up_to(self, up_to: Time) -> Self {
        Self { up_to, ..self }
    }

    /// The probes of one op, and the reasons for those that are not put.
    pub fn probes(&self, op: Op, declared: &Capabilities) -> Vec<Result<Probe, Withheld>> {
        let set = &self.problem.set;
        let probe = |ask| Probe::new(&self.problem, ask, declared, self.max_jobs);
        let verdict = Fast::DEFAULT.verdict(set, &Budget::jobs(self.max_jobs));
        // A little past what the verdict rests on, and mostly not on a boundary.
        let tasks = set.tasks().len() as u64;
        let wanted = verdict.horizon() + set.time_for(3 * tasks + verdict.horizon() as u64 % 3);
        let traced_jobs = (self.max_jobs / 4).clamp(2 * tasks, 2 * tasks + 2000);
        let until = wanted.min(set.time_for(traced_jobs)).min(self.up_to);
        let until = until.min(last_instant(&self.problem, declared)).max(1);
        let mut dice = Dice::from_seed(until as u64, tasks);
        match op {
            Op::Distance => {
                let mut machine = Machine::new(set, Flaw::None);
                let first = dice.count(0..=set.tasks().len() - 1);
                let sequence = |machine: &Machine, task: usize| {
                    let bits = machine.sequences[task].iter().copied().collect();
                    lone_task(set.tasks()[task].m, &bits).ok_or(Withheld::Limits)
                };
                let at_start = (first..set.tasks().len()).take(2).map(|it| sequence(&machine, it));
                let mut sets: Vec<_> = at_start.collect();
                machine.run_to(until, &[]);
                sets.push(sequence(&machine, 0));
                let probe = |set| {
                    Probe::new(
                        &Problem::new(set, self.problem.rule_set()),
                        Ask::Distance,
                        declared,
                        0,
                    )
                };
                sets.into_iter().map(|set| set.and_then(probe)).collect()
            }
            Op::Pick => {
                let mut instants = choices(&self.problem, until);
                // Picks are all there is to go on where there are no schedules.
                let count = if declared.ops.contains(&Op::Trace) { 1 } else { 6 };
                let drawn = (0..count.min(instants.len()))
                    .map(|_| instants.swap_remove(dice.count(0..=instants.len() - 1)));
                drawn.map(|time| probe(Ask::Pick(time))).collect()
            }
            Op::Trace => vec![probe(Ask::Trace(until))],
            Op::Verdict if verdict.horizon() > self.up_to => vec![Err(Withheld::TooLong)],
            Op::Verdict => vec![probe(Ask::Verdict)],
        }
    }
}

/// The instants before `until` at which several jobs compete; if there are none, the first choice.
pub fn choices(problem: &Problem, until: Time) -> Vec<Time> {
    let mut machine = Machine::new(&problem.set, Flaw::None);
    let (mut contested, mut first) = (Vec::new(), None);
    while machine.now < until {
        match if machine.is_choosing() { machine.allowed().count() } else { 0 } {
            0 => {}
            1 => first = first.or(Some(machine.now)),
            _ => contested.push(machine.now),
        }
        machine.step(until, None);
    }
    if contested.is_empty() { Vec::from_iter(first) } else { contested }
}
