//! One request, with its reply and the judgement of that reply.

use std::ops::Deref;

use crate::format::json::Object;
use crate::model::{Ask, Expectation, Slice, Time, VerdictKind};
use crate::schedule::Schedule;
use crate::schedule::slices::{canonical, first_difference};
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{Behaviour, Prediction};
use crate::validate::subject::{Fault, FaultKind};
use crate::validate::suite::Probe;

/// An exchange dereferences to its probe.
#[derive(Clone, Debug)]
pub struct Exchange {
    /// If ties are open, the probe's right answer is adjusted to break them as the reply does.
    pub probe: Probe,
    pub judgement: Judgement,
    /// A wrong schedule first departs from the rules at this instant.
    pub parts_at: Option<Time>,
    /// In a `step` run, these messages led up to that instant.
    pub last_steps: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum Judgement {
    Right(Reply),
    Skipped(String),
    Wrong(Reply),
    /// An `ordered` distance conflicts with that of another sequence. The text says how.
    OutOfOrder(Reply, String),
    Fault(Fault),
    /// The rule check and the comparison with the simulator's schedule disagree about the reply.
    /// That is a bug in the harness.
    Disputed,
}

impl Deref for Exchange {
    type Target = Probe;

    fn deref(&self) -> &Probe {
        &self.probe
    }
}

impl Exchange {
    pub fn judge(mut probe: Probe, mut answer: Result<Reply, Fault>) -> Self {
        let last_steps = match &mut answer {
            Ok(Reply::Driven { last_steps, .. }) => std::mem::take(last_steps),
            _ => Vec::new(),
        };
        let mut parts_at = None;
        let judgement = match answer.and_then(|reply| normalised(&probe.request, reply)) {
            Err(fault) => Judgement::Fault(fault),
            Ok(Reply::Skip(reason)) => Judgement::Skipped(reason),
            Ok(Reply::Verdict(given)) => judge_verdict(&probe.expected, given),
            Ok(actual @ Reply::Slices(_)) => {
                parts_at = first_departure(&mut probe, actual.slices());
                let is_sound = probe.request.rule_set.any_tie
                    || first_overlap(actual.slices()).is_some()
                    || parts_at == first_difference(probe.expected.slices(), actual.slices());
                match parts_at {
                    _ if !is_sound => Judgement::Disputed,
                    Some(_) => Judgement::Wrong(actual),
                    None => Judgement::Right(actual),
                }
            }
            Ok(actual) => {
                let rule_set = probe.request.rule_set;
                if rule_set.any_tie
                    && let Prediction::Says(pick) =
                        Behaviour::flawless(rule_set).predict(&probe.request, Some(&actual), 0)
                {
                    probe.expected = pick;
                }
                if actual == probe.expected {
                    Judgement::Right(actual)
                } else {
                    Judgement::Wrong(actual)
                }
            }
        };
        Self { probe, judgement, parts_at, last_steps }
    }

    pub fn has_failed(&self) -> bool {
        !matches!(self.judgement, Judgement::Right(_) | Judgement::Skipped(_) | Judgement::Disputed)
    }

    pub fn is_skipped(&self) -> bool {
        matches!(self.judgement, Judgement::Skipped(_))
    }

    pub fn is_disputed(&self) -> bool {
        matches!(self.judgement, Judgement::Disputed)
    }

    /// Returns the picked task, or the tasks that run at a wrong schedule's first departure.
    pub fn chosen(&self) -> Vec<usize> {
        if let Some(&Reply::Task(task)) = self.reply() {
            return vec![task];
        }
        let time = self.counts_until();
        let running = self.slices().iter().filter(|slice| (slice.start..slice.end).contains(&time));
        running.map(|slice| slice.task).take(2).collect()
    }

    /// Truncates a wrong schedule and its request `kept` slices after the first departure.
    pub fn cut_after_departure(&mut self, kept: usize) {
        let (Some(time), Judgement::Wrong(Reply::Slices(given))) =
            (self.parts_at, &mut self.judgement)
        else {
            return;
        };
        let Some(last) = given.get(given.partition_point(|slice| slice.start <= time) + kept)
        else {
            return;
        };
        let until = last.start;
        *given = canonical(given, until);
        self.probe.expected = Reply::Slices(canonical(self.probe.expected.slices(), until));
        self.probe.request.ask = self.probe.request.ask.ending_at(until);
    }

    /// Returns the implementation's schedule, which is empty if the reply is not a schedule.
    pub fn slices(&self) -> &[Slice] {
        self.reply().map_or(&[], Reply::slices)
    }

    pub fn reply(&self) -> Option<&Reply> {
        match &self.judgement {
            Judgement::Right(reply) | Judgement::Wrong(reply) => Some(reply),
            Judgement::OutOfOrder(reply, _) => Some(reply),
            Judgement::Skipped(_) | Judgement::Fault(_) | Judgement::Disputed => None,
        }
    }

