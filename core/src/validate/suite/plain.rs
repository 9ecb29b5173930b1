//! Small sets on which two values of a rule differ, and little else is at stake.
//!
//! They start from all ones and have no offsets and no C > D. Unless the rule is about late jobs,
//! a schedule ends before any job is short of time.

use std::sync::LazyLock;

use super::trial::choices;
use crate::generate::Dice;
use crate::model::{Ask, Rules, Task, TaskSet, TieBreak, Time, Verdict};
use crate::schedule::{Job, RuleSet, Schedule, Ties};
use crate::sim::{Budget, Fast, Simulator};

/// No answer about a plain set takes more jobs than this.
pub const MAX_JOBS: u64 = 1200;
/// Each pair of rules is told apart by this many sets, if there are so many.
const SETS_PER_PAIR: usize = 6;
/// The sets are chosen among this many random ones.
const POOL: u64 = 4000;

pub type Questions = Vec<(Ask, TaskSet)>;

/// A job of distance 1 is released while one of distance 3 has a tick or two left to do.
pub fn preemptions() -> Questions {
    let mut questions = Vec::new();
    for (period, wcet, left) in [(5, 1, 1), (6, 1, 2), (7, 2, 1), (8, 2, 2), (9, 3, 2)] {
        let urgent = Task::new(period, wcet, 1, 1);
        let lax = Task::new(3 * period, period - wcet + left, 2, 4);
        in_both_orders(urgent, lax, 2 * period, &mut questions);
    }
    questions
}

/// A job waits until it is too late, and the schedule ends at its deadline.
pub fn late_jobs_until_their_deadline() -> Questions {
    late_jobs(1)
}

/// The same sets, up to the deadline of the job that follows the late one.
pub fn late_jobs_past_their_deadline() -> Questions {
    late_jobs(2)
}

fn late_jobs(periods: u64) -> Questions {
    let mut questions = Vec::new();
    for (period, wcet, wait) in [(5, 3, 3), (6, 3, 4), (7, 4, 5), (8, 4, 6), (9, 5, 5)] {
        let urgent = Task::new(3 * period, wait, 1, 1);
        let late = Task::new(period, wcet, 2, 4);
        in_both_orders(urgent, late, periods * period, &mut questions);
    }
    questions
}

fn in_both_orders(one: Task, other: Task, until: u64, questions: &mut Questions) {
    for tasks in [vec![one.clone(), other.clone()], vec![other, one]] {
        push_schedules(set_of(tasks), until.into(), questions);
    }
}

fn push_schedules(set: TaskSet, until: Time, questions: &mut Questions) {
    questions.push((Ask::Trace(until), set.clone()));
    questions.push((Ask::Step(until), set));
}

/// Schedules and picks in which all jobs have distance 1, and which tell the tie orders apart for a
/// scheduler that preempts as `followed` says. The picks come from the schedule under `declared`.
pub fn ties(followed: RuleSet, declared: RuleSet) -> Questions {
    let orders = followed.with_each_tie_order();
    let mut schedules = Evidence::new(orders.len());
    let mut picks = Evidence::new(orders.len());
    let mut questions = Vec::new();
    for number in 0..POOL / 4 {
        let set = hard_set(number);
        let until = orders.iter().map(|&order| end_of_plain_part(&set, order)).min().unwrap_or(0);
        let run = |&order: &RuleSet| Schedule::varied(&set, order, &[]).run_to(until);
        let has_short_deadline = set.tasks().iter().any(|task| task.deadline < task.period);
        if schedules.gains_by(has_short_deadline, &Vec::from_iter(orders.iter().map(run))) {
            push_schedules(set.clone(), until, &mut questions);
        }
        let mut schedule = Schedule::varied(&set, declared, &[]);
        for choice in choices(&set, declared, end_of_plain_part(&set, declared)) {
            schedule.run_to(choice.time);
            let pick = |&order| schedule.allowed().map(|job| schedule.tie_rank(order, job)).min();
            let picked: Vec<_> = orders.iter().map(|it| pick(it).map(|(.., task)| task)).collect();
            if picks.gains_by(has_short_deadline, &picked) {
                questions.push((Ask::Pick(choice.time), set.clone()));
            }
        }
    }
    questions
}

/// Two or three tasks with m = k = 1. Without preemption it takes a third to make two jobs wait.
fn hard_set(number: u64) -> TaskSet {
    let dice = &mut Dice::from_seed(0, number);
    let mut tasks = Vec::new();
    for _ in 0..dice.count(2..=3) {
        let period = dice.pick(&[6, 8, 9, 12, 12, 18, 24]);
        let deadline = if number.is_multiple_of(2) { period } else { dice.within(5..=period) };
        tasks.push(Task::new(period, dice.within(1..=deadline / 2), 1, 1).with_deadline(deadline));
    }
    set_of(tasks)
}

