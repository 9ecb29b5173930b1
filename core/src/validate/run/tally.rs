//! Counts and logs the answers of a run, in the order of the sets.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::asker::{Answers, Judged, is_repeated, may_never_end};
use crate::model::{Op, TaskSet};
use crate::validate::explain::Log;
use crate::validate::judge::Exchange;
use crate::validate::known::{Known, Ledger, Outcome, Standing};
use crate::validate::report::Coverage;
use crate::validate::suite::NotAsked;

/// An event that a run reports to its caller while it is in progress.
pub enum Progress<'a> {
    /// The run will go through this many more sets than it has said so far.
    Planned(u64),
    SetDone,
    /// An op has a new failure for the first time. The report may later blame another op, or other
    /// rules.
    FirstFailure(&'a Exchange),
}

pub struct Tally<'a> {
    pub coverage: Coverage,
    /// The right replies, and the wrong ones that are new.
    pub log: Log,
    /// There is one only if the run has known findings, or is to be saved.
    pub ledger: Option<Ledger<'a>>,
    pub progress: &'a dyn Fn(Progress),
    known: &'a Known,
    /// These changed replies are new, unless a finding turns out to be mended.
    undecided: Log,
    has_wrong_verdict: Arc<AtomicBool>,
    counted_distances: HashSet<TaskSet>,
    announced: BTreeSet<Op>,
}

impl<'a> Tally<'a> {
    pub fn new(
        known: &'a Known,
        progress: &'a dyn Fn(Progress),
        has_wrong_verdict: Arc<AtomicBool>,
    ) -> Self {
        Self {
            coverage: Coverage::default(),
            log: Log::default(),
            ledger: None,
            progress,
            known,
            undecided: Log::default(),
            has_wrong_verdict,
            counted_distances: HashSet::new(),
            announced: BTreeSet::new(),
        }
    }

    pub fn begin_suite(&mut self) {
        self.counted_distances.clear();
    }

    /// Adds one set of the suite. It drops the replies that a single instance would not have been
    /// asked for, so that the findings do not depend on the number of copies.
    pub fn add_from_suite(&mut self, mut answers: Answers) {
        let has_wrong_verdict = self.has_wrong_verdict.load(Relaxed);
        for judged in std::mem::take(&mut answers.replies) {
            let exchange = &judged.exchange;
            if is_repeated(exchange, &mut self.counted_distances) {
                continue;
            }
            if may_never_end(exchange, false, has_wrong_verdict)
                && !self.known.recorded(&exchange.request).is_some_and(Outcome::was_sent)
            {
                answers.left_out.push((judged.exchange.probe.request, NotAsked::AlreadyWrong));
                continue;
            }
            if exchange.has_failed() && exchange.request.op() == Op::Verdict {
                self.has_wrong_verdict.store(true, Relaxed);
            }
            answers.replies.push(judged);
        }
        self.add(answers);
    }

    pub fn add(&mut self, Answers { replies, not_asked, left_out }: Answers) {
        for why in not_asked {
            self.coverage.count_not_asked(why);
        }
        for (request, why) in left_out {
            self.coverage.count_not_asked(why);
            if let Some(ledger) = &mut self.ledger {
                ledger.enter_left_out(&request);
            }
        }
        for Judged { exchange, standing, time } in replies {
            self.coverage.count(&exchange);
            *self.coverage.time_by_op.entry(exchange.request.op()).or_default() += time;
            self.enter(exchange, standing);
        }
    }

    pub fn count_set(&mut self) {
        self.coverage.cases += 1;
        (self.progress)(Progress::SetDone);
    }

    pub fn enter(&mut self, exchange: Exchange, standing: Option<Standing>) {
        if let Some(ledger) = &mut self.ledger {
            ledger.enter(&exchange, standing);
        }
        match standing {
            None => self.log.add(exchange),
            Some(Standing::New) => {
                if self.announced.insert(exchange.request.op()) {
                    (self.progress)(Progress::FirstFailure(&exchange));
                }
                self.log.add(exchange);
            }
            // Without a ledger, as in a fuzzer, the saved cases alone say what is mended.
            Some(Standing::Changed(_)) if self.ledger.is_some() => self.undecided.add(exchange),
            Some(_) => {
                self.coverage.known_failures += 1;
                self.coverage.known_faults += u64::from(exchange.fault().is_some());
            }
        }
        if !self.undecided.wrong.is_empty()
            && !self.ledger.as_ref().is_some_and(Ledger::may_have_mended)
        {
            self.log.take_failures(&mut self.undecided);
        }
    }

    /// Decides about the changed replies, once no more recorded requests will be sent.
    pub fn settle(&mut self) {
        if !self.ledger.as_ref().is_some_and(Ledger::has_mended) {
            self.log.take_failures(&mut self.undecided);
        }
        self.coverage.not_kept = self.log.dropped;
    }
}
