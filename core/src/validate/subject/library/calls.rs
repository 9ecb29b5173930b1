//! Calls a C library. This runs only in a child process, where a crash harms nothing.
//!
//! Every `unsafe` here rests on one promise that cannot be checked: that the library's functions
//! have the signatures of `core/include/dbp.h` and keep to its rules.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_int, c_void};
use std::path::Path;
use std::time::Duration;

use super::abi::{self, CEvent, CInfo, CJob, CResult, CSet, CTask};
use super::host;
use crate::model::{Ask, Expectation, MAX_K, Op, Sequence, Slice, Task, Time, VerdictKind};
use crate::validate::declared::{Capabilities, RuleSet};
use crate::validate::implementation::{Answer, Dispatch, ReadyJob, Skip, Step};
use crate::validate::protocol::{Reply, Request};
use crate::validate::subject::driver::drive;
use crate::validate::subject::{Fault, FaultKind, Host, Responder, Subject};

/// Further slices are dropped, so that a library that ignores `until` cannot fill the memory.
const MAX_SLICES: usize = 1 << 20;

pub struct Library {
    functions: Functions,
    declared: Capabilities,
    /// The library may use the set of the latest `step` run until the next run starts.
    started: Option<Box<OwnedSet>>,
}

// SAFETY: the pointers of an `OwnedSet` point only into memory that it owns.
unsafe impl Send for OwnedSet {}

struct Functions {
    describe: Option<abi::Describe>,
    then_by: Option<abi::ThenBy>,
    distance: Option<abi::Distance>,
    pick: Option<abi::Pick>,
    trace: Option<abi::Trace>,
    verdict: Option<abi::Verdict>,
    start: Option<abi::Start>,
    step: Option<abi::Step>,
    trace_with_offsets: Option<abi::TraceWithOffsets>,
    verdict_with_offsets: Option<abi::VerdictWithOffsets>,
}

/// A function's return value, with the reply that it stands for if dbp.h allows it.
struct Returned {
    status: c_int,
    reply: Option<Reply>,
}

impl Library {
    pub fn load(path: &Path) -> Result<Self, String> {
        // A bare name would be looked for among the system's libraries.
        let path = std::fs::canonicalize(path).map_err(|error| error.to_string())?;
        let loaded = host::open(&path).map_err(|error| {
            std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string)
        })?;
        Self::new(loaded, &path.file_name().unwrap_or_default().to_string_lossy())
    }

    /// Uses the functions that this program itself exports.
    pub fn linked() -> Result<Self, String> {
        Self::new(host::this_program()?, "your scheduler")
            .map_err(|problem| format!("{problem} (this program must be linked with -rdynamic)"))
    }

    fn new(loaded: libloading::Library, name: &str) -> Result<Self, String> {
        let functions = Functions::of(&loaded);
        // The library is never unloaded, or a leak checker would report what its globals point to.
        std::mem::forget(loaded);
        let ops = Op::ALL.into_iter().filter(|&op| functions.offer(op));
        let mut declared = Capabilities::new(name, ops).with_offsets(functions.take_offsets());
        if declared.ops.is_empty() {
            return Err(
                "it defines none of dbp_distance, dbp_pick, dbp_trace and dbp_verdict, nor both \
                        dbp_start and dbp_step; \
                        include dbp.h, which gives them C linkage"
                    .into(),
            );
        }
        if let Some(describe) = functions.describe {
            declared = described(describe, declared)?;
        }
        if let Some(then_by) = functions.then_by {
            for rule_set in &mut declared.rule_sets {
                // SAFETY: the rules outlive the call.
                let key = unsafe { then_by(&abi::CRules::from(*rule_set)) };
                *rule_set = rule_set.with_then_by(Some(abi::second_key(key)?));
            }
        }
        Ok(Self { functions, declared, started: None })
    }

    fn drive(&mut self, request: &Request) -> Result<Reply, String> {
        let (start, step) = self
            .functions
            .start
            .zip(self.functions.step)
            .ok_or("dbp_start or dbp_step is not defined")?;
        let set = Box::new(OwnedSet::new(request));
        // SAFETY: `set` is kept until the next start has returned.
        let status = unsafe { start(&set.set) };
        self.started = Some(set);
        match status {
            abi::DONE => drive(request, |events| call_step(step, events)).map_err(Fault::into_text),
            abi::SKIP => Ok(Reply::Skip("dbp_start returned DBP_SKIP".into())),
            _ => Err(format!("dbp_start returned {status}, which dbp.h does not allow")),
        }
    }
}

