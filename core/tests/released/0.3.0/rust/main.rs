//! A program written against release 0.3.0. It is never edited: if it stops building or passing,
//! the library has broken its promise. It uses what the clients of earlier releases do not.

mod scheduler;

use dbp::floors::{Cycle, DEFAULT_STEPS, Proof, prove, prove_within};
use dbp::format::draw::Picture;
use dbp::format::{Case, Columns, Overrides, read_with_columns};
use dbp::fuzz::Input;
use dbp::generate::{Any, Deep, Edge, InFlight, Mixed, Small, System};
use dbp::model::{Change, Rules, Sequence, Task, TaskSet, Verdict, Window};
use dbp::oracle::{self, Checked, Effort};
use dbp::sim::{Budget, Fast};
use dbp::stress::{DEFAULT_JOBS, Finding, Options, Unconfirmed, Witness, stress};
use dbp::validate::{self, Answer, Capabilities, Conclusion, Implementation, Op, Symptom};

/// Each task is its T, C, m and k.
fn set_of(tasks: [(u64, u64, usize, usize); 2]) -> TaskSet {
    let tasks = tasks.map(|(period, wcet, m, k)| Task::new(period, wcet, m, k));
    TaskSet::new(Rules::default(), tasks.into()).unwrap()
}

fn light() -> TaskSet {
    set_of([(4, 1, 1, 2), (6, 1, 1, 1)])
}

fn stressed(set: &TaskSet, options: Options) -> Finding {
    let result: Result<Finding, Unconfirmed> = stress(set, options, &Budget::jobs(100_000));
    result.unwrap()
}

#[test]
fn floors_prove_a_light_set_and_not_a_violated_one() {
    let proof = prove(&light()).unwrap();
    assert_eq!(prove_within(&light(), DEFAULT_STEPS), Some(proof.clone()));
    let Proof { floors, floors_between_ticks, never_misses, cycle, .. } = proof;
    assert_eq!((floors, floors_between_ticks), (vec![2, 1], Some(vec![2, 1])));
    assert_eq!(never_misses, [true, true]);
    let cycle = cycle.unwrap();
    assert_eq!(cycle.verdict(), Some(Verdict::Schedulable { transient: 0, period: 12 }));
    let Cycle { transient, period, .. } = cycle;
    assert_eq!((transient, period), (0u8.into(), 12u8.into()));

    assert_eq!(prove(&set_of([(4, 1, 2, 4), (10, 8, 3, 4)])), None);
    assert_eq!(oracle::floors(&light(), &Fast::default(), Effort::QUICK), Ok(Some(Checked::Fully)));
}

#[test]
fn stress_finds_the_short_job_that_breaks_a_set() {
    let set = set_of([(2, 2, 1, 2), (3, 2, 1, 2)]);
    let Finding::Violated(witness) = stressed(&set, Options::default()) else { panic!() };
    let Witness { changes, time, task, sequence, .. } = witness.clone();
    let [Change { task: 0, job: 0, work: Some(1), delay: 0, .. }] = changes[..] else {
        panic!("{changes:?}")
    };
    assert_eq!((time, task, sequence.to_string()), (6, 0, "00".into()));
    let verdict = witness.verdict();
    assert_eq!(verdict, Verdict::Violated { time, task, sequence });

    let (case, window) = (Case::from(set), Window::until(time));
    let trace = witness.trace(&case.set, window);
    let picture = Picture::new(&case, &verdict, window, &trace).with_changes(&changes);
    assert!(picture.to_text(80).contains('*') && picture.to_svg().contains("<svg"));
}

#[test]
fn stress_keeps_to_its_options_and_calls_only_a_proof_schedulable() {
    let Options { min_work: 50, max_delay: 0, seed: 0, .. } = Options::default() else { panic!() };
    let even = set_of([(2, 2, 1, 2), (2, 2, 1, 2)]);
    assert!(matches!(stressed(&even, Options::new(100, 0)), Finding::Undecided { jobs: 0 }));
    let Finding::Violated(late) = stressed(&even, Options::new(100, 50).with_seed(3)) else {
        panic!()
    };
    assert!(late.changes.iter().any(|change| change.delay == 1), "{late:?}");
    let proved = stress(&light(), Options::default(), &Budget::jobs(DEFAULT_JOBS));
    assert_eq!(proved, Ok(Finding::Proved(prove(&light()).unwrap())));
}

#[test]
fn a_table_reads_with_given_columns_and_an_offset() {
    let columns: Columns = "C,T,-,offset,m,k".parse().unwrap();
    let overrides = Overrides::with_jobs_in_flight();
    let reading = read_with_columns(b"1,4,9,3,2,4\n", None, &overrides, Some(&columns));
    let entry = reading.entries[0].as_ref().unwrap();
    assert_eq!(entry.case.set.tasks(), [Task::new(4, 1, 2, 4).with_offset(3)]);
    let fields = entry.table.as_ref().unwrap().columns.iter().map(|column| column.field);
    assert_eq!(fields.take(3).collect::<Vec<_>>(), [Some("wcet"), Some("period"), None]);
}

#[test]
fn its_scheduler_passes_the_suite_and_single_sets() {
    let mut options = validate::Options::default();
    options.cases = 600;
    let report = validate::validate(|| scheduler::Mine, &options);
    assert!(report.conclusion() == Conclusion::Pass && report.findings().is_empty(), "{report}");

    let seeded = Input::<Small>::from_bytes(&Input::<Small>::seeds()[0]);
    let sets = [
        seeded.set().clone(),
        Deep::from_seed(1, 0).0,
        Edge::from_seed(1, 0).0,
        Mixed::from_seed(1, 0).0,
        System::from_seed(1, 0).0,
        InFlight::<Any>::from_seed(1, 0).0.0,
    ];
    for set in sets {
        let report = validate::check_set(|| scheduler::Mine, &set);
        assert!(report.conclusion() != Conclusion::Fail, "{report}");
    }
}

struct CountsOnes;

impl Implementation for CountsOnes {
    fn capabilities(&self) -> Capabilities {
        Capabilities::new("counts ones", [Op::Distance]).with_max_k(32)
    }

    fn distance(&mut self, m: usize, sequence: &Sequence) -> Answer<usize> {
        Ok((sequence.ones() + 1).saturating_sub(m))
    }
}

#[test]
fn a_wrong_distance_is_one_finding() {
    let mut options = validate::Options::default();
    options.cases = 100;
    let report = validate::validate(|| CountsOnes, &options);
    let [finding] = report.findings() else { panic!("{report}") };
    assert_eq!((finding.symptom(), finding.op()), (Symptom::WrongDistance, Some(Op::Distance)));
    assert_eq!(finding.diagnosis()[0].to_string(), "distance-from-count-of-ones");
    assert!(finding.failed() > 0 && finding.repeats() && finding.error().is_none());
    assert!(finding.expected() != finding.actual());
    assert_eq!(report.counterexamples(), [finding.case().unwrap()]);
}
