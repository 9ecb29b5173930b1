//! What a request is like: the traits that shrinking may not add, and that failures have in common.

use std::fmt;

use super::symptom::Parting;
use crate::model::{Ask, LateJobs, Task, Time, longest_k};
use crate::validate::declared::{RuleSet, Ties};
use crate::validate::judge::Exchange;
use crate::validate::protocol::Request;
use crate::validate::scheduler::{Behaviour, Machine};

/// The sizes at which implementations tend to break.
const K_STEPS: [usize; 5] = [8, 16, 32, 64, 128];
const TASK_STEPS: [usize; 5] = [4, 8, 16, 30, 64];
const TIME_BITS_STEPS: [u32; 7] = [7, 8, 15, 16, 24, 31, 32];
const HYPERPERIOD_STEPS: [Time; 2] = [32, 512];
/// The schedule is followed this far for ties, misses and violations.
const MAX_EVENTS: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trait {
    LongJob,
    ShortDeadline,
    ErrorStart,
    /// At the start, or later in a pick or a trace.
    ErrorState,
    InitialMiss,
    Hard,
    Offset,
    LateOffset,
    KAbove(usize),
    TasksAbove(usize),
    TimeOfBits(u32),
    HyperperiodsAbove(Time),
    Tie,
    Miss,
    Violation,
    Preemptive(bool),
    LateJobs(LateJobs),
    Overrun,
    Ties(Ties),
}

impl Trait {
    /// Whether it is a part of the model that an implementation may get wrong on its own. The
    /// others only describe: most bugs need a tie or a miss in order to show.
    fn is_decisive(self) -> bool {
        use Trait::*;
        !matches!(self, Tie | Miss | Violation | Preemptive(_) | LateJobs(_) | Overrun | Ties(_))
    }

    /// Whether small sets seldom have it by chance.
    pub fn is_telling(self) -> bool {
        self.is_decisive() && !matches!(self, Self::InitialMiss | Self::Hard)
    }
}

#[derive(Clone, Debug)]
pub struct Facts {
    /// The traits that have no number.
    plain: Vec<Trait>,
    k: usize,
    tasks: usize,
    /// The greatest time is at least 2 to this power.
    time_bits: u32,
    hyperperiods: Time,
}

impl Facts {
    /// Of the whole request, under the rules of `behaviour`.
    pub fn of(exchange: &Exchange, behaviour: &Behaviour) -> Self {
        Self::until(&exchange.request, behaviour.rule_set, exchange.horizon())
    }

    /// The same, but a wrong trace counts only as far as it is right.
    pub fn of_failure(exchange: &Exchange, behaviour: &Behaviour) -> Self {
        let parting = Parting::of(exchange, behaviour);
        let until = parting.map_or(exchange.horizon(), |it| it.time);
        Self::until(&exchange.request, behaviour.rule_set, until)
    }

    /// Of the request's numbers alone, before there is a reply.
    pub fn of_request(request: &Request) -> Self {
        let mut facts = Self::until(request, request.rule_set(), 0);
        if let Ask::Pick(time) | Ask::Trace(time) = request.ask {
            facts.time_bits = facts.time_bits.max(time.max(1).ilog2());
        }
        facts
    }

    fn until(request: &Request, rule_set: RuleSet, until: Time) -> Self {
        let tasks = request.set.tasks();
        let any = |has: fn(&Task) -> bool| tasks.iter().any(has);
        let schedules = request.ask != Ask::Distance;
        let error_start = any(Task::starts_in_error);
        let mut machine = Machine::new(&request.set.clone().with_rules(rule_set.rules));
        for _ in 0..MAX_EVENTS {
            if machine.now >= until {
                break;
            }
            machine.step(until, None);
        }
        let violation = machine.violation.filter(|&(time, _)| match request.ask {
            Ask::Trace(end) => time < end,
            _ => true,
        });
        let is_choice = matches!(request.ask, Ask::Pick(_) | Ask::Trace(_));
        let had_miss = machine.had_miss;
        // The choice at the last instant is part of a pick, and of a trace that goes on.
        if is_choice && request.ask != Ask::Trace(until) {
            machine.execute(until + 1, None);
        }
        let declared = request.rule_set();
        let traits = [
            (Trait::LongJob, any(|task| task.wcet > task.deadline)),
            (Trait::ShortDeadline, any(|task| task.deadline < task.period)),
            (Trait::ErrorStart, schedules && error_start),
            (Trait::ErrorState, error_start || (is_choice && violation.is_some())),
            (Trait::InitialMiss, any(|task| task.initial.ones() < task.k)),
            (Trait::Hard, any(|task| task.m == task.k)),
            (Trait::Offset, any(|task| task.offset > 0)),
            (Trait::LateOffset, any(|task| task.offset >= task.period)),
            (Trait::Tie, machine.had_tie),
            (Trait::Miss, had_miss),
            (Trait::Violation, violation.is_some()),
            (Trait::Preemptive(declared.rules.preemptive), schedules),
            (Trait::LateJobs(declared.rules.late_jobs), schedules),
            (Trait::Overrun, declared.rules.overrun),
            (Trait::Ties(declared.ties()), schedules),
        ];
        let longest = tasks.iter().map(|task| task.period.max(task.wcet).max(task.offset)).max();
        Self {
            plain: traits.into_iter().filter(|(_, has)| *has).map(|(it, _)| it).collect(),
            k: longest_k(tasks),
            tasks: tasks.len(),
            time_bits: until.max(longest.unwrap_or(1).into()).ilog2(),
            hyperperiods: request.set.hyperperiod_time().map_or(0, |length| until / length),
        }
    }

