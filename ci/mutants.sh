#!/usr/bin/env bash
# ci/mutants.sh [N [OPTION...]]: runs cargo-mutants on every Nth mutant of the readers (default 20),
# and fails if under 95% of the viable ones are caught. OPTIONs go to cargo-mutants.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=ci/readers.sh
source ci/readers.sh
cargo mutants --version >/dev/null 2>&1 || cargo install --locked --debug cargo-mutants
out=target/mutants
rm -rf "$out" && mkdir -p "$out"
options=("${@:2}")
read -ra paths <<<"${READERS[*]#*:}"

# mutate NAME ARGUMENT...: statuses 2 and 3 report survivors and time-outs, which are counted below.
mutate() {
    cargo mutants --output "$out/$1" "${options[@]}" "${@:2}" || [[ $? == [23] ]]
}

# The vectors catch most mutants in seconds. Only their survivors meet their format's own tests.
mutate first "${paths[@]/#/--file=}" --shard "0/${1:-20}" --sharding round-robin --timeout 70 --cargo-arg=--test=conformance \
    -- -- snapshots:: vectors::strict vectors::the_other vectors::every_profile
for reader in "${READERS[@]}"; do
    name=${reader%%:*}
    survivors=$(sed -n "\\|^src/$name/|s/[][\\.*^\$+?(){}|]/\\\\&/gp" "$out/first/mutants.out/missed.txt" | paste -sd '|')
    read -ra paths <<<"${reader#*:}"
    tests=(--cargo-arg="--test=$name")
    [[ $name != base ]] || tests=(--cargo-arg=--test={nbfx,nmf,fastser})
    [[ -z $survivors ]] || mutate "then-$name" "${paths[@]/#/--file=}" --re "$survivors" --baseline skip --timeout 120 "${tests[@]}"
done
# cargo-mutants runs some mutants that --re does not name, so only those of the sample are counted.
viable=$(cat "$out"/first/mutants.out/{caught,timeout,missed}.txt | wc -l)
grep -vxFf <(cat "$out"/*/mutants.out/{caught,timeout}.txt) "$out/first/mutants.out/missed.txt" >"$out/survivors.txt" || true
missed=$(wc -l <"$out/survivors.txt")
caught=$((viable - missed))
cat "$out/survivors.txt"
echo "$caught caught, $missed missed"
((caught > 0 && caught >= 19 * missed))
