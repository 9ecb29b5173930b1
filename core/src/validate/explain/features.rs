//! What a request is like: the features that shrinking may not add, and that failures share.

use std::fmt;

use crate::model::{Ask, LateJobs, Task, Time, longest_k};
use crate::validate::declared::Ties;
use crate::validate::judge::Exchange;
use crate::validate::protocol::Request;
use crate::validate::scheduler::Machine;

/// The schedule is followed this far for ties, misses and violations.
const MAX_EVENTS: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    LongJob,
    ShortDeadline,
    ErrorStart,
    /// At the start, or later in a pick or a trace.
    ErrorState,
    Offset,
    LateOffset,
    Above(Size, Time),
    InitialMiss,
    Hard,
    Tie,
    Miss,
    Violation,
    Preemptive(bool),
    LateJobs(LateJobs),
    Overrun,
    Ties(Ties),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    K,
    Tasks,
    /// How many bits the greatest time has.
    TimeBits,
    Hyperperiods,
    Jobs,
    /// How many bits the bound B has. Only a verdict has a use for it.
    BoundBits,
}

/// Each size, the steps at which implementations tend to break, and the least worth mentioning.
const SIZES: [(Size, &[Time], Time); 6] = [
    (Size::K, &[8, 16, 32, 64, 128], 3),
    (Size::Tasks, &[4, 8, 16, 30, 64], 2),
    (Size::TimeBits, &[7, 8, 15, 16, 24, 31, 32], 7),
    (Size::Hyperperiods, &[32, 512], 2),
    (Size::Jobs, &[1000], 200),
    (Size::BoundBits, &[31], 31),
];

impl Feature {
    /// Whether small sets seldom have it by chance, so that a bug which needs it stands out. The
    /// others only describe: most bugs need a tie or a miss in order to show.
    fn is_rare(self) -> bool {
        use Feature::*;
        matches!(self, LongJob | ShortDeadline | ErrorStart | ErrorState)
            || matches!(self, Offset | LateOffset | Above(..))
    }
}

#[derive(Clone, Debug)]
pub struct Features {
    /// Those that have no number.
    plain: Vec<Feature>,
    /// In the order of [`Size`].
    sizes: [Time; SIZES.len()],
}

impl Features {
    pub fn of(exchange: &Exchange) -> Self {
        let request = &exchange.request;
        let until = exchange.counts_until();
        let mut machine = Machine::new(&request.set);
        for _ in 0..MAX_EVENTS {
            if machine.now >= until {
                break;
            }
            machine.step(until, None);
        }
        let ends_here = request.ask == Ask::Trace(until);
        let is_choice = matches!(request.ask, Ask::Pick(_) | Ask::Trace(_));
        let violated =
            is_choice && machine.violation.is_some_and(|(time, _)| time < until || !ends_here);
        let missed = machine.had_miss;
        // The choice at the last instant is part of a pick, and of a trace that goes on.
        if is_choice && !ends_here {
            machine.execute(machine.now + 1, None);
        }
        let mut features = Self::of_numbers(request, until);
        let events = [
            (Feature::ErrorState, violated && !features.has(Feature::ErrorState)),
            (Feature::Tie, machine.had_tie),
            (Feature::Miss, missed),
            (Feature::Violation, violated),
        ];
        features.plain.extend(events.into_iter().filter_map(|(it, has)| has.then_some(it)));
        features
    }

