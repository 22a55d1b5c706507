#!/usr/bin/env bash
# ci/mutants.sh [N [OPTION...]]: runs cargo-mutants on every Nth mutant of the readers (default 15),
# and fails if under 95% of the viable ones are caught. Survivors are in mutants.out/missed.txt.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=ci/readers.sh
source ci/readers.sh
cargo mutants --version >/dev/null 2>&1 || cargo install --locked --debug cargo-mutants

files=()
read -ra paths <<<"${READERS[*]#*:}"
for path in "${paths[@]}"; do
    files+=(--file "$path")
done
tests=(--test conformance --test fastser --test gzip --test minilzo --test nbfx --test nmf --test replay)
status=0
cargo mutants "${files[@]}" --shard "0/${1:-15}" --sharding round-robin "${@:2}" -- "${tests[@]}" || status=$?
# 2 and 3 report survivors and time-outs, which are counted here.
[[ $status == [023] ]] || exit "$status"
caught=$(cat mutants.out/{caught,timeout}.txt | wc -l)
missed=$(wc -l <mutants.out/missed.txt)
echo "$caught caught, $missed missed"
((caught > 0 && caught >= 19 * missed))
