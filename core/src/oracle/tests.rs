//! Each oracle passes the right simulators, and each of its checks fires on a wrong one.

use super::*;
use crate::fixtures::{bits, figure_1, figure_4, set_of, table_1};
use crate::model::{
    MAX_TICKS, Rules, Task, TaskSet, Ticks, TieBreak, Time, Trace, Verdict, Window,
};
use crate::sim::Budget;

type Tampering<Right, Given> = Box<dyn Fn(&TaskSet, Right) -> Given + Sync>;

/// The fast simulator with its answers tampered with.
struct Wrong {
    verdict: Tampering<Verdict, Verdict>,
    trace: Tampering<Trace, Option<Trace>>,
    /// The simulator claims that no budget reaches the verdict of this set.
    too_costly: Option<TaskSet>,
}

impl Simulator for Wrong {
    fn name(&self) -> String {
        "wrong".into()
    }

    fn verdict(&self, set: &TaskSet, budget: &Budget) -> Verdict {
        (self.verdict)(set, Fast::DEFAULT.verdict(set, budget))
    }

    fn trace(&self, set: &TaskSet, window: Window, budget: &Budget) -> Option<Trace> {
        (self.trace)(set, Fast::DEFAULT.trace(set, window, budget)?)
    }

    fn jobs_needed(&self, set: &TaskSet, verdict: &Verdict) -> u64 {
        match &self.too_costly {
            Some(costly) if costly == set => u64::MAX,
            _ => Fast::DEFAULT.jobs_needed(set, verdict),
        }
    }

    fn default_jobs(&self, set: &TaskSet) -> u64 {
        Fast::DEFAULT.default_jobs(set)
    }
}

fn says_when(applies: impl Fn(&TaskSet) -> bool + Sync + 'static, lie: Verdict) -> Wrong {
    let verdict = move |set: &TaskSet, right| if applies(set) { lie.clone() } else { right };
    Wrong { verdict: Box::new(verdict), trace: Box::new(|_, trace| Some(trace)), too_costly: None }
}

fn says(lie: Verdict) -> Wrong {
    says_when(|_| true, lie)
}

fn traces_when(
    applies: impl Fn(&TaskSet) -> bool + Sync + 'static,
    spoil: fn(&mut Trace),
) -> Wrong {
    let trace = move |set: &TaskSet, mut trace| {
        if applies(set) {
            spoil(&mut trace);
        }
        Some(trace)
    };
    Wrong { verdict: Box::new(|_, right| right), trace: Box::new(trace), too_costly: None }
}

fn traces(spoil: fn(&mut Trace)) -> Wrong {
    traces_when(|_| true, spoil)
}

fn schedulable(transient: Time, period: Time) -> Verdict {
    Verdict::Schedulable { transient, period }
}

fn violated(time: Time, task: usize) -> Verdict {
    Verdict::Violated { time, task, sequence: bits("0010") }
}

/// One task that never misses, whose job is half done at 2, 4, 6, …: transient 2, period 2.
fn half_done() -> TaskSet {
    alone(Task::new(2, 2, 1, 1).with_offset(1))
}

fn alone(task: Task) -> TaskSet {
    TaskSet::new(Rules::default(), vec![task]).unwrap()
}

fn starting_at(offset: Ticks) -> TaskSet {
    alone(Task::new(2, 1, 1, 1).with_offset(offset))
}

fn effort(jobs: u64) -> Effort {
    Effort { lead_jobs: jobs, jobs, ..Effort::QUICK }
}

#[track_caller]
fn fires<T: std::fmt::Debug>(result: Result<T, Disagreement>, words: &str) {
    let detail = result.unwrap_err().detail;
    assert!(detail.contains(words), "{detail}");
}

mod agree {
    use super::*;

    fn against(set: &TaskSet, wrong: &Wrong) -> Result<Agreement, Disagreement> {
        agree(set, &[&Fast::DEFAULT, wrong], Effort::QUICK)
    }

    #[test]
    fn passes_the_three_and_lists_those_over_budget() {
        let sat_out = |set: &TaskSet, effort| {
            let agreement = agree(set, &lineup(&[]), effort).unwrap();
            (agreement.without_verdict, agreement.without_trace)
        };
        assert_eq!(sat_out(&figure_4(), Effort::QUICK), (vec![], vec![]));
        // The full bound takes 98 jobs, and finding the period 20 more.
        assert_eq!(sat_out(&figure_4(), effort(118)), (vec![], vec![]));
        assert_eq!(sat_out(&figure_4(), effort(117)), (vec![2], vec![]));
        assert_eq!(
            sat_out(&figure_1().scaled(1 << 40).unwrap(), Effort::QUICK),
            (vec![1], vec![1])
        );
        assert_eq!(sat_out(&figure_4(), effort(4)), (vec![0, 1, 2], vec![]));
    }

