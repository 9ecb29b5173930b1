use super::*;
use crate::fixtures::{figure_4, set_of};
use crate::generate::wide::{Size, sized};
use crate::generate::{Dice, Small};
use crate::model::{Rules, Task, Ticks, TieBreak};
use crate::oracle::{Effort, wide};
use crate::sim::{Naive, Reference};

/// Compares every code path that can run `set` with the naive simulator, and then names the path
/// that the set gets, without its instruction set.
fn checked_path(set: &TaskSet) -> String {
    let variants = Fast::variants(set);
    let simulators = variants.iter().step_by(3).map(|variant| variant as &dyn Simulator);
    let simulators: Vec<_> = [&Naive as &dyn Simulator].into_iter().chain(simulators).collect();
    assert!(wide(set, &simulators, Effort::PREFIX).unwrap().without_trace.is_empty());
    let narrowest = variants[0].forced_path().unwrap();
    narrowest.replace("avx2 ", "").replace("portable ", "")
}

fn overloaded(tasks: usize, k: usize) -> TaskSet {
    sized(&mut Dice::from_seed(3, k as u64), Rules::default(), Size { tasks, k, small_m: k > 40 })
}

#[test]
fn both_sides_of_each_task_count() {
    let paths = [8, 9, 16].map(|tasks| checked_path(&overloaded(tasks, 6)));
    assert_eq!(paths, ["8x32", "16x32", "16x32"]);
    let wide = [17, 24, 25, 32].map(|tasks| [6, 40].map(|k| checked_path(&overloaded(tasks, k))));
    if vector::has_avx2() {
        assert_eq!(
            wide,
            [["24x32", "24x64"], ["24x32", "24x64"], ["32x32", "32x64"], ["32x32", "32x64"]]
        );
    }
    assert_eq!(checked_path(&overloaded(33, 6)), "table 64");
}

#[test]
fn both_sides_of_each_word_size() {
    let paths = [32, 33, 64, 65, 128, 129, 1000].map(|k| checked_path(&overloaded(3, k)));
    assert_eq!(
        paths,
        ["8x32", "8x64", "8x64", "table 128", "table 128", "table 1024", "table 1024"]
    );
    assert_eq!(checked_path(&overloaded(12, 40)), "16x64");
    // Distances from both halves of a 64-bit lane come to tie.
    assert_eq!(checked_path(&set_of(&[(1, 1, 1, 34), (1, 1, 1, 30), (1, 1, 1, 30)])), "8x64");
}

#[test]
fn both_sides_of_each_time_limit() {
    for rules in Rules::all_with_overrun() {
        let path = |period: Ticks| {
            let tasks = vec![
                Task::new(period, period / 2, 1, 3),
                Task::new(period, period - 1, 1, 4).with_offset(period - 1),
                Task::new(period, 1, 1, 2),
            ];
            checked_path(&TaskSet::new(rules, tasks).unwrap())
        };
        let periods = [(1 << 20) - 1, 1 << 20, (1 << 52) - 1, 1 << 52, 1 << 62, (1 << 62) + 1];
        assert_eq!(periods.map(path), ["8x32", "8x64", "8x64", "table 64", "table 64", "queue 64"]);
    }
}

#[test]
fn only_a_job_that_overruns_needs_room_for_all_its_work() {
    let set = set_of(&[(3, 1 << 20, 1, 3), (2, 1, 1, 2)]);
    assert_eq!(checked_path(&set), "8x32");
    assert_eq!(checked_path(&set.with_rules(Rules::overrunning(TieBreak::Rm))), "8x64");
}

