//! One request with its right answer, and the judgement of a reply to it.

use super::builtin::Builtin;
use super::machine::{Machine, holder};
use super::mistakes::{Faulty, Flaw, Prediction};
use super::protocol::{Problem, Reply, Request};
use super::subject::{Fault, FaultKind};
use super::{Capabilities, Implementation};
use crate::format::{Ask, Case, Question};
use crate::model::{Slice, Time, Verdict, VerdictKind, Window};
use crate::sim::{Budget, Fast, Simulator};

#[derive(Clone, Debug)]
pub struct Probe {
    /// For a distance, a set whose first task starts with the sequence.
    pub problem: Problem,
    pub ask: Ask,
    pub request: Request,
    /// Where ties are open, one of the right answers.
    expected: Reply,
}

/// How a request went.
#[derive(Clone, Debug)]
pub enum Judgement {
    Right(Reply),
    Skipped(String),
    Wrong { expected: Reply, actual: Reply },
    Fault(Fault),
}

/// Why a question is not put.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Withheld {
    Limits,
    TooLong,
    Tie,
    NoChoice,
    Undeclared,
}

impl Withheld {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Limits => "outside the declared limits",
            Self::TooLong => "the answer takes too many jobs",
            Self::Tie => "the verdict may depend on an open tie",
            Self::NoChoice => "no job is chosen at that instant",
            Self::Undeclared => "its op or its rules are not declared",
        }
    }
}

impl Probe {
    /// The probe that asks `ask`, if its answer takes at most `max_jobs` jobs and all its times are
    /// within the declared limits.
    pub fn new(
        problem: &Problem,
        ask: Ask,
        declared: &Capabilities,
        max_jobs: u64,
    ) -> Result<Self, Withheld> {
        let (set, budget) = (&problem.set, Budget::jobs(max_jobs));
        let within =
            |time: Time| match declared.admits(set) && time <= last_instant(problem, declared) {
                true => Ok(()),
                false => Err(Withheld::Limits),
            };
        let (request, expected) = match ask {
            Ask::Distance => {
                let (m, sequence) = (set.tasks()[0].m, set.tasks()[0].initial.clone());
                let distance = Builtin::ORACLE.distance_of(m, &sequence);
                let distance = distance.filter(|_| declared.admits(set)).ok_or(Withheld::Limits)?;
                (Request::Distance { m, sequence }, Reply::Distance(distance as i64))
            }
            Ask::Pick(time) => {
                within(time)?;
                if set.jobs_before(time) > max_jobs {
                    return Err(Withheld::TooLong);
                }
                let mut machine = Machine::new(set, Flaw::None);
                machine.run_to(time, &[]);
                let ready = if machine.is_choosing() { machine.ready() } else { Vec::new() };
                let task =
                    { Builtin::ORACLE }.pick(set, time, &ready).or(Err(Withheld::NoChoice))?;
                (Request::Pick { problem: problem.clone(), time, ready }, Reply::Task(task))
            }
            Ask::Trace(until) => {
                within(until)?;
                let trace = Fast::DEFAULT.trace(set, Window::until(until), &budget);
                let slices = canonical(&trace.ok_or(Withheld::TooLong)?.slices, until);
                (Request::Trace { problem: problem.clone(), until }, Reply::Slices(slices))
            }
            Ask::Verdict => {
                within(0)?;
                let verdict = Some(Fast::DEFAULT.verdict(set, &budget)).filter(Verdict::is_decided);
                let verdict = verdict.ok_or(Withheld::TooLong)?;
                // An implementation may well work out P, even where the verdict comes before it.
                within(verdict.horizon().max(set.hyperperiod_time().unwrap_or(Time::MAX)))?;
                if problem.any_tie && has_tie(problem, verdict.horizon()) {
                    return Err(Withheld::Tie);
                }
                (Request::Verdict { problem: problem.clone() }, Reply::Verdict(verdict.into()))
            }
        };
        Ok(Self { problem: problem.clone(), ask, request, expected })
    }

    pub fn expected(&self) -> &Reply {
        &self.expected
    }

    pub fn judge(&self, answer: Result<Reply, Fault>) -> Judgement {
        let actual = match answer.and_then(|reply| self.normalised(reply)) {
            Ok(Reply::Skip(reason)) => return Judgement::Skipped(reason),
            Ok(reply) => reply,
            Err(fault) => return Judgement::Fault(fault),
        };
        let mut expected = self.expected.clone();
        if self.problem.any_tie && matches!(self.ask, Ask::Pick(_) | Ask::Trace(_)) {
            // The right answer that follows the implementation's own choices as far as they go.
            let followed = Faulty::with(Flaw::None).predict(&self.request, Some(&actual));
            if let Prediction::Says(reply) = followed {
                expected = self.normalised(reply).unwrap_or(expected);
            }
        }
        match agrees(&expected, &actual, false) {
            true => Judgement::Right(actual),
            false => Judgement::Wrong { expected, actual },
        }
    }

