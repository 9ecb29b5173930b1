//! A proof by floors holds in the simulators, and in varied runs.

use super::disagreement::{Checked, Disagreement, Effort, ensure};
use super::traces::{time_after_jobs, trace_of};
use crate::floors::{DEFAULT_STEPS, Proof, prove_within};
use crate::generate::Dice;
use crate::model::{Sequence, Task, TaskSet, Ticks, Verdict, Window};
use crate::sim::{Budget, Simulator};
use crate::stress::{Options, below_floors};

/// The proof may take this many steps for each job of [`Effort::lead_jobs`].
const STEPS_PER_JOB: u64 = 500;

/// The set is also checked from this many other starts.
const OTHER_STARTS: u64 = 6;

/// To check the floors between ticks, each of the other starts cuts a tick into this many parts.
const FINER_TICKS: [Ticks; OTHER_STARTS as usize] = [2, 3, 4, 5, 7, 1000];

/// Checks the proof of `set`, and gives `None` if it has none.
///
/// No verdict may be violated, and a cycle that the proof gives must be the simulator's. No
/// distance in a trace may be below its floor, even from other offsets and initial sequences. The
/// same goes for [varied runs](crate::stress), which use finer ticks to check the floors between
/// ticks.
pub fn floors(
    set: &TaskSet,
    simulator: &dyn Simulator,
    effort: Effort,
) -> Result<Option<Checked>, Disagreement> {
    let steps = effort.lead_jobs.saturating_mul(STEPS_PER_JOB).min(DEFAULT_STEPS);
    prove_within(set, steps).map(|proof| holds(set, &proof, simulator, effort)).transpose()
}

fn holds(
    set: &TaskSet,
    proof: &Proof,
    simulator: &dyn Simulator,
    effort: Effort,
) -> Result<Checked, Disagreement> {
    let mut all_checked = verdict_fits(set, proof, simulator, effort.jobs)?;
    all_checked &= trace_fits(set, proof, simulator, effort)?;
    for (number, parts) in (0..).zip(FINER_TICKS) {
        let other = restarted(set, &proof.floors, number);
        all_checked &= trace_fits(&other, proof, simulator, effort)?;
        varied_runs_fit(&other, &proof.floors, 1, number, effort)?;
        let Some(floors) = &proof.floors_between_ticks else { continue };
        match set.scaled(parts) {
            Some(fine) => {
                varied_runs_fit(&restarted(&fine, floors, number), floors, parts, number, effort)?;
            }
            None => all_checked = false,
        }
    }
    Ok(if all_checked { Checked::Fully } else { Checked::Partly })
}

/// Gives `false` if the proof has a cycle that the budget does not reach.
fn verdict_fits(
    set: &TaskSet,
    proof: &Proof,
    simulator: &dyn Simulator,
    jobs: u64,
) -> Result<bool, Disagreement> {
    let verdict = simulator.verdict(set, &Budget::jobs(jobs));
    ensure!(
        !matches!(verdict, Verdict::Violated { .. }),
        "the floors {:?} were proved, but {} says {{{verdict}}}",
        proof.floors,
        simulator.name()
    );
    let Some(cycle) = &proof.cycle else { return Ok(true) };
    let claimed = cycle.verdict();
    let affordable = claimed.as_ref().is_some_and(|it| simulator.jobs_needed(set, it) <= jobs);
    if !affordable && !verdict.is_decided() {
        return Ok(false);
    }
    ensure!(
        claimed.as_ref() == Some(&verdict),
        "the proof gives a transient of {} and a period of {}, but {} says {{{verdict}}}",
        cycle.transient,
        cycle.period,
        simulator.name()
    );
    Ok(true)
}