    #[test]
    fn says_whether_a_job_was_in_flight() {
        let in_flight = |set| agree(&set, &lineup(&[]), Effort::QUICK).unwrap().job_in_flight;
        assert_eq!([half_done(), starting_at(1), figure_4()].map(in_flight), [true, false, false]);
    }

    #[test]
    fn compares_the_jobs_after_a_huge_offset() {
        let wrong = traces(|it| it.slices.clear());
        fires(against(&starting_at(1 << 60), &wrong), "differ");
        fires(wide(&starting_at(1 << 60), &[&Naive, &wrong], Effort::PREFIX), "differ");
    }

    #[test]
    fn fires_on_a_verdict() {
        fires(
            against(&figure_1(), &says(violated(16, 1))),
            "wrong: {verdict: violated, time: 16, task: 1",
        );
        fires(against(&figure_4(), &says(schedulable(6, 6))), "the verdicts differ");
        fires(agree(&figure_1(), &[&Reference], Effort::QUICK), "it takes two");
        let (wrong, mut many) = (says(schedulable(6, 6)), lineup(&[Fast::DEFAULT; 9]));
        many.push(&wrong);
        fires(
            agree(&figure_4(), &many, Effort::QUICK),
            "naive: {verdict: schedulable, transient: 9, period: 6}\n  wrong:",
        );
    }

    #[test]
    fn fires_on_giving_up_or_running_past() {
        let undecided = |clean_until| says(Verdict::Undecided { clean_until });
        fires(against(&figure_1(), &undecided(16)), "ran past the violation");
        fires(against(&figure_1(), &undecided(15)), "4000 jobs are enough");
        fires(
            agree(&figure_1(), &[&Fast::DEFAULT, &undecided(15)], effort(6)),
            "6 jobs are enough",
        );
        let refuses = Wrong { trace: Box::new(|_, _| None), ..traces(|_| {}) };
        fires(against(&figure_1(), &refuses), "gives no trace");
        // The trace, up to time 6, takes exactly the budget.
        let exact = Effort { trace_jobs: 4, ..effort(4) };
        fires(wide(&figure_4(), &[&Fast::DEFAULT, &refuses], exact), "gives no trace");
    }

    #[test]
    fn a_simulator_over_budget_can_still_contradict() {
        // The naive simulator cannot afford the full bound, and has a 16th of the budget: 6 jobs.
        let lying = says(schedulable(0, 20));
        fires(agree(&figure_1(), &[&lying, &Naive], effort(96)), "the verdicts differ");
        fires(agree(&figure_1(), &[&lying, &Naive], effort(95)), "first violation");
    }

    #[test]
    fn fires_on_each_part_of_a_trace() {
        fires(against(&figure_4(), &traces(|it| it.slices[1].task ^= 1)), "Slice { start: 3");
        fires(against(&figure_4(), &traces(|it| it.outcomes[0].met ^= true)), "Outcome { time: 2");
        fires(against(&figure_4(), &traces(|it| drop(it.releases.pop()))), "against nothing more");
        fires(against(&figure_4(), &traces(|it| it.releases.clear())), "Release { time: 0");
        fires(
            against(&figure_4(), &traces(|it| it.releases.retain(|it| it.time < 21))),
            "time: 21",
        );
    }

    #[test]
    fn looks_two_jobs_for_each_task_past_the_verdict() {
        let (set, wrong) =
            (set_of(&[(4, 1, 1, 1); 3]), traces(|it| it.releases.retain(|it| it.time < 12)));
        fires(against(&set, &wrong), "time: 12");
    }

    #[test]
    fn fires_when_all_agree_on_a_verdict_that_the_trace_contradicts() {
        for lie in [
            violated(12, 0),
            violated(20, 0),
            schedulable(0, 20),
            Verdict::Undecided { clean_until: 16 },
        ] {
            let wrong = says(lie);
            fires(agree(&figure_1(), &[&wrong, &wrong], Effort::QUICK), "first violation");
        }
    }

    #[test]
    fn wide_fires_far_past_the_violation() {
        let late = traces(|it| it.slices.retain(|slice| slice.start < 400));
        against(&figure_1(), &late).unwrap();
        fires(
            wide(&figure_1(), &[&Naive, &late], Effort::PREFIX),
            "the traces of naive and wrong differ",
        );
    }
}

mod period_bound {
    use super::*;

