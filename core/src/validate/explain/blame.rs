//! Traces a failure back to the wrong reply to a simpler op that caused it.
//!
//! A wrong distance causes wrong choices, and a wrong choice causes wrong verdicts. Together they
//! make one finding, which shows the simplest op. Any failure that remains is wrong even given the
//! implementation's own distances, or its own schedule.

use std::collections::{BTreeSet, HashMap};

use super::decision::Walk;
use super::failure::{Category, Failure, Novelty, Symptom};
use super::log::Log;
use crate::model::{Ask, Expectation, Op, Sequence, TaskSet, Time};
use crate::schedule::Schedule;
use crate::validate::judge::{Exchange, Session, compare};
use crate::validate::protocol::{Reply, lone_task};
use crate::validate::subject::MAX_WAKES;
use crate::validate::suite::{MOST_TICKS, choices, reach};

/// A schedule is followed for at most this many jobs to find out why a verdict is wrong.
const MAX_TRACE_JOBS: u64 = 200_000;
/// If a verdict takes at most this many jobs, the suite has already asked for its whole schedule.
const TRACED_JOBS: u64 = 150;
/// If the implementation offers no schedule, only this many of its first choices are checked.
const MAX_CHOICES: usize = 12;

#[derive(Default)]
pub struct Blame {
    /// These ops have given a wrong answer. The others are not suspected.
    wrong_ops: BTreeSet<Op>,
    /// This caches the implementation's distances. The key is the set of the request.
    distances: HashMap<TaskSet, Option<Exchange>>,
}

pub enum Origin {
    Itself,
    Reply(Box<Exchange>),
    /// The schedule behind a wrong verdict could not be seen to its end.
    Unknown,
}

impl Blame {
    pub fn new(log: &Log) -> Self {
        let wrong = || log.failed().filter(|it| it.reply().is_some());
        let distances =
            log.right.iter().chain(wrong()).filter(|it| it.request.op() == Op::Distance);
        Self {
            wrong_ops: wrong().map(|it| it.request.op()).collect(),
            distances: distances.map(|it| (it.request.set.clone(), Some(it.clone()))).collect(),
        }
    }

    /// Suspects every simpler op. This suits a single failure, for which there is no log.
    pub fn of_any_op() -> Self {
        Self { wrong_ops: Op::ALL.into(), ..Self::default() }
    }

    /// Returns the log's failures that no other failure caused. Each lists those that it caused.
    pub fn root_failures(
        &mut self,
        session: &mut Session,
        log: &Log,
        novelty: &dyn Fn(&Failure) -> Novelty,
    ) -> Vec<Failure> {
        let mut roots: Vec<Failure> = Vec::new();
        let mut root_of_distance = HashMap::new();
        // The last wrong schedule, and the index of its root failure.
        let mut last_schedule: Option<(&Exchange, usize)> = None;
        for (exchange, mut failure) in log.failed().zip(log.failures()) {
            let (symptom, position) = (failure.symptom, failure.position);
            let requests = std::mem::take(&mut failure.requests);
            let mut index = roots.len();
            if let Some((schedule, root)) = last_schedule
                && causes_wrong_verdict(schedule, exchange)
            {
                index = root;
            } else {
                let root = self.root(session, failure, novelty);
                if root.symptom == Symptom::WrongDistance {
                    let sequence = root.exchange.request.set.clone();
                    index = *root_of_distance.entry(sequence).or_insert(index);
                }
                if index == roots.len() {
                    roots.push(Failure { position, ..root });
                }
            }
            roots[index].requests.extend(requests);
            roots[index].worst = roots[index].worst.min(symptom);
            if exchange.parts_at.is_some() {
                last_schedule = Some((exchange, index));
            }
        }
        roots
    }

    /// Returns the simplest failure that caused this one. A known bug cannot be all that is behind
    /// a new failure, so it never takes the blame.
    fn root(
        &mut self,
        session: &mut Session,
        failure: Failure,
        novelty: &dyn Fn(&Failure) -> Novelty,
    ) -> Failure {
        let Origin::Reply(simpler) = self.origin(session, &failure) else { return failure };
        let simpler = Failure::new(*simpler);
        if novelty(&simpler) == Novelty::Explained {
            return failure;
        }
        self.root(session, simpler, novelty)
    }

    pub fn origin(&mut self, session: &mut Session, failure: &Failure) -> Origin {
        let exchange = &failure.exchange;
        if failure.op() == Op::Verdict && (exchange.reply().is_some() || exchange.timed_out()) {
            return self.origin_of_verdict(session, exchange);
        }
        if failure.symptom != Symptom::WrongJob || !self.wrong_ops.contains(&Op::Distance) {
            return Origin::Itself;
        }
        let schedule = Walk::through(exchange, |_, _| {}).schedule;
        let (Some(right), &[chosen]) = (schedule.choice(), &exchange.chosen()[..]) else {
            return Origin::Itself;
        };
        match self.misleading_distance(session, &schedule, right, chosen) {
            Some(distance) => Origin::Reply(distance.into()),
            None => Origin::Itself,
        }
    }

    /// Says whether the schedule behind a wrong verdict is right, and so are the distances of the
    /// sequences that the two verdicts name.
    pub fn clears_simpler_ops(&mut self, session: &mut Session, verdict: &Failure) -> bool {
        let exchange = &verdict.exchange;
        for reply in [Some(&exchange.expected), exchange.reply()] {
            if let Some(Reply::Verdict(Expectation {
                task: Some(task),
                sequence: Some(sequence),
                ..
            })) = reply
                && let Some(task) = exchange.request.set.tasks().get(*task)
                && self
                    .own_distance(session, task.m, sequence)
                    .is_some_and(|it| is_wrong_answer(&it))
            {
                return false;
            }
        }
        matches!(self.origin(session, verdict), Origin::Itself)
    }

