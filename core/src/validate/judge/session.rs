//! Sends requests to a subject, starts it again when it has died, and confirms right answers.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::exchange::{Exchange, Judgement};
use super::order::{Baselines, baseline};
use crate::model::{Ask, Expectation, Sequence, Slice, TaskSet, Time, Window};
use crate::oracle;
use crate::oracle::{Checked, Effort};
use crate::schedule::Schedule;
use crate::schedule::slices::{canonical, holder};
use crate::sim::{Budget, Fast, Naive, Simulator};
use crate::validate::declared::{Capabilities, Distances, RuleSet};
use crate::validate::protocol::{Reply, Request, lone_task};
use crate::validate::subject::{Builtin, Fault, FaultKind, Host, Responder, Subject};
use crate::validate::suite::Probe;

/// A subject that fails to start this often in a row ends the session.
const MAX_STARTS: usize = 3;
/// After a subject's first hang, its timeout drops to this multiple of its slowest reply, but not
/// below [`LEAST_WAIT`]. A finding is always confirmed with the full timeout.
const SLOWEST_TIMES: u32 = 10;
const LEAST_WAIT: Duration = Duration::from_millis(250);
/// A request that takes more jobs than this always gets the full timeout.
const ORDINARY_JOBS: u64 = 2000;
/// A request that is under way when the time limit is reached gets this much longer.
pub const OVERTIME: Duration = Duration::from_secs(1);

/// This is set when a signal asks the harness to end. No request is sent after that.
pub static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct Session<'a> {
    subject: &'a mut dyn Subject,
    /// Requests stay within these capabilities, and replies are judged under their rules.
    pub declared: Capabilities,
    pub timeout: Duration,
    /// No request is sent after this instant.
    pub ends_at: Option<Instant>,
    /// This is true while an instance is ready for the next request.
    pub running: bool,
    /// This is the first fault that occurred during a restart.
    pub failed_start: Option<Fault>,
    /// Why the subject could not be restarted. That ends the session.
    pub cannot_restart: Option<String>,
    /// A request that may hang: it had no reply when the time limit and the overtime were over.
    pub unanswered: Option<Request>,
    /// Crashes, hangs and restarts have cost this much time.
    pub time_lost: Duration,
    pub hangs: usize,
    slowest: Duration,
    baselines: Baselines,
    /// The baselines of these distances have been requested, whether or not they were answered.
    asked_baselines: BTreeSet<usize>,
}

impl<'a> Session<'a> {
    /// The subject must be running, and must have answered its hello.
    pub fn new(subject: &'a mut dyn Subject, declared: Capabilities, timeout: Duration) -> Self {
        Self {
            subject,
            declared,
            timeout,
            ends_at: None,
            running: true,
            failed_start: None,
            cannot_restart: None,
            unanswered: None,
            time_lost: Duration::ZERO,
            hangs: 0,
            slowest: Duration::ZERO,
            baselines: Baselines::default(),
            asked_baselines: BTreeSet::new(),
        }
    }

    pub fn host(&self) -> Host {
        self.subject.host()
    }

    /// Returns `None` if the question is outside what is declared, or takes more than `max_jobs`.
    pub fn ask_about(
        &mut self,
        ask: Ask,
        set: &TaskSet,
        rule_set: RuleSet,
        max_jobs: u64,
    ) -> Option<Exchange> {
        if !self.declared.offers(ask.op()) {
            return None;
        }
        let probe = Probe::new(ask, set, rule_set, &self.declared, max_jobs).ok()?;
        self.ask(probe)
    }

    pub fn ask_distance(&mut self, m: usize, sequence: &Sequence) -> Option<Exchange> {
        self.ask_about(Ask::Distance, &lone_task(m, sequence).ok()?, RuleSet::default(), 0)
    }

    pub fn is_over(&self) -> bool {
        self.cannot_restart.is_some()
            || INTERRUPTED.load(Relaxed)
            || self.ends_at.is_some_and(|end| Instant::now() >= end)
    }

    pub fn another_subject(&self) -> Option<Box<dyn Subject + Send>> {
        self.subject.another()
    }

    /// Returns `None` if the session is over. If a baseline that `probe` needs ends in a fault, the
    /// result is the exchange about that baseline.
    pub fn ask(&mut self, probe: Probe) -> Option<Exchange> {
        let wait = self.wait_for(&probe);
        self.ask_within(probe, wait)
    }

