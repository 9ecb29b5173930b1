//! Puts a request, and holds the reply against the right one.

mod exchange;
mod interview;
mod order;

pub use exchange::{Exchange, Judgement};
pub use interview::Interview;
pub use order::compare;
