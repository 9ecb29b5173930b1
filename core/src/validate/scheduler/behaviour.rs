//! Predicts the answers of an implementation that has given rules and flaws.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::flaw::{Flaw, Flaws, has};
use super::flawed::FlawedScheduler;
use crate::model::{Ask, Expectation, Task, TaskSet, Ticks, Time, Verdict, VerdictKind};
use crate::schedule::slices::canonical;
use crate::schedule::{Job, RuleSet, Schedule};
use crate::validate::implementation::ReadyJob;
use crate::validate::protocol::{Reply, Request};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    /// The implementation follows these rules, whatever a request says.
    pub rule_set: RuleSet,
    pub flaws: Flaws,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Prediction {
    /// It gives this reply. A verdict has only the fields that the flaws determine.
    Says(Reply),
    NeverReturns,
    /// It crashes, or answers with an error.
    Fails,
    /// The answer takes more jobs than were allowed.
    TooLong,
    /// The answer depends on how an open tie is broken.
    Open,
}

impl Behaviour {
    pub fn flawless(rule_set: RuleSet) -> Self {
        Self { rule_set, flaws: Flaws::default() }
    }

    pub fn scheduler(&self, request: &Request) -> FlawedScheduler<'_> {
        FlawedScheduler::new(request.set.tasks(), &request.changes, self.rule_set, &self.flaws)
    }

    /// Says whether the implementation crashes on this request, or answers with an error.
    pub fn fails_on(&self, request: &Request) -> bool {
        let has_error_start = || request.set.tasks().iter().any(Task::starts_in_error);
        (has!(self.flaws, Flaw::RejectsErrorStart { fails: true }) && has_error_start())
            || (has!(self.flaws, Flaw::CrashesOnManyReady)
                && request.ready.len() >= Flaw::MANY_READY)
    }

    /// If ties are open, a pick breaks them as `seen` does, which is the reply to be explained.
    pub fn predict(&self, request: &Request, seen: Option<&Reply>, max_jobs: u64) -> Prediction {
        let set = &request.set;
        match request.ask {
            _ if self.fails_on(request) => Prediction::Fails,
            Ask::Distance => {
                let Task { m, initial, .. } = &set.tasks()[0];
                Prediction::Says(Reply::Distance(self.flaws.distance_of_given(*m, initial).into()))
            }
            Ask::Pick(_) => self.pick(request, seen.filter(|_| self.rule_set.any_tie)),
            Ask::Trace(until) | Ask::Step(until) if set.jobs_before(until) > max_jobs => {
                Prediction::TooLong
            }
            Ask::Trace(until) | Ask::Step(until) => {
                let (mut scheduler, mut slices) = (self.scheduler(request), Vec::new());
                while scheduler.schedule.now() < until {
                    slices.extend(scheduler.step(until, None));
                }
                Prediction::Says(Reply::Slices(canonical(&slices, until)))
            }
            Ask::Verdict => self.verdict(request, max_jobs),
        }
    }

    fn pick(&self, request: &Request, seen: Option<&Reply>) -> Prediction {
        let scheduler = self.scheduler(request);
        let as_read = |&ReadyJob { task, release, remaining, ref sequence, .. }: &ReadyJob| {
            let Task { deadline, m, .. } = scheduler.schedule.tasks()[task];
            let (deadline, distance) =
                (release + Time::from(deadline), self.flaws.distance_of_given(m, sequence));
            Job { task, number: 0, release, deadline, remaining, unneeded: 0, distance }
        };
        let jobs: Vec<_> = request.ready.iter().map(as_read).collect();
        let preferred = if let Some(&Reply::Task(task)) = seen { Some(task) } else { None };
        let chosen = scheduler.choose(jobs.iter(), preferred);
        chosen.map_or(Prediction::Open, |job| Prediction::Says(Reply::Task(job.task)))
    }

    fn verdict(&self, request: &Request, max_jobs: u64) -> Prediction {
        let set = &request.set;
        if has!(self.flaws, Flaw::RejectsErrorStart { .. })
            && let Some(task) = set.tasks().iter().position(Task::starts_in_error)
        {
            let sequence = set.tasks()[task].initial.clone();
            let verdict = Verdict::Violated { time: 0, task, sequence };
            return Prediction::Says(Reply::Verdict(verdict.into()));
        }
        let mut scheduler = self.scheduler(request);
        let verdict = exact_test(
            &set.clone().with_rules(self.rule_set.rules),
            &self.flaws,
            &mut scheduler,
            set.time_for(max_jobs),
        );
        if self.rule_set.any_tie && scheduler.had_tie {
            return Prediction::Open;
        }
        verdict.map_or(Prediction::TooLong, |verdict| self.as_reported(set, verdict))
    }

    fn as_reported(&self, set: &TaskSet, mut verdict: Expectation) -> Prediction {
        if let Some(period) = verdict.period
            && has!(self.flaws, Flaw::AsPrinted { .. })
        {
            if period / set.hyperperiod() + 2u8 > set.bound() {
                return Prediction::NeverReturns;
            }
            if has!(self.flaws, Flaw::AsPrinted { late_transient: true }) {
                verdict.transient = verdict.transient.max(set.hyperperiod_time());
            }
        }
        // The way in which a reversed or truncated sequence is printed varies, so it is ignored.
        if has!(self.flaws, Flaw::InitialReversed { .. } | Flaw::Cut { .. }) {
            verdict.sequence = None;
        }
        Prediction::Says(Reply::Verdict(verdict))
    }
}

