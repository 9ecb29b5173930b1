//! Makes a failing request smaller while it shows the same bug, and confirms the result.

use std::time::Duration;

use super::features::Features;
use super::mismatch::Mismatch;
use crate::generate::shrink;
use crate::model::{Ask, TaskSet, Time};
use crate::validate::judge::{Exchange, Session, confirms};
use crate::validate::protocol::Request;
use crate::validate::subject::Host;
use crate::validate::suite::{Probe, choices, reach};

/// The effort that one case may take, in jobs of a small set. A run has [`CASES`] times as much.
const EFFORT_OF_PROCESS: u64 = 400_000;
const EFFORT_OF_NATIVE_CODE: u64 = 4_000_000;
const CASES: u64 = 6;

/// Whether the first mismatch shows the bug that the second does.
pub type Shows<'a> = &'a dyn Fn(&Mismatch, &Mismatch) -> bool;

/// The one case that a finding shows.
#[derive(Clone, Debug)]
pub struct Counterexample {
    pub mismatch: Mismatch,
    /// The request before shrinking.
    pub original: Request,
    /// Whether a fresh instance fails on this request alone.
    pub repeats: bool,
    /// What that instance wrote last, if it gave a wrong answer.
    pub stderr: Vec<String>,
    /// Whether a second simulator bears out the right answer, or none is needed to tell a fault.
    pub is_sound: bool,
}

impl Counterexample {
    /// `failure` as it is, once it has been put to a fresh instance.
    pub fn confirmed(session: &mut Session, failure: &Mismatch, shows: Shows) -> Self {
        let Probe { request, max_jobs, .. } = &failure.exchange.probe;
        // The log does not keep the whole of a right trace.
        let probe =
            Probe::new(request.ask, &request.set, request.rule_set(), &session.declared, *max_jobs);
        let probe = probe.unwrap_or_else(|_| failure.exchange.probe.clone());
        let is_sound = failure.exchange.fault().is_some() || confirms(session.witness, &probe);
        let (again, stderr) = session.ask_afresh(probe);
        let again =
            again.has_failed().then(|| Mismatch::new(again)).filter(|it| shows(it, failure));
        let repeats = again.is_some();
        let (mismatch, stderr) = again.map_or((failure.clone(), Vec::new()), |it| (it, stderr));
        Self { mismatch, original: request.clone(), repeats, stderr, is_sound }
    }
}

/// Counts work and not seconds, so that the same replies give the same cases on any machine.
pub struct Shrinker {
    effort_per_case: u64,
    effort_left: u64,
    /// Shrinking ends when crashes and hangs have cost the session this much time.
    patience: Duration,
}

impl Shrinker {
    pub fn new(host: Host, patience: Duration) -> Self {
        let effort = if host == Host::Process { EFFORT_OF_PROCESS } else { EFFORT_OF_NATIVE_CODE };
        Self { effort_per_case: effort, effort_left: CASES * effort, patience }
    }

    /// The smallest case that `failure` shrinks to and that a fresh instance fails on.
    pub fn counterexample(
        &mut self,
        session: &mut Session,
        failure: &Mismatch,
        shows: Shows,
    ) -> Counterexample {
        let (shrunk, _) = self.shrink(session, failure, shows);
        // Shrinking reuses one instance and may wait less, so its result has to stand on its own.
        let example = Counterexample::confirmed(session, &shrunk, shows);
        if example.repeats || example.original == failure.exchange.request {
            return Counterexample { original: failure.exchange.request.clone(), ..example };
        }
        Counterexample::confirmed(session, failure, shows)
    }

    /// A smaller mismatch that has no new feature, and whether the effort was enough to finish.
    pub fn shrink(
        &mut self,
        session: &mut Session,
        failure: &Mismatch,
        shows: Shows,
    ) -> (Mismatch, bool) {
        let effort = self.effort_per_case.min(self.effort_left / 2);
        let is_root = failure.simpler_cause(session).is_none();
        let mut search = Search { session, shows, best: failure.clone(), is_root, spent: 0 };
        let mut finished = true;
        search.end_early();
        shrink(failure.exchange.request.set.clone(), |set| {
            finished &= search.spent < effort && search.session.lost < self.patience;
            finished && search.try_set(set)
        });
        search.end_early();
        self.effort_left = self.effort_left.saturating_sub(search.spent);
        (search.best, finished)
    }
}

struct Search<'a, 'b> {
    session: &'a mut Session<'b>,
    shows: Shows<'a>,
    best: Mismatch,
    /// Whether no simpler op was to blame for the failure that it began with.
    is_root: bool,
    spent: u64,
}

impl Search<'_, '_> {
    fn try_set(&mut self, set: &TaskSet) -> bool {
        let best = &self.best.exchange;
        let request = Request::new(best.request.ask, set.clone(), best.request.rule_set());
        // Most features show without asking.
        if !self.best.features.has_all(&Features::of_numbers(&request, 0).all()) {
            return false;
        }
        // The subject may go tick by tick, so it gets little further than it has shown it can.
        let time = best.counts_until();
        let jobs = best.jobs_counted() * 3 / 2 + 4 * set.tasks().len() as u64 + 8;
        let until = (2 * time + 40).min(set.time_for(jobs));
        let until = reach(set, request.rule_set(), &self.session.declared.limits, until);
        self.spent += 1 + jobs / 8;
        match request.ask {
            Ask::Pick(_) => {
                let mut times: Vec<Time> = choices(set, until).iter().map(|it| it.time).collect();
                // The first few, and then those nearest to where it failed.
                let first = times.len().min(6);
                times[first..].sort_by_key(|it| it.abs_diff(time));
                times.into_iter().take(12).any(|time| self.try_ask(Ask::Pick(time), set))
            }
            // A fault does not tell where in the trace it lies.
            Ask::Trace(_) if best.fault().is_some() => {
                self.try_ask(Ask::Trace(until.min(time)), set)
            }
            Ask::Trace(_) => self.try_ask(Ask::Trace(until), set),
            same => self.try_ask(same, set),
        }
    }

    /// Ends a trace as early as it still fails.
    fn end_early(&mut self) {
        while let Ask::Trace(until) = self.best.exchange.request.ask {
            let shorter = self.best.exchange.parts_at.map_or(until / 2, |time| time + 1);
            let set = self.best.exchange.request.set.clone();
            if !(1..until).contains(&shorter) || !self.try_ask(Ask::Trace(shorter), &set) {
                break;
            }
        }
    }

    /// Takes the reply for the best, if it shows the bug and has no new feature.
    fn try_ask(&mut self, ask: Ask, set: &TaskSet) -> bool {
        let best = &self.best.exchange;
        let max_jobs = 4 * best.jobs_counted() + 3000;
        let asked = self.session.ask_about(ask, set, best.request.rule_set(), max_jobs);
        self.spent += asked.as_ref().map_or(30, |it| self.cost(it));
        let Some(mismatch) = asked.filter(Exchange::has_failed).map(Mismatch::new) else {
            return false;
        };
        let is_better = self.best.features.has_all(&mismatch.features.all())
            && (self.shows)(&mismatch, &self.best)
            // Where a simpler op is to blame, it is another bug.
            && (!self.is_root || mismatch.simpler_cause(self.session).is_none());
        if is_better {
            self.best = mismatch;
        }
        is_better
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
