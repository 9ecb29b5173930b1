//! The `dbp` command.

fn main() -> std::process::ExitCode {
    dbp::cli::main()
}