    /// `reply` in the form in which it is compared.
    pub fn normalised(&self, reply: Reply) -> Result<Reply, Fault> {
        let bad = |what: String| Err(Fault::new(FaultKind::BadReply, format!("bad reply: {what}")));
        let tasks = self.problem.set.tasks().len();
        match (reply, self.ask) {
            (Reply::Slices(slices), Ask::Trace(until)) => {
                match slices.iter().find(|slice| slice.task >= tasks || slice.start > slice.end) {
                    Some(Slice { start, end, task }) => bad(format!(
                        "the slice from {start} to {end} of task {task} ends before it starts, or \
                         its task is not one of 0 to {}; leave idle time out",
                        tasks - 1
                    )),
                    None => Ok(Reply::Slices(canonical(&slices, until))),
                }
            }
            (Reply::Verdict(verdict), _) => match verdict.verdict {
                Some(VerdictKind::Undecided) => Ok(Reply::Skip("undecided".into())),
                Some(_) => Ok(Reply::Verdict(verdict)),
                None => bad("it does not say schedulable or violated".into()),
            },
            (reply, _) => Ok(reply),
        }
    }

    /// The task-set file that puts this question again.
    pub fn to_case(&self) -> Case {
        let question = Some(Question { ask: self.ask, any_tie: self.problem.any_tie });
        let expect = if let Reply::Verdict(it) = &self.expected { Some(it.clone()) } else { None };
        Case { question, expect, ..self.problem.set.clone().into() }
    }
}

/// The last instant that may be asked about. A job released then still has its deadline, and its
/// finish, within `max_time`.
pub fn last_instant(problem: &Problem, declared: &Capabilities) -> Time {
    let longest = problem.set.tasks().iter().fold(0, |most, it| it.period.max(it.wcet).max(most));
    declared.max_time.saturating_sub(longest).into()
}

fn has_tie(problem: &Problem, until: Time) -> bool {
    let mut machine = Machine::new(&problem.set, Flaw::None);
    while machine.now < until && !machine.had_tie {
        machine.step(until, None);
    }
    machine.had_tie
}

/// Whether `actual` is the reply `wanted`. It may leave out fields of a verdict; with `partial`,
/// so may `wanted`.
pub fn agrees(wanted: &Reply, actual: &Reply, partial: bool) -> bool {
    let (Reply::Verdict(wanted), Reply::Verdict(actual)) = (wanted, actual) else {
        return wanted == actual;
    };
    fn same<T: PartialEq>(wanted: &Option<T>, actual: &Option<T>, partial: bool) -> bool {
        actual.is_none() || wanted == actual || (partial && wanted.is_none())
    }
    wanted.verdict == actual.verdict
        && same(&wanted.transient, &actual.transient, partial)
        && same(&wanted.period, &actual.period, partial)
        && same(&wanted.time, &actual.time, partial)
        && same(&wanted.task, &actual.task, partial)
        && same(&wanted.sequence, &actual.sequence, partial)
}

/// Sorted, cut at `until` and merged, so that equal schedules are equal lists. Overlaps stay.
pub fn canonical(slices: &[Slice], until: Time) -> Vec<Slice> {
    let cut = slices.iter().map(|slice| Slice { end: slice.end.min(until), ..*slice });
    let mut slices: Vec<_> = cut.filter(|slice| slice.start < slice.end).collect();
    slices.sort_by_key(|slice| (slice.start, slice.task));
    slices.dedup_by(|next, last| {
        let joins = (last.task, last.end) == (next.task, next.start);
        if joins {
            last.end = next.end;
        }
        joins
    });
    slices
}

/// The first instant at which canonical schedules differ, or at which `actual` runs two jobs.
pub fn parting(expected: &[Slice], actual: &[Slice]) -> Option<Time> {
    let overlap = actual.windows(2).position(|pair| pair[1].start < pair[0].end);
    let sound = &actual[..overlap.map_or(actual.len(), |at| at + 1)];
    let edges = expected.iter().chain(sound).flat_map(|slice| [slice.start, slice.end]);
    let differs = edges.filter(|&time| holder(expected, time).0 != holder(sound, time).0);
    differs.chain(overlap.map(|at| actual[at + 1].start)).min()
}
