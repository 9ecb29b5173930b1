//! Has another simulator confirm a right answer, before a reply is reported for differing from it.

use crate::model::{Ask, Time, Window};
use crate::oracle::{self, Checked, Effort};
use crate::sim::{Budget, Fast, Simulator};
use crate::validate::protocol::Reply;
use crate::validate::scheduler::{Machine, canonical, holder};
use crate::validate::subject::{Builtin, Responder};
use crate::validate::suite::Probe;

/// Whether `witness` bears out the probe's right answer.
///
/// No simulator can follow an implementation's open ties, so there the witness confirms the
/// schedule that the same scheduler makes of the same set with ties by index.
pub fn confirms(witness: &dyn Simulator, probe: &Probe) -> bool {
    let request = &probe.request;
    let set = &request.set;
    let slices = |until: Time| {
        let trace = witness.trace(set, Window::until(until), &Budget::jobs(u64::MAX));
        trace.map(|trace| canonical(&trace.slices, until))
    };
    match (request.ask, &probe.expected) {
        (Ask::Pick(time) | Ask::Trace(time), _) if request.any_tie => {
            slices(time + 1) == Some(canonical(&Machine::new(set).run_to(time + 1, &[]), time + 1))
        }
        (Ask::Pick(time), &Reply::Task(task)) => {
            slices(time + 1).is_some_and(|slices| holder(&slices, time).0 == Some(task))
        }
        (Ask::Trace(until), Reply::Slices(right)) => slices(until).as_ref() == Some(right),
        // Whatever its bound, a cycle shows in a trace that goes round it twice.
        (Ask::Verdict, Reply::Verdict(right)) if right.period.is_some() => {
            let jobs = 8 * (probe.max_jobs + set.tasks().len() as u64);
            let effort = Effort { lead_jobs: jobs, jobs, trace_jobs: 0 };
            oracle::period_bound(set, &Fast::DEFAULT, witness, effort) == Ok(Checked::Fully)
        }
        (Ask::Verdict, Reply::Verdict(right)) => {
            right.matches(&witness.verdict(set, &Budget::jobs(probe.jobs())))
        }
        (_, right) => {
            Builtin { simulator: witness, max_jobs: None }.respond(request).as_ref() == Ok(right)
        }
    }
}
