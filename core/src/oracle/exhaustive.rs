//! The two exhaustive searches agree with each other, with the exact test, with the random search
//! and with floors.

use super::disagreement::{Checked, Disagreement, Effort, ensure};
use crate::floors::prove_within;
use crate::generate::{Dice, identity};
use crate::model::{TaskSet, Time, Verdict, longest_period};
use crate::sim::{Budget, Fast, Simulator};
use crate::stress::exhaustive::{Method, SearchResult};
use crate::stress::{Budgets, Options, Stage, VariedRuns, Witness, random_run_below};

/// The proof by floors may take this many steps for each job of [`Effort::lead_jobs`].
const STEPS_PER_JOB: u64 = 10;

/// What a search says, once the naive simulator has confirmed any violation.
#[derive(Debug)]
enum Answer {
    Schedulable { least_distances: Vec<usize> },
    Violated(Witness),
    CleanUntil(Time),
}

/// Searches every run of `set` within several bounds, which the set itself selects. Each search may
/// expand [`Effort::jobs`] states, and the check is partial if one of them runs out.
///
/// - Where no job varies, the searches give the verdict of the exact test.
/// - The search over intervals and the plain one give the same verdict and least distances.
/// - The naive simulator confirms every violation, and none comes where a search that ran out of
///   states says that there is none.
/// - No random run goes below the least distances, and they are no lower than any floors.
/// - Allowing more runs never raises a least distance, and never mends a violation.
/// - Without preemption, half ticks give the same answer as any finer ones.
pub fn exhaustive(set: &TaskSet, effort: Effort) -> Result<Checked, Disagreement> {
    let dice = &mut Dice::from_seed(identity(set), 0);
    let least_work: Vec<_> = set.tasks().iter().map(|task| dice.within(1..=task.wcet)).collect();
    let with_short_jobs = |max_delay: u32| {
        let runs = VariedRuns::new(set, Options::new(100, max_delay));
        runs.with_bcets(|task| Some(least_work[task])).expect("the least work is at most the wcet")
    };
    // Under this percentage the longest period allows a delay of at least one or two ticks.
    let max_delay = (100 * dice.within(1..=2)).div_ceil(longest_period(set.tasks())) as u32;
    let (short, late) = (with_short_jobs(0), with_short_jobs(max_delay));

    let fixed = cross_checked(&VariedRuns::new(set, Options::new(100, 0)), effort)?;
    matches_exact_test(set, &fixed, effort)?;
    let mut answers = vec![fixed, cross_checked(&short, effort)?, cross_checked(&late, effort)?];
    for pair in answers.windows(2) {
        is_no_better(&pair[1], &pair[0])?;
    }
    for answer in &answers {
        respects_floors(set, answer, effort)?;
    }

    let runs = if dice.one_in(4) { &late } else { &short };
    let parts = if Method::best_for(runs) == Method::Plain { 3 } else { dice.pick(&[3, 5, 1000]) };
    let Some((halves, finer)) = runs.with_finer_ticks(2).zip(runs.with_finer_ticks(parts)) else {
        return Ok(Checked::Partly);
    };
    let in_halves = search(Method::best_for(&halves), &halves, effort.jobs)?;
    is_no_better(&in_halves, &answers[if runs.has_delays() { 2 } else { 1 }])?;
    if !set.rules().preemptive {
        let in_finer_ticks = search(Method::best_for(&finer), &finer, effort.jobs)?;
        ensure!(
            decide_alike(&in_halves, &in_finer_ticks),
            "within {:?}, half ticks give {in_halves:?}, and {parts} parts of a tick {in_finer_ticks:?}",
            runs.bounds()
        );
        answers.push(in_finer_ticks);
    }
    answers.push(in_halves);
    let ran_out = answers.iter().any(|answer| matches!(answer, Answer::CleanUntil(_)));
    Ok(if ran_out { Checked::Partly } else { Checked::Fully })
}

fn search(method: Method, runs: &VariedRuns, max_states: u64) -> Result<Answer, Disagreement> {
    let budgets = Budgets { max_states: Some(max_states), ..Budgets::default() };
    Ok(match method.search(runs, budgets, Stage::WholeTicks) {
        SearchResult::Schedulable { least_distances, .. } => {
            Answer::Schedulable { least_distances }
        }
        SearchResult::Incomplete { clean_until, .. } => Answer::CleanUntil(clean_until),
        SearchResult::Violated { changes, by } => {
            let context =
                |bug| format!("in the {method:?} search within {:?}, {bug}", runs.bounds());
            let witness = Witness::replay(runs, changes, by);
            Answer::Violated(witness.map_err(|bug| Disagreement::new(context(bug)))?)
        }
    })
}

/// Gives the plain search's answer, after comparing every other search with it.
fn cross_checked(runs: &VariedRuns, effort: Effort) -> Result<Answer, Disagreement> {
    let plain = search(Method::Plain, runs, effort.jobs)?;
    let mut others = vec![(Method::Plain, 20)];
    if Method::best_for(runs) == Method::Intervals {
        let full = effort.jobs;
        others.extend([(Method::Intervals, full), (Method::Intervals, 5), (Method::Beam(2), full)]);
    }
    for (method, max_states) in others {
        let other = search(method, runs, max_states)?;
        ensure!(
            decide_alike(&plain, &other) && cover_alike(&plain, &other),
            "within {:?}, the plain search gives {plain:?}, and the {method:?} search with \
             {max_states} states gives {other:?}",
            runs.bounds()
        );
    }
    let floors = match &plain {
        Answer::Schedulable { least_distances } => {
            least_distances.iter().map(|&distance| distance.max(1)).collect()
        }
        _ => vec![1; runs.bounds().len()],
    };
    if let Some(witness) = random_run_below(runs, &floors, effort.trace_jobs) {
        // The plain search goes in the order of time, so its violation is the earliest of all.
        let is_possible = match &plain {
            Answer::Schedulable { .. } => false,
            Answer::Violated(earliest) => earliest.time <= witness.time,
            Answer::CleanUntil(time) => *time < witness.time,
        };
        ensure!(
            is_possible,
            "within {:?}, the plain search gives {plain:?}, but a random run has {witness:?}",
            runs.bounds()
        );
    }
    Ok(plain)
}

