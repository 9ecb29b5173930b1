//! A whole fuzz target for another implementation.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::field::{FuzzerMutate, Sampling};
use super::libfuzzer::{save_with_artifacts, with_unwinding_panics};
use crate::model::TaskSet;
use crate::validate::subject::{Direct, Subject};
use crate::validate::{Conclusion, Implementation, Options, Report, check_subject};

/// Defines a libFuzzer target, with seeds and mutators, for the
/// [`Implementation`](crate::validate::Implementation) that a closure makes. Your fuzz crate needs
/// libfuzzer-sys 0.4.9 or later.
///
/// ```ignore
/// #![no_main]
/// dbp::fuzz_implementation!(|| mine::Mine);
/// ```
///
/// The sets are of every family, and are fitted to what the implementation declares. A wrong answer
/// or a panic prints the report, and saves the shrunk case among the artifacts. A second argument
/// keeps to one [generator](crate::generate), such as `dbp::generate::Small`.
#[macro_export]
macro_rules! fuzz_implementation {
    ($make:expr $(,)?) => {
        $crate::fuzz_implementation!($make, $crate::generate::InFlight<$crate::generate::Any>);
    };
    ($make:expr, $generator:ty $(,)?) => {
        $crate::task_set_target!($generator, |set| {
            $crate::fuzz::test_implementation($make, set, ::libfuzzer_sys::fuzzer_mutate)
        });
    };
}

/// A libFuzzer target that calls `$body` on the sets of a generator, with its seeds and mutators.
#[doc(hidden)]
#[macro_export]
macro_rules! task_set_target {
    ($generator:ty, $body:expr) => {
        ::libfuzzer_sys::fuzz_target!(
            init: $crate::fuzz::seed_corpus($crate::fuzz::Input::<$generator>::seeds),
            |input: $crate::fuzz::Input<$generator>| {
                let body: fn(&$crate::model::TaskSet) = $body;
                body(input.set());
            }
        );

        ::libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
            $crate::fuzz::Input::<$generator>::mutate(data, size, max_size, seed)
        });

        ::libfuzzer_sys::fuzz_crossover!(|first: &[u8], second: &[u8], out: &mut [u8], seed: u32| {
            $crate::fuzz::Input::<$generator>::cross_over(first, second, out, seed)
        });
    };
}

/// The body of [`fuzz_implementation!`].
#[doc(hidden)]
pub fn test_implementation<I: Implementation>(
    make: impl Fn() -> I,
    set: &TaskSet,
    fuzzer_mutate: FuzzerMutate,
) {
    let report = with_unwinding_panics(|| test(&mut Direct::new(make), set, fuzzer_mutate));
    assert!(
        report.conclusion() != Conclusion::Fail,
        "the implementation fails; see the report above"
    );
}

/// Tests one input. It prints a failure and saves its case, and now and then prints the counts.
pub(super) fn test(
    subject: &mut dyn Subject,
    set: &TaskSet,
    fuzzer_mutate: FuzzerMutate,
) -> Report {
    static INPUTS: AtomicU64 = AtomicU64::new(0);
    static COMPARED: AtomicU64 = AtomicU64::new(0);
    let inputs = INPUTS.fetch_add(1, Relaxed) + 1;
    let mut subject = Sampling::new(subject, fuzzer_mutate, inputs);
    let report = check_subject(&mut subject, &Options::default(), set);
    if report.conclusion() == Conclusion::Fail {
        eprintln!("{report}");
        report.counterexample().iter().for_each(save_with_artifacts);
    }
    let with_reply = u64::from(report.compared() > 0);
    let compared = COMPARED.fetch_add(with_reply, Relaxed) + with_reply;
    if inputs >= 1024 && inputs.is_power_of_two() {
        eprintln!("{compared} of {inputs} inputs had a reply that was compared");
    }
    report
}