    /// Those that show without running the schedule to `until`.
    pub fn of_numbers(request: &Request, until: Time) -> Self {
        let set = &request.set;
        let any = |has: fn(&Task) -> bool| set.tasks().iter().any(has);
        let schedules = request.ask != Ask::Distance;
        let rule_set = request.rule_set();
        let plain = [
            (Feature::LongJob, any(|task| task.wcet > task.deadline)),
            (Feature::ShortDeadline, any(|task| task.deadline < task.period)),
            (Feature::ErrorStart, schedules && any(Task::starts_in_error)),
            (Feature::ErrorState, any(Task::starts_in_error)),
            (Feature::InitialMiss, any(|task| task.initial.ones() < task.k)),
            (Feature::Hard, any(|task| task.m == task.k)),
            (Feature::Offset, any(|task| task.offset > 0)),
            (Feature::LateOffset, any(|task| task.offset >= task.period)),
            (Feature::Preemptive(rule_set.rules.preemptive), schedules),
            (Feature::LateJobs(rule_set.rules.late_jobs), schedules),
            (Feature::Overrun, rule_set.rules.overrun),
            (Feature::Ties(rule_set.ties()), schedules),
        ];
        let times = set.tasks().iter().flat_map(|task| [task.period, task.wcet, task.offset]);
        let deadlines = request.ready.iter().map(|job| job.deadline);
        let greatest = times.map(Time::from).chain(deadlines).fold(until, Time::max);
        let sizes = [
            longest_k(set.tasks()) as Time,
            set.tasks().len() as Time,
            (greatest.ilog2() + 1).into(),
            set.hyperperiod_time().map_or(0, |length| until / length),
            set.jobs_before(until).into(),
            if request.ask == Ask::Verdict { set.bound().bits().into() } else { 0 },
        ];
        Self { plain: plain.into_iter().filter_map(|(it, has)| has.then_some(it)).collect(), sizes }
    }

    pub fn size(&self, size: Size) -> Time {
        self.sizes[size as usize]
    }

    pub fn has(&self, wanted: Feature) -> bool {
        match wanted {
            Feature::Above(size, step) => self.size(size) > step,
            plain => self.plain.contains(&plain),
        }
    }

    pub fn has_all(&self, wanted: &[Feature]) -> bool {
        wanted.iter().all(|&it| self.has(it))
    }

    /// With sizes in coarse steps.
    pub fn all(&self) -> Vec<Feature> {
        let steps = SIZES.iter().flat_map(|it| it.1.iter().map(|&step| Feature::Above(it.0, step)));
        self.plain.iter().copied().chain(steps.filter(|&it| self.has(it))).collect()
    }

    pub fn rare(&self) -> Vec<Feature> {
        self.all().into_iter().filter(|it| it.is_rare()).collect()
    }
}

/// What all of `failures` have, where that can hardly be chance among `asked`. The rarest feature
/// comes first, and one that follows from those before it is left out.
pub fn only_when(failures: &[&Features], mut asked: Vec<&Features>) -> Vec<Feature> {
    const MAX_FEATURES: usize = 3;
    const MAX_SHARE: f64 = 0.97;
    const MAX_CHANCE: f64 = 0.001;
    let mut common = failures[0].plain.clone();
    common.retain(|&it| failures.iter().all(|features| features.has(it)));
    for (size, _, least) in SIZES {
        let smallest = failures.iter().map(|it| it.size(size)).min().filter(|&it| it > least);
        common.extend(smallest.map(|smallest| Feature::Above(size, smallest - 1)));
    }
    let mut found = Vec::new();
    while found.len() < MAX_FEATURES {
        let count = |wanted: Feature| asked.iter().filter(|it| it.has(wanted)).count();
        common.retain(|&it| {
            let share = count(it) as f64 / asked.len() as f64;
            // One of the failures is the shrunk copy of another.
            let chance: f64 = failures.iter().skip(1).map(|_| share).product();
            share <= MAX_SHARE && chance <= MAX_CHANCE
        });
        let Some(&rarest) = common.iter().min_by_key(|&&it| count(it)) else { break };
        found.push(rarest);
        asked.retain(|it| it.has(rarest));
    }
    found
}

impl fmt::Display for Feature {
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
            Self::Above(Size::K, k) => write!(f, "k > {k}"),
            Self::Above(Size::Tasks, tasks) => write!(f, "tasks > {tasks}"),
            Self::Above(Size::TimeBits, bits) => write!(f, "a time ≥ 2^{bits}"),
            Self::Above(Size::Hyperperiods, count) => write!(f, "hyperperiods > {count}"),
            Self::Above(Size::Jobs, jobs) => write!(f, "jobs > {jobs}"),
            Self::Above(Size::BoundBits, bits) => write!(f, "the bound B ≥ 2^{bits}"),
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
