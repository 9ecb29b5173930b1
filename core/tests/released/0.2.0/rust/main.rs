//! Validates a Rust scheduler: `cargo run --example rust`, or `cargo test --example rust`.

mod scheduler;

use std::process::ExitCode;

use dbp::validate::{Conclusion, Options, validate};

fn main() -> ExitCode {
    let report = validate(|| scheduler::Mine, &Options::default());
    print!("{report}");
    if report.conclusion() == Conclusion::Pass { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

#[test]
fn mine_conforms() {
    dbp::validate::assert_conforms(|| scheduler::Mine);
}
