use num_bigint::BigUint;

use super::*;
use crate::fixtures::{bits, figure_1, set_of, table_1};

#[test]
fn bounds_of_table_1() {
    let set = figure_1();
    assert_eq!((set.hyperperiod(), set.hyperperiod_time()), (20u8.into(), Some(20)));
    assert_eq!((set.bound(), set.class_bound()), (55u8.into(), 24u8.into()));
    assert_eq!(set.feasibility_hyperperiods(), 55u8.into());
    assert_eq!(table_1(["0011", "0111"]).feasibility_hyperperiods(), 55u8.into());
    assert_eq!(table_1(["0010", "1011"]).feasibility_hyperperiods(), 56u8.into());
}

#[test]
fn bounds_are_exact_past_128_bits() {
    let set =
        set_of(&[(MAX_TICKS, 1, 1, 1000), (MAX_TICKS - 1, 1, 1, 1), (MAX_TICKS - 2, 1, 2, 3)]);
    assert_eq!(set.bound(), ((BigUint::from(1u8) << 1000) - 1u8) * 4u8);
    assert_eq!(set.class_bound(), 3000u32.into());
    assert_eq!(set.hyperperiod(), BigUint::from(MAX_TICKS) * (MAX_TICKS - 1) * (MAX_TICKS - 2));
    assert_eq!(set.hyperperiod_time(), None);
}

#[test]
fn jobs_are_counted_before_an_instant() {
    let set = figure_1();
    assert_eq!([0, 1, 4, 5, 20, 21].map(|time| set.jobs_before(time)), [0, 2, 2, 3, 7, 9]);
    assert_eq!(set.jobs_before(Time::MAX), u64::MAX);
    assert_eq!(
        [0, 3, 30].map(|jobs| set_of(&[(2, 1, 1, 1), (4, 1, 1, 1)]).time_for(jobs)),
        [1, 4, 40]
    );
}

#[test]
fn each_field_is_checked_on_both_sides_of_its_limit() {
    let flaw = |task: Task| match TaskSet::new(Rules::default(), vec![Task::new(1, 1, 1, 1), task])
    {
        Err(InvalidSet::Field { task: 1, field, .. }) => field,
        other => other.map(|_| "").unwrap(),
    };
    assert_eq!(MAX_TICKS, i64::MAX as u64);
    assert_eq!(flaw(Task::new(MAX_TICKS, MAX_TICKS, MAX_K, MAX_K)), "");
    assert_eq!(flaw(Task::new(MAX_TICKS + 1, 1, 1, 1)), "period");
    assert_eq!(flaw(Task::new(1, 0, 1, 1)), "wcet");
    assert_eq!(flaw(Task::new(4, 1, 1, 1).with_deadline(0)), "deadline");
    assert_eq!(flaw(Task::new(4, 1, 1, 1).with_deadline(5)), "deadline");
    assert_eq!(flaw(Task::new(4, 1, 1, MAX_K + 1)), "k");
    assert_eq!(flaw(Task::new(4, 1, 0, 2)), "m");
    assert_eq!(flaw(Task::new(4, 1, 3, 2)), "m");
    assert_eq!(flaw(Task::new(4, 1, 1, 2).with_initial(bits("1"))), "initial");

    let of = |count| TaskSet::new(Rules::default(), vec![Task::new(1, 1, 1, 1); count]).is_ok();
    assert_eq!([0, 1, MAX_TASKS, MAX_TASKS + 1].map(of), [false, true, true, false]);
    assert!(figure_1().with_start(&[bits("1111")]).is_err());
}

#[test]
fn the_longest_period_and_k_may_be_different_tasks() {
    let set = set_of(&[(4, 1, 2, 7), (10, 8, 3, 4), (5, 1, 1, 2)]);
    assert_eq!((longest_period(set.tasks()), longest_k(set.tasks())), (10, 7));
}

#[test]
fn scaling_stops_at_the_limit() {
    assert_eq!(figure_1().scaled(3), Some(set_of(&[(12, 3, 2, 4), (30, 24, 3, 4)])));
    assert_eq!(figure_1().scaled(MAX_TICKS / 9), None);
}

#[test]
fn rules_and_sequences_read_as_they_are_written() {
    assert_eq!(Rules::all().collect::<std::collections::HashSet<_>>().len(), 16);
    for rules @ Rules { tie_break, preemptive, late_jobs, .. } in Rules::all() {
        let (tie, late) = (tie_break.to_string().parse(), late_jobs.to_string().parse());
        assert_eq!(Rules::new(tie.unwrap(), preemptive, late.unwrap()), rules);
        assert_eq!(figure_1().with_rules(rules).rules(), rules);
    }
    assert_eq!(Rules::default().to_string(), "tie_break: edf, preemptive: false, late_jobs: skip");
    assert_eq!(format!("{0} {0:?}", bits("0011")), "0011 0011");
    assert!("012".parse::<Sequence>().is_err() && "lifo".parse::<TieBreak>().is_err());
}

#[test]
fn an_expectation_compares_each_field_that_it_gives() {
    let schedulable = |transient, period| Verdict::Schedulable { transient, period };
    let violated = |time, task, text| Verdict::Violated { time, task, sequence: bits(text) };
    let verdicts = [
        schedulable(0, 20),
        schedulable(20, 20),
        schedulable(0, 40),
        violated(16, 0, "0010"),
        violated(17, 0, "0010"),
        violated(16, 1, "0010"),
        violated(16, 0, "0100"),
        Verdict::Undecided { clean_until: 7 },
    ];
    for one in &verdicts {
        assert_eq!(one.kind().word().parse(), Ok(one.kind()));
        for other in &verdicts {
            assert_eq!(Expectation::from(one.clone()).matches(other), one == other);
            assert_eq!(Expectation::from(one.kind()).matches(other), one.kind() == other.kind());
        }
    }
    assert_eq!([1, 3, 7].map(|index| verdicts[index].horizon()), [40, 16, 7]);
    assert_eq!(
        [0, 3, 7].map(|index| verdicts[index].to_string()),
        [
            "verdict: schedulable, transient: 0, period: 20",
            "verdict: violated, time: 16, task: 0, sequence: \"0010\"",
            "verdict: undecided, clean_until: 7"
        ]
    );
}

