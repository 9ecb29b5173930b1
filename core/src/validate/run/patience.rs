//! Keeps crashes and hangs from using up a run, while leaving out as few requests as possible.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::model::Op;
use crate::validate::explain::Facts;
use crate::validate::judge::{Exchange, Session};
use crate::validate::suite::Probe;

/// Even quick faults reveal nothing new after this many. Each hang in Rust also leaks a thread.
const MAX_FAULTS: usize = 2000;
const MAX_HANGS: usize = 24;
/// An op that has never been answered is given up after this many faults.
const MAX_FAULTS_WITHOUT_REPLY: usize = 12;

pub struct Patience {
    /// True once a request has hung with the full timeout, and is no known hang.
    pub has_new_hang: bool,
    time: Duration,
    ops: BTreeMap<Op, OpRecord>,
}

#[derive(Default)]
struct OpRecord {
    has_replied: bool,
    /// These are the unusual facts of each request that ended in a fault.
    faults: Vec<Facts>,
}

impl Patience {
    pub fn new(time: Duration) -> Self {
        Self { has_new_hang: false, time, ops: BTreeMap::new() }
    }

    /// The time that the faults have cost stays spent.
    pub fn forget_faults(&mut self) {
        self.ops.clear();
    }

    pub fn note(&mut self, exchange: &Exchange, cost_a_restart: bool) {
        let record = self.ops.entry(exchange.request.op()).or_default();
        if cost_a_restart {
            record.faults.push(unusual_facts(exchange));
        } else {
            record.has_replied = true;
        }
    }

    /// Once half the patience is spent, a request is left out if it resembles two that ended in a
    /// fault. Once all of it is spent, so is every request of an op that has had a fault.
    pub fn avoids(&self, probe: &Probe, session: &Session) -> bool {
        let Some(record) = self.ops.get(&probe.request.op()).filter(|it| !it.faults.is_empty())
        else {
            return false;
        };
        let faults: usize = self.ops.values().map(|it| it.faults.len()).sum();
        let spent = (session.time_lost.as_secs_f64() / self.time.as_secs_f64())
            .max(faults as f64 / MAX_FAULTS as f64)
            .max(session.hangs as f64 / MAX_HANGS as f64);
        if spent >= 1.0 || (!record.has_replied && record.faults.len() >= MAX_FAULTS_WITHOUT_REPLY)
        {
            return true;
        }
        if spent < 0.5 {
            return false;
        }
        let facts = unusual_facts(probe);
        let is_like = |failed: &&Facts| !failed.is_empty() && facts.has_all(**failed);
        record.faults.iter().filter(is_like).nth(1).is_some()
    }
}

fn unusual_facts(probe: &Probe) -> Facts {
    Facts::of_request(&probe.request, probe.horizon()).unusual()
}
