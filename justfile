# The recipes install cargo-fuzz, cargo-insta or cargo-mutants when they need them.

_default:
    @just --list

# The tests, with the corpus, the snapshots and the quickcheck properties
test:
    cargo test

# rustfmt, clippy and rustdoc, with warnings denied
lint:
    .ci/run lint

# Fuzz one target, seeded from corpus/; "" is each target in turn
fuzz target="agree" seconds="60":
    .ci/run fuzz {{ quote(target) }} {{ quote(seconds) }}

# Search for late failures and long cycles, and file the best under corpus/deep/
deepen seconds="600":
    .ci/run deepen {{ quote(seconds) }}

# Shrink a fuzzer's artifact to a case; one against our own code goes to corpus/regressions/
triage artifact:
    .ci/run triage {{ quote(artifact) }}

# Run the snapshot tests, and step through what changed
review:
    .ci/run need insta
    cargo insta test --review --test library -- snapshots::

# All that CI runs
ci:
    .ci/run

# The three simulators and `explore`, on core/benches/workloads/
bench *filter:
    cargo bench --bench simulators -- {{ filter }}

# Mutation testing of the model, the simulators, the proof and the oracles
mutants *flags:
    .ci/run need mutants
    # A mutant that loops may fill the memory. Where the limit cannot be set, the timeout ends it.
    ulimit -v 6000000; RUST_BACKTRACE=0 RUST_TEST_THREADS=1 cargo mutants --jobs 2 --timeout 30 {{ flags }}
