//! How a failure shows, whatever its cause.

use super::theory::jobs_to_predict;
use crate::model::{Op, Sequence, Time, VerdictKind};
use crate::validate::judge::Exchange;
use crate::validate::protocol::Reply;
use crate::validate::scheduler::{Behaviour, Prediction, canonical, holder, holders, parting};
use crate::validate::subject::{Fault, FaultKind};

/// The most serious first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symptom {
    FalseSchedulable,
    NoAnswer,
    FalseViolated,
    /// A job that should hold the processor does not, and no rival has won it.
    JobHeldBack,
    /// A job runs that is done, past its deadline, barred or not yet released; or two run at once.
    ForbiddenJob,
    /// Another of the allowed jobs is chosen.
    WrongJob,
    WrongViolation,
    WrongCycle,
    WrongDistance,
}

/// Failures of different kinds are taken to have different causes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Kind {
    pub symptom: Symptom,
    /// `None` for a fault, which is often in code that all ops share.
    pub op: Option<Op>,
    /// What tells one fault from another.
    signature: String,
}

/// The first wrong decision of a pick or a trace.
pub struct Parting {
    pub time: Time,
    pub symptom: Symptom,
    /// For a wrong choice, the m and the sequence of the right job and of the chosen one.
    pub rivals: Vec<(usize, Sequence)>,
    /// Whether those are the same, and given in the request. Then no distance can tell them apart.
    pub between_twins: bool,
}

impl Symptom {
    pub fn words(self) -> &'static str {
        match self {
            Self::FalseSchedulable => "a false \"schedulable\"",
            Self::NoAnswer => "no answer",
            Self::FalseViolated => "a false \"violated\"",
            Self::JobHeldBack => "a job that should run does not",
            Self::ForbiddenJob => "a job runs that may not",
            Self::WrongJob => "the wrong job is chosen",
            Self::WrongViolation => "the wrong time, task or sequence of a violation",
            Self::WrongCycle => "the wrong transient or period",
            Self::WrongDistance => "a wrong distance",
        }
    }
}

impl Kind {
    /// For an exchange that does not fit `behaviour`.
    pub fn of(exchange: &Exchange, behaviour: &Behaviour) -> Self {
        if let Some(fault) = exchange.fault() {
            return Self { symptom: Symptom::NoAnswer, op: None, signature: signature(fault) };
        }
        let op = exchange.request.op();
        let symptom = match op {
            Op::Distance => Symptom::WrongDistance,
            Op::Pick | Op::Trace => {
                Parting::of(exchange, behaviour).map_or(Symptom::WrongJob, |it| it.symptom)
            }
            Op::Verdict => of_verdict(exchange, behaviour),
        };
        Self { symptom, op: Some(op), signature: String::new() }
    }
}

fn of_verdict(exchange: &Exchange, behaviour: &Behaviour) -> Symptom {
    let kind = |reply: &Reply| if let Reply::Verdict(it) = reply { it.verdict } else { None };
    let mut right = kind(&exchange.expected);
    if *behaviour != Behaviour::flawless(exchange.request.rule_set())
        && let Prediction::Says(reply) =
            behaviour.predict(&exchange.request, None, jobs_to_predict(exchange))
    {
        right = kind(&reply);
    }
    let says_schedulable = exchange.reply().and_then(kind) == Some(VerdictKind::Schedulable);
    match (says_schedulable, right == Some(VerdictKind::Schedulable)) {
        (true, false) => Symptom::FalseSchedulable,
        (false, true) => Symptom::FalseViolated,
        (true, true) => Symptom::WrongCycle,
        (false, false) => Symptom::WrongViolation,
    }
}

/// How it ended, and the last line of stderr that names an error, without the numbers in them.
fn signature(fault: &Fault) -> String {
    const ERROR_WORDS: [&str; 5] = ["Error", "Exception", "panicked", "Assertion", "what():"];
    match fault.kind {
        FaultKind::Crash | FaultKind::BadReply => {
            let names_error = |line: &&String| ERROR_WORDS.iter().any(|it| line.contains(it));
            let line = fault.stderr.iter().rfind(names_error).map_or("", String::as_str);
            let words = |text: &str| {
                text.chars().filter(|c| c.is_alphabetic()).take(40).collect::<String>()
            };
            words(&fault.what) + &words(line)
        }
        other => other.word().into(),
    }
}

impl Parting {
    /// Where the reply leaves what `behaviour` would do; `None` if it does not, or has no decisions.
    pub fn of(exchange: &Exchange, behaviour: &Behaviour) -> Option<Self> {
        let request = &exchange.request;
        let reply = exchange.reply()?;
        match (behaviour.predict(request, Some(reply), 0), reply) {
            (Prediction::Says(Reply::Task(right)), &Reply::Task(chosen)) if right != chosen => {
                let rival = |task: usize| {
                    let job = request.ready.iter().find(|job| job.task == task)?;
                    Some((request.set.tasks()[task].m, job.sequence.clone()))
                };
                let rivals: Vec<_> = [right, chosen].into_iter().filter_map(rival).collect();
                let symptom =
                    if rivals.len() == 2 { Symptom::WrongJob } else { Symptom::ForbiddenJob };
                let between_twins = rivals.len() == 2 && rivals[0] == rivals[1];
                Some(Self { time: exchange.horizon(), symptom, rivals, between_twins })
            }
            (Prediction::Runs { slices, known_until }, Reply::Slices(given)) => {
                let time = parting(&slices, &canonical(given, known_until))?;
                let mut machine = behaviour.machine(&request.set);
                machine.run_to(time, &slices);
                let only =
                    |symptom| Self { time, symptom, rivals: Vec::new(), between_twins: false };
                let chosen = match holders(given, time)[..] {
                    [] => return Some(only(Symptom::JobHeldBack)),
                    [task] => machine.jobs[task].filter(|job| machine.is_allowed(job)),
                    _ => None,
                };
                let Some(chosen) = chosen else { return Some(only(Symptom::ForbiddenJob)) };
                let right = holder(&slices, time).0.and_then(|task| machine.jobs[task]);
                let Some(right) = right.filter(|_| machine.is_choosing()) else {
                    return Some(only(Symptom::JobHeldBack));
                };
                let jobs = [right, chosen];
                let rivals =
                    jobs.map(|job| (machine.tasks[job.task].m, machine.sequence(job.task)));
                let first_jobs =
                    jobs.iter().all(|job| job.release == machine.tasks[job.task].offset.into());
                let between_twins = first_jobs && rivals[0] == rivals[1];
                Some(Self {
                    time,
                    symptom: Symptom::WrongJob,
                    rivals: rivals.into(),
                    between_twins,
                })
            }
            _ => None,
        }
    }
}