/// Gives `false` if the simulator cannot afford the trace.
fn trace_fits(
    set: &TaskSet,
    proof: &Proof,
    simulator: &dyn Simulator,
    effort: Effort,
) -> Result<bool, Disagreement> {
    let window = Window::until(time_after_jobs(set, effort.trace_jobs));
    let Some(trace) = trace_of(simulator, set, window, effort.jobs)? else { return Ok(false) };

    let context = || {
        let (floors, name) = (&proof.floors, simulator.name());
        format!("the floors {floors:?} were proved, but from {}, {name} has", start_of(set))
    };
    for release in &trace.releases {
        ensure!(
            release.distance >= proof.floors[release.task],
            "{} task {} at a distance of {} at {}",
            context(),
            release.task,
            release.distance,
            release.time
        );
    }
    for outcome in &trace.outcomes {
        ensure!(
            !outcome.violation && (outcome.met || !proof.never_misses[outcome.task]),
            "{} task {} fail at {}",
            context(),
            outcome.task,
            outcome.time
        );
    }
    Ok(true)
}

/// Checks the floors in varied runs whose jobs may be as short as a tick, and up to a period late.
/// The ticks of `set` have already been cut into `parts`.
fn varied_runs_fit(
    set: &TaskSet,
    floors: &[usize],
    parts: Ticks,
    seed: u64,
    effort: Effort,
) -> Result<(), Disagreement> {
    let min_work = [0, 100][seed as usize % 2];
    let options = Options::new(min_work, 100).with_seed(seed);
    let Some(witness) = below_floors(set, floors, options, effort.trace_jobs) else {
        return Ok(());
    };
    Err(Disagreement::new(format!(
        "the floors {floors:?} were proved, but with times × {parts}, from {}, a varied run falls \
         below them: {witness:?}",
        start_of(set)
    )))
}

fn start_of(set: &TaskSet) -> String {
    let offsets: Vec<_> = set.tasks().iter().map(|task| task.offset).collect();
    let sequences: Vec<_> = set.tasks().iter().map(|task| &task.initial).collect();
    format!("the offsets {offsets:?} and the sequences {sequences:?}")
}