    fn claim(set: &TaskSet, verdict: Verdict) -> Result<Checked, Disagreement> {
        period_bound(set, &says(verdict), &Reference, Effort::QUICK)
    }

    #[test]
    fn passes_what_is_right_and_says_how_much_it_checked() {
        assert_eq!(claim(&figure_4(), schedulable(9, 6)), Ok(Checked::Fully));
        assert_eq!(claim(&figure_1(), violated(16, 0)), Ok(Checked::Fully));
        assert_eq!(
            claim(&figure_4(), Verdict::Undecided { clean_until: 999 }),
            Ok(Checked::Partly)
        );
        let huge = figure_4().scaled(1 << 40).unwrap();
        assert_eq!(period_bound(&huge, &Naive, &Reference, Effort::QUICK), Ok(Checked::Partly));
        // The checking simulator gets half the budget, and two periods take 14 jobs.
        let within =
            |jobs| period_bound(&figure_4(), &Fast::DEFAULT, &Naive, effort(jobs)).unwrap();
        assert_eq!([27, 28].map(within), [Checked::Partly, Checked::Fully]);
        // This set reaches every bound.
        assert_eq!(claim(&set_of(&[(2, 1, 1, 1)]), schedulable(0, 2)), Ok(Checked::Fully));
    }

    #[test]
    fn fires_on_each_bound() {
        for lie in [schedulable(9, 0), schedulable(9, 7), schedulable(10, 6)] {
            fires(claim(&figure_4(), lie), "not in whole hyperperiods");
        }
        fires(claim(&figure_4(), schedulable(0, 150)), "exceeds B·W = 49");
        fires(claim(&figure_4(), schedulable(0, 30)), "exceeds ∏C(k,m)·W = 9");
        fires(claim(&figure_4(), schedulable(144, 6)), "beyond (L + B·W)·P = 147");
        fires(claim(&figure_1(), violated(1101, 0)), "beyond (L + B·W)·P = 1100");
    }

    #[test]
    fn fires_on_a_period_or_transient_that_is_not_the_least() {
        for lie in [
            schedulable(9, 12),
            schedulable(12, 6),
            schedulable(6, 6),
            schedulable(9, 3),
            schedulable(0, 27),
        ] {
            fires(claim(&figure_4(), lie), "the first repeated state");
        }
        fires(claim(&figure_4(), schedulable(6, 6)), "(transient, period) = None");
        fires(claim(&figure_1(), schedulable(0, 20)), "first violation");
    }

    #[test]
    fn jobs_in_flight_widen_the_bounds_and_are_part_of_the_state() {
        // B = 1, W = 4 and L = 1.
        assert_eq!(claim(&half_done(), schedulable(2, 2)), Ok(Checked::Fully));
        fires(claim(&half_done(), schedulable(0, 2)), "the first repeated state");
        fires(claim(&half_done(), schedulable(2, 8)), "the first repeated state");
        fires(claim(&half_done(), schedulable(0, 10)), "exceeds B·W = 4");
        fires(claim(&half_done(), schedulable(10, 2)), "(L + B·W)·P = 10");
    }

    #[test]
    fn the_states_before_a_huge_offset_are_not_gone_through() {
        let set = starting_at((1 << 60) + 1);
        let check = |verdict| period_bound(&set, &says(verdict), &Naive, Effort::QUICK);
        assert_eq!(check(schedulable(1 << 60, 2)), Ok(Checked::Fully));
        fires(check(schedulable(0, 2)), "(transient, period) = None");
    }

    #[test]
    fn fires_on_a_schedule_that_does_not_repeat_with_its_states() {
        let witness = traces(|it| it.slices.last_mut().unwrap().end -= 1);
        fires(period_bound(&figure_4(), &Naive, &witness, Effort::QUICK), "does not repeat");
    }
}

mod metamorphic {
    use super::*;

    fn check(set: &TaskSet, simulator: &dyn Simulator) -> Result<Checked, Disagreement> {
        metamorphic(set, simulator, 5, Effort::QUICK)
    }

    fn is_scaled(set: &TaskSet) -> bool {
        set.tasks()[0].period > 4
    }

    fn starts(second: &'static str) -> impl Fn(&TaskSet) -> bool + Sync + Copy {
        move |set| set.tasks()[1].initial == bits(second)
    }