impl Responder for Library {
    fn describe(&self) -> Capabilities {
        self.declared.clone()
    }

    fn respond(&mut self, request: &Request) -> Result<Reply, String> {
        let name = format!("dbp_{}", request.op().word());
        let returned = match request.ask {
            Ask::Distance => self.functions.distance(&request.set.tasks()[0]),
            Ask::Pick(time) => self.functions.pick(request, time),
            Ask::Trace(until) => self.functions.trace(request, until),
            Ask::Step(_) => return self.drive(request),
            Ask::Verdict => self.functions.verdict(request),
        };
        match returned {
            Some(Returned { status: abi::SKIP, .. }) => {
                Ok(Reply::Skip(format!("{name} returned DBP_SKIP")))
            }
            Some(Returned { status, reply }) => reply.ok_or_else(|| {
                format!("{name} returned {status}, or a result, that dbp.h does not allow")
            }),
            None if self.functions.offer(request.op()) => {
                Err(format!("offsets are declared, and {name}_with_offsets is not defined"))
            }
            None => Err(format!("{name} is not defined")),
        }
    }
}

/// A fuzzer calls the library directly, because it handles crashes and hangs itself.
impl Subject for Library {
    fn host(&self) -> Host {
        Host::Library
    }

    fn start(&mut self, _: Duration) -> Result<Capabilities, Fault> {
        Ok(self.describe())
    }

    fn ask(&mut self, request: &Request, _: Duration) -> Result<Reply, Fault> {
        self.respond(request).map_err(|problem| Fault::new(FaultKind::BadReply, problem))
    }
}

/// Each call returns `None` if the library has no function for it.
impl Functions {
    fn of(library: &libloading::Library) -> Self {
        // SAFETY: each name is given the type that the header declares for it.
        unsafe {
            Self {
                describe: library.get("dbp_describe").ok().map(|it| *it),
                then_by: library.get("dbp_then_by").ok().map(|it| *it),
                distance: library.get("dbp_distance").ok().map(|it| *it),
                pick: library.get("dbp_pick").ok().map(|it| *it),
                trace: library.get("dbp_trace").ok().map(|it| *it),
                verdict: library.get("dbp_verdict").ok().map(|it| *it),
                start: library.get("dbp_start").ok().map(|it| *it),
                step: library.get("dbp_step").ok().map(|it| *it),
                trace_with_offsets: library.get("dbp_trace_with_offsets").ok().map(|it| *it),
                verdict_with_offsets: library.get("dbp_verdict_with_offsets").ok().map(|it| *it),
            }
        }
    }

    fn offer(&self, op: Op) -> bool {
        match op {
            Op::Distance => self.distance.is_some(),
            Op::Step => self.start.is_some() && self.step.is_some(),
            Op::Pick => self.pick.is_some(),
            Op::Trace => self.trace.is_some() || self.trace_with_offsets.is_some(),
            Op::Verdict => self.verdict.is_some() || self.verdict_with_offsets.is_some(),
        }
    }

    fn take_offsets(&self) -> bool {
        self.trace_with_offsets.is_some() || self.verdict_with_offsets.is_some()
    }

    fn distance(&self, task: &Task) -> Option<Returned> {
        let text = c_string(&task.initial);
        // SAFETY: `text` outlives the call.
        let status = unsafe { self.distance?(task.m as u32, task.k as u32, text.as_ptr()) };
        Some(Returned { status, reply: Some(Reply::Distance(status.into())) })
    }

    fn pick(&self, request: &Request, time: Time) -> Option<Returned> {
        let set = OwnedSet::new(request);
        let texts: Vec<_> = request.ready.iter().map(|job| c_string(&job.sequence)).collect();
        let jobs: Vec<_> =
            request.ready.iter().zip(&texts).map(|(job, it)| c_job(job, it)).collect();
        // SAFETY: `set`, `jobs` and `texts` outlive the call.
        let status = unsafe { self.pick?(&set.set, c_time(time), jobs.as_ptr(), jobs.len()) };
        Some(Returned { status, reply: status.try_into().ok().map(Reply::Task) })
    }

    fn trace(&self, request: &Request, until: Time) -> Option<Returned> {
        let set = OwnedSet::new(request);
        let until = c_time(until);
        let mut slices = Vec::<Slice>::new();
        let context = (&raw mut slices).cast();
        // SAFETY: `set` outlives the call, and `context` points to the vector that `emit` expects.
        let status = unsafe {
            match self.trace.filter(|_| !request.set.has_offsets()) {
                Some(trace) => trace(&set.set, until, emit, context),
                None => {
                    self.trace_with_offsets?(&set.set, set.offsets.as_ptr(), until, emit, context)
                }
            }
        };
        Some(Returned { status, reply: (status == abi::DONE).then_some(Reply::Slices(slices)) })
    }

