//! The trait that a Rust implementation offers, and what it declares about itself.

use super::Op;
use crate::model::{
    Expectation, MAX_K, MAX_TASKS, MAX_TICKS, Rules, Sequence, Slice, TaskSet, Ticks, TieBreak,
    Time,
};

/// A DBP implementation under test. It need only write the methods of the ops that it declares.
pub trait Implementation {
    /// What it offers, under which rules and within which limits.
    fn capabilities(&self) -> Capabilities;

    /// How many further misses bring `sequence` to fewer than `m` ones; 0 if it has fewer already.
    fn distance(&mut self, _m: usize, _sequence: &Sequence) -> Answer<usize> {
        Err(Skip::unwritten())
    }

    /// The task whose job runs at `time`. `ready` is never empty, and has only allowed jobs.
    fn pick(&mut self, _set: &TaskSet, _time: Time, _ready: &[ReadyJob]) -> Answer<usize> {
        Err(Skip::unwritten())
    }

    /// Who holds the processor up to `until`, past any violation. Slices may be split or merged.
    fn trace(&mut self, _set: &TaskSet, _until: Time) -> Answer<Vec<Slice>> {
        Err(Skip::unwritten())
    }

    /// The exact test: `.into()` of a whole [`Verdict`](crate::model::Verdict), or of only its
    /// [`VerdictKind`](crate::model::VerdictKind).
    fn verdict(&mut self, _set: &TaskSet) -> Answer<Expectation> {
        Err(Skip::unwritten())
    }
}

/// An answer, or the reason for giving none.
pub type Answer<T> = Result<T, Skip>;

/// Why a request is not answered. Skips are counted and shown by reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skip(pub String);

/// A job that is allowed to run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadyJob {
    /// Its task's index.
    pub task: usize,
    /// When it was released.
    pub release: Time,
    /// Its absolute deadline.
    pub deadline: Time,
    /// Its work left.
    pub remaining: Ticks,
    /// Its task's k-sequence.
    pub sequence: Sequence,
}

/// What an implementation declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Capabilities {
    pub(crate) name: String,
    pub(crate) ops: Vec<Op>,
    pub(crate) rule_sets: Vec<RuleSet>,
    pub(crate) max_k: usize,
    pub(crate) max_tasks: usize,
    pub(crate) max_time: Ticks,
}

/// Rules as an implementation declares them: it may leave ties open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RuleSet {
    pub rules: Rules,
    /// Any job of the least distance is a right choice. The rules then say `index`.
    pub any_tie: bool,
}

impl Skip {
    fn unwritten() -> Self {
        Self("the op is declared, but its method is not written".into())
    }
}

impl Capabilities {
    /// The given ops, under the paper's rules, with times up to 2⁵³ − 1 and no other limit.
    pub fn new(name: impl Into<String>, ops: impl IntoIterator<Item = Op>) -> Self {
        let declared: Vec<_> = ops.into_iter().collect();
        Self {
            name: name.into(),
            ops: Op::ALL.into_iter().filter(|op| declared.contains(op)).collect(),
            rule_sets: vec![RuleSet::default()],
            max_k: MAX_K,
            max_tasks: MAX_TASKS,
            max_time: (1 << 53) - 1,
        }
    }

    /// Under each of these rules, in place of the paper's.
    pub fn with_rules(self, rules: impl IntoIterator<Item = Rules>) -> Self {
        self.with_rule_sets(rules.into_iter().map(|rules| RuleSet { rules, any_tie: false }))
    }

    /// Accepts any choice among the jobs of least distance, under the rules declared so far.
    pub fn with_any_tie(self) -> Self {
        let open: Vec<_> = self.rule_sets.iter().map(|it| RuleSet::any_tie(it.rules)).collect();
        self.with_rule_sets(open)
    }

    /// Asks about no sequence longer than this.
    pub fn with_max_k(self, max_k: usize) -> Self {
        Self { max_k: max_k.min(MAX_K), ..self }
    }

    /// Asks about no set with more tasks than this.
    pub fn with_max_tasks(self, max_tasks: usize) -> Self {
        Self { max_tasks: max_tasks.min(MAX_TASKS), ..self }
    }

    /// Keeps every time in a request, and in its right answer, at or below this.
    pub fn with_max_time(self, max_time: Ticks) -> Self {
        Self { max_time: max_time.min(MAX_TICKS), ..self }
    }

    pub(crate) fn with_rule_sets(mut self, rule_sets: impl IntoIterator<Item = RuleSet>) -> Self {
        self.rule_sets.clear();
        for rule_set in rule_sets {
            if !self.rule_sets.contains(&rule_set) {
                self.rule_sets.push(rule_set);
            }
        }
        self
    }

    /// Whether the set's own numbers are within the limits.
    pub(crate) fn admits(&self, set: &TaskSet) -> bool {
        set.tasks().len() <= self.max_tasks
            && set
                .tasks()
                .iter()
                .all(|it| it.k <= self.max_k && it.period.max(it.wcet) <= self.max_time)
    }
}

impl RuleSet {
    pub fn any_tie(rules: Rules) -> Self {
        Self { rules: Rules { tie_break: TieBreak::Index, ..rules }, any_tie: true }
    }

    /// The protocol's word for its tie break.
    pub fn tie_word(self) -> String {
        if self.any_tie { "any".into() } else { self.rules.tie_break.to_string() }
    }
}
