//! The questions to ask about one task set, or about a saved case.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::changes::random_changes;
use super::probe::{NotAsked, Probe, reach, reach_with};
use crate::format::Case;
use crate::generate::{Dice, STAMP_EDGES, jobs_to_follow};
use crate::model::{Ask, Op, Rules, TaskSet, Time, longest_k};
use crate::schedule::Schedule;
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::declared::{Capabilities, Limits, RuleChanges, RuleSet, Starts, Ties};
use crate::validate::protocol::Request;
use crate::validate::subject::{Host, MAX_WAKES};

type Probes = Vec<Result<Probe, NotAsked>>;

/// From this many tasks on, the pick with the most ready jobs is always among those asked.
const MANY_TASKS: usize = 8;
/// Picks are taken from at most this many of a schedule's first jobs.
const PICKED_AMONG: u64 = 3000;
/// A `step` run has at most this many jobs. A process gets fewer, as each step is a round trip
/// through its pipes: the first number is for an ordinary set, and the second for a system.
const STEP_JOBS: u64 = 5000;
const STEP_JOBS_OF_PROCESS: [u64; 2] = [24, 1000];
/// A trace of this many ticks still fits in a reply if it has a slice for each.
pub const MOST_TICKS: u64 = 200_000;

#[derive(Clone, Debug)]
pub struct Trial {
    pub set: TaskSet,
    pub rule_set: RuleSet,
    /// An unoptimised implementation can be asked to simulate this many jobs for one answer.
    max_jobs: u64,
    /// If this is set, the schedule is followed for this many jobs, whatever its verdict.
    followed: Option<u64>,
    /// Picks are taken from this many of the first jobs.
    picked_among: u64,
    /// No trace and no verdict goes past this instant.
    simulated_up_to: Time,
    /// A `step` run has at most this many jobs.
    step_jobs: u64,
    /// If this is set, the jobs of a `step` run may finish early or be released late.
    pub is_varied: bool,
}

/// An instant at which a job is chosen.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub time: Time,
    pub ready: usize,
    /// The ready jobs' releases and deadlines lie on both sides of one of the [`STAMP_EDGES`].
    pub stamps_wrap: bool,
    /// The tie keys of the jobs of least distance lie on both sides of such an edge.
    pub tie_keys_wrap: bool,
}

impl Trial {
    /// These amounts of work are counted in jobs of a small set with short sequences.
    pub const SHORT: u64 = 600;
    pub const LONG: u64 = 3000;
    pub const DEEP: u64 = 1_000_000;

    pub fn new(set: TaskSet, rule_set: RuleSet, work: u64) -> Self {
        // A simple implementation scans the tasks at each event, and finds a distance in k² steps.
        let tasks = set.tasks().len();
        let k = longest_k(set.tasks());
        let job_cost = (1 + tasks / 8 + k * k / 512) as u64;
        let max_jobs = (work / job_cost).max(3 * tasks as u64);
        let set = set.with_rules(rule_set.rules);
        Self {
            set,
            rule_set,
            max_jobs,
            followed: None,
            picked_among: PICKED_AMONG,
            simulated_up_to: Time::MAX,
            step_jobs: STEP_JOBS,
            is_varied: true,
        }
    }

    /// A system is followed for thousands of jobs, but for no longer than a simple implementation
    /// can simulate in about a second.
    pub fn of_system(set: TaskSet, rule_set: RuleSet, limits: &Limits, host: Host) -> Self {
        let task_visits = if host == Host::Process { 400_000 } else { 4_000_000 };
        let events = task_visits / (4 + set.tasks().len() as u64);
        let jobs = jobs_to_follow(&set).min(events);
        let trial = Self::new(set, rule_set, 4 * Self::LONG).followed(jobs);
        if limits.suggest_tick_by_tick() {
            // A tick in which nothing happens costs less than an event.
            return trial.simulated_up_to((5 * events).min(MOST_TICKS).into());
        }
        trial
    }

    /// Returns the trial that is nearest to `set` within what is declared.
    pub fn fitted(set: &TaskSet, declared: &Capabilities) -> Option<Self> {
        const WORK: u64 = 50_000;
        // A set whose rules are not declared gets one of the declared rule sets.
        let place = Rules::all_with_overrun().position(|rules| rules == set.rules())?;
        let dealt = declared.rule_sets.get(place.checked_rem(declared.rule_sets.len())?);
        let own = declared.rule_sets.iter().find(|it| it.rules == set.rules());
        let rule_set = *own.or(dealt)?;
        let mut trial =
            Self::new(declared.limits.fitted(set.tasks(), rule_set.rules)?, rule_set, WORK);
        // A late pick is the costliest request to prepare, and a trace covers late choices too. So
        // if traces are offered, the range of the picks is halved a random number of times.
        if declared.offers(Op::Trace) {
            let seed = set.tasks().iter().fold(0, |seed, task| seed ^ task.wcet ^ task.period << 8);
            let halvings = Dice::from_seed(seed, set.tasks().len() as u64).within(0..=8);
            trial.picked_among = (PICKED_AMONG >> halvings).max(2 * set.tasks().len() as u64);
        }
        Some(trial)
    }