#[test]
fn both_sides_of_each_limit_of_the_table() {
    let fits = |tasks: [Task; 2]| {
        let set = TaskSet::new(Rules::default(), tasks.to_vec()).unwrap();
        CodePath::Table { words: 1 }.can_run(&Plan::new(&set))
    };
    let with_jobs = |jobs: Ticks, k| fits([Task::new(1, 1, 1, k), Task::new(jobs - 1, 1, 1, 2)]);
    assert!(with_jobs(1 << 19, 2) && !with_jobs((1 << 19) + 1, 2));
    // There is a rank for each job and each task, and a distance from 0 to k − m + 1.
    assert!(with_jobs((1 << 18) - 2, 63) && !with_jobs((1 << 18) - 1, 63));
    assert!(!with_jobs((1 << 18) - 2, 64));
    // The tasks that begin within 16 hyperperiods must have a quarter of the jobs.
    let with_late_task = |period, offset: Ticks| {
        fits([Task::new(period, 1, 1, 2).with_offset(9), Task::new(1, 1, 1, 2).with_offset(offset)])
    };
    assert!(with_late_task(3, 1000) && with_late_task(4, 72) && !with_late_task(4, 73));
}

#[test]
fn the_size_of_a_tick_does_not_change_the_path() {
    assert_eq!(checked_path(&figure_4().scaled(1 << 60).unwrap()), "8x32");
}

#[test]
fn a_long_job_among_short_ones_is_cut_off_by_the_budget() {
    let tasks = vec![Task::new(1 << 50, 1 << 49, 1, 1), Task::new(1, 1, 1, 3)];
    let set = TaskSet::new(Rules::default(), tasks).unwrap();
    for variant in Fast::variants(&set) {
        let verdict = variant.verdict(&set, &Budget::jobs(100));
        assert!(
            matches!(verdict, Verdict::Violated { time: 3, task: 1, .. }),
            "{}",
            variant.name()
        );
    }
}

#[test]
fn thinning_keeps_the_verdict_exact_and_costs_at_most_three_times_the_jobs() {
    let set = set_of(&[(12, 8, 1, 6), (12, 5, 3, 7), (12, 10, 2, 8)]);
    let right = Verdict::Schedulable { transient: 84, period: 516 };
    // It takes 50 hyperperiods of 3 jobs, and a state takes 40 bytes.
    for (bytes, jobs) in [(0, 450), (200, 450), (1999, 450), (2000, 150)] {
        let fast = Fast::default().with_memory_cap(bytes);
        assert_eq!(fast.jobs_needed(&set, &right), jobs);
        assert_eq!(fast.verdict(&set, &Budget::jobs(jobs)), right);
    }
    assert!(!Fast::default().with_memory_cap(0).verdict(&set, &Budget::jobs(150)).is_decided());
}

#[test]
fn longer_sequences_fill_the_table_sooner() {
    // Two tasks of two words and the index take 48 bytes a state, and this takes four states.
    let (set, verdict) =
        (set_of(&[(1, 1, 1, 70); 2]), Verdict::Schedulable { transient: 2, period: 2 });
    let needed = |bytes| Fast::default().with_memory_cap(bytes).jobs_needed(&set, &verdict);
    assert_eq!([191, 192].map(needed), [24, 8]);
}

#[test]
fn a_trace_past_the_horizon_is_refused() {
    let set = set_of(&[(1 << 62, 1, 1, 1)]);
    let window = Window { from: 1 << 110, until: 1 << 110 };
    assert_eq!(Fast::DEFAULT.trace(&set, window, &Budget::jobs(u64::MAX)), None);
}

#[test]
fn every_path_shows_any_window_of_a_scaled_set() {
    for index in 0..30 {
        let set = Small::from_seed(11, index).0.scaled(3).unwrap();
        for from in (0..80).step_by(7) {
            let (window, budget) = (Window { from, until: from + 4 }, Budget::jobs(1000));
            let right = Naive.trace(&set, window, &budget);
            for variant in Fast::variants(&set).iter().step_by(3) {
                assert_eq!(
                    variant.trace(&set, window, &budget),
                    right,
                    "{}: {set:?}",
                    variant.name()
                );
            }
        }
    }
}

