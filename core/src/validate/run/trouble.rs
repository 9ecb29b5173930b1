//! Keeps crashes and hangs from using up a run, while leaving as much of it as can be.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::model::Op;
use crate::validate::explain::{Facts, Trait};
use crate::validate::judge::{Exchange, Interview};
use crate::validate::protocol::Request;

/// However quick they are, more tell nothing new. A hung Rust implementation also keeps a thread.
const MAX_FAULTS: usize = 2000;
const MAX_HANGS: usize = 24;
/// An op that has never been answered is given up after this many faults.
const MAX_FAULTS_WITHOUT_REPLY: usize = 12;

pub struct Trouble {
    patience: Duration,
    ops: BTreeMap<Op, Record>,
}

#[derive(Default)]
struct Record {
    has_replied: bool,
    /// The traits of each request that ended in a fault.
    faults: Vec<Vec<Trait>>,
}

impl Trouble {
    pub fn new(patience: Duration) -> Self {
        Self { patience, ops: BTreeMap::new() }
    }

    pub fn note(&mut self, exchange: &Exchange) {
        let record = self.ops.entry(exchange.request.op()).or_default();
        if exchange.fault().is_some() {
            record.faults.push(Facts::of_request(&exchange.request).decisive());
        } else {
            record.has_replied = true;
        }
    }

    /// With half the patience spent, requests like two that failed are left out. With all of it,
    /// every op that has failed is.
    pub fn avoids(&self, request: &Request, interview: &Interview) -> bool {
        let Some(record) = self.ops.get(&request.op()).filter(|it| !it.faults.is_empty()) else {
            return false;
        };
        let faults: usize = self.ops.values().map(|it| it.faults.len()).sum();
        let spent = (interview.lost.as_secs_f64() / self.patience.as_secs_f64())
            .max(faults as f64 / MAX_FAULTS as f64)
            .max(interview.hangs as f64 / MAX_HANGS as f64);
        if spent >= 1.0 || (!record.has_replied && record.faults.len() >= MAX_FAULTS_WITHOUT_REPLY)
        {
            return true;
        }
        if spent < 0.5 {
            return false;
        }
        let facts = Facts::of_request(request);
        let is_like =
            |traits: &&Vec<Trait>| traits.iter().any(|it| it.is_telling()) && facts.has_all(traits);
        record.faults.iter().filter(is_like).nth(1).is_some()
    }
}