    pub fn fault(&self) -> Option<&Fault> {
        if let Judgement::Fault(fault) = &self.judgement { Some(fault) } else { None }
    }

    pub fn timed_out(&self) -> bool {
        self.fault().is_some_and(|fault| fault.kind.is_timeout())
    }

    /// Returns the first departure of a wrong schedule, or else the end of what was compared.
    pub fn counts_until(&self) -> Time {
        self.parts_at.unwrap_or_else(|| self.compared_until())
    }

    /// Returns the horizon, or the time of a trace's own violation if open ties let it end there.
    pub fn compared_until(&self) -> Time {
        let last = self.expected.slices().last().map(|slice| slice.end);
        let may_end_early = self.request.rule_set.any_tie && self.request.ends_at_violation;
        last.filter(|_| may_end_early).unwrap_or_else(|| self.horizon())
    }

    /// Returns the number of jobs before [`counts_until`](Self::counts_until).
    pub fn jobs_counted(&self) -> u64 {
        self.request.set.jobs_before(self.counts_until())
    }
}

/// Follows `given` to its first departure. Where ties are open, this also replaces the right answer
/// by the one that breaks them as `given` does.
fn first_departure(probe: &mut Probe, given: &[Slice]) -> Option<Time> {
    let (request, overlap) = (&probe.request, first_overlap(given));
    let until = probe.horizon();
    let ends_at_violation = request.ends_at_violation && request.rule_set.any_tie;
    let mut schedule = request.schedule();
    let has_ended = |schedule: &Schedule| ends_at_violation && schedule.violation().is_some();
    let stopped = schedule.follow(given, overlap.unwrap_or(until), |schedule, holder| {
        has_ended(schedule) || schedule.departure(holder).is_some()
    });
    let parts_at =
        ((stopped || overlap.is_some()) && !has_ended(&schedule)).then_some(schedule.now());
    if request.rule_set.any_tie {
        let mut slices = canonical(given, schedule.now());
        slices.extend(parts_at.map_or(Vec::new(), |_| schedule.run_to(until)));
        probe.expected = Reply::Slices(canonical(&slices, until));
    }
    parts_at
}

/// Returns the first instant at which sorted slices run two jobs.
fn first_overlap(slices: &[Slice]) -> Option<Time> {
    slices.windows(2).find(|pair| pair[1].start < pair[0].end).map(|pair| pair[1].start)
}

/// A field that belongs to the other kind of verdict is a fault of the adapter, not a scheduling
/// error. It is reported only if the rest is right, so that it cannot hide a wrong verdict.
fn judge_verdict(expected: &Reply, given: Expectation) -> Judgement {
    let (own, kind, unused) = match given.verdict {
        Some(VerdictKind::Violated) => (
            Expectation { transient: None, period: None, ..given.clone() },
            "violated",
            "`transient` or `period`",
        ),
        _ => (
            Expectation { time: None, task: None, sequence: None, ..given.clone() },
            "schedulable",
            "`time`, `task` or `sequence`",
        ),
    };
    let has_unused = own != given;
    match Reply::Verdict(own) {
        actual if !expected.is_borne_out_by(&actual) => Judgement::Wrong(actual),
        actual if !has_unused => Judgement::Right(actual),
        _ => {
            let what = format!("bad reply: a {kind} verdict has no {unused}; leave them out");
            let output = Some(Object::from(&given).line());
            Judgement::Fault(Fault { output, ..Fault::new(FaultKind::BadReply, what) })
        }
    }
}

/// Converts `reply` to the form in which it is compared.
fn normalised(request: &Request, reply: Reply) -> Result<Reply, Fault> {
    let bad = |what: String| Err(Fault::new(FaultKind::BadReply, format!("bad reply: {what}")));
    let tasks = request.set.tasks().len();
    match (reply, request.ask) {
        (
            Reply::Slices(slices) | Reply::Driven { slices, .. },
            Ask::Trace(until) | Ask::Step(until),
        ) => match slices.iter().find(|slice| slice.task >= tasks || slice.start > slice.end) {
            Some(Slice { start, end, task }) => bad(format!(
                "the slice from {start} to {end} of task {task} ends before it starts, or its \
                     task is not one of 0 to {}; leave idle time out",
                tasks - 1
            )),
            None => Ok(Reply::Slices(canonical(&slices, until))),
        },
        (Reply::Verdict(verdict), _) => match verdict.verdict {
            Some(VerdictKind::Undecided) => Ok(Reply::Skip("undecided".into())),
            Some(_) => Ok(Reply::Verdict(verdict)),
            None => bad("it does not say schedulable or violated".into()),
        },
        (reply, _) => Ok(reply),
    }
}
