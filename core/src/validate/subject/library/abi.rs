//! The types of `core/include/dbp.h`.

use std::ffi::{c_char, c_int, c_void};

use crate::model::{LateJobs, MAX_K, Rules, TieBreak};
use crate::validate::declared::{RuleSet, Ties};

pub const SKIP: c_int = -1000;
pub const DONE: c_int = 0;
pub const SCHEDULABLE: c_int = 1;
pub const VIOLATED: c_int = 2;
pub const IDLE: c_int = -1;
pub const NOT_GIVEN: u64 = u64::MAX;

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CRules {
    tie_break: i32,
    preemptive: i32,
    late_jobs: i32,
}

#[repr(C)]
pub struct CTask {
    pub period: u64,
    pub wcet: u64,
    pub deadline: u64,
    pub m: u32,
    pub k: u32,
    pub initial: *const c_char,
}

#[repr(C)]
pub struct CSet {
    pub rules: CRules,
    pub tasks: *const CTask,
    pub count: usize,
}

#[repr(C)]
pub struct CJob {
    pub task: u64,
    pub release: u64,
    pub deadline: u64,
    pub remaining: u64,
    pub sequence: *const c_char,
}

#[repr(C)]
pub struct CEvent {
    pub task: u32,
    /// The value is 0 for finished, 1 for missed and 2 for released.
    pub what: u32,
}

#[repr(C)]
pub struct CResult {
    pub transient: u64,
    pub period: u64,
    pub time: u64,
    pub task: u64,
    pub sequence: [u8; MAX_K + 1],
}

#[repr(C)]
pub struct CInfo {
    pub name: *const c_char,
    pub rules: *const CRules,
    pub rule_count: usize,
    pub max_k: u64,
    pub max_tasks: u64,
    pub max_time: u64,
}

pub type Emit = unsafe extern "C" fn(*mut c_void, u64, u64, u64);
// These may unwind, so that an exception reaches the C++ runtime, which then says what it was.
pub type Describe = unsafe extern "C-unwind" fn(*mut CInfo);
pub type ThenBy = unsafe extern "C-unwind" fn(*const CRules) -> c_int;
pub type Distance = unsafe extern "C-unwind" fn(u32, u32, *const c_char) -> c_int;
pub type Pick = unsafe extern "C-unwind" fn(*const CSet, u64, *const CJob, usize) -> c_int;
pub type Trace = unsafe extern "C-unwind" fn(*const CSet, u64, Emit, *mut c_void) -> c_int;
pub type Verdict = unsafe extern "C-unwind" fn(*const CSet, *mut CResult) -> c_int;
pub type Start = unsafe extern "C-unwind" fn(*const CSet) -> c_int;
pub type Step = unsafe extern "C-unwind" fn(u64, c_int, *const CEvent, usize, *mut u64) -> c_int;
pub type TraceWithOffsets =
    unsafe extern "C-unwind" fn(*const CSet, *const u64, u64, Emit, *mut c_void) -> c_int;
pub type VerdictWithOffsets =
    unsafe extern "C-unwind" fn(*const CSet, *const u64, *mut CResult) -> c_int;

impl From<RuleSet> for CRules {
    fn from(rule_set: RuleSet) -> Self {
        let tie_break = match rule_set.ties() {
            Ties::By(TieBreak::Edf) => 0,
            Ties::By(TieBreak::Rm) => 1,
            Ties::By(TieBreak::Fifo) => 2,
            Ties::By(TieBreak::Index) => 3,
            Ties::Any => 4,
        };
        let late_jobs = match rule_set.rules.late_jobs {
            LateJobs::Skip => 0,
            LateJobs::Abort if rule_set.rules.overrun => 2,
            LateJobs::Abort => 1,
        };
        Self { tie_break, preemptive: rule_set.rules.preemptive.into(), late_jobs }
    }
}

impl TryFrom<CRules> for RuleSet {
    type Error = String;

    fn try_from(declared: CRules) -> Result<Self, String> {
        let fixed = Rules::all_with_overrun().map(Self::from);
        let mut all = fixed.clone().chain(fixed.map(|it| it.with_ties(Ties::Any)));
        all.find(|&rule_set| CRules::from(rule_set) == declared)
            .ok_or_else(|| format!("dbp_describe gives rules that do not exist: {declared:?}"))
    }
}

/// Converts a result of `dbp_then_by` to a tie key.
pub fn second_key(result: c_int) -> Result<TieBreak, String> {
    let keys = [TieBreak::Edf, TieBreak::Rm, TieBreak::Fifo, TieBreak::Index];
    let key = usize::try_from(result).ok().and_then(|index| keys.get(index).copied());
    key.ok_or_else(|| format!("dbp_then_by returned {result}, which is no tie key"))
}
