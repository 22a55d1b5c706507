#!/usr/bin/env bash
# Checks the adapters and the published data with tools other than ours, then runs real peers.
# WIREPROOF names the binary; the default is the debug build.
set -euo pipefail
cd "$(dirname "$0")/.."
wireproof=${WIREPROOF:-target/debug/wireproof}
peers=target/peers
tools=$PWD/$peers/venv/bin
export TZ=UTC PYTHONDONTWRITEBYTECODE=1 RUFF_CACHE_DIR=$PWD/$peers/ruff MYPY_CACHE_DIR=$PWD/$peers/mypy

# This also compiles the C# adapter, with warnings as errors.
adapters/install.sh --dev
shellcheck .ci/run .clusterfuzzlite/build.sh adapters/*.sh ci/*.sh
(cd adapters/python && "$tools/ruff" check . && "$tools/ruff" format --check . && "$tools/mypy" .)
"$tools/ruff" check --config adapters/python/pyproject.toml benches/peers
"$tools/mypy" --strict benches/peers
node_tools=adapters/node/node_modules/.bin
"$node_tools/eslint" --config adapters/node/eslint.config.js adapters/node src/cli/explain tests/pages
"$node_tools/tsc" --project adapters/node
"$node_tools/tsc" --allowJs --checkJs --strict --noEmit --target es2022 src/cli/explain/*.js
"$tools/python" adapters/python/validate_vectors.py spec-vectors

# expect STATUS ARGUMENT...: runs wireproof, which must exit with STATUS.
expect() {
    local status=0
    "$wireproof" "${@:2}" >"$peers/output.txt" || status=$?
    echo "wireproof ${*:2}: $(tail -n 1 "$peers/output.txt")"
    ((status == $1)) || fail "exit status $status, not $1"
}

# shows PATTERN: the last run's output must have a line that matches.
shows() {
    grep -Eq -- "$1" "$peers/output.txt" || fail "no line matches $1"
}

fail() {
    head -n 200 "$peers/output.txt"
    echo "error: $1" >&2
    exit 1
}

# Microsoft's reader vouches for every required binary XML vector.
mono=(--long-lived -- mono "$peers/adapter.exe" src/nbfx/static_dictionary.txt)
expect 0 conform -f nbfx,nbfs,nbfse "${mono[@]}"
# Mono's GZipStream reads only the first member, and writes nothing for no content.
expect 0 conform -f gzip --only accept --known-failures adapters/dotnet/mono.known-failures "${mono[@]}"

# The vectors, and a hunt that does not use them, both find that wcf2xml changes values.
expect 1 conform -f nbfs --only '*decimal*' --verbose -- node adapters/node/wcf2xml.js
shows '^  wrong value +[0-9]+  DecimalText: negative$'
shows 'expected text "-([0-9.]+)", got text "\1"'
wcf2xml=(--long-lived -- node adapters/node/wcf2xml-long-lived.js)
expect 1 hunt -f nbfs --inputs 300 -o "$peers/found.jsonl" "${wcf2xml[@]}"
shows '^wrong-value: '
expect 1 conform --vectors "$peers/found.jsonl" "${wcf2xml[@]}"
shows '; 0 of [0-9]+ required cases passed'

# Every other adapter decodes a first example.
for peer in pynettcp wcf nbfs; do
    expect 0 conform --only nbfs.element.envelope --long-lived -- "$tools/python" "adapters/python/${peer}_adapter.py"
done
expect 0 conform --only accept --long-lived -- "$tools/python" adapters/python/gzip_adapter.py
expect 0 conform -f gzip --only accept --with encode -- adapters/gnu-gzip.sh