    pub fn wait_for(&self, probe: &Probe) -> Duration {
        if self.hangs > 0 && probe.jobs() <= ORDINARY_JOBS {
            return self.timeout.min((self.slowest * SLOWEST_TIMES).max(LEAST_WAIT));
        }
        self.timeout
    }

    /// Sends one request to a fresh instance, with the full timeout. If the answer is wrong, it
    /// also returns the last lines of stderr.
    pub fn ask_afresh(&mut self, probe: Probe) -> Option<(Exchange, Vec<String>)> {
        self.ask_afresh_within(probe, self.timeout)
    }

    pub fn ask_afresh_within(
        &mut self,
        probe: Probe,
        wait: Duration,
    ) -> Option<(Exchange, Vec<String>)> {
        self.running = false;
        let mut exchange = self.ask_within(probe, wait)?;
        self.running = false;
        if exchange.has_failed() {
            return Some((exchange, self.subject.end_and_read_stderr()));
        }
        // Extra output or a crash after the reply can be seen only when the instance ends.
        self.running = true;
        if let Err(fault) = self.finish() {
            exchange.judgement = Judgement::Fault(fault);
        }
        Some((exchange, Vec::new()))
    }

    /// Ends the instance normally, if one is running.
    pub fn finish(&mut self) -> Result<(), Fault> {
        let result = if std::mem::take(&mut self.running) { self.subject.finish() } else { Ok(()) };
        if INTERRUPTED.load(Relaxed) { Ok(()) } else { result }
    }

    pub fn ask_within(&mut self, probe: Probe, wait: Duration) -> Option<Exchange> {
        let ordered = self.ordered_distance(&probe);
        if let Some(distance) = ordered
            && let Some(fault) = self.learn_baselines(distance, wait)
        {
            return Some(fault);
        }
        let answer = self.answer(&probe, wait)?;
        let mut exchange = Exchange::judge(probe, answer);
        let Some(Reply::Distance(number)) = exchange.reply().cloned() else {
            return Some(exchange);
        };
        if let Some(distance) = ordered {
            // If the baseline was not answered, the first sequence of that distance replaces it.
            self.baselines.0.entry(distance).or_insert_with(|| number.clone());
            let conflict = self.baselines.conflict(distance, &number);
            exchange.judgement = match conflict {
                Some(why) => Judgement::OutOfOrder(Reply::Distance(number), why),
                None => Judgement::Right(Reply::Distance(number)),
            };
        } else if number.is_f64() {
            let what = format!("bad reply: `distance` must be an integer, not {number}");
            exchange.judgement = Judgement::Fault(Fault::new(FaultKind::BadReply, what));
        }
        Some(exchange)
    }

    /// Returns the right distance if `probe` asks for one and distances are declared `ordered`.
    fn ordered_distance(&self, probe: &Probe) -> Option<usize> {
        match (self.declared.distances, &probe.expected) {
            (Distances::Ordered, Reply::Distance(right)) => right.as_u64()?.try_into().ok(),
            _ => None,
        }
    }

    /// Asks for the baselines with which the distance `right` is compared. If such a request ends
    /// in a fault, it returns that exchange, which counts like any other failure.
    fn learn_baselines(&mut self, right: usize, wait: Duration) -> Option<Exchange> {
        for distance in right.saturating_sub(1)..=right {
            if self.asked_baselines.insert(distance)
                && let Ok(probe) = Probe::of_distance(1, &baseline(distance), &self.declared)
            {
                match self.answer(&probe, wait)? {
                    Ok(Reply::Distance(number)) => drop(self.baselines.0.insert(distance, number)),
                    Ok(_skip) => {}
                    Err(fault) => return Some(Exchange::judge(probe, Err(fault))),
                }
            }
        }
        None
    }

    /// Starts an instance unless one is running, and says whether there is one now.
    pub fn make_ready(&mut self) -> bool {
        let began = Instant::now();
        let mut starts = 0;
        while !self.running && !self.is_over() {
            let wait = self.in_time(self.timeout);
            let Err(fault) = self.subject.start(wait) else {
                self.running = true;
                break;
            };
            if self.is_over() {
                break;
            }
            starts += 1;
            if starts == MAX_STARTS {
                self.cannot_restart = Some(fault.what.clone());
            }
            // A lack of processes or of open files is not the implementation's fault.
            if fault.kind != FaultKind::CannotStart {
                self.failed_start.get_or_insert(fault);
            }
        }
        self.time_lost += began.elapsed();
        self.running && !self.is_over()
    }