/// Gives `set` one of the starts that come nearest to breaking a floor. Most tasks begin at their
/// floor. Either their offsets are random, or one task is released a tick before all the others.
fn restarted(set: &TaskSet, floors: &[usize], number: u64) -> TaskSet {
    let mut dice = Dice::from_seed(set.tasks()[0].period, number);
    let ahead = dice.count(0..=set.tasks().len());
    let together = dice.one_in(2);
    let restart = |(index, task): (usize, &Task)| {
        let offset =
            if together { u64::from(index != ahead) } else { dice.within(0..=task.period) };
        let needed = floors[index]..floors[index] + task.m;
        let at_floor = (1..=task.k).map(|place| needed.contains(&place)).collect();
        let initial = if dice.one_in(3) { Sequence::all_ones(task.k) } else { at_floor };
        task.clone().with_offset(offset).with_initial(initial)
    };
    let tasks = set.tasks().iter().enumerate().map(restart).collect();
    TaskSet::new(set.rules(), tasks).expect("offsets up to a period are within the limits")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{figure_1, set_of};
    use crate::floors::prove;
    use crate::floors::tests::near_the_edge;
    use crate::model::Rules;
    use crate::sim::{Fast, Naive};

    /// What the oracle says of `set` with the proof of `other`.
    fn with_proof_of(other: &TaskSet, set: &TaskSet) -> String {
        holds(set, &prove(other).unwrap(), &Fast::DEFAULT, Effort::QUICK).unwrap_err().detail
    }

    #[test]
    fn proofs_hold_in_the_simulators() {
        let effort = Effort { jobs: 200, trace_jobs: 40, ..Effort::QUICK };
        let check = |index| {
            let set = near_the_edge(index);
            floors(&set, &Fast::DEFAULT, effort)
                .unwrap_or_else(|it| panic!("set {index}: {it}\n{set:?}"))
        };
        assert!((0..1500).filter_map(check).count() > 300);
        assert_eq!(floors(&figure_1(), &Fast::DEFAULT, effort), Ok(None));
    }

    #[test]
    fn a_violation_fires() {
        let said = with_proof_of(&set_of(&[(4, 1, 2, 4), (10, 1, 3, 4)]), &figure_1());
        assert!(said.contains("fast says {verdict: violated, time: 16"), "{said}");
    }

    #[test]
    fn another_cycle_fires() {
        let said = with_proof_of(&set_of(&[(4, 1, 1, 1)]), &set_of(&[(5, 1, 1, 1)]));
        assert!(said.contains("a transient of 0 and a period of 4, but"), "{said}");
        let said =
            with_proof_of(&set_of(&[(4, 1, 1, 1)]), &set_of(&[(3, 1, 1, 9), (1 << 40, 2, 1, 9)]));
        assert!(said.contains("says {verdict: undecided"), "{said}");
    }

    #[test]
    fn a_floor_that_holds_only_for_the_sets_own_offsets_fires() {
        // Released together, the short job goes first. It misses if the long one is a tick ahead.
        let with_wcet = |wcet| {
            let tasks = vec![Task::new(20, 1, 1, 2).with_deadline(2), Task::new(20, wcet, 1, 2)];
            TaskSet::new(Rules::default(), tasks).unwrap()
        };
        let said = with_proof_of(&with_wcet(2), &with_wcet(15));
        assert!(said.contains("has task 0 at a distance of 1"), "{said}");
    }

    #[test]
    fn floors_that_hold_only_on_whole_ticks_fire_if_claimed_between_them() {
        let tasks = vec![Task::new(10, 1, 1, 1).with_deadline(4), Task::new(10, 4, 1, 1)];
        let set = TaskSet::new(Rules::default(), tasks).unwrap();
        let mut proof = prove(&set).unwrap();
        assert_eq!(holds(&set, &proof, &Fast::DEFAULT, Effort::QUICK), Ok(Checked::Fully));
        proof.floors_between_ticks = Some(proof.floors.clone());
        let said = holds(&set, &proof, &Fast::DEFAULT, Effort::QUICK).unwrap_err().detail;
        assert!(said.contains("with times × 2") && said.contains("a varied run"), "{said}");
    }

    #[test]
    fn a_miss_fires_where_it_is_the_last_thing_in_the_trace() {
        let set = |k| {
            let task = Task::new(100, 2, 1, k).with_deadline(1).with_offset(1000);
            TaskSet::new(Rules::default(), vec![task, Task::new(1, 1, 1, 1).with_offset(5000)])
        };
        let fires = |k, never_misses| {
            let never_misses = vec![never_misses; 2];
            let proof =
                Proof { floors: vec![1, 1], floors_between_ticks: None, never_misses, cycle: None };
            let effort = Effort { trace_jobs: 10, ..Effort::QUICK };
            let result = trace_fits(&set(k).unwrap(), &proof, &Fast::DEFAULT, effort);
            result.is_err_and(|it| it.detail.ends_with("has task 0 fail at 1001"))
        };
        assert_eq!([fires(1, false), fires(2, true), fires(2, false)], [true, true, false]);
    }

    #[test]
    fn what_the_budget_does_not_reach_is_said_to_be_unchecked() {
        let check = |periods: [u64; 2], simulator: &dyn Simulator, effort| {
            floors(&set_of(&periods.map(|period| (period, 1, 1, 1))), simulator, effort).unwrap()
        };
        assert_eq!(check([4, 6], &Naive, Effort::QUICK), Some(Checked::Fully));
        assert_eq!(check([9001, 9002], &Fast::DEFAULT, Effort::QUICK), Some(Checked::Partly));
        let long_trace = Effort { trace_jobs: 9000, ..Effort::QUICK };
        assert_eq!(check([4, 6], &Fast::DEFAULT, long_trace), Some(Checked::Partly));
    }

    #[test]
    fn other_starts_put_tasks_at_their_floors_and_one_a_tick_ahead() {
        let set = set_of(&[(40, 1, 2, 5), (50, 1, 1, 1)]);
        let start = |number| {
            let set = restarted(&set, &[2, 1], number);
            let [first, second] = set.tasks() else { panic!("there are two tasks") };
            format!("{} {} {}", first.initial, first.offset, second.offset)
        };
        assert_eq!(
            (0..OTHER_STARTS).map(start).collect::<Vec<_>>(),
            ["01100 1 0", "11111 0 1", "11111 19 3", "01100 31 3", "01100 18 6", "11111 1 0"]
        );
    }
}