#[test]
fn every_path_carries_its_jobs_from_one_vector_stretch_into_the_next() {
    // A stretch is 4096 of the shortest period. A job runs across its end, and past its deadline.
    let end = 4 * 4096;
    let tasks = vec![
        Task::new(4, 1, 1, 32),
        Task::new(100, 45, 1, 9).with_offset(80).with_deadline(44),
        Task::new(91, 1, 1, 32).with_deadline(1),
        Task::new(97, 20, 1, 32).with_offset(20_000),
        Task::new(1000, 30, 1, 32).with_offset(16_370),
    ];
    let budget = Budget::jobs(100_000);
    for rules in Rules::all_with_overrun().filter(|rules| rules.tie_break == TieBreak::Edf) {
        let set = TaskSet::new(rules, tasks.clone()).unwrap();
        let window = Window { from: end - 20, until: end + 4000 };
        let right = Reference.trace(&set, window, &budget);
        for variant in Fast::variants(&set).iter().step_by(9) {
            assert_eq!(variant.trace(&set, window, &budget), right, "{}", variant.name());
        }
    }
}

#[test]
fn convergence_changes_no_verdict() {
    let always = Fast { compare: WhenToCompare::Always, ..Fast::DEFAULT };
    for index in 0..2000 {
        let set = Small::from_seed(12, index).0.scaled(1 + index % 2 * 9).unwrap();
        let verdict = |fast: Fast| fast.verdict(&set, &Budget::jobs(2000));
        assert_eq!(verdict(always), verdict(Fast::DEFAULT), "{set:?}");
    }
}

#[test]
fn a_variant_takes_its_own_path_and_says_so() {
    let set = figure_4();
    let variants = Fast::variants(&set);
    assert_eq!(variants.len(), 3 * if vector::has_avx2() { 18 } else { 10 });
    for variant in &variants {
        assert_eq!(Some(variant.path(&Plan::new(&set))), variant.forced);
    }
    assert_eq!(variants.last().unwrap().name(), "fast (queue 1024; 256 bytes of states)");
    #[cfg(target_arch = "x86_64")]
    assert_eq!(
        vector::has_avx2(),
        is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
    );
}

#[test]
fn a_stepper_goes_from_state_to_state() {
    let states = |set: &TaskSet| {
        let simulation = |stepper: &mut Stepper| {
            let mut state = state::initial(&Plan::new(set), stepper.words());
            stepper.step(&mut state).then(|| format!("{:?}", stepper.sequences(&state)))
        };
        Stepper::with(set, simulation).unwrap()
    };
    assert_eq!(states(&figure_4()).unwrap(), "[111, 110]");
    assert!(states(&set_of(&[(3, 2, 1, 3), (3, 2, 1, 70)])).unwrap().ends_with("1110]"));
    assert_eq!(states(&crate::fixtures::figure_1()), None);
}

#[test]
fn a_long_hyperperiod_is_cut_short_where_it_meets_the_one_before() {
    let set = set_of(&[
        (110, 22, 1, 7),
        (230, 42, 1, 7),
        (70, 18, 1, 6),
        (170, 88, 1, 5),
        (190, 63, 1, 5),
    ]);
    let met = |set: &TaskSet| {
        let plan = Plan::new(set);
        let mut convergence =
            Convergence::new(&plan, plan.hyperperiod?, WhenToCompare::WhereItPays)?;
        let (mut kernel, mut state) =
            (CodePath::quickest(&plan).kernel(&plan), state::initial(&plan, 1));
        kernel.load(&state);
        let first = convergence.is_reached(&mut *kernel, &state);
        state[0] = 0b101_0101;
        kernel.load(&state);
        Some([first, convergence.is_reached(&mut *kernel, &state)])
    };
    assert_eq!([met(&set), met(&set.scaled(1_000_000).unwrap())], [Some([false, true]); 2]);
    // The hyperperiod must be 4096 times the longest period, which may hold 4096 jobs.
    let looks =
        |periods: [Ticks; 3]| met(&set_of(&periods.map(|period| (period, 1, 1, 7)))).is_some();
    assert!(looks([4096, 4097, 4097]) && !looks([4095, 4097, 4097]));
    assert!(looks([3, 12_275, 12_277]) && !looks([3, 12_287, 12_289]));

    let second =
        Naive.trace(&set, Window { from: 11_440_660, until: 11_440_660 }, &Budget::jobs(1 << 20));
    let state = second.unwrap().state_at(11_440_660);
    let restarted = Fast::DEFAULT.verdict(&set.with_start(&state).unwrap(), &Budget::jobs(1 << 20));
    assert_eq!(restarted, Verdict::Schedulable { transient: 0, period: 5_720_330 });
    let verdict = Fast::DEFAULT.verdict(&set, &Budget::jobs(1 << 20));
    assert_eq!(verdict, Verdict::Schedulable { transient: 5_720_330, period: 5_720_330 });
}

