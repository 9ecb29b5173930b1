//! What this crate's targets on task sets have in common.

mod untraced;

/// A fuzz target on the sets of a generator, with its seeds and its mutators.
#[macro_export]
macro_rules! task_set_target {
    ($generator:ty, $body:expr) => {
        type Input = dbp::fuzz::Input<$generator>;

        libfuzzer_sys::fuzz_target!(init: dbp::fuzz::seed_corpus(Input::seeds), |input: Input| {
            let body: fn(&dbp::model::TaskSet) = $body;
            body(input.set());
        });

        libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
            Input::mutate(data, size, max_size, seed)
        });

        libfuzzer_sys::fuzz_crossover!(|first: &[u8], second: &[u8], out: &mut [u8], seed: u32| {
            Input::cross_over(first, second, out, seed)
        });
    };
}