    pub fn has(&self, wanted: Trait) -> bool {
        match wanted {
            Trait::KAbove(k) => self.k > k,
            Trait::TasksAbove(tasks) => self.tasks > tasks,
            Trait::TimeOfBits(bits) => self.time_bits >= bits,
            Trait::HyperperiodsAbove(count) => self.hyperperiods > count,
            plain => self.plain.contains(&plain),
        }
    }

    pub fn has_all(&self, wanted: &[Trait]) -> bool {
        wanted.iter().all(|&it| self.has(it))
    }

    /// Its traits, with sizes in coarse steps.
    pub fn traits(&self) -> Vec<Trait> {
        let mut sizes = Vec::from(K_STEPS.map(Trait::KAbove));
        sizes.extend(TASK_STEPS.map(Trait::TasksAbove));
        sizes.extend(TIME_BITS_STEPS.map(Trait::TimeOfBits));
        sizes.extend(HYPERPERIOD_STEPS.map(Trait::HyperperiodsAbove));
        sizes.retain(|&it| self.has(it));
        [&self.plain[..], &sizes].concat()
    }

    pub fn decisive(&self) -> Vec<Trait> {
        self.traits().into_iter().filter(|it| it.is_decisive()).collect()
    }
}

/// What all of `failures` have, where that can hardly be chance among `asked`. The rarest trait
/// comes first, and one that follows from those before it is left out.
pub fn only_when(failures: &[&Facts], mut asked: Vec<&Facts>) -> Vec<Trait> {
    const MAX_TRAITS: usize = 3;
    const MAX_SHARE: f64 = 0.97;
    const MAX_CHANCE: f64 = 0.001;
    let mut common = common_traits(failures);
    let mut found = Vec::new();
    while found.len() < MAX_TRAITS {
        let count = |wanted: Trait| asked.iter().filter(|it| it.has(wanted)).count();
        common.retain(|&it| {
            let share = count(it) as f64 / asked.len() as f64;
            // One of the failures is the shrunk copy of another.
            share <= MAX_SHARE && share.powf(failures.len() as f64 - 1.0) <= MAX_CHANCE
        });
        let Some(&rarest) = common.iter().min_by_key(|&&it| count(it)) else { break };
        found.push(rarest);
        asked.retain(|it| it.has(rarest));
    }
    found
}

/// Sizes are as exact as the failures allow, and left out where they are small anyway.
fn common_traits(failures: &[&Facts]) -> Vec<Trait> {
    let Some(first) = failures.first() else { return Vec::new() };
    let mut common = first.plain.clone();
    common.retain(|&it| failures.iter().all(|facts| facts.has(it)));
    let least_k = failures.iter().map(|it| it.k).min().filter(|&k| k > 3);
    common.extend(least_k.map(|k| Trait::KAbove(k - 1)));
    let least_tasks = failures.iter().map(|it| it.tasks).min().filter(|&tasks| tasks > 2);
    common.extend(least_tasks.map(|tasks| Trait::TasksAbove(tasks - 1)));
    let least_bits = failures.iter().map(|it| it.time_bits).min().filter(|&bits| bits > 6);
    common.extend(least_bits.map(Trait::TimeOfBits));
    let least_depth = failures.iter().map(|it| it.hyperperiods).min().filter(|&count| count > 2);
    common.extend(least_depth.map(|count| Trait::HyperperiodsAbove(count - 1)));
    common
}

impl fmt::Display for Trait {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LongJob => f.write_str("wcet > deadline"),
            Self::ShortDeadline => f.write_str("deadline < period"),
            Self::ErrorStart => f.write_str("a task starts in an error state"),
            Self::ErrorState => f.write_str("there is an error state"),
            Self::InitialMiss => f.write_str("a given sequence has a miss"),
            Self::Hard => f.write_str("m = k"),
            Self::Offset => f.write_str("offset > 0"),
            Self::LateOffset => f.write_str("offset ≥ period"),
            Self::KAbove(k) => write!(f, "k > {k}"),
            Self::TasksAbove(tasks) => write!(f, "tasks > {tasks}"),
            Self::TimeOfBits(bits) => write!(f, "a time ≥ 2^{bits}"),
            Self::HyperperiodsAbove(count) => write!(f, "hyperperiods > {count}"),
            Self::Tie => f.write_str("jobs tie on distance"),
            Self::Miss => f.write_str("a job misses"),
            Self::Violation => f.write_str("there is a violation"),
            Self::Preemptive(preemptive) => write!(f, "preemptive: {preemptive}"),
            Self::LateJobs(late_jobs) => write!(f, "late_jobs: {late_jobs}"),
            Self::Overrun => f.write_str("overrun: true"),
            Self::Ties(ties) => write!(f, "tie_break: {ties}"),
        }
    }
}
