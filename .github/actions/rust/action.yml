name: Set up Rust
description: Installs the pinned toolchain, and restores the job's earlier build.

inputs:
  cache:
    description: The name of the cache. Jobs that build the same things share one.
    required: true

runs:
  using: composite
  steps:
    # Warnings fail the build, so a new compiler must come with a commit and not by itself.
    - id: toolchain
      shell: bash
      env:
        VERSION: 1.95.0
      run: |
        rustup toolchain install "$VERSION" --profile minimal --component clippy,rustfmt
        echo "RUSTUP_TOOLCHAIN=$VERSION" >>"$GITHUB_ENV"
        echo "version=$VERSION" >>"$GITHUB_OUTPUT"
    - uses: actions/cache@v5
      with:
        path: |
          ~/.cargo/bin/cargo-fuzz
          ~/.cargo/bin/cargo-semver-checks
          ~/.cargo/registry/cache
          ~/.cargo/registry/index
          target
        key: build-${{ inputs.cache }}-${{ runner.os }}-${{ steps.toolchain.outputs.version }}-${{ hashFiles('Cargo.lock') }}
        restore-keys: build-${{ inputs.cache }}-${{ runner.os }}-${{ steps.toolchain.outputs.version }}-
