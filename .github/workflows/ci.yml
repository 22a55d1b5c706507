name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * 0"
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  gate:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --component clippy,rustfmt
      - run: ci/gate.sh
      - uses: actions/upload-artifact@v4
        if: failure()
        with: { name: gate-fuzz-artifacts, path: fuzz/artifacts }

  hardening:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-24.04
    strategy:
      fail-fast: false
      matrix:
        script: [fuzz-long, coverage, mutants]
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --component llvm-tools
      - run: ci/${{ matrix.script }}.sh
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: ${{ matrix.script }}
          path: |
            fuzz/artifacts
            target/mutants