    /// Shortens the `step` run if this kind of host is slow.
    pub fn sized_for(mut self, host: Host) -> Self {
        if host == Host::Process {
            let is_system = self.followed.is_some_and(|jobs| jobs > Self::SHORT);
            self.step_jobs = STEP_JOBS_OF_PROCESS[usize::from(is_system)];
        }
        self
    }

    pub fn followed(self, jobs: u64) -> Self {
        Self { followed: Some(jobs), ..self }
    }

    pub fn simulated_up_to(self, simulated_up_to: Time) -> Self {
        Self { simulated_up_to, ..self }
    }

    /// Returns the probes of every declared op, or the reasons why they are not sent.
    pub fn probes(&self, declared: &Capabilities) -> Probes {
        let tasks = self.set.tasks().len() as u64;
        let traced_jobs = (self.max_jobs / 4).clamp(2 * tasks, 2 * tasks + 2000);
        let jobs = if declared.offers(Op::Verdict) { self.max_jobs } else { traced_jobs };
        let verdict = Fast::DEFAULT.verdict(&self.set, &Budget::jobs(jobs));
        let horizon = verdict.horizon();

        // The trace goes a little past the verdict's horizon, and seldom ends on a boundary.
        let past_verdict = horizon + self.set.time_for(3 * tasks + (horizon % 3) as u64);
        let wanted = match self.followed {
            Some(jobs) => self.set.time_for(jobs),
            None => past_verdict.min(self.set.time_for(traced_jobs)),
        };
        let until = reach(&self.set, self.rule_set, &declared.limits, wanted).max(1);

        let mut probes = self.distances_and_picks(until, declared);
        if declared.offers(Op::Step) {
            probes.push(self.step_probe(wanted, declared));
        }
        let probe = |ask, jobs| Probe::new(ask, &self.set, self.rule_set, declared, jobs);
        if declared.offers(Op::Trace) {
            let until = until.min(self.simulated_up_to);
            probes.push(probe(Ask::Trace(until), self.max_jobs.max(self.set.jobs_before(until))));
        }
        if declared.offers(Op::Verdict) {
            let is_near = verdict.is_decided() && horizon <= self.simulated_up_to;
            probes.push(if is_near { probe(Ask::Verdict, jobs) } else { Err(NotAsked::TooLong) });
        }
        probes
    }

    fn step_probe(&self, wanted: Time, declared: &Capabilities) -> Result<Probe, NotAsked> {
        let (set, limits) = (&self.set, &declared.limits);
        let jobs = self.step_jobs.max(2 * set.tasks().len() as u64);
        let mut until = wanted.min(set.time_for(jobs)).min(self.simulated_up_to);
        if limits.suggest_tick_by_tick() {
            // Such a scheduler may ask for a step at every tick.
            until = until.min((3 * jobs).min(MAX_WAKES / 4).into());
        }
        let seed = set
            .tasks()
            .iter()
            .fold(until as u64, |seed, it| seed.rotate_left(7) ^ it.wcet ^ (it.k as u64) << 32);
        let mut request = Request::new(Ask::Step(until), set.clone(), self.rule_set);
        if self.is_varied {
            request.changes = random_changes(set, until, limits, &mut Dice::from_seed(seed, 0));
        }
        request.ask =
            Ask::Step(reach_with(set, &request.changes, self.rule_set, limits, until).max(1));
        Probe::like(&request, declared, u64::MAX)
    }

    /// Asks for some picks, and for the distances of two initial sequences and of a later one.
    fn distances_and_picks(&self, until: Time, declared: &Capabilities) -> Probes {
        let tasks = self.set.tasks();
        // The seed depends only on the trial, so that shards send the same requests as a whole run.
        let dice = &mut Dice::from_seed(until.try_into().unwrap_or(0), tasks.len() as u64);
        let until = until.min(self.set.time_for(self.picked_among));
        let mut schedule = Schedule::varied(&self.set, self.rule_set, &[]);
        let mut probes = Vec::new();
        if declared.offers(Op::Pick) {
            for time in self.instants_to_pick_at(until, declared, dice) {
                schedule.run_to(time);
                let jobs = self.max_jobs.max(self.set.jobs_before(time));
                probes.push(Probe::of_pick(&schedule, &self.set, declared, jobs));
            }
        }
        if declared.offers(Op::Distance) {
            // A trace that has to end at a violation has an error state at its last instant.
            schedule.run_to(until - Time::from(declared.limits.starts != Starts::Any));
            let given = tasks[dice.count(0..=tasks.len() - 1)..].iter().take(2);
            let given = given.map(|task| (task.m, task.initial.clone()));
            let sequences = given.chain([(tasks[0].m, schedule.sequence(0))]);
            probes.splice(..0, sequences.map(|(m, it)| Probe::of_distance(m, &it, declared)));
        }
        probes
    }

