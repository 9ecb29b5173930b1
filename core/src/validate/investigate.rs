//! Turns a failed request into the smallest one that fails alike, with evidence about its cause.

use std::time::{Duration, Instant};

use super::Capabilities;
use super::diagnose::{Diagnosis, diagnose};
use super::machine::Machine;
use super::mistakes::Flaw;
use super::probe::{Judgement, Probe, last_instant, parting};
use super::protocol::{Problem, Reply};
use super::subject::{FaultKind, Subject};
use super::suite::{Suite, choices};
use crate::format::Ask;
use crate::generate::{complexity, simpler};
use crate::model::{Sequence, TaskSet, Time, longest_period};

/// Each stage of an investigation gives up after this long, so that a slow subject cannot hold it.
const PATIENCE: Duration = Duration::from_secs(8);
const MAX_SHRINK_REQUESTS: usize = 20_000;
/// Each costs a restart.
const MAX_SURVEY_FAULTS: usize = 20;
const MAX_SURVEY_TIMEOUTS: usize = 2;

/// A failure, as small as it would go.
#[derive(Clone, Debug)]
pub struct Finding {
    pub probe: Probe,
    /// Wrong, or a fault.
    pub judgement: Judgement,
    /// Whether a fresh instance fails on this request alone.
    pub repeats: bool,
    pub diagnosis: Vec<Diagnosis>,
}

pub type Evidence = (Probe, Judgement);

struct Investigation<'a> {
    subject: &'a mut dyn Subject,
    declared: &'a Capabilities,
    timeout: Duration,
    /// The wait for an answer. It is short while a timeout is being shrunk.
    wait: Duration,
    running: bool,
    /// The kind of fault that is being followed; `None` for a wrong answer.
    symptom: Option<FaultKind>,
}

pub fn investigate(
    subject: &mut dyn Subject,
    declared: &Capabilities,
    timeout: Duration,
    probe: Probe,
    judgement: Judgement,
) -> Finding {
    let symptom = fault_kind(&judgement);
    let wait = if is_timeout(symptom) { timeout.min(Duration::from_millis(500)) } else { timeout };
    let mut case = Investigation { subject, declared, timeout, wait, running: false, symptom };
    if case.fails_afresh(&probe, wait).is_none() {
        return Finding { probe, judgement, repeats: false, diagnosis: Vec::new() };
    }

    let original = (probe, judgement);
    let mut evidence = case.survey(&original.0);
    let alike = evidence.iter().filter(|(_, judgement)| case.is_alike(judgement));
    let simplest =
        [&original].into_iter().chain(alike).min_by_key(|it| complexity(&it.0.problem.set));
    let shrunk = case.shrink(simplest.unwrap_or(&original).clone(), &mut evidence);
    // Shrinking reuses one instance and a short wait, so its result has to stand on its own too.
    let confirmed = match shrunk.0.request == original.0.request {
        true => None,
        false => case.fails_afresh(&shrunk.0, timeout).map(|judgement| (shrunk.0, judgement)),
    };
    let (probe, judgement) = confirmed.unwrap_or_else(|| original.clone());
    evidence.splice(0..0, [(probe.clone(), judgement.clone())]);
    evidence.push(original);
    Finding { probe, judgement, repeats: true, diagnosis: diagnose(&evidence) }
}

fn fault_kind(judgement: &Judgement) -> Option<FaultKind> {
    if let Judgement::Fault(fault) = judgement { Some(fault.kind) } else { None }
}

fn is_timeout(kind: Option<FaultKind>) -> bool {
    matches!(kind, Some(FaultKind::Timeout | FaultKind::NoNewline))
}

/// The first instant at which the reply is known to be wrong.
fn first_wrong_instant((probe, judgement): &Evidence) -> Time {
    match (probe.ask, judgement) {
        (_, Judgement::Wrong { expected: Reply::Slices(right), actual: Reply::Slices(wrong) }) => {
            parting(right, wrong).unwrap_or(0)
        }
        (Ask::Pick(time) | Ask::Trace(time), _) => time,
        _ => match probe.expected() {
            Reply::Verdict(it) => {
                it.time.unwrap_or(it.transient.unwrap_or(0) + it.period.unwrap_or(0))
            }
            _ => 0,
        },
    }
}

