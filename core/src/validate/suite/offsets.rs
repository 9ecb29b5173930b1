//! Offsets for the generated sets of an implementation that declares them.

use crate::generate::Dice;
use crate::model::{Ask, Task, TaskSet, Ticks, VerdictKind, longest_period};
use crate::validate::declared::RuleSet;
use crate::validate::protocol::{Reply, Request};
use crate::validate::scheduler::{Behaviour, Flaw, Flaws, Prediction};

/// A longer wait for the first release would leave little of a trial's jobs for what follows.
const MAX_PERIODS_OF_LEAD_IN: Ticks = 12;

/// Gives most tasks an offset: mostly within the period, and now and then beyond it or beyond P.
pub fn with_offsets(set: &TaskSet, dice: &mut Dice) -> Vec<Task> {
    let most = longest_period(set.tasks()).saturating_mul(MAX_PERIODS_OF_LEAD_IN);
    let hyperperiod = set.hyperperiod_time().and_then(|it| Ticks::try_from(it).ok());
    let hyperperiod = hyperperiod.unwrap_or(most).min(most);
    let far_one = dice.count(0..=set.tasks().len() - 1);
    let mut tasks = set.tasks().to_vec();
    for (index, task) in tasks.iter_mut().enumerate() {
        if index != far_one && dice.one_in(3) {
            continue;
        }
        task.offset = dice.within(0..=task.period - 1);
        if index == far_one {
            task.offset += dice.pick(&[0, 0, 0, task.period, hyperperiod, 2 * hyperperiod]);
        }
    }
    tasks
}

/// Whether a test that takes the k-sequences alone for the state calls the set schedulable, though
/// it is violated.
pub fn turns_on_work_in_flight(set: &TaskSet, rule_set: RuleSet) -> bool {
    const MAX_JOBS: u64 = 200;
    let request = Request::new(Ask::Verdict, set.clone(), rule_set);
    let kind_with = |flaws: &[Flaw]| {
        let behaviour = Behaviour { rule_set, flaws: Flaws(flaws.to_vec()) };
        match behaviour.predict(&request, None, MAX_JOBS) {
            Prediction::Says(Reply::Verdict(verdict)) => verdict.verdict,
            _ => None,
        }
    };
    kind_with(&[Flaw::SequencesOnly { waits_for_offsets: true }]) == Some(VerdictKind::Schedulable)
        && kind_with(&[]) == Some(VerdictKind::Violated)
}
