//! A wrong reply: how it shows, and the simplest op that shows it.

use super::features::Features;
use crate::generate::complexity;
use crate::model::{Ask, Op, Sequence, VerdictKind};
use crate::validate::judge::{Exchange, Order, Session};
use crate::validate::protocol::Reply;
use crate::validate::scheduler::{Machine, holder, holders};
use crate::validate::subject::{Fault, FaultKind};
use crate::validate::suite::{MOST_TICKS, choices, reach};

/// How far a schedule is followed to find out why a verdict is wrong.
const MAX_TRACE_JOBS: u64 = 30_000;
/// Where there is no trace to ask for, so many of the first choices are looked at.
const MAX_CHOICES: usize = 12;

/// How a request went wrong, whatever the cause. The most serious comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Symptom {
    /// A violated set is called schedulable.
    FalseSchedulable,
    /// A crash, a timeout, or output that is no reply.
    NoAnswer,
    /// A schedulable set is called violated.
    FalseViolated,
    /// A job that should hold the processor does not, and no rival has won it.
    JobHeldBack,
    /// A job runs that is done, past its deadline, barred or not yet released; or two run at once.
    ForbiddenJob,
    /// Another of the allowed jobs is chosen.
    WrongJob,
    /// The verdict is right, but not the time, the task or the sequence.
    WrongViolation,
    /// The verdict is right, but not the transient or the period.
    WrongCycle,
    /// A distance is wrong, or out of order.
    WrongDistance,
}

#[derive(Clone, Debug)]
pub struct Mismatch {
    pub exchange: Exchange,
    pub symptom: Symptom,
    /// The worst symptom on the way here from the request that failed first.
    pub worst: Symptom,
    pub features: Features,
    /// For a wrong choice, the m and the sequence of the right job and of the chosen one.
    rivals: Vec<(usize, Sequence)>,
}

impl Symptom {
    pub(crate) fn words(self) -> &'static str {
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

impl Mismatch {
    /// For an exchange that has failed.
    pub fn new(exchange: Exchange) -> Self {
        let (symptom, rivals) = match (&exchange.expected, exchange.reply()) {
            (_, None) => (Symptom::NoAnswer, Vec::new()),
            (Reply::Verdict(right), Some(Reply::Verdict(given))) => {
                let is_schedulable = |kind| kind == Some(VerdictKind::Schedulable);
                let symptom = match (is_schedulable(given.verdict), is_schedulable(right.verdict)) {
                    (true, false) => Symptom::FalseSchedulable,
                    (false, true) => Symptom::FalseViolated,
                    (true, true) => Symptom::WrongCycle,
                    (false, false) => Symptom::WrongViolation,
                };
                (symptom, Vec::new())
            }
            (&Reply::Task(right), Some(&Reply::Task(chosen))) => {
                let mut machine = Machine::new(&exchange.request.set);
                machine.jump_to(exchange.horizon(), &exchange.request.ready);
                wrong_choice(&machine, Some(right), &[chosen])
            }
            (Reply::Slices(right), Some(Reply::Slices(given))) => {
                let time = exchange.counts_until();
                let mut machine = Machine::new(&exchange.request.set);
                machine.run_to(time, right);
                wrong_choice(&machine, holder(right, time).0, &holders(given, time))
            }
            _ => (Symptom::WrongDistance, Vec::new()),
        };
        Self { features: Features::of(&exchange), exchange, symptom, worst: symptom, rivals }
    }

    /// A wrong distance spoils picks, traces and verdicts, and they are one finding. So this asks
    /// the simpler ops about what went wrong, and gives the simplest that is to blame.
    pub fn at_root(session: &mut Session, exchange: Exchange) -> Self {
        let mismatch = Self::new(exchange);
        let Some(simpler) = mismatch.simpler_cause(session) else { return mismatch };
        let root = Self::at_root(session, simpler);
        Self { worst: mismatch.symptom.min(root.worst), ..root }
    }

    /// The wrong reply to a simpler op that leads to this one.
    pub fn simpler_cause(&self, session: &mut Session) -> Option<Exchange> {
        let may_follow = self.exchange.reply().is_some() || self.exchange.timed_out();
        if self.op() == Op::Verdict && may_follow {
            return self.schedule_behind(session);
        }
        self.choice_behind(session)
    }

    pub fn op(&self) -> Op {
        self.exchange.request.op()
    }

