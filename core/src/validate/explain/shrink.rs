//! Makes a failing request smaller while it shows the same bug, and confirms the result.

use std::time::Duration;

use super::facts::Facts;
use super::failure::Failure;
use crate::generate::shrink;
use crate::model::{Ask, Change, TaskSet, Time};
use crate::validate::judge::{Exchange, Session};
use crate::validate::protocol::Request;
use crate::validate::subject::Host;
use crate::validate::suite::{Probe, choices, reach_with};

/// Shrinking one case may cost this many simulated jobs. A whole run gets [`CASES`] times as many.
const EFFORT_OF_PROCESS: u64 = 400_000;
const EFFORT_OF_NATIVE_CODE: u64 = 4_000_000;
const CASES: u64 = 6;

/// Tells whether a failure shows the bug that is being shrunk.
pub type ShowsBug<'a> = &'a mut dyn FnMut(&mut Session, &Failure) -> bool;

/// The one case that a finding shows.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub failure: Failure,
    /// This is the request as it was before shrinking.
    pub original: Request,
    pub repeat: Repeat,
    /// These are the last lines of the fresh instance's stderr, if it gave a wrong answer.
    pub stderr: Vec<String>,
}

/// The result of sending a failed request, and nothing else, to a fresh instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    Yes,
    No,
    /// The session ended before the request could be sent again.
    NotTried,
}

impl Counterexample {
    pub fn new(failure: Failure, repeat: Repeat) -> Self {
        Self { original: failure.exchange.request.clone(), failure, repeat, stderr: Vec::new() }
    }

    /// Sends the request of `failure` to a fresh instance, without shrinking it.
    pub fn confirmed(session: &mut Session, failure: &Failure) -> Self {
        let Some((again, stderr)) = session.ask_afresh(failure.exchange.probe.clone()) else {
            return Self::new(failure.clone(), Repeat::NotTried);
        };
        let again = again.has_failed().then(|| Failure::new(again));
        match again.filter(|it| it.category() == failure.category()) {
            Some(again) => Self { stderr, ..Self::new(again, Repeat::Yes) },
            None => Self::new(failure.clone(), Repeat::No),
        }
    }
}

/// The shrinker's budget is work and not time, so that it gives the same cases on any machine.
pub struct Shrinker {
    effort_per_case: u64,
    effort_left: u64,
    /// Shrinking ends when crashes and hangs have cost the session this much time.
    max_time_lost: Duration,
}

impl Shrinker {
    pub fn new(host: Host, max_time_lost: Duration) -> Self {
        let effort = if host == Host::Process { EFFORT_OF_PROCESS } else { EFFORT_OF_NATIVE_CODE };
        Self { effort_per_case: effort, effort_left: CASES * effort, max_time_lost }
    }

    /// Shrinks `failure`, and checks that a fresh instance also fails on the result.
    pub fn counterexample(
        &mut self,
        session: &mut Session,
        failure: &Failure,
        shows: ShowsBug,
    ) -> Counterexample {
        // A hang is confirmed only after shrinking, because each attempt takes a whole timeout.
        let confirmed =
            (!failure.exchange.timed_out()).then(|| Counterexample::confirmed(session, failure));
        if let Some(unrepeated) = confirmed.as_ref().filter(|it| it.repeat != Repeat::Yes) {
            return unrepeated.clone();
        }
        // Shrinking reuses an instance and may shorten timeouts, so its result is checked again.
        let shrunk = self.shrink(session, failure, shows);
        let example = Counterexample::confirmed(session, &shrunk);
        if example.repeat == Repeat::No && example.original != failure.exchange.request {
            return confirmed.unwrap_or_else(|| Counterexample::confirmed(session, failure));
        }
        Counterexample { original: failure.exchange.request.clone(), ..example }
    }

    fn shrink(&mut self, session: &mut Session, failure: &Failure, shows: ShowsBug) -> Failure {
        let effort = self.effort_per_case.min(self.effort_left / 2);
        let mut search = Search { session, shows, best: failure.clone(), spent: 0 };
        search.end_early();
        search.drop_changes();
        shrink(failure.exchange.request.set.clone(), |set| {
            let may_go_on = search.spent < effort && search.session.time_lost < self.max_time_lost;
            may_go_on && !search.session.is_over() && search.try_set(set)
        });
        search.drop_changes();
        search.end_early();
        self.effort_left = self.effort_left.saturating_sub(search.spent);
        search.best
    }
}

struct Search<'a, 'b> {
    session: &'a mut Session<'b>,
    shows: ShowsBug<'a>,
    best: Failure,
    spent: u64,
}

