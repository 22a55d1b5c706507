#!/usr/bin/env bash
# rustfmt, clippy and rustdoc over all Rust code, with warnings denied.
set -euo pipefail
cd "$(dirname "$0")/.."

cargo fmt --check
cargo fmt --check --manifest-path fuzz/Cargo.toml
cargo clippy --locked --all-targets -- -D warnings
cargo clippy --locked --no-default-features -- -D warnings
# Clippy links nothing, so libFuzzer's C++ need not be built.
CUSTOM_LIBFUZZER_PATH=/unused/libfuzzer.a cargo clippy --locked --all-targets \
    --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings
RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps --lib
