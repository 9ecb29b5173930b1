//! Version 1 of the JSON Lines protocol, in both directions. `docs/protocol.md` is its reference.

mod hello;
mod reading;
mod reply;
mod request;
mod step;

pub use hello::hello;
pub use reply::Reply;
pub use request::{Request, lone_task};
pub use step::parse_started;