/// Runs `scheduler` until it has a verdict. It returns `None` if there is none by `limit`.
fn exact_test(
    set: &TaskSet,
    flaws: &Flaws,
    scheduler: &mut FlawedScheduler,
    limit: Time,
) -> Option<Expectation> {
    let hyperperiod = set.hyperperiod_time().unwrap_or(Time::MAX);
    let verdict = first_violation_or_repeat(set, flaws, scheduler, hyperperiod, limit);
    let is_schedulable = matches!(verdict, Some(Verdict::Schedulable { .. }));
    if !is_schedulable && scheduler.schedule.now() > last_checked_instant(set, flaws, hyperperiod) {
        // A test that merely stops has no transient or period to give.
        return Some(VerdictKind::Schedulable.into());
    }
    verdict.map(Expectation::from)
}

fn first_violation_or_repeat(
    set: &TaskSet,
    flaws: &Flaws,
    scheduler: &mut FlawedScheduler,
    hyperperiod: Time,
    limit: Time,
) -> Option<Verdict> {
    let mut states = States::new(set, flaws, hyperperiod);
    states.repeat(&scheduler.schedule);
    let before_hits = has!(flaws, Flaw::EarlyState { before_hits: true, .. });
    let before_misses = has!(flaws, Flaw::EarlyState { before_hits: false, .. });
    let hides_violation = has!(flaws, Flaw::EarlyState { hides_violation: true, .. });

    while scheduler.schedule.now() < limit {
        let next_multiple =
            (scheduler.schedule.now() / hyperperiod + 1).saturating_mul(hyperperiod);
        scheduler.release_and_run(limit.min(next_multiple), None);
        let mut earlier = None;
        if before_hits {
            earlier = states.repeat(&scheduler.schedule);
        }
        scheduler.record_finished();
        if before_misses && !before_hits {
            earlier = states.repeat(&scheduler.schedule);
        }
        scheduler.record_missed();
        if !before_misses && !before_hits {
            earlier = states.repeat(&scheduler.schedule);
        }
        if has!(flaws, Flaw::OneHyperperiod) && scheduler.schedule.now() == hyperperiod {
            earlier = Some(0);
        }

        let hidden = hides_violation && earlier.is_some();
        if let Some((time, task)) = scheduler.violation.filter(|_| !hidden) {
            return Some(Verdict::Violated {
                time,
                task,
                sequence: scheduler.schedule.sequence(task),
            });
        }
        if let Some(transient) = earlier {
            return Some(Verdict::Schedulable {
                transient,
                period: scheduler.schedule.now() - transient,
            });
        }
    }
    None
}

/// Returns the last instant that a test with a fixed horizon checks.
fn last_checked_instant(set: &TaskSet, flaws: &Flaws, hyperperiod: Time) -> Time {
    let ticks = |hyperperiods: BigUint| Time::try_from(hyperperiods * hyperperiod);
    let horizon = |flaw: &Flaw| match *flaw {
        Flaw::PaperHorizon { open_end } => Some(ticks(set.bound()).ok()? - Time::from(open_end)),
        Flaw::BoundWraps { bits } if set.bound().bits() > bits.into() => {
            ticks(set.bound() % (BigUint::from(1u8) << bits)).ok()
        }
        _ => None,
    };
    flaws.0.iter().filter_map(horizon).min().unwrap_or(Time::MAX)
}

/// The states at the multiples of P so far, as an implementation with these flaws compares them.
struct States<'a> {
    flaws: &'a Flaws,
    hyperperiod: Time,
    /// States before this instant are ignored.
    from: Time,
    sequences_only: bool,
    seen: HashMap<(Vec<bool>, Option<WorkInFlight>), Time>,
}

/// This holds each task's time to its next release and its pending work, and then the task and the
/// remaining work of an overrunning job.
type WorkInFlight = (Vec<(Time, Ticks)>, Option<(usize, Time)>);

impl<'a> States<'a> {
    fn new(set: &TaskSet, flaws: &'a Flaws, hyperperiod: Time) -> Self {
        let mut from = 0;
        if has!(flaws, Flaw::SequencesOnly { waits_for_offsets: true }) {
            from = set.tasks().iter().map(|task| task.offset.into()).max().unwrap_or(0);
        }
        // A state that is sampled too early still has jobs about to leave, which must not count.
        let sequences_only = has!(flaws, Flaw::SequencesOnly { .. })
            || !set.may_have_jobs_in_flight() && !has!(flaws, Flaw::Overruns);
        Self { flaws, hyperperiod, from, sequences_only, seen: HashMap::new() }
    }

    /// At a multiple of P, stores the schedule's state and returns when it last had that state.
    fn repeat(&mut self, schedule: &Schedule) -> Option<Time> {
        let (now, tasks) = (schedule.now(), 0..schedule.tasks().len());
        if !now.is_multiple_of(self.hyperperiod) || now < self.from {
            return None;
        }
        let sequences = tasks.clone().flat_map(|task| self.flaws.kept(&schedule.sequence(task)));
        let of_task = |task| {
            (schedule.next_release(task) - now, schedule.job(task).map_or(0, |job| job.remaining))
        };
        let overrun = schedule.overrun().map(|(task, end)| (task, end - now));
        let in_flight = (!self.sequences_only).then(|| (tasks.map(of_task).collect(), overrun));
        self.seen.insert((sequences.collect(), in_flight), now)
    }
}