    #[test]
    fn passes_the_three_and_says_how_much_it_checked() {
        // The last two first fail at P and after it.
        let late = [set_of(&[(2, 2, 1, 1), (2, 2, 1, 1)]), set_of(&[(2, 2, 1, 2); 3])];
        for set in [figure_1(), figure_4(), table_1(["0010", "1011"])].into_iter().chain(late) {
            for simulator in lineup(&[]) {
                assert_eq!(check(&set, simulator), Ok(Checked::Fully));
            }
        }
        let restarted = figure_4().with_start(&["111", "110"].map(bits)).ok();
        assert_eq!(
            check(&figure_4(), &Wrong { too_costly: restarted, ..traces(|_| {}) }),
            Ok(Checked::Partly)
        );
        let partly = |simulator: &dyn Simulator, factor, effort| {
            metamorphic(&figure_4(), simulator, factor, effort) == Ok(Checked::Partly)
        };
        assert!(partly(&Fast::DEFAULT, u64::MAX, Effort::QUICK));
        assert!(partly(&Reference, 1 << 40, Effort::QUICK));
        assert!(
            partly(&Reference, 30_000, Effort::QUICK),
            "the trace is in reach, and the verdict is not"
        );
        assert!(partly(&Fast::DEFAULT, 2, Effort { trace_jobs: 1, ..Effort::QUICK }));
        assert!(!partly(&Fast::DEFAULT, 2, Effort { trace_jobs: 2, ..Effort::QUICK }));
        assert_eq!(
            [1, 9, 10].map(|jobs| partly(&Fast::DEFAULT, 2, effort(jobs))),
            [true, true, false]
        );
    }

    #[test]
    fn restarts_only_where_no_job_is_in_flight() {
        assert_eq!(check(&half_done(), &Naive), Ok(Checked::Partly));
        assert_eq!(check(&starting_at(5), &Naive), Ok(Checked::Fully));
        let restarted = |set: &TaskSet| *set == starting_at(3);
        fires(check(&starting_at(5), &says_when(restarted, schedulable(4, 2))), "state at P: {");
    }

    #[test]
    fn only_delayed_gives_a_simulator_offsets() {
        let knows_none = says_when(TaskSet::may_have_jobs_in_flight, schedulable(9, 6));
        assert_eq!(check(&figure_4(), &knows_none), Ok(Checked::Fully));
        fires(delayed(&figure_4(), &knows_none, 1, Effort::QUICK), "delayed by 3: {");
    }

    #[test]
    fn a_delay_shifts_verdict_and_trace() {
        let overrunning = figure_4().with_rules(Rules::overrunning(TieBreak::Edf));
        for set in [figure_1(), figure_4(), half_done(), overrunning] {
            for simulator in lineup(&[]) {
                assert_eq!(delayed(&set, simulator, 1, Effort::QUICK), Ok(Checked::Fully));
            }
            assert_eq!(delayed(&set, &Naive, 1 << 58, Effort::QUICK), Ok(Checked::Fully));
            assert_eq!(delayed(&set, &Naive, MAX_TICKS, Effort::QUICK), Ok(Checked::Partly));
        }
        let wrong = traces_when(TaskSet::has_offsets, |it| it.outcomes[0].time -= 1);
        fires(delayed(&figure_4(), &wrong, 2, Effort::QUICK), "delayed by 6, the trace");
    }

    #[test]
    fn fires_on_scaling() {
        fires(check(&figure_4(), &says_when(is_scaled, schedulable(9, 6))), "scaled by 5: {");
        fires(
            check(&figure_4(), &traces_when(is_scaled, |it| it.slices[0].end -= 1)),
            "scaled by 5, the trace",
        );
    }

    #[test]
    fn fires_on_restarting() {
        fires(check(&figure_4(), &says_when(starts("110"), schedulable(9, 6))), "state at P: {");
        fires(
            check(&figure_4(), &traces_when(starts("110"), |it| it.slices.clear())),
            "state at P, the trace",
        );
        fires(check(&figure_4(), &traces(|it| it.releases.clear())), "no proper state at P");
        let late = set_of(&[(2, 2, 1, 2); 3]);
        fires(check(&late, &says_when(starts("10"), schedulable(0, 2))), "state at P: {");
    }

    #[test]
    fn fires_on_old_bits() {
        fires(check(&figure_4(), &says_when(starts("001"), schedulable(9, 3))), "flipped: {");
        let spoilers: [fn(&mut Trace); 3] =
            [|it| it.releases[0].distance += 1, |it| it.slices.clear(), |it| it.outcomes.clear()];
        for spoil in spoilers {
            fires(check(&figure_4(), &traces_when(starts("001"), spoil)), "the schedule changes");
        }
        let gives_up = says_when(starts("001"), Verdict::Undecided { clean_until: 0 });
        assert_eq!(check(&figure_4(), &gives_up), Ok(Checked::Partly));
    }
}
