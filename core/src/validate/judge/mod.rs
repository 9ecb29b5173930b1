//! Sends a request, and judges the reply.

mod digest;
mod exchange;
mod order;
mod session;

pub use digest::Digest;
pub use exchange::{Exchange, Judgement};
pub use order::{Order, compare};
pub use session::{INTERRUPTED, OVERTIME, Session, confirms};