/// Table 1 with its second task released at `offset`.
fn shifted_table_1(offset: Ticks, rules: Rules) -> TaskSet {
    let tasks = vec![Task::new(4, 1, 2, 4), Task::new(10, 8, 3, 4).with_offset(offset)];
    TaskSet::new(rules, tasks).unwrap()
}

#[test]
fn the_forms_of_work_in_flight_are_counted() {
    let paper = Rules::default();
    let preemptive = Rules { preemptive: true, ..paper };
    let overrun = Rules::overrunning(TieBreak::Edf);
    let forms = |offset, rules| shifted_table_1(offset, rules).in_flight_bound().to_string();
    // At a multiple of P the second task's job is 0, 9, 3, 3 and 0 ticks old.
    let offsets = [0, 1, 7, 27, 20];
    assert_eq!(offsets.map(|offset| forms(offset, paper)), ["1", "16", "8", "8", "1"]);
    assert_eq!(offsets.map(|offset| forms(offset, preemptive)), ["1", "9", "5", "5", "1"]);
    assert_eq!(offsets.map(|offset| forms(offset, overrun)), ["8", "30", "22", "22", "8"]);
    for rules in [paper, preemptive, overrun] {
        let set = shifted_table_1(7, rules);
        assert_eq!(set.scaled(1000).unwrap().in_flight_bound(), set.in_flight_bound());
    }
    // A job whose deadline is the multiple of P has left by then.
    let due = |deadline| {
        let task = Task::new(10, 1, 1, 1).with_offset(7).with_deadline(deadline);
        TaskSet::new(paper, vec![task]).unwrap().in_flight_bound().to_string()
    };
    assert_eq!([2, 3, 4].map(due), ["1", "1", "2"]);
}

#[test]
fn the_lead_in_covers_offsets_and_error_starts() {
    let valid = |offset| shifted_table_1(offset, Rules::default());
    let in_error = |offset| valid(offset).with_start(&[bits("1111"), bits("0011")]).unwrap();
    assert_eq!([0, 1, 20, 21].map(|it| valid(it).lead_in().to_string()), ["0", "1", "1", "2"]);
    assert_eq!([0, 10, 11].map(|it| in_error(it).lead_in().to_string()), ["1", "1", "2"]);
    assert_eq!(valid(27).feasibility_hyperperiods(), (2u32 + 55 * 8).into());
}

#[test]
fn jobs_are_counted_from_their_offset() {
    let set = shifted_table_1(13, Rules::default());
    assert_eq!([0, 1, 13, 14, 23, 24].map(|time| set.jobs_before(time)), [0, 1, 4, 5, 7, 8]);
}

#[test]
fn offsets_and_overrun_are_checked() {
    let with_offset = |offset| vec![Task::new(1, 1, 1, 1).with_offset(offset)];
    assert!(TaskSet::new(Rules::default(), with_offset(MAX_TICKS)).unwrap().has_offsets());
    let too_late = TaskSet::new(Rules::default(), with_offset(MAX_TICKS + 1));
    assert!(matches!(too_late, Err(InvalidSet::Field { field: "offset", .. })));

    let possible: Vec<_> = Rules::all_with_overrun().collect();
    assert_eq!((Rules::all().count(), possible.len()), (16, 20));
    for plain in Rules::all() {
        let rules = Rules { overrun: true, ..plain };
        let kept = figure_1().with_rules(rules);
        if possible.contains(&rules) {
            assert_eq!(TaskSet::new(rules, with_offset(0)).unwrap().rules(), kept.rules());
            assert!(kept.may_have_jobs_in_flight() && !kept.has_offsets());
            assert_eq!(rules.to_string(), format!("{plain}, overrun: true"));
        } else {
            assert_eq!(TaskSet::new(rules, with_offset(0)), Err(InvalidSet::Overrun));
            assert_eq!((kept.rules(), kept.may_have_jobs_in_flight()), (plain, false));
        }
    }
    assert!(shifted_table_1(1, Rules::default()).may_have_jobs_in_flight());
}

#[test]
fn rules_are_spelled_by_name() {
    let spelled = Rules::overrunning(TieBreak::Rm).spelled();
    let pairs: Vec<_> = spelled.map(|(name, value)| format!("{name}: {value}")).collect();
    assert_eq!(pairs.join(", "), Rules::overrunning(TieBreak::Rm).to_string());
}

#[test]
fn ops_are_spelled_as_in_the_protocol() {
    let words = ["distance", "pick", "trace", "step", "verdict"];
    assert_eq!(Op::ALL.map(Op::word), words);
    assert_eq!(words.map(str::parse), Op::ALL.map(Ok));
    assert!("hello".parse::<Op>().is_err());
}

#[test]
fn an_expectation_reaches_to_its_violation_or_to_the_end_of_its_cycle() {
    let violated = Expectation { time: Some(16), ..Expectation::default() };
    let repeating = Expectation { transient: Some(9), period: Some(6), ..Expectation::default() };
    assert_eq!([violated, repeating, Expectation::default()].map(|it| it.horizon()), [16, 15, 0]);
}
