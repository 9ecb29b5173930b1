//! Sends a request, and judges the reply.

mod exchange;
mod order;
mod session;

pub use exchange::{Exchange, Judgement};
pub use order::{Order, compare};
pub use session::{INTERRUPTED, OVERTIME, Session, confirms};
