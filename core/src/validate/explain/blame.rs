//! Traces a failure back to the wrong reply to a simpler op that caused it.
//!
//! A wrong distance causes wrong choices, and a wrong choice causes wrong verdicts. Together they
//! make one finding, which shows the simplest op. Any failure that remains is wrong even given the
//! implementation's own distances, or its own schedule.

use std::collections::{BTreeSet, HashMap};

use super::decision::Walk;
use super::failure::{Category, Failure, Novelty, Symptom};
use super::log::Log;
use crate::model::{Ask, Op, TaskSet};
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
    /// Wrong choices may have caused the verdict, but its schedule could not be seen to the end.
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
        let rivals = schedule.choice().into_iter().chain(exchange.chosen()).collect::<Vec<_>>();
        self.misleading_distance(session, &schedule, rivals[0], rivals[1]).into()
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
            let (m, sequence) = (schedule.tasks()[task].m, schedule.sequence(task));
            let known = self.distances.entry(lone_task(m, &sequence).ok()?);
            known.or_insert_with(|| session.ask_distance(m, &sequence)).clone()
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
        let (set, rule_set) = (&verdict.request.set, verdict.request.rule_set);
        let limits = session.declared.limits;
        let has_wrong_choices =
            self.wrong_ops.iter().any(|&op| Category::of(op) == Category::Decision);
        let is_wrong = |it: &Exchange| it.has_failed() && it.reply().is_some();
        let schedule_asks = [Ask::Trace(0), Ask::Step(0)];
        let Some(ask) = schedule_asks.into_iter().find(|ask| session.declared.offers(ask.op()))
        else {
            if self.wrong_ops.iter().all(|&op| op == Op::Verdict) {
                return Origin::Itself;
            }
            let mut schedule = verdict.request.schedule();
            let choices = choices(set, rule_set, verdict.horizon().min(set.time_for(100)));
            let wrong_choice = choices.iter().take(MAX_CHOICES).find_map(|choice| {
                schedule.run_to(choice.time);
                let right = schedule.choice()?;
                let pick = session.ask_about(Ask::Pick(choice.time), set, rule_set, u64::MAX);
                let mut others = schedule.allowed().filter(|job| job.task != right);
                pick.filter(is_wrong).or_else(|| {
                    others.find_map(|job| {
                        self.misleading_distance(session, &schedule, right, job.task)
                    })
                })
            });
            return wrong_choice.into();
        };
        if !has_wrong_choices && verdict.jobs() <= TRACED_JOBS {
            return Origin::Itself;
        }
        // A schedule that should repeat may go wrong only in a later cycle.
        let mut until = verdict.horizon();
        if let (Reply::Verdict(right), given) = (&verdict.expected, verdict.reply())
            && right.period.is_some()
        {
            until = (3 * until).max(if let Some(Reply::Verdict(it)) = given {
                it.horizon()
            } else {
                0
            });
        }
        until = until.min(set.time_for(MAX_TRACE_JOBS));
        if limits.suggest_tick_by_tick() {
            until = until.min(MOST_TICKS.into());
        }
        if ask.op() == Op::Step {
            until = until.min(if limits.suggest_tick_by_tick() {
                MAX_WAKES.into()
            } else {
                set.time_for(MAX_WAKES)
            });
        }
        let until = reach(set, rule_set, &limits, until);
        match session.ask_about(ask.ending_at(until), set, rule_set, u64::MAX) {
            Some(trace) if is_wrong(&trace) => Origin::Reply(trace.into()),
            Some(trace) if trace.reply().is_some() && until >= verdict.horizon() => Origin::Itself,
            _ if has_wrong_choices => Origin::Unknown,
            _ => Origin::Itself,
        }
    }
}

impl From<Option<Exchange>> for Origin {
    fn from(simpler: Option<Exchange>) -> Self {
        simpler.map_or(Self::Itself, |it| Self::Reply(it.into()))
    }
}

/// Says whether `later` is a verdict that depends on the wrong part of `schedule`.
fn causes_wrong_verdict(schedule: &Exchange, later: &Exchange) -> bool {
    let Reply::Verdict(right) = &later.expected else { return false };
    later.request.set == schedule.request.set
        && schedule.request.changes.is_empty()
        && (later.reply().is_some() || later.timed_out())
        && right.time.is_none_or(|violation| schedule.counts_until() < violation)
}
