//! Sends the requests about one set to one instance, and leaves out those that are not worth it.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use super::patience::Patience;
use crate::model::{Op, TaskSet};
use crate::validate::judge::{Exchange, Session};
use crate::validate::suite::{NotAsked, Probe, Trial};

pub struct Asker<'a> {
    pub session: Session<'a>,
    pub has_wrong_verdict: bool,
    patience: Patience,
    asked_distances: HashSet<TaskSet>,
}

/// What came of the requests about one set.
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
            has_wrong_verdict: false,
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
        // Short sequences come up thousands of times, and once is enough.
        probes.retain(|probe| match probe {
            Ok(Probe { request, .. }) if request.op() == Op::Distance => {
                request.set.tasks()[0].k > 8 || self.asked_distances.insert(request.set.clone())
            }
            _ => true,
        });
        self.ask(probes)
    }

    pub fn ask(&mut self, probes: Vec<Result<Probe, NotAsked>>) -> Answers {
        let mut answers = Answers::default();
        for probe in probes {
            let schedule_is_wrong =
                answers.exchanges.last().is_some_and(|it| it.parts_at.is_some());
            match probe {
                Err(why) => answers.not_asked.push(why),
                Ok(probe) if self.patience.avoids(&probe, &self.session) => {
                    answers.not_asked.push(NotAsked::Troublesome)
                }
                Ok(probe) if self.may_never_end(&probe, schedule_is_wrong) => {
                    answers.not_asked.push(NotAsked::AlreadyWrong)
                }
                Ok(probe) => {
                    let began = Instant::now();
                    let Some(exchange) = self.session.ask(probe) else { break };
                    answers.times.push((exchange.request.op(), began.elapsed()));
                    self.patience.note(&exchange, !self.session.running);
                    self.has_wrong_verdict |=
                        exchange.request.op() == Op::Verdict && exchange.has_failed();
                    answers.exchanges.push(exchange);
                }
            }
        }
        answers
    }

    /// An exact test that has the schedule wrong, or that overlooks violations, goes on until its
    /// own state repeats. Such a hang would tell nothing new.
    fn may_never_end(&self, probe: &Probe, schedule_is_wrong: bool) -> bool {
        let set = &probe.request.set;
        let is_long = || set.hyperperiod_time().is_none_or(|length| set.jobs_before(length) > 1000);
        probe.request.op() == Op::Verdict
            && ((schedule_is_wrong && set.bound().bits() > 16)
                || (self.has_wrong_verdict && is_long()))
    }
}