impl Search<'_, '_> {
    fn try_set(&mut self, set: &TaskSet) -> bool {
        let best = &self.best.exchange;
        let changes = carried_over(&best.request, set);
        let request = Request {
            changes,
            ..Request::new(best.request.ask, set.clone(), best.request.rule_set)
        };
        // A smaller set that is unusual in a new way might show another bug.
        if !self.best.facts.has_all(Facts::of_request(&request, 0).unusual()) {
            return false;
        }
        // The subject may simulate every tick, so the new run is not much longer than the last.
        let time = best.counts_until();
        let jobs = best.jobs_counted() * 3 / 2 + 4 * set.tasks().len() as u64 + 8;
        let until = (2 * time + 40).min(set.time_for(jobs));
        let until = reach_with(
            set,
            &request.changes,
            request.rule_set,
            &self.session.declared.limits,
            until,
        );
        self.spent += 1 + jobs / 8;
        match request.ask {
            Ask::Pick(_) => {
                let mut times: Vec<Time> =
                    choices(set, request.rule_set, until).iter().map(|it| it.time).collect();
                // The first few choices are tried first, and then those nearest to the failure.
                let first = times.len().min(6);
                times[first..].sort_by_key(|it| it.abs_diff(time));
                times.into_iter().take(12).any(|time| self.try_ask(Ask::Pick(time), &request))
            }
            // A fault does not show at what time it occurred, so the run is not made longer.
            ask if best.fault().is_some() => self.try_ask(ask.ending_at(until.min(time)), &request),
            ask => self.try_ask(ask.ending_at(until), &request),
        }
    }

    /// Shortens the requested schedule for as long as it still fails.
    fn end_early(&mut self) {
        while let Some(until) = self.best.exchange.request.ask.until() {
            let shorter = self.best.exchange.parts_at.map_or(until / 2, |time| time + 1);
            let request = self.best.exchange.request.clone();
            if !(1..until).contains(&shorter)
                || !self.try_ask(request.ask.ending_at(shorter), &request)
            {
                break;
            }
        }
    }

    /// Removes as many changes from a `step` run as it can, in chunks of decreasing size.
    fn drop_changes(&mut self) {
        let mut length = self.best.exchange.request.changes.len();
        while length > 0 {
            let mut start = 0;
            while start < self.best.exchange.request.changes.len() {
                let mut fewer = self.best.exchange.request.clone();
                fewer.changes.drain(start..fewer.changes.len().min(start + length));
                if !self.try_ask(fewer.ask, &fewer) {
                    start += length;
                }
            }
            length /= 2;
        }
    }

    /// Sends a request, and keeps it as the best case so far if it shows the bug.
    fn try_ask(&mut self, ask: Ask, about: &Request) -> bool {
        let best = &self.best.exchange;
        let max_jobs = 4 * best.jobs_counted() + 3000;
        let probe =
            Probe::like(&Request { ask, ..about.clone() }, &self.session.declared, max_jobs);
        let asked = probe.ok().and_then(|probe| self.session.ask(probe));
        self.spent += asked.as_ref().map_or(30, |it| self.cost(it));
        let failure = asked.filter(Exchange::has_failed).map(Failure::new);
        let better = failure.filter(|it| (self.shows)(self.session, it));
        better.map(|better| self.best = better).is_some()
    }

    fn cost(&self, exchange: &Exchange) -> u64 {
        let by_ticks = self.session.declared.limits.suggest_tick_by_tick();
        let goes_by_ticks = by_ticks && !matches!(exchange.request.ask, Ask::Pick(_));
        let steps = exchange.jobs() + if goes_by_ticks { exchange.horizon() as u64 / 5 } else { 0 };
        let fixed = match exchange.fault() {
            Some(fault) if fault.kind.is_timeout() => 50_000,
            Some(_) => 3000,
            None => 30,
        };
        fixed + steps * (4 + exchange.request.set.tasks().len() as u64) / 8
    }
}

/// Adapts the changes of `old` to a simpler set, and drops those that no longer apply.
fn carried_over(old: &Request, set: &TaskSet) -> Vec<Change> {
    let (before, after) = (old.set.tasks(), set.tasks());
    // Shrinking either alters tasks in place, or removes consecutive tasks.
    let removed = before.len().saturating_sub(after.len());
    let kept_in_front = before.iter().zip(after).take_while(|(one, other)| one == other).count();
    let carried = |change: &Change| {
        let task = match change.task.checked_sub(kept_in_front) {
            Some(past_front) => kept_in_front + past_front.checked_sub(removed)?,
            None => change.task,
        };
        let new = after.get(task)?;
        let work = change.work.map(|work| work.min(new.wcet - 1)).filter(|&work| work > 0);
        Some(Change { task, job: change.job, work, delay: change.delay.min(new.period) })
    };
    old.changes.iter().filter_map(carried).filter(|change| !change.is_none()).collect()
}
