//! Calls a C library. This runs only in a child process, where a crash harms nothing.
//!
//! Every `unsafe` here rests on one promise that cannot be checked: that the library's functions
//! have the signatures of `core/include/dbp.h` and keep to its rules.

#![allow(unsafe_code)]

mod abi;

use std::ffi::{CStr, CString, c_int, c_void};
use std::path::Path;

use abi::{CInfo, CJob, CResult, CSet, CTask};

use super::implementation::RuleSet;
use super::protocol::{Problem, Reply, Request, Responder};
use super::{Capabilities, Op, ReadyJob};
use crate::model::{Expectation, MAX_K, Sequence, Slice, Time, VerdictKind};

/// A library that emits more is not stopping at `until`; this keeps it from filling the memory.
const MAX_SLICES: usize = 1 << 20;

pub struct Library {
    distance: Option<abi::Distance>,
    pick: Option<abi::Pick>,
    trace: Option<abi::Trace>,
    verdict: Option<abi::Verdict>,
    declared: Capabilities,
    /// The functions above are valid while this is loaded.
    _loaded: libloading::Library,
}

impl Library {
    pub fn load(path: &Path) -> Result<Self, String> {
        // A bare name would be looked for among the system's libraries.
        let path = std::fs::canonicalize(path).map_err(|error| error.to_string())?;
        // SAFETY: loading runs the library's initialisers, which is what the user asked for.
        let loaded = unsafe { libloading::Library::new(&path) }.map_err(|error| {
            std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string)
        })?;
        // SAFETY: each name is given the type that the header declares for it.
        let (distance, pick, trace, verdict, describe) = unsafe {
            (
                loaded.get::<abi::Distance>("dbp_distance").ok().map(|symbol| *symbol),
                loaded.get::<abi::Pick>("dbp_pick").ok().map(|symbol| *symbol),
                loaded.get::<abi::Trace>("dbp_trace").ok().map(|symbol| *symbol),
                loaded.get::<abi::Verdict>("dbp_verdict").ok().map(|symbol| *symbol),
                loaded.get::<abi::Describe>("dbp_describe").ok().map(|symbol| *symbol),
            )
        };
        let defined = [distance.is_some(), pick.is_some(), trace.is_some(), verdict.is_some()];
        if defined == [false; 4] {
            return Err("it defines none of dbp_distance, dbp_pick, dbp_trace and dbp_verdict; \
                        include dbp.h, which gives them C linkage"
                .into());
        }
        let ops = Op::ALL.into_iter().zip(defined).filter_map(|(op, is)| is.then_some(op));
        let defaults =
            Capabilities::new(path.file_name().unwrap_or_default().to_string_lossy(), ops);
        let declared = describe.map_or(Ok(defaults.clone()), |it| described(it, defaults))?;
        Ok(Self { distance, pick, trace, verdict, declared, _loaded: loaded })
    }

    /// The function's status, and the reply that it stands for unless that is `SKIP`.
    fn call(&self, request: &Request) -> Option<(c_int, Option<Reply>)> {
        Some(match request {
            Request::Distance { m, sequence } => {
                let (k, text) = (sequence.bits().len() as u32, c_string(sequence));
                // SAFETY: `text` outlives the call.
                let distance = unsafe { self.distance?(*m as u32, k, text.as_ptr()) };
                (distance, Some(Reply::Distance(distance.into())))
            }
            Request::Pick { problem, time, ready } => {
                let texts: Vec<_> = ready.iter().map(|job| c_string(&job.sequence)).collect();
                let jobs: Vec<_> =
                    ready.iter().zip(&texts).map(|(job, it)| c_job(job, it)).collect();
                let (pick, time) = (self.pick?, *time as u64);
                // SAFETY: the set, `jobs` and `texts` outlive the call.
                let task =
                    with_set(problem, |set| unsafe { pick(set, time, jobs.as_ptr(), jobs.len()) });
                (task, task.try_into().ok().map(Reply::Task))
            }
            Request::Trace { problem, until } => {
                let (trace, mut slices) = (self.trace?, Vec::<Slice>::new());
                let context = (&raw mut slices).cast();
                // SAFETY: `context` points to the vector that `emit` expects, for the whole call.
                let status =
                    with_set(problem, |set| unsafe { trace(set, *until as u64, emit, context) });
                (status, (status == abi::DONE).then_some(Reply::Slices(slices)))
            }
            Request::Verdict { problem } => {
                let [transient, period, time, task] = [abi::NOT_GIVEN; 4];
                let mut result =
                    CResult { transient, period, time, task, sequence: [0; MAX_K + 1] };
                let verdict = self.verdict?;
                // SAFETY: the set and `result` outlive the call.
                let status = with_set(problem, |set| unsafe { verdict(set, &raw mut result) });
                (status, expectation(status, &result).map(Reply::Verdict))
            }
        })
    }
}

