#!/usr/bin/env bash
# Everything that a change must pass. It needs Rust, a C++ compiler and apt, and installs the rest.
set -euo pipefail
cd "$(dirname "$0")/.."
# Nothing is built twice or debugged here.
export CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=false

step() {
    echo "== [${SECONDS}s] $*"
    "$@"
}

# Downloads take little CPU, so they go on beside the first builds.
mkdir -p target
adapters/install.sh --dev >target/install.log 2>&1 &
installing=$!

step ci/lint.sh
step cargo test --locked
wait "$installing" || { cat target/install.log && exit 1; }
step ci/adapters.sh
step ci/pages.sh
step ci/wcf.sh
step ci/serialized.sh
step ci/package.sh
step ci/fuzz.sh --quick 3
echo "== [${SECONDS}s] passed"
