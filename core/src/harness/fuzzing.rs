//! What the fuzz targets on task sets have in common.

use std::fmt;
use std::sync::{LazyLock, Mutex, PoisonError};

use arbitrary::{Arbitrary, Unstructured};

use super::{Depth, Property, Tally};
use crate::format::Case;
use crate::model::TaskSet;

/// A set from the generator `G`. It prints as YAML, so that a fuzzer's report can be read and run.
pub struct Input<G>(pub G);

impl<'a, G: Arbitrary<'a>> Arbitrary<'a> for Input<G> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        G::arbitrary(bytes).map(Self)
    }
}

impl<G: AsRef<TaskSet>> fmt::Debug for Input<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Case::from(self.0.as_ref().clone()).to_yaml())
    }
}

/// The body of a fuzz target. Now and then it prints what the run has covered.
///
/// # Panics
///
/// With the set as YAML, if the property does not hold.
pub fn fuzz(property: Property, input: &Input<impl AsRef<TaskSet>>) {
    static SO_FAR: LazyLock<Mutex<(u64, Tally)>> = LazyLock::new(Mutex::default);
    let (inputs, tally) = &mut *SO_FAR.lock().unwrap_or_else(PoisonError::into_inner);
    if let Err(disagreement) = property.check(input.0.as_ref(), Depth::Sampled, tally) {
        panic!("{} fails: {disagreement}\n\n{input:?}", property.name());
    }
    *inputs += 1;
    // libFuzzer ends the process itself, so there is no last moment at which to print.
    if (*inputs >= 1024 && inputs.is_power_of_two()) || *inputs % (1 << 17) == 0 {
        eprint!("{}, after {inputs} inputs:\n{tally}", property.name());
    }
}
