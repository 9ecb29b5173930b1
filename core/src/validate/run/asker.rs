//! Sends the requests about one set to one instance, except those that would waste time.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::patience::Patience;
use crate::model::{Op, TaskSet};
use crate::validate::judge::{Exchange, Session};
use crate::validate::suite::{NotAsked, Probe, Trial};

pub struct Asker<'a> {
    pub session: Session<'a>,
    /// This is true once a verdict on an earlier set was wrong. All copies share it.
    pub has_wrong_verdict: Arc<AtomicBool>,
    patience: Patience,
    asked_distances: HashSet<TaskSet>,
}

/// The results of the requests about one set.
#[derive(Default)]
pub struct Answers {
    pub exchanges: Vec<Exchange>,
    pub not_asked: Vec<NotAsked>,
    pub times: Vec<(Op, Duration)>,
}

impl<'a> Asker<'a> {
    pub fn new(session: Session<'a>, patience: Duration) -> Self {
        Self {
            session,
            has_wrong_verdict: Arc::default(),
            patience: Patience::new(patience),
            asked_distances: HashSet::new(),
        }
    }

    pub fn forget_distances(&mut self) {
        self.asked_distances.clear();
    }

    pub fn ask_trial(&mut self, trial: Option<Trial>) -> Answers {
        let declared = &self.session.declared;
        let mut probes = trial.map_or(vec![Err(NotAsked::Limits)], |it| it.probes(declared));
        probes.retain(|probe| {
            !probe.as_ref().is_ok_and(|it| is_repeated(it, &mut self.asked_distances))
        });
        self.ask(probes)
    }

    pub fn ask(&mut self, probes: Vec<Result<Probe, NotAsked>>) -> Answers {
        let mut answers = Answers::default();
        for probe in probes {
            let schedule_is_wrong = answers.exchanges.iter().any(|it| it.parts_at.is_some());
            match probe {
                Err(why) => answers.not_asked.push(why),
                Ok(probe) if self.patience.avoids(&probe, &self.session) => {
                    answers.not_asked.push(NotAsked::Troublesome)
                }
                Ok(probe)
                    if may_never_end(
                        &probe,
                        schedule_is_wrong,
                        self.has_wrong_verdict.load(Relaxed),
                    ) =>
                {
                    answers.not_asked.push(NotAsked::AlreadyWrong)
                }
                Ok(probe) => {
                    let began = Instant::now();
                    let Some(exchange) = self.session.ask(probe) else { break };
                    answers.times.push((exchange.request.op(), began.elapsed()));
                    self.patience.note(&exchange, !self.session.running);
                    answers.exchanges.push(exchange);
                }
            }
        }
        answers
    }
}

/// An exact test that gets the schedule wrong, or overlooks violations, runs until its own state
/// repeats. That can look like a hang, which would reveal nothing new.
pub fn may_never_end(probe: &Probe, schedule_is_wrong: bool, has_wrong_verdict: bool) -> bool {
    let set = &probe.request.set;
    let is_long = || set.hyperperiod_time().is_none_or(|length| set.jobs_before(length) > 1000);
    probe.request.op() == Op::Verdict
        && ((schedule_is_wrong && set.bound().bits() > 16) || (has_wrong_verdict && is_long()))
}

/// Says whether a short sequence is already in `asked`, and adds it. They recur very often.
pub fn is_repeated(probe: &Probe, asked: &mut HashSet<TaskSet>) -> bool {
    let request = &probe.request;
    request.op() == Op::Distance
        && request.set.tasks()[0].k <= 8
        && !asked.insert(request.set.clone())
}
