//! The types of `core/include/dbp.h`.

use std::ffi::{c_char, c_int, c_void};

use crate::model::{LateJobs, MAX_K, Rules, TieBreak};
use crate::validate::implementation::RuleSet;

pub const SKIP: c_int = -1000;
pub const DONE: c_int = 0;
pub const SCHEDULABLE: c_int = 1;
pub const VIOLATED: c_int = 2;
pub const NOT_GIVEN: u64 = u64::MAX;
const TIE_ANY: i32 = 4;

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
pub type Describe = unsafe extern "C" fn(*mut CInfo);
pub type Distance = unsafe extern "C" fn(u32, u32, *const c_char) -> c_int;
pub type Pick = unsafe extern "C" fn(*const CSet, u64, *const CJob, usize) -> c_int;
pub type Trace = unsafe extern "C" fn(*const CSet, u64, Emit, *mut c_void) -> c_int;
pub type Verdict = unsafe extern "C" fn(*const CSet, *mut CResult) -> c_int;

impl From<RuleSet> for CRules {
    fn from(RuleSet { rules, any_tie }: RuleSet) -> Self {
        let tie_break = match rules.tie_break {
            _ if any_tie => TIE_ANY,
            TieBreak::Edf => 0,
            TieBreak::Rm => 1,
            TieBreak::Fifo => 2,
            TieBreak::Index => 3,
        };
        let late_jobs = (rules.late_jobs == LateJobs::Abort).into();
        Self { tie_break, preemptive: rules.preemptive.into(), late_jobs }
    }
}

impl TryFrom<CRules> for RuleSet {
    type Error = String;

    fn try_from(declared: CRules) -> Result<Self, String> {
        let fixed = Rules::all().map(|rules| Self { rules, any_tie: false });
        let mut all = fixed.chain(Rules::all().map(Self::any_tie));
        all.find(|&rule_set| CRules::from(rule_set) == declared)
            .ok_or_else(|| format!("dbp_describe gives rules that do not exist: {declared:?}"))
    }
}