/// These costs decide which path a set gets and where `undecided` begins, so they must not change
/// by accident.
#[test]
fn the_quickest_path_and_its_default_budget() {
    let preemptive = Rules { preemptive: true, ..Rules::default() };
    let coprime = [(110, 22, 1, 7), (130, 42, 1, 7), (170, 18, 1, 6), (190, 48, 1, 200)];
    let delayed = vec![Task::new(9, 2, 3, 8).with_offset(1); 40];
    let cases = [
        (set_of(&[(9, 2, 3, 8); 40]), "table 64", 12 + 2),
        (TaskSet::new(Rules::default(), delayed).unwrap(), "table 64", 22 + 2),
        (set_of(&[(9, 2, 3, 100); 40]), "table 128", 14 + 2),
        (set_of(&[(1, 1, 1, 70), (5000, 1, 1, 2)]), "table 128", 18),
        (set_of(&[(9, 2, 1, 1000); 2]), "table 1024", 42 + 40),
        (set_of(&coprime), "table 1024", 48),
        (set_of(&[(1, 1, 1, 70), (1 << 20, 1, 1, 2), (3, 1, 1, 2), (5, 1, 1, 2)]), "queue 128", 59),
        (figure_4(), "avx2 8x32", 7 + 40),
        (figure_4().with_rules(preemptive), "table 64", 12 + 40),
        (set_of(&[(1, 1, 1, 2), (500_000, 1, 1, 2)]).with_rules(preemptive), "avx2 8x32", 19),
    ];
    for (set, path, nanoseconds) in cases {
        assert_eq!(CodePath::quickest_with_avx2(&Plan::new(&set)).to_string(), path);
        assert_eq!(40_000_000_000 / Fast::DEFAULT.default_jobs(&set), nanoseconds, "{path}");
    }
    let set = figure_4();
    let cost = |(lanes, bits, avx2)| {
        CodePath::Lanes { lanes, bits, avx2 }.nanoseconds_per_job(&Plan::new(&set))
    };
    assert_eq!([(16, 64, true), (16, 32, false)].map(cost), [19, 33]);
}

#[test]
fn the_load_is_the_share_of_time_that_the_jobs_need() {
    assert_eq!(Plan::new(&set_of(&[(4, 1, 1, 1), (8, 3, 1, 1)])).load(), 0.625);
}

#[test]
fn only_the_table_lists_jobs_ahead() {
    let set = crate::fixtures::figure_1();
    let listed = |path: CodePath, jobs| path.jobs_listed_ahead(&Plan::new(&set), jobs);
    assert_eq!([5, 100].map(|jobs| listed(CodePath::Table { words: 1 }, jobs)), [5, 7]);
    assert_eq!(listed(CodePath::Queue { words: 1 }, 100), 0);
}

/// `set` with offsets of up to three hyperperiods on most tasks, and now and then with `overrun`.
fn with_jobs_in_flight(set: &TaskSet, dice: &mut Dice) -> TaskSet {
    let length = set.hyperperiod_time().map_or(1000, |length| length.min(1000)) as Ticks;
    let rules =
        if dice.one_in(4) { Rules::overrunning(set.rules().tie_break) } else { set.rules() };
    // A load below 1 takes another path through the vector kernel.
    let slowdown = dice.within(1..=2);
    let delay = |task: &Task| {
        let latest = dice.pick(&[0, task.period, task.period, 3 * length]);
        Task { period: slowdown * task.period, offset: dice.within(0..=latest), ..task.clone() }
    };
    TaskSet::new(rules, set.tasks().iter().map(delay).collect()).unwrap()
}

