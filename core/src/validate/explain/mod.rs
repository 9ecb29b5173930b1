//! All replies at once: the closest rules, the known mistakes, and groups of what is left.
//!
//! A [`Theory`] is fitted to the replies. Each of its causes becomes a finding. The failures that
//! it does not explain are traced to the simplest op that shows them, grouped by symptom and by the
//! traits that survive shrinking, and each group becomes a finding too.

mod advice;
mod chance;
mod evidence;
mod example;
mod finding;
mod findings;
mod fit;
mod groups;
mod named;
mod open_ties;
mod order;
mod roots;
mod shrink;
mod symptom;
mod theory;
mod traits;

pub use advice::flags;
pub use example::Example;
pub use finding::{Diagnosis, Finding, Shown};
pub use findings::{all_findings, finding_of};
pub use fit::fit;
pub use symptom::Symptom;
pub use theory::Theory;
pub use traits::{Facts, Trait};