impl Investigation<'_> {
    fn ask(&mut self, probe: &Probe, wait: Duration) -> Judgement {
        if !self.running && self.subject.start(self.timeout).is_err() {
            return Judgement::Skipped("it does not start again".into());
        }
        let judgement = probe.judge(self.subject.ask(&probe.request, wait));
        self.running = fault_kind(&judgement).is_none();
        judgement
    }

    fn is_alike(&self, judgement: &Judgement) -> bool {
        matches!(judgement, Judgement::Wrong { .. } | Judgement::Fault(_))
            && fault_kind(judgement) == self.symptom
    }

    fn fails_afresh(&mut self, probe: &Probe, wait: Duration) -> Option<Judgement> {
        self.running = false;
        match self.ask(probe, wait) {
            Judgement::Right(_) | Judgement::Skipped(_) => {
                // A line printed after the reply, or a crash after it, shows only on the way out.
                self.running = false;
                self.subject.finish().err().map(Judgement::Fault)
            }
            failure => Some(failure),
        }
    }

    /// Puts the failed op to the subject on many small sets.
    fn survey(&mut self, failed: &Probe) -> Vec<Evidence> {
        let (began, declared) = (Instant::now(), self.declared);
        let (mut evidence, mut faults, mut timeouts) = (Vec::new(), 0, 0);
        let trials = Suite::survey(declared, failed.problem.rule_set());
        for probe in trials.flat_map(|trial| trial.probes(failed.ask.op(), declared)).flatten() {
            let judgement = self.ask(&probe, self.wait);
            faults += usize::from(fault_kind(&judgement).is_some());
            timeouts += usize::from(is_timeout(fault_kind(&judgement)));
            evidence.push((probe, judgement));
            if faults == MAX_SURVEY_FAULTS
                || timeouts == MAX_SURVEY_TIMEOUTS
                || began.elapsed() > PATIENCE
            {
                break;
            }
        }
        evidence
    }

    /// Adds to `evidence` the nearest requests that were answered rightly.
    fn shrink(&mut self, mut best: Evidence, evidence: &mut Vec<Evidence>) -> Evidence {
        let (began, mut requests) = (Instant::now(), 0);
        let mut near_misses = Vec::new();
        // As in `generate::shrink`, a success is followed up from the same place in the list.
        let mut resume = 0;
        'smaller: loop {
            let set = best.0.problem.set.clone();
            let candidates = restarted(&best).into_iter().chain(simpler(&set));
            for (position, candidate) in candidates.enumerate().skip(resume) {
                for probe in self.probes_like(&best, candidate) {
                    requests += 1;
                    if requests > MAX_SHRINK_REQUESTS || began.elapsed() > PATIENCE {
                        break 'smaller;
                    }
                    let judgement = self.ask(&probe, self.wait);
                    if self.is_alike(&judgement) {
                        (best, resume) = ((probe, judgement), position);
                        near_misses.clear();
                        continue 'smaller;
                    } else if near_misses.len() < 100 {
                        near_misses.push((probe, judgement));
                    }
                }
            }
            if std::mem::take(&mut resume) == 0 {
                break;
            }
        }
        evidence.append(&mut near_misses);
        self.shortened(best)
    }

    /// The failed op about `set`, as far into its schedule as the failure might now lie.
    fn probes_like(&self, failed: &Evidence, set: TaskSet) -> Vec<Probe> {
        let jobs = failed.0.problem.set.jobs_before(first_wrong_instant(failed));
        let jobs = jobs.saturating_add(jobs / 2 + 4 * set.tasks().len() as u64 + 8);
        let problem = Problem::new(set, failed.0.problem.rule_set());
        let mut until = problem.set.time_for(jobs).min(last_instant(&problem, self.declared));
        if let Ask::Trace(asked) = failed.0.ask {
            // The subject may go tick by tick, so it gets no further than it has shown it can.
            until = until.min(asked.saturating_mul(2) + 100);
        }
        let asks = match failed.0.ask {
            Ask::Pick(_) => choices(&problem, until).into_iter().take(24).map(Ask::Pick).collect(),
            Ask::Trace(_) => vec![Ask::Trace(until)],
            same => vec![same],
        };
        let probe = |ask| Probe::new(&problem, ask, self.declared, jobs.saturating_mul(4)).ok();
        asks.into_iter().filter_map(probe).collect()
    }

    /// Ends a trace with the period in which it goes wrong, if it is still wrong then.
    fn shortened(&mut self, failed: Evidence) -> Evidence {
        let (Ask::Trace(until), problem) = (failed.0.ask, &failed.0.problem) else { return failed };
        let period = longest_period(problem.set.tasks());
        let shorter = (first_wrong_instant(&failed) + 1).next_multiple_of(period.into());
        if shorter < until
            && let Ok(probe) = Probe::new(problem, Ask::Trace(shorter), self.declared, u64::MAX)
        {
            let judgement = self.ask(&probe, self.wait);
            if self.is_alike(&judgement) {
                return (probe, judgement);
            }
        }
        failed
    }
}

/// The set started from the last state before it goes wrong, for a wrong pick or schedule that
/// comes so late that no smaller set would get there.
fn restarted(failed: &Evidence) -> Option<TaskSet> {
    let (set, time) = (&failed.0.problem.set, first_wrong_instant(failed));
    let boundary = time - time % set.hyperperiod_time()?;
    if boundary == 0 || set.jobs_before(time) < 40 || failed.0.ask == Ask::Verdict {
        return None;
    }
    let mut machine = Machine::new(set, Flaw::None);
    machine.run_to(boundary, &[]);
    let start: Vec<Sequence> = machine.sequences.into_iter().map(Sequence::from_iter).collect();
    set.with_start(&start).ok().filter(|restarted| restarted != set)
}
