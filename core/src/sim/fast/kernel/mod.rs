//! Three ways to run one hyperperiod. Each follows every rule set, and is the quickest on some sets.
//!
//! | kernel | takes | cost of a job |
//! |---|---|---|
//! | [`Lanes`] | up to 32 tasks (16 without AVX2), with k ≤ 64 and periods below about 2⁵⁰ | a few dozen vector operations for every 8 tasks, or twice that if k > 32 or a period is past about 2¹⁸ |
//! | [`Table`] | up to 2¹⁹ jobs in a hyperperiod | constant |
//! | [`Queue`] | any set | log n |

mod interface;
pub mod lanes;
mod queue;
pub mod table;
mod tournament;

pub use interface::Kernel;
pub use lanes::Lanes;
pub use queue::Queue;
pub use table::Table;
pub use tournament::Tournament;