    /// Whether the two go wrong in the same way. Faults do so across ops, as the code at fault is
    /// often shared.
    pub fn shows_like(&self, other: &Self) -> bool {
        match (self.exchange.fault(), other.exchange.fault()) {
            (Some(mine), Some(theirs)) => signature(mine) == signature(theirs),
            _ => (self.symptom, self.op()) == (other.symptom, other.op()),
        }
    }

    /// Sorts first those with the fewest rare features, and among them the smallest.
    pub fn plainness(&self) -> impl Ord + use<> {
        (self.features.rare().len(), complexity(&self.exchange.request.set))
    }

    /// A wrong distance or pick that leads to this wrong choice.
    fn choice_behind(&self, session: &mut Session) -> Option<Exchange> {
        let exchange = &self.exchange;
        if let Some(distance) = misordered_distance(session, &self.rivals) {
            return Some(distance);
        }
        let time = exchange.parts_at.filter(|_| self.symptom == Symptom::WrongJob)?;
        let chosen = holders(exchange.reply()?.slices(), time);
        let request = &exchange.request;
        let pick =
            session.ask_about(Ask::Pick(time), &request.set, request.rule_set(), u64::MAX)?;
        (pick.has_failed() && pick.reply() == Some(&Reply::Task(chosen[0]))).then_some(pick)
    }

    /// A wrong trace, pick or distance in the schedule that this verdict is about.
    fn schedule_behind(&self, session: &mut Session) -> Option<Exchange> {
        let request = &self.exchange.request;
        let (set, rule_set) = (&request.set, request.rule_set());
        let declared = session.declared.clone();
        // A schedule that should repeat may go wrong in a later round.
        let repeats = matches!(&self.exchange.expected, Reply::Verdict(it) if it.period.is_some());
        let rounds = if repeats { 3 } else { 1 };
        let mut until = (self.exchange.horizon() * rounds).min(set.time_for(MAX_TRACE_JOBS));
        if declared.limits.suggest_tick_by_tick() {
            until = until.min(MOST_TICKS.into());
        }
        let is_wrong = |it: &Exchange| it.has_failed() && it.reply().is_some();
        if declared.offers(Op::Trace) {
            let until = reach(set, rule_set, &declared.limits, until);
            return session.ask_about(Ask::Trace(until), set, rule_set, u64::MAX).filter(is_wrong);
        }
        let mut machine = Machine::new(set);
        choices(set, until.min(set.time_for(100))).iter().take(MAX_CHOICES).find_map(|choice| {
            machine.run_to(choice.time, &[]);
            let ready = machine.ready().into_iter();
            let ready: Vec<_> = ready.map(|it| (set.tasks()[it.task].m, it.sequence)).collect();
            let pick = session.ask_about(Ask::Pick(choice.time), set, rule_set, u64::MAX);
            pick.filter(is_wrong).or_else(|| misordered_distance(session, &ready))
        })
    }
}

/// What it means that `running` hold the processor at the machine's instant, where `right` should.
fn wrong_choice(
    machine: &Machine,
    right: Option<usize>,
    running: &[usize],
) -> (Symptom, Vec<(usize, Sequence)>) {
    let is_allowed = |task| machine.allowed().any(|job| job.task == task);
    match (right, running) {
        (_, []) => (Symptom::JobHeldBack, Vec::new()),
        (Some(right), &[chosen]) if is_allowed(chosen) && machine.is_choosing() => {
            let rival = |task: usize| (machine.tasks[task].m, machine.sequence(task));
            (Symptom::WrongJob, vec![rival(right), rival(chosen)])
        }
        (_, &[chosen]) if is_allowed(chosen) => (Symptom::JobHeldBack, Vec::new()),
        _ => (Symptom::ForbiddenJob, Vec::new()),
    }
}

/// A wrong distance for one of `sequences`, if its numbers put them in the wrong order.
fn misordered_distance(session: &mut Session, sequences: &[(usize, Sequence)]) -> Option<Exchange> {
    let asked = sequences.iter().filter_map(|(m, sequence)| session.ask_distance(*m, sequence));
    let replies: Vec<_> = asked.filter(|it| it.reply().is_some()).collect();
    let is_misordered = Order::of(replies.iter()) != Order::Kept;
    replies.into_iter().find(|it| is_misordered && it.has_failed())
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
            // A sanitizer's lines have addresses, whose hexadecimal digits are letters too.
            words(&fault.what) + &words(line.split("0x").next().unwrap_or(line))
        }
        other => other.word().into(),
    }
}
