//! A program written against release 0.1.0. It is never edited: if it stops building or passing,
//! the library has broken its promise. It matches every enum that is not `non_exhaustive` without
//! a wildcard, and builds every structure whose fields are all public by listing them.

mod scheduler;

use std::path::Path;
use std::time::Duration;

use arbitrary::{Arbitrary, Unstructured};
use dbp::explore::{Findings, Starts, explore, matches_every_start};
use dbp::format::draw::Picture;
use dbp::format::{Case, FileFormat, Labels, MAX_FILE_BYTES, Overrides, read};
use dbp::generate::{Small, Tiny, Wide, shrink, simpler};
use dbp::model::{
    Expectation, InvalidSet, LateJobs, MAX_K, MAX_TASKS, MAX_TICKS, Rules, Sequence, Slice, Task,
    TaskSet, TieBreak, Time, Trace, Verdict, VerdictKind, Window,
};
use dbp::oracle::{Checked, Effort, agree, metamorphic, period_bound, wide};
use dbp::sim::{Budget, Fast, Naive, Reference, Simulator};
use dbp::validate::{
    Answer, Capabilities, Conclusion, Implementation, Op, Options, Skip, fuzz, validate,
};

fn figure_1() -> TaskSet {
    TaskSet::new(Rules::default(), vec![Task::new(4, 1, 2, 4), Task::new(10, 8, 3, 4)]).unwrap()
}

fn budget() -> Budget {
    Budget::jobs(100_000)
}

/// The set as this release understands it, rebuilt from the fields that it knows.
fn as_understood(set: &TaskSet) -> TaskSet {
    let tie_break = match set.rules().tie_break {
        TieBreak::Edf => "edf",
        TieBreak::Rm => "rm",
        TieBreak::Fifo => "fifo",
        TieBreak::Index => "index",
    };
    let late_jobs = match set.rules().late_jobs {
        LateJobs::Skip => "skip",
        LateJobs::Abort => "abort",
    };
    let rules =
        Rules::new(tie_break.parse().unwrap(), set.rules().preemptive, late_jobs.parse().unwrap());
    let task = |it: &Task| {
        let task = Task::new(it.period, it.wcet, it.m, it.k).with_deadline(it.deadline);
        task.with_initial(it.initial.clone())
    };
    TaskSet::new(rules, set.tasks().iter().map(task).collect()).unwrap()
}

/// A simulator and an implementation that would be wrong about any new kind of input.
struct Dated;

impl Simulator for Dated {
    fn name(&self) -> String {
        "dated".into()
    }

    fn verdict(&self, set: &TaskSet, budget: &Budget) -> Verdict {
        assert_eq!(*set, as_understood(set));
        Fast::default().verdict(set, budget)
    }

    fn trace(&self, set: &TaskSet, window: Window, budget: &Budget) -> Option<Trace> {
        assert_eq!(*set, as_understood(set));
        Fast::default().trace(set, window, budget)
    }

    fn jobs_needed(&self, set: &TaskSet, verdict: &Verdict) -> u64 {
        Fast::default().jobs_needed(set, verdict)
    }

    fn default_jobs(&self, set: &TaskSet) -> u64 {
        Fast::default().with_memory_cap(1 << 20).default_jobs(set)
    }
}

impl Implementation for Dated {
    fn capabilities(&self) -> Capabilities {
        let declared = Capabilities::new("dated", [Op::Trace, Op::Verdict]);
        declared.with_rules(Rules::all()).with_max_k(40).with_max_tasks(9).with_max_time(1 << 40)
    }

    fn trace(&mut self, set: &TaskSet, until: Time) -> Answer<Vec<Slice>> {
        let trace = Simulator::trace(self, set, Window { from: 0, until }, &budget());
        let mut slices = Vec::new();
        for Slice { start, end, task } in trace.ok_or(Skip("too long".into()))?.slices {
            slices.push(Slice { start, end, task });
        }
        Ok(slices)
    }

    fn verdict(&mut self, set: &TaskSet) -> Answer<Expectation> {
        Ok(Simulator::verdict(self, set, &budget()).into())
    }
}

#[test]
fn the_model_and_the_simulators() {
    let set = figure_1();
    assert_eq!((MAX_TASKS, MAX_K, MAX_TICKS), (1000, 1000, (1 << 63) - 1));
    assert_eq!((set.hyperperiod(), set.hyperperiod_time()), (20u8.into(), Some(20)));
    let bounds = [set.bound(), set.feasibility_hyperperiods(), set.class_bound()];
    assert_eq!((bounds, set.jobs_before(20)), ([55u8, 55, 24].map(Into::into), 7));
    assert_eq!(TaskSet::new(Rules::default(), vec![]), Err(InvalidSet::TaskCount(0)));
    assert_eq!(set.rules().to_string(), "tie_break: edf, preemptive: false, late_jobs: skip");

    let simulators: [&dyn Simulator; 3] = [&Fast::default(), &Reference, &Naive];
    for simulator in simulators {
        let verdict = simulator.verdict(&set, &budget());
        let said = match &verdict {
            Verdict::Schedulable { transient, period } => format!("{transient} {period}"),
            Verdict::Violated { time, task, sequence } => format!("{time} {task} {sequence}"),
            Verdict::Undecided { clean_until } => clean_until.to_string(),
        };
        let status = match verdict.kind() {
            VerdictKind::Schedulable => 0,
            VerdictKind::Violated => 1,
            VerdictKind::Undecided => 3,
        };
        assert_eq!((said.as_str(), status, verdict.horizon()), ("16 0 0010", 1, 16));
        assert!(Expectation::from(VerdictKind::Violated).matches(&verdict));
        let trace = simulator.trace(&set, Window::until(4), &budget()).unwrap();
        assert_eq!(trace.releases[0].sequence, Sequence::all_ones(4));
        assert!(trace.releases[0].distance == 3 && trace.outcomes[0].time == 4);
    }
}