impl Responder for Library {
    fn describe(&self) -> Capabilities {
        self.declared.clone()
    }

    fn respond(&mut self, request: &Request) -> Result<Reply, String> {
        let op = request.op().word();
        match self.call(request).ok_or_else(|| format!("dbp_{op} is not defined"))? {
            (abi::SKIP, _) => Ok(Reply::Skip(format!("dbp_{op} returned DBP_SKIP"))),
            (status, reply) => reply.ok_or_else(|| {
                format!("dbp_{op} returned {status}, or a result, that dbp.h does not allow")
            }),
        }
    }
}

fn described(describe: abi::Describe, mut declared: Capabilities) -> Result<Capabilities, String> {
    let (max_k, max_tasks) = (declared.max_k as u64, declared.max_tasks as u64);
    let (name, rules, max_time) = (std::ptr::null(), std::ptr::null(), declared.max_time);
    let mut info = CInfo { name, rules, rule_count: 0, max_k, max_tasks, max_time };
    // SAFETY: `info` outlives the call.
    unsafe { describe(&raw mut info) };
    if !info.name.is_null() {
        // SAFETY: the header asks for a C string in static storage.
        declared.name = unsafe { CStr::from_ptr(info.name) }.to_string_lossy().into();
    }
    if !info.rules.is_null() {
        // SAFETY: the header asks for `rule_count` rules in static storage.
        let rules = unsafe { std::slice::from_raw_parts(info.rules, info.rule_count) };
        let rule_sets: Result<Vec<RuleSet>, _> = rules.iter().map(|&it| it.try_into()).collect();
        declared = declared.with_rule_sets(rule_sets?);
    }
    let count = |limit: u64| limit.try_into().unwrap_or(usize::MAX);
    let declared = declared.with_max_k(count(info.max_k)).with_max_tasks(count(info.max_tasks));
    Ok(declared.with_max_time(info.max_time))
}

unsafe extern "C" fn emit(context: *mut c_void, start: u64, end: u64, task: u64) {
    // SAFETY: the library hands back the context that `call` gave it, during that call.
    let slices = unsafe { &mut *context.cast::<Vec<Slice>>() };
    if slices.len() < MAX_SLICES {
        let task = task.try_into().unwrap_or(usize::MAX);
        slices.push(Slice { start: start.into(), end: end.into(), task });
    }
}

fn c_string(sequence: &Sequence) -> CString {
    CString::new(sequence.to_string()).expect("a sequence has only 0s and 1s")
}

/// Times in requests fit in 64 bits: the protocol reads no others.
fn c_job(job: &ReadyJob, sequence: &CStr) -> CJob {
    let (task, release, deadline) = (job.task as u64, job.release as u64, job.deadline as u64);
    CJob { task, release, deadline, remaining: job.remaining, sequence: sequence.as_ptr() }
}

fn with_set(problem: &Problem, call: impl FnOnce(&CSet) -> c_int) -> c_int {
    let texts: Vec<_> = problem.set.tasks().iter().map(|task| c_string(&task.initial)).collect();
    let tasks = problem.set.tasks().iter().zip(&texts).map(|(task, initial)| CTask {
        period: task.period,
        wcet: task.wcet,
        deadline: task.deadline,
        m: task.m as u32,
        k: task.k as u32,
        initial: initial.as_ptr(),
    });
    let tasks: Vec<_> = tasks.collect();
    call(&CSet { rules: problem.rule_set().into(), tasks: tasks.as_ptr(), count: tasks.len() })
}

fn expectation(status: c_int, result: &CResult) -> Option<Expectation> {
    let kind = match status {
        abi::SCHEDULABLE => VerdictKind::Schedulable,
        abi::VIOLATED => VerdictKind::Violated,
        _ => return None,
    };
    let given = |value: u64| (value != abi::NOT_GIVEN).then_some(Time::from(value));
    let sequence = CStr::from_bytes_until_nul(&result.sequence).ok()?.to_str().ok()?;
    Some(Expectation {
        verdict: Some(kind),
        transient: given(result.transient),
        period: given(result.period),
        time: given(result.time),
        task: given(result.task).map(|task| task.try_into().unwrap_or(usize::MAX)),
        sequence: if sequence.is_empty() { None } else { Some(sequence.parse().ok()?) },
    })
}
