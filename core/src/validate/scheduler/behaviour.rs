//! An implementation with given rules and flaws, and what it would answer.

use super::exact_test::exact_test;
use super::flaw::{Flaw, Flaws, has};
use super::machine::Machine;
use super::slices::canonical;
use crate::model::{Ask, Expectation, Slice, Task, TaskSet, Time, Verdict};
use crate::validate::declared::RuleSet;
use crate::validate::protocol::{Reply, Request};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    /// The rules that it follows, whatever a request says.
    pub rule_set: RuleSet,
    pub flaws: Flaws,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Prediction {
    /// For any op but a trace. A verdict has only the fields that the flaws settle.
    Says(Reply),
    /// Its trace has these canonical slices, and is free to go on in any way after `known_until`.
    Runs {
        slices: Vec<Slice>,
        known_until: Time,
    },
    NeverReturns,
    /// It crashes, or answers with an error.
    Fails,
    /// The answer takes more jobs than were allowed.
    TooLong,
    /// An open tie leaves the answer open.
    Open,
}

impl Behaviour {
    pub fn flawless(rule_set: RuleSet) -> Self {
        Self { rule_set, flaws: Flaws::default() }
    }

    pub fn machine(&self, set: &TaskSet) -> Machine {
        Machine::flawed(set, self.rule_set.rules, &self.flaws)
    }

    /// Where ties are open, they go as in `seen`, the reply to be explained.
    pub fn predict(&self, request: &Request, seen: Option<&Reply>, max_jobs: u64) -> Prediction {
        let tasks = request.set.tasks();
        if has!(self.flaws, Flaw::RejectsErrorStart { fails: true })
            && tasks.iter().any(Task::starts_in_error)
        {
            return Prediction::Fails;
        }
        let guide = seen.filter(|_| self.rule_set.any_tie);
        match request.ask {
            Ask::Distance => {
                let bits = self.flaws.reading_of_bits(&tasks[0].initial);
                Prediction::Says(Reply::Distance(self.flaws.distance(tasks[0].m, &bits).into()))
            }
            Ask::Pick(time) => self.pick(request, time, guide),
            Ask::Trace(until) => self.trace(request, until, guide),
            Ask::Verdict => self.verdict(&request.set, max_jobs),
        }
    }

    fn pick(&self, request: &Request, time: Time, guide: Option<&Reply>) -> Prediction {
        if has!(self.flaws, Flaw::CrashesInCrowd) && request.ready.len() >= Flaw::CROWD {
            return Prediction::Fails;
        }
        let mut machine = self.machine(&request.set);
        machine.jump_to(time, &request.ready);
        let wish = if let Some(&Reply::Task(task)) = guide { Some(task) } else { None };
        let chosen = machine.choose(machine.jobs.iter().flatten(), wish);
        chosen.map_or(Prediction::Open, |job| Prediction::Says(Reply::Task(job.task)))
    }

    fn trace(&self, request: &Request, until: Time, guide: Option<&Reply>) -> Prediction {
        let guide = if let Some(Reply::Slices(slices)) = guide { &slices[..] } else { &[] };
        let mut machine = self.machine(&request.set);
        let slices = machine.run_to(until, guide);
        let violation = machine.violation.filter(|_| request.ends_at_violation);
        let known_until = violation.map_or(until, |(time, _)| time);
        Prediction::Runs { slices: canonical(&slices, known_until), known_until }
    }

    fn verdict(&self, set: &TaskSet, max_jobs: u64) -> Prediction {
        if has!(self.flaws, Flaw::RejectsErrorStart { .. })
            && let Some(task) = set.tasks().iter().position(Task::starts_in_error)
        {
            let sequence = set.tasks()[task].initial.clone();
            let verdict = Verdict::Violated { time: 0, task, sequence };
            return Prediction::Says(Reply::Verdict(verdict.into()));
        }
        let mut machine = self.machine(set);
        let verdict = exact_test(set, &self.flaws, &mut machine, set.time_for(max_jobs));
        if self.rule_set.any_tie && machine.had_tie {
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
        // How a mangled sequence is written out is no part of the mistake.
        if has!(self.flaws, Flaw::InitialReversed | Flaw::Cut { .. }) {
            verdict.sequence = None;
        }
        Prediction::Says(Reply::Verdict(verdict))
    }
}