#[test]
fn generators_and_the_corpus_yield_nothing_new() {
    assert_eq!(Rules::all().count(), 16);
    let mut sets: Vec<_> = dbp::corpus::cases().iter().map(|it| it.case.set.clone()).collect();
    for index in 0..200 {
        let Small(small) = Small::from_seed(1, index);
        sets.extend(simpler(&small).take(20));
        sets.extend([small, Wide::from_seed(1, index).0, Tiny::from_seed(1, index).0]);
        let bytes: Vec<u8> = (0..index).map(|at| (at * index * 37 % 251) as u8).collect();
        sets.push(Small::arbitrary(&mut Unstructured::new(&bytes)).unwrap().0);
        sets.push(Wide::arbitrary(&mut Unstructured::new(&bytes)).unwrap().0);
        sets.push(Tiny::arbitrary(&mut Unstructured::new(&bytes)).unwrap().0);
    }
    for set in sets {
        assert_eq!(set, as_understood(&set));
    }
    assert_eq!(shrink(figure_1(), |_| true).tasks(), [Task::new(1, 1, 1, 1)]);
}

#[test]
fn the_oracles_take_its_simulator() {
    let mut full = 0;
    for set in (0..100).map(|index| Small::from_seed(2, index).0) {
        let agreement = agree(&set, &[&Dated, &Reference], Effort::QUICK).unwrap();
        assert!(!agreement.without_verdict.contains(&0) && agreement.without_trace.len() < 2);
        wide(&set, &[&Dated, &Naive], Effort::PREFIX).unwrap();
        period_bound(&set, &Dated, &Dated, Effort::THOROUGH).unwrap();
        full += match metamorphic(&set, &Dated, 3, Effort::QUICK).unwrap() {
            Checked::Fully => 1,
            Checked::Partly => 0,
        };
    }
    assert!(full > 80);
    let found = explore(&figure_1(), &budget());
    match &found.findings {
        Findings::Exhaustive(starts) => {
            assert_eq!(*starts, Starts { valid: 16u8.into(), error: 12u8.into() });
        }
        Findings::Searched { tried, schedulable } => panic!("searched: {schedulable} of {tried}"),
    }
    assert_eq!((found.starts.total(), found.best().unwrap().period), (256u32.into(), 20));
    assert_eq!(matches_every_start(&figure_1(), &found, &Dated, &budget()), Ok(Checked::Fully));
}

#[test]
fn files_read_and_new_kinds_of_input_are_refused() {
    let mut overrides = Overrides::default();
    overrides.constraint = Some((3, 4));
    let copy = overrides;
    let reading = read(b"T,C\n10,8\n", FileFormat::of_path(Path::new("a.csv")), &overrides);
    let entry = reading.entries[0].as_ref().unwrap();
    assert_eq!(entry.case.set.tasks(), [Task::new(10, 8, 3, 4)]);
    assert_eq!((entry.case.labels.clone(), MAX_FILE_BYTES), (Labels::default(), 128 << 20));
    let overrun = "rules: {late_jobs: abort, overrun: true}\ntasks: [{period: 4, wcet: 1}]";
    for text in ["T,C,offset\n10,8,1\n", "tasks: [{period: 4, wcet: 1, offset: 1}]", overrun] {
        assert!(read(text.as_bytes(), None, &copy).entries[0].is_err(), "{text}");
    }

    let case = Case::from(figure_1());
    for (text, format) in [(case.to_yaml(), FileFormat::Yaml), (case.to_json(), FileFormat::Json)] {
        assert!(!text.contains("offset") && !text.contains("overrun"));
        assert_eq!(
            read(text.as_bytes(), Some(format), &copy).entries[0].as_ref().unwrap().case,
            case
        );
    }
    let verdict = Naive.verdict(&case.set, &budget());
    let trace = Naive.trace(&case.set, Window::until(16), &budget()).unwrap();
    let picture = Picture::new(&case, &verdict, Window::until(16), &trace);
    assert!(
        picture.to_text(80).contains(&case.labels.task(1)) && picture.to_svg().contains("<svg")
    );
}

#[test]
fn its_implementations_pass() {
    let mut options = Options::default();
    options.seed = 2;
    options.cases = 600;
    options.timeout = Duration::from_secs(60);
    for report in [validate(|| scheduler::Mine, &options), validate(|| Dated, &options)] {
        match report.conclusion() {
            Conclusion::Pass => assert!(report.compared() > 10 * report.skipped()),
            Conclusion::Fail | Conclusion::NothingCompared => panic!("{report}"),
        }
        assert_eq!((report.diagnosis(), report.counterexample()), (vec![], None));
        assert!(report.to_json().starts_with(r#"{"result":"pass""#));
    }
    (0..=255).for_each(|byte| fuzz(|| scheduler::Mine, &[byte, 7, byte]));
}