    fn verdict(&self, request: &Request) -> Option<Returned> {
        let set = OwnedSet::new(request);
        let mut result = CResult {
            transient: abi::NOT_GIVEN,
            period: abi::NOT_GIVEN,
            time: abi::NOT_GIVEN,
            task: abi::NOT_GIVEN,
            sequence: [0; MAX_K + 1],
        };
        // SAFETY: `set` and `result` outlive the call.
        let status = unsafe {
            match self.verdict.filter(|_| !request.set.has_offsets()) {
                Some(verdict) => verdict(&set.set, &raw mut result),
                None => self.verdict_with_offsets?(&set.set, set.offsets.as_ptr(), &raw mut result),
            }
        };
        Some(Returned { status, reply: expectation(status, &result).map(Reply::Verdict) })
    }
}

fn call_step(function: abi::Step, step: &Step) -> Result<Answer<Dispatch>, Fault> {
    let lists = (0..).zip([&step.finished, &step.missed, &step.released]);
    let events = lists.flat_map(|(what, tasks)| {
        tasks.iter().map(move |&task| CEvent { task: task as u32, what })
    });
    let events: Vec<_> = events.collect();
    let running = step.running.map_or(abi::IDLE, |task| task as c_int);
    let mut wake = abi::NOT_GIVEN;
    // SAFETY: `events` and `wake` outlive the call.
    let status = unsafe {
        function(c_time(step.time), running, events.as_ptr(), events.len(), &raw mut wake)
    };
    let wake = (wake != abi::NOT_GIVEN).then_some(wake.into());
    match status {
        abi::SKIP => Ok(Err(Skip("dbp_step returned DBP_SKIP".into()))),
        abi::IDLE.. => Ok(Ok(Dispatch { task: status.try_into().ok(), wake })),
        _ => Err(Fault::new(
            FaultKind::BadReply,
            format!("dbp_step returned {status}, which dbp.h does not allow"),
        )),
    }
}

/// A request's set, with the memory that it points into.
struct OwnedSet {
    set: CSet,
    offsets: Vec<u64>,
    _tasks: Vec<CTask>,
    _sequences: Vec<CString>,
}

impl OwnedSet {
    fn new(request: &Request) -> Self {
        let given = request.set.tasks();
        let sequences: Vec<_> = given.iter().map(|task| c_string(&task.initial)).collect();
        let c_task = |(task, initial): (&Task, &CString)| CTask {
            period: task.period,
            wcet: task.wcet,
            deadline: task.deadline,
            m: task.m as u32,
            k: task.k as u32,
            initial: initial.as_ptr(),
        };
        let tasks: Vec<_> = given.iter().zip(&sequences).map(c_task).collect();
        Self {
            set: CSet { rules: request.rule_set.into(), tasks: tasks.as_ptr(), count: tasks.len() },
            offsets: given.iter().map(|task| task.offset).collect(),
            _tasks: tasks,
            _sequences: sequences,
        }
    }
}

fn described(describe: abi::Describe, mut declared: Capabilities) -> Result<Capabilities, String> {
    let mut info = CInfo {
        name: std::ptr::null(),
        rules: std::ptr::null(),
        rule_count: 0,
        max_k: declared.limits.max_k as u64,
        max_tasks: declared.limits.max_tasks as u64,
        max_time: declared.limits.max_time,
    };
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
    // SAFETY: the library hands back the context that `trace` gave it, during that call.
    let slices = unsafe { &mut *context.cast::<Vec<Slice>>() };
    if slices.len() < MAX_SLICES {
        let task = task.try_into().unwrap_or(usize::MAX);
        slices.push(Slice { start: start.into(), end: end.into(), task });
    }
}

fn c_string(sequence: &Sequence) -> CString {
    CString::new(sequence.to_string()).expect("a sequence has only 0s and 1s")
}

fn c_time(time: Time) -> u64 {
    time.try_into().expect("the protocol reads no time past 64 bits")
}

fn c_job(job: &ReadyJob, sequence: &CStr) -> CJob {
    CJob {
        task: job.task as u64,
        release: c_time(job.release),
        deadline: c_time(job.deadline),
        remaining: job.remaining,
        sequence: sequence.as_ptr(),
    }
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
