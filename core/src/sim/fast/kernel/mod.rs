//! Three ways to run one hyperperiod, each quickest on some kind of set.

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
