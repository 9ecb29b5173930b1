//! Sends the requests about one set to one instance, except those that would waste time.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::patience::Patience;
use crate::model::{Op, TaskSet};
use crate::validate::explain::Blame;
use crate::validate::judge::{Exchange, Session};
use crate::validate::known::{Known, Outcome, Standing};
use crate::validate::protocol::Request;
use crate::validate::suite::{NotAsked, Probe, Trial};

pub struct Asker<'a> {
    pub session: Session<'a>,
    pub known: &'a Known,
    /// True once a verdict on an earlier set was wrong. All copies share it.
    pub has_wrong_verdict: Arc<AtomicBool>,
    patience: Patience,
    /// True once a recorded request has ended in a fault that the record does not have.
    has_unrecorded_fault: bool,
    blame: Blame,
    asked_distances: HashSet<TaskSet>,
}

/// The results of the requests about one set.
#[derive(Default)]
pub struct Answers {
    pub replies: Vec<Judged>,
    pub not_asked: Vec<NotAsked>,
    /// These requests were made, and not sent because of earlier failures.
    pub left_out: Vec<(Request, NotAsked)>,
}

pub struct Judged {
    pub exchange: Exchange,
    /// Whether the failure is known. It is `None` if the exchange has not failed.
    pub standing: Option<Standing>,
    pub time: Duration,
}

impl Answers {
    /// Drops the new failures after the first.
    pub fn keep_first_new_failure(&mut self) {
        let mut new_failures = 0;
        self.replies.retain(|judged| {
            let is_new = judged.standing == Some(Standing::New);
            new_failures += usize::from(is_new);
            !is_new || new_failures == 1
        });
    }
}

impl<'a> Asker<'a> {
    pub fn new(session: Session<'a>, known: &'a Known, patience: Duration) -> Self {
        Self {
            session,
            known,
            has_wrong_verdict: Arc::default(),
            patience: Patience::new(patience),
            has_unrecorded_fault: false,
            blame: Blame::of_any_op(),
            asked_distances: HashSet::new(),
        }
    }

    /// Forgets what would keep it from sending the requests of another suite.
    pub fn begin_suite(&mut self) {
        self.asked_distances.clear();
        self.patience.forget_faults();
        self.has_wrong_verdict.store(false, Relaxed);
    }

    pub fn ask_trial(&mut self, trial: Option<Trial>) -> Answers {
        let mut probes = match trial {
            Some(trial) => trial.probes(&self.session.declared),
            None => vec![Err(NotAsked::Limits)],
        };
        probes.retain(|probe| match probe {
            Ok(probe) => !is_repeated(probe, &mut self.asked_distances),
            Err(_) => true,
        });
        self.ask(probes)
    }

    pub fn ask(&mut self, probes: Vec<Result<Probe, NotAsked>>) -> Answers {
        let mut answers = Answers::default();
        let mut schedule_is_wrong = false;
        for probe in probes {
            let probe = match probe {
                Ok(probe) => probe,
                Err(why) => {
                    answers.not_asked.push(why);
                    continue;
                }
            };
            let recorded = self.known.recorded(&probe.request);
            if let Some(why) = self.reason_to_leave_out(&probe, recorded, schedule_is_wrong) {
                answers.left_out.push((probe.request, why));
                continue;
            }
            let Some(judged) = self.ask_and_judge(probe, recorded) else { break };
            schedule_is_wrong |= judged.exchange.parts_at.is_some();
            answers.replies.push(judged);
        }
        answers
    }

    pub fn judge(&mut self, failed: &Exchange) -> Standing {
        self.known.judge(failed, &mut self.session, &mut self.blame)
    }

    /// The record decides where it can, so that unchanged code gets the same requests on any
    /// machine and in any shard.
    fn reason_to_leave_out(
        &self,
        probe: &Probe,
        recorded: Option<Outcome>,
        schedule_is_wrong: bool,
    ) -> Option<NotAsked> {
        let was_sent = recorded.is_some_and(Outcome::was_sent);
        if recorded == Some(Outcome::LeftOut) && self.known.is_intact() {
            return Some(NotAsked::AsRecorded);
        }
        if (!was_sent || self.has_unrecorded_fault) && self.patience.avoids(probe, &self.session) {
            return Some(NotAsked::Troublesome);
        }
        if !was_sent
            && may_never_end(probe, schedule_is_wrong, self.has_wrong_verdict.load(Relaxed))
        {
            return Some(NotAsked::AlreadyWrong);
        }
        None
    }

    /// Returns `None` if the session ends before the reply is judged.
    fn ask_and_judge(&mut self, probe: Probe, recorded: Option<Outcome>) -> Option<Judged> {
        let began = Instant::now();
        let was_hurried = self.session.wait_for(&probe) < self.session.timeout;
        let mut exchange = self.session.ask(probe)?;
        let was_sent = recorded.is_some_and(Outcome::was_sent);
        // Known hangs shorten the wait. That must not make a new hang of a reply that is just slow.
        if was_hurried && exchange.timed_out() && !self.patience.has_new_hang {
            let standing = self.judge(&exchange);
            if standing == Standing::New || (was_sent && !matches!(standing, Standing::Recorded(_)))
            {
                exchange = self.session.ask_within(exchange.probe, self.session.timeout)?;
            }
        }
        let time = began.elapsed();
        let cost_a_restart = !self.session.running;
        let mut standing = None;
        if exchange.has_failed() {
            standing = Some(self.judge(&exchange));
        }
        // The simpler op that would have shown the failure to be known may not have been asked.
        if standing == Some(Standing::New)
            && !was_sent
            && self.known.needs_session()
            && self.session.is_over()
        {
            return None;
        }
        if !matches!(standing, Some(Standing::Recorded(_))) {
            self.patience.note(&exchange, cost_a_restart);
            self.patience.has_new_hang |=
                exchange.timed_out() && (was_sent || standing == Some(Standing::New));
            self.has_unrecorded_fault |= was_sent && cost_a_restart;
        }
        Some(Judged { exchange, standing, time })
    }
}

/// An exact test that gets the schedule wrong, or overlooks violations, runs until its own state
/// repeats. That can look like a hang, which would reveal nothing new.
pub fn may_never_end(probe: &Probe, schedule_is_wrong: bool, has_wrong_verdict: bool) -> bool {
    if probe.request.op() != Op::Verdict {
        return false;
    }
    let set = &probe.request.set;
    if schedule_is_wrong && set.bound().bits() > 16 {
        return true;
    }
    if !has_wrong_verdict {
        return false;
    }
    let last_offset = set.tasks().iter().map(|task| task.offset).max().unwrap_or(0);
    let Some(length) = set.hyperperiod_time() else { return true };
    set.jobs_before(length.saturating_add(last_offset.into())) > 1000
}

/// Says whether a short sequence is already in `asked`, and adds it. They recur very often.
pub fn is_repeated(probe: &Probe, asked: &mut HashSet<TaskSet>) -> bool {
    let request = &probe.request;
    request.op() == Op::Distance
        && request.set.tasks()[0].k <= 8
        && !asked.insert(request.set.clone())
}
