//! Puts a request, and holds the reply against the right one.

mod exchange;
mod order;
mod session;

pub use exchange::{Exchange, Judgement};
pub use order::Order;
pub use session::{Session, confirms};
