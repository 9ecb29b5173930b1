# A recipe installs the cargo subcommand or Python tool that it needs, but never a system package.

set positional-arguments

_default:
    @just --list

# Run the tests, with the corpus, the snapshots and the quickcheck properties
test:
    cargo test

# Run rustfmt, clippy and rustdoc, and fail on any warning
lint:
    scripts/lint

# Run ruff and mypy on the Python files
lint-python:
    scripts/lint-python

# Check that the public API of the last release still works, with cargo-semver-checks
semver:
    scripts/semver

# Fuzz one target, starting from corpus/; give "" to fuzz each target in turn
fuzz target="agree" seconds="60":
    scripts/fuzz "$1" "$2"

# Fuzz your C or C++ scheduler, written against dbp.h; CFLAGS adds flags and further sources
[no-cd]
fuzz-c source seconds="60" *libfuzzer_flags:
    @{{ quote(justfile_directory() / "fuzz/c/run") }} "$@"

# Measure how long fuzz-c takes to find each bug that is planted in the C example
fuzz-c-times seconds="120" seeds="1 2 3":
    fuzz/c/times "$1" $2

# Search for late failures and long cycles, and save the best in corpus/deep/
deepen seconds="600":
    scripts/need fuzz
    @# The last flag favours inputs that run quickly, so that large sets do not take all the time.
    cargo fuzz run -s none deep -- -max_total_time="$1" -verbosity=0 -entropic_scale_per_exec_time=1
    cargo run --locked --quiet -- fuzz deepen fuzz/corpus/deep

# Shrink a fuzzer's artifact to a case; a failure of this project's code goes to corpus/regressions/
triage artifact:
    @scripts/triage "$1"

# Run the snapshot tests, and step through what changed
review:
    scripts/need insta
    cargo insta test --review --test library -- snapshots::

# Run the benchmarks on the task sets in core/benches/workloads/
bench *filter:
    cargo bench --bench simulators -- {{ filter }}

# Measure validate's reports on one-token bugs in C schedulers: any of singles,pairs,known
reports measures="singles" *sources="core/examples/c/scheduler.c core/examples/c/run_queue.c":
    cargo build --release --locked
    python3 core/benches/reports/mutants.py "${CARGO_TARGET_DIR:-target}/release/dbp" {{ measures }} {{ sources }}

# Run mutation tests on the model, the simulators, the proof and the oracles
mutants *flags:
    scripts/need mutants
    @# A mutant that loops may fill the memory. Where the limit cannot be set, the timeout ends it.
    ulimit -v 6000000; RUST_BACKTRACE=0 RUST_TEST_THREADS=1 cargo mutants --jobs 2 --timeout 30 {{ flags }}
