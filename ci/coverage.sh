#!/usr/bin/env bash
# Replays corpus/ and fails if any reader has under 95% of its lines covered. The layers need 90%:
# some of their code runs only on input of many megabytes.
# It needs llvm-cov and llvm-profdata to match rustc: rustup's llvm-tools, or Debian's llvm-N.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=ci/readers.sh
source ci/readers.sh
llvm=$(rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
PATH=$(rustc --print target-libdir)/../bin:/usr/lib/llvm-$llvm/bin:$PATH
out=$PWD/target/coverage
mkdir -p "$out"

# Only the workspace's own code goes through this wrapper, so dependencies are not built again.
printf '#!/bin/sh\nexec "$@" -C instrument-coverage\n' >"$out/instrument"
chmod +x "$out/instrument"
replay=$(RUSTC_WORKSPACE_WRAPPER=$out/instrument LLVM_PROFILE_FILE=/dev/null \
    cargo test --locked --test replay --no-run 2>&1 | sed -n 's/.*Executable.*(\(.*\))/\1/p')
LLVM_PROFILE_FILE=$out/replay.profraw "$replay" --exact the_corpus_passes
llvm-profdata merge -sparse "$out/replay.profraw" -o "$out/replay.profdata"
llvm-cov show "$replay" -instr-profile="$out/replay.profdata" src >"$out/lines.txt"

status=0
for reader in "${READERS[@]}" "layers:$(echo src/codec/{capture,damage,detect,http,pipeline,text}/*.rs)"; do
    read -ra paths <<<"${reader#*:}"
    llvm-cov export "$replay" -instr-profile="$out/replay.profdata" -format=lcov "${paths[@]}" |
        awk -F '[:,]' -v name="${reader%%:*}" '
            $1 == "DA" { lines++; covered += $3 > 0 }
            END {
                printf "%-12s %5.1f%% of %d lines\n", name, 100 * covered / lines, lines
                exit covered < (name == "layers" ? 0.90 : 0.95) * lines
            }' || status=1
done
echo "line by line: $out/lines.txt"
exit "$status"