    /// Shortens `wait`, so that it ends with the time limit and the overtime.
    fn in_time(&self, wait: Duration) -> Duration {
        match self.ends_at {
            Some(end) => wait.min(end.saturating_duration_since(Instant::now()) + OVERTIME),
            None => wait,
        }
    }

    fn answer(&mut self, probe: &Probe, wait: Duration) -> Option<Result<Reply, Fault>> {
        if !self.make_ready() {
            return None;
        }
        let began = Instant::now();
        let time_given = self.in_time(wait);
        let answer = self.subject.ask(&probe.request, time_given);
        self.running = answer.is_ok();
        // The signal has ended the instance, so the implementation is not to blame.
        if INTERRUPTED.load(Relaxed) {
            return None;
        }
        if time_given < wait && answer.as_ref().is_err_and(|fault| fault.kind.is_timeout()) {
            // A long request that was sent in the last moment is no sign of a hang.
            if probe.jobs() <= ORDINARY_JOBS || time_given > 2 * OVERTIME {
                self.unanswered = Some(probe.request.clone());
            }
            return None;
        }
        match &answer {
            Ok(_) if probe.jobs() > ORDINARY_JOBS => {}
            Ok(_) => self.slowest = self.slowest.max(began.elapsed()),
            Err(fault) => {
                self.time_lost += began.elapsed();
                self.hangs += usize::from(fault.kind.is_timeout());
            }
        }
        Some(answer)
    }
}

/// Says whether a second simulator confirms the probe's right answer.
///
/// No simulator supports open ties, or a second key that no order of the tasks can replace. In
/// those cases the simulator is compared with [`Schedule`] on the same set without them.
pub fn confirms(simulator: &dyn Simulator, probe: &Probe) -> bool {
    let request = &probe.request;
    if !request.changes.is_empty() {
        // Only the naive simulator supports changed jobs, so `Schedule` is the second opinion.
        let (set, until) = (&request.set, probe.horizon());
        let ours = Schedule::varied(set, set.rules().into(), &request.changes).run_to(until);
        let naive = Naive::varied_trace(set, &request.changes, Window::until(until)).slices;
        return canonical(&ours, until) == canonical(&naive, until);
    }
    let reordered = request.rule_set.reordered(&request.set).filter(|_| !request.rule_set.any_tie);
    let slices = |set: &TaskSet, order: &[usize], until: Time| {
        let slices = simulator.trace(set, Window::until(until), &Budget::jobs(u64::MAX))?.slices;
        let slices: Vec<_> =
            slices.into_iter().map(|it| Slice { task: order[it.task], ..it }).collect();
        Some(canonical(&slices, until))
    };
    let Some((set, order)) = reordered else {
        let (set, until) = (&request.set, probe.horizon() + 1);
        let ours = canonical(&Schedule::new(set).run_to(until), until);
        return slices(set, &Vec::from_iter(0..set.tasks().len()), until) == Some(ours);
    };
    match (request.ask, &probe.expected) {
        (Ask::Pick(time), &Reply::Task(task)) => slices(&set, &order, time + 1)
            .is_some_and(|slices| holder(&slices, time).0 == Some(task)),
        (Ask::Trace(until) | Ask::Step(until), Reply::Slices(right)) => {
            slices(&set, &order, until).as_ref() == Some(right)
        }
        // However large the bound B is, a trace that covers the cycle twice confirms it.
        (Ask::Verdict, Reply::Verdict(right)) if right.period.is_some() => {
            let jobs = 8 * (probe.max_jobs + set.tasks().len() as u64);
            let effort = Effort { lead_jobs: jobs, jobs, trace_jobs: 0 };
            right.matches(&Fast::DEFAULT.verdict(&set, &Budget::jobs(jobs)))
                && oracle::period_bound(&set, &Fast::DEFAULT, simulator, effort)
                    == Ok(Checked::Fully)
        }
        (Ask::Verdict, Reply::Verdict(right)) => {
            // Of several tasks that are violated at once, a reordered set may name another.
            let instant = Expectation { task: None, sequence: None, ..right.clone() };
            let compared = if order.is_sorted() { right } else { &instant };
            compared.matches(&simulator.verdict(&set, &Budget::jobs(probe.jobs())))
        }
        (_, right) => Builtin { simulator, max_jobs: None }.respond(request).as_ref() == Ok(right),
    }
}