/// Returns the first instant at which a job could only just finish in time, or has been preempted.
fn end_of_plain_part(set: &TaskSet, rule_set: RuleSet) -> Time {
    const LONGEST: Time = 48;
    let mut schedule = Schedule::varied(set, rule_set, &[]);
    while schedule.now() < LONGEST {
        let now = schedule.now();
        let is_at_stake = |job: &Job| {
            let has_started = job.remaining < set.tasks()[job.task].wcet;
            now + Time::from(job.remaining) >= job.deadline
                || (has_started && schedule.running() != Some(job.task))
        };
        if schedule.pending().any(is_at_stake) {
            break;
        }
        schedule.advance(schedule.choice(), now + 1);
    }
    schedule.now()
}

/// The rule sets that differ in preemption or in what they do with late jobs.
pub fn policies() -> Vec<RuleSet> {
    let policies = Rules::all_with_overrun().filter(|rules| rules.tie_break == TieBreak::Edf);
    policies.map(RuleSet::from).collect()
}

/// Verdicts that depend on preemption or on late jobs, and not on the tie break.
pub fn verdicts_by_policy() -> Questions {
    static QUESTIONS: LazyLock<Questions> = LazyLock::new(|| {
        telling_verdicts(&policies(), |set, policy| {
            let verdicts =
                TieBreak::ALL.map(|key| is_violated(set, policy.with_ties(Ties::By(key))));
            if verdicts.iter().all(|&it| it == verdicts[0]) { verdicts[0] } else { None }
        })
    });
    QUESTIONS.clone()
}

/// Verdicts that tell these rule sets apart.
pub fn verdicts_by(candidates: &[RuleSet]) -> Questions {
    telling_verdicts(candidates, is_violated)
}

fn telling_verdicts(
    candidates: &[RuleSet],
    verdict: impl Fn(&TaskSet, RuleSet) -> Option<bool>,
) -> Questions {
    let mut evidence = Evidence::new(candidates.len());
    let mut questions = Vec::new();
    for set in (0..POOL).map(firm_set) {
        let verdicts: Option<Vec<_>> = candidates.iter().map(|&it| verdict(&set, it)).collect();
        if verdicts.is_some_and(|verdicts| evidence.gains_by(false, &verdicts)) {
            questions.push((Ask::Verdict, set));
        }
    }
    questions
}

/// Two or three tasks with m < k, and a load of about 1.
fn firm_set(number: u64) -> TaskSet {
    let dice = &mut Dice::from_seed(1, number);
    let count = dice.within(2..=3);
    let mut tasks = Vec::new();
    for _ in 0..count {
        let period = dice.within(4..=16);
        let wcet = dice.within(period / (count + 1)..=period * 3 / 2 / count);
        let k = dice.count(2..=4);
        tasks.push(Task::new(period, wcet, dice.count(1..=k - 1), k));
    }
    set_of(tasks)
}

/// Returns `None` for a violation that a faulty exact test may well overlook: one among the first
/// jobs of its task, or one that does not come before the first hyperperiod is over.
fn is_violated(set: &TaskSet, rule_set: RuleSet) -> Option<bool> {
    let (set, _) = rule_set.reordered(set)?;
    match Fast::DEFAULT.verdict(&set, &Budget::jobs(MAX_JOBS / 2)) {
        Verdict::Schedulable { .. } => Some(false),
        Verdict::Violated { time, task, .. } => {
            let Task { period, k, .. } = set.tasks()[task];
            let is_plain =
                time > Time::from(period) * k as Time && time < set.hyperperiod_time()?;
            is_plain.then_some(true)
        }
        Verdict::Undecided { .. } => None,
    }
}

fn set_of(tasks: Vec<Task>) -> TaskSet {
    TaskSet::new(Rules::default(), tasks).expect("these tasks are valid")
}

/// Counts the questions that tell each pair of candidates apart, without and with short deadlines.
struct Evidence(Vec<Vec<[usize; 2]>>);

impl Evidence {
    fn new(candidates: usize) -> Self {
        Self(vec![vec![[0; 2]; candidates]; candidates])
    }

    /// Counts a question with these answers, and says whether some pair still needed it.
    fn gains_by<T: PartialEq>(&mut self, has_short_deadline: bool, answers: &[T]) -> bool {
        let mut is_needed = false;
        for (one, counts) in self.0.iter_mut().enumerate() {
            for other in (0..one).filter(|&other| answers[other] != answers[one]) {
                let count = &mut counts[other][usize::from(has_short_deadline)];
                is_needed |= *count < SETS_PER_PAIR;
                *count += 1;
            }
        }
        is_needed
    }
}
