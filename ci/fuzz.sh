#!/usr/bin/env bash
# ci/fuzz.sh [--quick] SECONDS [TARGET...]: fuzzes each target, or every one, from corpus/.
#
# --quick     for the gate: builds with no optimization or sanitizer, and starts from a few inputs,
#             since loading them all would use up the time
# JOBS        how many targets run at once; the default is one a core
# SANITIZER   address, the default, or none
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=ci/fuzz-build.sh
source ci/fuzz-build.sh

mode=full
if [[ ${1:-} == --quick ]]; then
    mode=quick
    shift
fi
seconds=${1:?give the seconds for each target}
build_targets "$mode"
targets=("${@:2}")
((${#targets[@]})) || mapfile -t targets < <(cargo fuzz list)

fuzz() {
    local log=fuzz/artifacts/$1.log dictionary=()
    [[ ! -e fuzz/dictionaries/$1.dict ]] || dictionary=("-dict=fuzz/dictionaries/$1.dict")
    mkdir -p "fuzz/artifacts/$1"
    local start=corpus/$1 seeds=("corpus/$1"/*.bin)
    [[ $mode == full ]] || start=-seed_inputs=$(IFS=, && echo "${seeds[*]:0:10}")
    if "$binaries/$1" "$start" "${dictionary[@]}" -max_total_time="$seconds" -timeout=60 \
        -artifact_prefix="fuzz/artifacts/$1/" >"$log" 2>&1; then
        echo "$1: $(grep -o 'cov: [0-9]*' "$log" | tail -n 1); $(tail -n 1 "$log")"
    else
        # The cause comes first, and a long backtrace would push it out of the tail.
        grep -m 1 -A 3 -E 'panicked at|ERROR: ' "$log" || true
        echo ...
        tail -n 5 "$log"
        echo "$1: FAILED, see $log"
        return 1
    fi
}
export -f fuzz
export binaries mode seconds
# shellcheck disable=SC2016
printf '%s\n' "${targets[@]}" | xargs -n 1 -P "${JOBS:-$(nproc)}" bash -c 'fuzz "$0"'