    fn own_distance(
        &mut self,
        session: &mut Session,
        m: usize,
        sequence: &Sequence,
    ) -> Option<Exchange> {
        let cached = self.distances.entry(lone_task(m, sequence).ok()?);
        cached.or_insert_with(|| session.ask_distance(m, sequence)).clone()
    }

    /// Looks for a wrong distance that puts the job of `chosen` before the job of `right`.
    fn misleading_distance(
        &mut self,
        session: &mut Session,
        schedule: &Schedule,
        right: usize,
        chosen: usize,
    ) -> Option<Exchange> {
        let mut own_distance = |task: usize| {
            self.own_distance(session, schedule.tasks()[task].m, &schedule.sequence(task))
        };
        let replies = [own_distance(chosen)?, own_distance(right)?];
        let (Reply::Distance(of_chosen), Reply::Distance(of_right)) =
            (replies[0].reply()?, replies[1].reply()?)
        else {
            return None;
        };
        let rule_set = schedule.rule_set();
        let rank = |task| {
            Some(schedule.tie_rank(rule_set, schedule.job(task)?)).filter(|_| !rule_set.any_tie)
        };
        let comes_first = compare(of_chosen, of_right).then(rank(chosen).cmp(&rank(right))).is_le();
        replies.into_iter().find(|reply| comes_first && reply.has_failed())
    }

    fn origin_of_verdict(&mut self, session: &mut Session, verdict: &Exchange) -> Origin {
        for ask in [Ask::Trace(0), Ask::Step(0)] {
            if session.declared.offers(ask.op()) {
                return self.origin_in_schedule(session, verdict, ask);
            }
        }
        match self.wrong_choice_behind(session, verdict) {
            Some(choice) => Origin::Reply(choice.into()),
            None => Origin::Unknown,
        }
    }

    fn origin_in_schedule(&self, session: &mut Session, verdict: &Exchange, ask: Ask) -> Origin {
        let (set, rule_set) = (&verdict.request.set, verdict.request.rule_set);
        let has_wrong_choices =
            self.wrong_ops.iter().any(|&op| Category::of(op) == Category::Decision);
        if !has_wrong_choices && verdict.jobs() <= TRACED_JOBS {
            return Origin::Itself;
        }
        let limits = session.declared.limits;
        // A schedule that should repeat may go wrong only in a later cycle.
        let mut until = verdict.horizon();
        if matches!(&verdict.expected, Reply::Verdict(right) if right.period.is_some()) {
            until *= 3;
            if let Some(Reply::Verdict(given)) = verdict.reply() {
                until = until.max(given.horizon());
            }
        }
        let longest = match (ask.op(), limits.suggest_tick_by_tick()) {
            (Op::Step, true) => MAX_WAKES.into(),
            (Op::Step, false) => set.time_for(MAX_WAKES),
            (_, true) => MOST_TICKS.into(),
            (_, false) => Time::MAX,
        };
        until = until.min(longest).min(set.time_for(MAX_TRACE_JOBS));
        let until = reach(set, rule_set, &limits, until);
        match session.ask_about(ask.ending_at(until), set, rule_set, u64::MAX) {
            Some(schedule) if is_wrong_answer(&schedule) => Origin::Reply(schedule.into()),
            Some(schedule) if schedule.reply().is_some() && until >= verdict.horizon() => {
                Origin::Itself
            }
            _ => Origin::Unknown,
        }
    }

    /// Tries the first choices of the verdict's schedule, as picks and as distances.
    fn wrong_choice_behind(
        &mut self,
        session: &mut Session,
        verdict: &Exchange,
    ) -> Option<Exchange> {
        let is_suspected = |op| self.wrong_ops.contains(&op) && session.declared.offers(op);
        if !is_suspected(Op::Distance) && !is_suspected(Op::Pick) {
            return None;
        }
        let (set, rule_set) = (&verdict.request.set, verdict.request.rule_set);
        let mut schedule = verdict.request.schedule();
        let choices = choices(set, rule_set, verdict.horizon().min(set.time_for(100)));
        for choice in choices.iter().take(MAX_CHOICES) {
            let pick = session.ask_about(Ask::Pick(choice.time), set, rule_set, u64::MAX);
            if pick.as_ref().is_some_and(is_wrong_answer) {
                return pick;
            }
            schedule.run_to(choice.time);
            let Some(right) = schedule.choice() else { continue };
            for rival in schedule.allowed().filter(|job| job.task != right) {
                let distance = self.misleading_distance(session, &schedule, right, rival.task);
                if distance.is_some() {
                    return distance;
                }
            }
        }
        None
    }
}

fn is_wrong_answer(exchange: &Exchange) -> bool {
    exchange.has_failed() && exchange.reply().is_some()
}

/// Says whether `later` is a verdict that depends on the wrong part of `schedule`.
fn causes_wrong_verdict(schedule: &Exchange, later: &Exchange) -> bool {
    let Reply::Verdict(right) = &later.expected else { return false };
    later.request.set == schedule.request.set
        && schedule.request.changes.is_empty()
        && (later.reply().is_some() || later.timed_out())
        && right.time.is_none_or(|violation| schedule.counts_until() < violation)
}