#[test]
fn every_path_follows_jobs_in_flight() {
    let budget = Budget::jobs(3000);
    for index in 0..300 {
        let dice = &mut Dice::from_seed(13, index);
        let set = with_jobs_in_flight(&Small::from_seed(13, index).0, dice);
        let set = set.scaled(dice.pick(&[1, 3])).unwrap();
        let from = dice.pick(&[0, 1]) * Time::from(dice.within(0..=150));
        let window = Window { from, until: from + Time::from(dice.within(0..=60)) };
        let trace = Reference.trace(&set, window, &budget);
        let verdict = Reference.verdict(&set, &budget);
        for variant in Fast::variants(&set) {
            let name = variant.name();
            assert_eq!(variant.trace(&set, window, &budget), trace, "{name}: {set:?}");
            if verdict.is_decided() {
                let enough = Budget::jobs(variant.jobs_needed(&set, &verdict));
                assert_eq!(variant.verdict(&set, &enough), verdict, "{name}: {set:?}");
            }
        }
    }
}

#[test]
fn the_job_after_one_that_overruns_a_multiple_of_p_is_not_passed_over() {
    // The second task's job runs from 151 to 154, and its next one is released at P = 153.
    let tasks = vec![Task::new(17, 7, 1, 2).with_offset(8), Task::new(9, 3, 1, 2).with_offset(9)];
    let set = TaskSet::new(Rules::overrunning(TieBreak::Index), tasks).unwrap();
    for variant in Fast::variants(&set) {
        let window = Window { from: 150, until: 160 };
        let slices = variant.trace(&set, window, &Budget::jobs(100)).unwrap().slices;
        let slices: Vec<_> = slices.iter().map(|it| (it.start, it.end, it.task)).collect();
        assert_eq!(slices, [(150, 151, 0), (151, 154, 1), (154, 157, 1)], "{}", variant.name());
    }
}

#[test]
fn an_empty_lead_in_takes_no_time_and_a_busy_one_ends_with_the_budget() {
    let far: Ticks = 1 << 62;
    let verdicts = |tasks: [(Ticks, Ticks); 2]| {
        let task = |(period, offset)| Task::new(period, 1, 1, 3).with_offset(offset);
        let set = TaskSet::new(Rules::default(), tasks.map(task).to_vec()).unwrap();
        let variants = Fast::variants(&set);
        let mut all: Vec<_> =
            variants.iter().map(|it| it.verdict(&set, &Budget::jobs(9))).collect();
        all.dedup();
        all
    };
    let undecided = |time: Ticks| [Verdict::Undecided { clean_until: time.into() }];
    let repeats = Verdict::Schedulable { transient: far.into(), period: 2 };
    assert_eq!(verdicts([(2, far), (2, far + 1)]), [repeats]);
    assert_eq!(verdicts([(2, 0), (2, far + 1)]), undecided(18));
    // Neither a short period that has not begun nor a long hyperperiod may set the pace.
    assert_eq!(verdicts([(1 << 50, 0), (1, far)]), undecided(9 << 50));
    assert_eq!(verdicts([(1 << 40, far), ((1 << 40) + 1, far)]), undecided(far + (4 << 40) + 4));
}

#[test]
fn a_stepper_refuses_jobs_in_flight() {
    let delayed = TaskSet::new(Rules::default(), vec![Task::new(2, 1, 1, 1).with_offset(1)]);
    let overrunning = figure_4().with_rules(Rules::overrunning(TieBreak::Edf));
    for set in [delayed.unwrap(), overrunning] {
        assert_eq!(Stepper::with(&set, |stepper| stepper.words()), None);
    }
}