/// Whether the two have the same verdict and least distances, if both have a verdict.
fn decide_alike(one: &Answer, other: &Answer) -> bool {
    use Answer::{CleanUntil, Schedulable, Violated};
    match (one, other) {
        (Schedulable { least_distances: one }, Schedulable { least_distances: other }) => {
            one == other
        }
        (Violated(_), Violated(_)) | (CleanUntil(_), _) | (_, CleanUntil(_)) => true,
        (Schedulable { .. }, Violated(_)) | (Violated(_), Schedulable { .. }) => false,
    }
}

/// Whether `other` agrees with the `plain` search on how long the runs stay free of violations.
fn cover_alike(plain: &Answer, other: &Answer) -> bool {
    use Answer::{CleanUntil, Violated};
    match (plain, other) {
        (Violated(earliest), Violated(witness)) => earliest.time <= witness.time,
        (Violated(witness), CleanUntil(time)) | (CleanUntil(time), Violated(witness)) => {
            *time < witness.time
        }
        _ => true,
    }
}

fn matches_exact_test(set: &TaskSet, answer: &Answer, effort: Effort) -> Result<(), Disagreement> {
    let verdict = Fast::DEFAULT.verdict(set, &Budget::jobs(effort.lead_jobs));
    let matches = match (answer, &verdict) {
        (Answer::Violated(witness), Verdict::Undecided { clean_until }) => {
            witness.time > *clean_until
        }
        (Answer::Violated(witness), _) => witness.verdict() == verdict,
        (Answer::CleanUntil(clean_until), Verdict::Violated { time, .. }) => clean_until < time,
        (_, verdict) => !matches!(verdict, Verdict::Violated { .. }),
    };
    ensure!(matches, "where no job varies, the search gives {answer:?}, and fast {{{verdict}}}");
    Ok(())
}

/// The runs of the `wider` search include those of the `narrower` one.
fn is_no_better(wider: &Answer, narrower: &Answer) -> Result<(), Disagreement> {
    let Answer::Schedulable { least_distances: lower } = wider else { return Ok(()) };
    let fits = match narrower {
        Answer::Schedulable { least_distances } => is_at_most(lower, least_distances),
        Answer::Violated(_) => false,
        Answer::CleanUntil(_) => true,
    };
    ensure!(fits, "a search gives {narrower:?}, and one of more runs gives {wider:?}");
    Ok(())
}

fn respects_floors(set: &TaskSet, answer: &Answer, effort: Effort) -> Result<(), Disagreement> {
    let Some(proof) = prove_within(set, effort.lead_jobs.saturating_mul(STEPS_PER_JOB)) else {
        return Ok(());
    };
    let fits = match answer {
        Answer::Schedulable { least_distances } => is_at_most(&proof.floors, least_distances),
        Answer::Violated(_) => false,
        Answer::CleanUntil(_) => true,
    };
    ensure!(fits, "the floors {:?} were proved, but the search gives {answer:?}", proof.floors);
    Ok(())
}

fn is_at_most(lower: &[usize], higher: &[usize]) -> bool {
    lower.iter().zip(higher).all(|(lower, higher)| lower <= higher)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{figure_1, figure_4, set_of};
    use crate::floors::tests::near_the_edge;

    fn answer_for(set: &TaskSet) -> Answer {
        search(Method::Plain, &VariedRuns::new(set, Options::new(100, 0)), 1000).unwrap()
    }

    #[test]
    fn the_searches_agree_on_sets_near_a_load_of_one() {
        let check = |index| {
            let set = near_the_edge(index);
            exhaustive(&set, Effort::QUICK)
                .unwrap_or_else(|it| panic!("set {index}: {it}\n{set:?}"))
        };
        let fully = (0..300).filter(|&index| check(index) == Checked::Fully).count();
        assert!((100..300).contains(&fully), "{fully}");
    }

    #[test]
    fn wrong_answers_are_noticed() {
        let (violated, schedulable) = (answer_for(&figure_1()), answer_for(&figure_4()));
        let light = set_of(&[(9, 1, 1, 3), (9, 1, 1, 3)]);
        let never_misses = answer_for(&light);
        assert!(
            !decide_alike(&violated, &schedulable) && !decide_alike(&schedulable, &never_misses)
        );
        assert!(!cover_alike(&violated, &Answer::CleanUntil(16)));
        assert!(cover_alike(&violated, &Answer::CleanUntil(15)));
        assert!(matches_exact_test(&figure_1(), &schedulable, Effort::QUICK).is_err());
        assert!(matches_exact_test(&figure_4(), &violated, Effort::QUICK).is_err());
        assert!(is_no_better(&schedulable, &violated).is_err());
        assert!(is_no_better(&never_misses, &schedulable).is_err());
        assert!(respects_floors(&light, &schedulable, Effort::QUICK).is_err());
        assert!(respects_floors(&light, &violated, Effort::QUICK).is_err());
    }
}
