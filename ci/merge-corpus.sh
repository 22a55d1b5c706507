#!/usr/bin/env bash
# ci/merge-corpus.sh [TARGET...]: rebuilds corpus/ as a smallest set of inputs that reaches every edge
# reached so far, from the tracked files, what fuzz runs left beside them, and the vectors.
# An input that once failed may reach no edge of its own, so files named regression-*.bin all stay.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=ci/fuzz-build.sh
source ci/fuzz-build.sh
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

build_targets full
cargo run --manifest-path fuzz/Cargo.toml --example seeds -- "$scratch/seeds"
targets=("$@")
((${#targets[@]})) || mapfile -t targets < <(cargo fuzz list)
for target in "${targets[@]}"; do
    kept=$scratch/$target
    mkdir -p "$kept" "corpus/$target" "$scratch/seeds/$target"
    "$binaries/$target" -set_cover_merge=1 -use_counters=0 -artifact_prefix="$scratch/" \
        "$kept" "corpus/$target" "$scratch/seeds/$target" >"$scratch/log" 2>&1
    # A merge passes over an input that fails, and that input must not be lost.
    ! grep -E 'panicked|ERROR' "$scratch/log" || { echo "$target fails on its inputs" && exit 1; }
    find "corpus/$target" -type f ! -name 'regression-*.bin' -delete
    for input in "$kept"/*; do
        name=${input##*/}
        mv "$input" "corpus/$target/${name:0:12}.bin"
    done
    echo "$target: $(find "corpus/$target" -type f | wc -l) inputs"
done
# `wireproof hunt` has a packed copy.
INSTA_UPDATE=always cargo test --locked --test replay hunt
