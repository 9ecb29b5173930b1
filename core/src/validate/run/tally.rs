//! Counts and logs the answers of a run, in the order of the sets.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::asker::{Answers, is_repeated, may_never_end};
use crate::model::{Op, TaskSet};
use crate::validate::explain::Log;
use crate::validate::judge::Exchange;
use crate::validate::report::Coverage;
use crate::validate::suite::NotAsked;

/// An event that a run reports to its caller while it is in progress.
pub enum Progress<'a> {
    SetDone,
    /// An op has failed for the first time. The report may later blame another op, or other rules.
    FirstFailure(&'a Exchange),
}

pub struct Tally<'a> {
    pub coverage: Coverage,
    pub log: Log,
    pub progress: &'a dyn Fn(Progress),
    has_wrong_verdict: Arc<AtomicBool>,
    counted_distances: HashSet<TaskSet>,
    announced: BTreeSet<Op>,
}

impl<'a> Tally<'a> {
    pub fn new(progress: &'a dyn Fn(Progress), has_wrong_verdict: Arc<AtomicBool>) -> Self {
        has_wrong_verdict.store(false, Relaxed);
        let (coverage, log, counted_distances, announced) = Default::default();
        Self { coverage, log, progress, has_wrong_verdict, counted_distances, announced }
    }

    /// Counts one set of the suite, and logs its replies. It drops those that a single instance
    /// would not have been asked for, so that the findings do not depend on the number of copies.
    pub fn add(&mut self, mut answers: Answers) {
        answers.exchanges.retain(|it| !is_repeated(it, &mut self.counted_distances));
        let has_wrong_verdict = self.has_wrong_verdict.load(Relaxed);
        let needless =
            answers.exchanges.extract_if(.., |it| may_never_end(it, false, has_wrong_verdict));
        answers.not_asked.extend(needless.map(|_| NotAsked::AlreadyWrong));
        for exchange in self.count(answers) {
            let op = exchange.request.op();
            if exchange.has_failed() && self.announced.insert(op) {
                (self.progress)(Progress::FirstFailure(&exchange));
            }
            self.has_wrong_verdict.fetch_or(op == Op::Verdict && exchange.has_failed(), Relaxed);
            self.log.add(exchange);
        }
    }

    pub fn count(&mut self, Answers { exchanges, not_asked, times }: Answers) -> Vec<Exchange> {
        self.coverage.cases += 1;
        not_asked.into_iter().for_each(|why| self.coverage.count_not_asked(why));
        exchanges.iter().for_each(|exchange| self.coverage.count(exchange));
        for (op, time) in times {
            *self.coverage.time_by_op.entry(op).or_default() += time;
        }
        (self.progress)(Progress::SetDone);
        exchanges
    }

    /// Replaces the log by one whose replies were judged under other rules.
    pub fn replace_log(&mut self, log: Log) {
        self.has_wrong_verdict
            .store(log.failed().any(|it| it.request.op() == Op::Verdict), Relaxed);
        self.coverage.failed_ops = log.failed().map(|it| it.request.op()).collect();
        self.log = log;
        self.announced.clear();
    }
}
