# The recipes install cargo-fuzz, cargo-insta or cargo-mutants when they need them, and nothing else.

set positional-arguments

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
    DBP_NO_APT=1 .ci/run fuzz "$1" "$2"

# Fuzz your C or C++ scheduler, written against dbp.h; CFLAGS adds flags and further sources
[no-cd]
fuzz-c source seconds="60" *libfuzzer_flags:
    @{{ quote(justfile_directory() / "fuzz/c/run") }} "$@"

# How long fuzz-c takes to find each fault that can be planted in the C example
fuzz-c-times seconds="120" seeds="1 2 3":
    fuzz/c/times "$1" $2

# Search for late failures and long cycles, and file the best under corpus/deep/
deepen seconds="600": _cargo-fuzz
    @# The last flag gives the quick sets of the narrow limits their share of the time.
    cargo fuzz run -s none deep -- -max_total_time="$1" -verbosity=0 -entropic_scale_per_exec_time=1
    cargo run --locked --quiet -- fuzz deepen fuzz/corpus/deep

# Shrink a fuzzer's artifact to a case; one against our own code goes to corpus/regressions/
triage artifact:
    #!/usr/bin/env bash
    set -euo pipefail
    target=$(basename "$(dirname "$1")")
    if [[ $target == c-* ]]; then
        echo "fuzz-c has shrunk what it could: see $(dirname "$1")/shrunk." >&2
        exit 2
    fi
    grep -qsE 'fuzz_implementation|save_with_artifacts' "fuzz/fuzz_targets/$target.rs" ||
        exec cargo run --locked --quiet -- fuzz triage "$1"
    # Only its own binary has the scheduler that such a target tests, and it shrinks a failure itself.
    {{ quote(just_executable()) }} _cargo-fuzz
    cargo fuzz build -s none "$target"
    if log=$(cargo fuzz run -s none "$target" "$1" 2>&1); then
        echo "$target passes on this input, so nothing was saved."
        exit 3
    fi
    sed '/ERROR: libFuzzer/,$d' <<<"$log"
    grep -q '^The shrunk case is saved' <<<"$log"

_cargo-fuzz:
    @DBP_NO_APT=1 .ci/run need_cargo_fuzz

# Run the snapshot tests, and step through what changed
review:
    .ci/run need insta
    cargo insta test --review --test library -- snapshots::

# All that CI runs
ci:
    DBP_NO_APT=1 .ci/run

# The three simulators and `explore`, on core/benches/workloads/
bench *filter:
    cargo bench --bench simulators -- {{ filter }}

# Mutation testing of the model, the simulators, the proof and the oracles
mutants *flags:
    .ci/run need mutants
    # A mutant that loops may fill the memory. Where the limit cannot be set, the timeout ends it.
    ulimit -v 6000000; RUST_BACKTRACE=0 RUST_TEST_THREADS=1 cargo mutants --jobs 2 --timeout 30 {{ flags }}
