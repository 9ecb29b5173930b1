name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  ci:
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/rust
        with:
          cache: ci
      - run: sudo apt-get update -qq && sudo apt-get install -y -qq clang libclang-rt-dev python3-venv
      - run: .ci/run
      - name: Upload the pending snapshots
        if: failure()
        uses: actions/upload-artifact@v6
        with:
          name: pending-snapshots
          path: snapshots/*.snap.new*
          if-no-files-found: ignore
      - name: Upload what the fuzzers found
        if: failure()
        uses: actions/upload-artifact@v6
        with:
          name: fuzz-artifacts
          path: fuzz/artifacts
          if-no-files-found: ignore

  semver:
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          # The last release is built from its commit.
          fetch-depth: 0
      - uses: ./.github/actions/rust
        with:
          cache: semver
      - run: scripts/semver

  targets:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    outputs:
      names: ${{ steps.list.outputs.names }}
    steps:
      - uses: actions/checkout@v5
      - id: list
        run: |
          ls fuzz/fuzz_targets/*.rs # This fails if there is no target.
          names=$(basename -s .rs fuzz/fuzz_targets/*.rs | jq -Rnc '[inputs]')
          echo "names=$names" >>"$GITHUB_OUTPUT"

  fuzz:
    needs: targets
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        target: ${{ fromJSON(needs.targets.outputs.names) }}
    env:
      TARGET: ${{ matrix.target }}
    steps:
      - uses: actions/checkout@v5
      - uses: ./.github/actions/rust
        with:
          cache: fuzz
      # A cache entry cannot be changed, so each run saves its own and starts from the newest.
      - id: corpus
        uses: actions/cache/restore@v5
        with:
          path: fuzz/corpus/${{ matrix.target }}
          key: corpus-${{ matrix.target }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: corpus-${{ matrix.target }}-
      - run: scripts/fuzz "$TARGET" 1800
      - name: Save the corpus, even if the fuzzer found something
        if: always() && steps.corpus.outcome == 'success'
        uses: actions/cache/save@v5
        with:
          path: fuzz/corpus/${{ matrix.target }}
          key: ${{ steps.corpus.outputs.cache-primary-key }}
      - name: Upload what the fuzzer found
        if: failure()
        uses: actions/upload-artifact@v6
        with:
          name: fuzz-artifacts-${{ matrix.target }}
          path: fuzz/artifacts