    fn instants_to_pick_at(
        &self,
        until: Time,
        declared: &Capabilities,
        dice: &mut Dice,
    ) -> BTreeSet<Time> {
        let mut choices = choices(&self.set, self.rule_set, until);
        let mut instants = BTreeSet::new();
        let mut draw = |count: usize, choices: &[Choice], wanted: fn(&Choice) -> bool| {
            let times: Vec<_> = choices.iter().filter(|it| wanted(it)).map(|it| it.time).collect();
            if !times.is_empty() {
                instants.extend((0..count).map(|_| dice.pick(&times)));
            }
        };
        // An implementation that gives no schedules gets more picks, as nothing else tests choices.
        draw(
            if declared.offers(Op::Trace) || declared.offers(Op::Step) { 1 } else { 8 },
            &choices,
            |_| true,
        );
        draw(1, &choices, |it| it.stamps_wrap);
        draw(3, &choices, |it| it.tie_keys_wrap);
        choices.sort_by_key(|it| (Reverse(it.ready), Reverse(it.time)));
        if self.followed.is_some_and(|jobs| jobs > Self::SHORT) {
            draw(12, &choices[..choices.len().div_ceil(10)], |_| true);
        }
        if self.set.tasks().len() >= MANY_TASKS {
            instants.extend(choices.first().map(|it| it.time));
        }
        instants
    }
}

/// Returns the choices before `until` in which several jobs compete, or else the first choice.
pub fn choices(set: &TaskSet, rule_set: RuleSet, until: Time) -> Vec<Choice> {
    let mut schedule = Schedule::varied(set, rule_set, &[]);
    let mut choices = Vec::new();
    while schedule.now() < until {
        let first = schedule.most_urgent().filter(|_| schedule.keeps_processor().is_none());
        if let Some(first) = first {
            let tied = schedule.allowed().filter(|job| job.distance == first.distance);
            choices.push(Choice {
                time: schedule.now(),
                ready: schedule.allowed().count(),
                stamps_wrap: straddle_edge(
                    schedule.allowed().flat_map(|job| [job.release, job.deadline]),
                ),
                tie_keys_wrap: straddle_edge(tied.map(|job| schedule.tie_rank(rule_set, job).0)),
            });
        }
        schedule.advance(schedule.keeps_processor().or(first.map(|job| job.task)), until);
    }
    if choices.iter().any(|choice| choice.ready > 1) {
        choices.retain(|choice| choice.ready > 1);
    } else {
        choices.truncate(1);
    }
    choices
}

fn straddle_edge(stamps: impl Iterator<Item = Time>) -> bool {
    let (least, most) = stamps.fold((Time::MAX, 0), |(low, high), it| (low.min(it), high.max(it)));
    STAMP_EDGES.into_iter().any(|edge| least < edge.into() && most >= edge.into())
}

/// Returns the probe of a saved case's question, or of every declared op if it has none. The
/// `given` rules replace the case's own.
pub fn replayed(case: &Case, given: RuleChanges, declared: &Capabilities) -> Probes {
    let rule_set = declared_like(given.applied_to(rule_set_of(case)), declared);
    let probe = match (case.question.as_ref().map(|question| question.ask), rule_set) {
        (Some(ask), _) if !declared.offers(ask.op()) => Err(NotAsked::Undeclared),
        (Some(Ask::Distance), _) => {
            let task = &case.set.tasks()[0];
            Probe::of_distance(task.m, &task.initial, declared)
        }
        (_, None) => Err(NotAsked::Undeclared),
        (Some(ask), Some(rule_set)) => {
            let changes =
                case.question.as_ref().map_or(Vec::new(), |question| question.changes.clone());
            Probe::like(
                &Request { changes, ..Request::new(ask, case.set.clone(), rule_set) },
                declared,
                Trial::DEEP,
            )
        }
        (None, Some(_)) if !declared.limits.admit(&case.set) => Err(NotAsked::Limits),
        (None, Some(rule_set)) => {
            return Trial::new(case.set.clone(), rule_set, Trial::DEEP).probes(declared);
        }
    };
    vec![probe]
}

/// Returns the request that a saved case stands for, whatever is declared.
pub fn request_of(case: &Case) -> Option<Request> {
    let question = case.question.as_ref()?;
    let request = Request::new(question.ask, case.set.clone(), rule_set_of(case));
    Some(Request { changes: question.changes.clone(), ..request })
}

/// Returns the rules under which `case` was saved.
fn rule_set_of(case: &Case) -> RuleSet {
    let own = RuleSet::from(case.set.rules());
    match &case.question {
        Some(question) if question.any_tie => own.with_ties(Ties::Any),
        Some(question) => own.with_then_by(question.then_by),
        None => own,
    }
}

/// Finds the declared rule set that matches `wanted`. Failing an exact match, it may add a second
/// key, and if either side leaves ties open, any tie order matches.
fn declared_like(wanted: RuleSet, declared: &Capabilities) -> Option<RuleSet> {
    if declared.rule_sets.contains(&wanted) {
        return Some(wanted);
    }
    let fits = |it: &RuleSet| {
        (it.rules == wanted.rules && wanted.then_by.is_none())
            || (it.runs_jobs_like(wanted) && (it.any_tie || wanted.any_tie))
    };
    declared.rule_sets.iter().copied().find(fits)
}
