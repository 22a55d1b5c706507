#!/usr/bin/env bash
# Installs the pinned peers, runs the suite against each, and regenerates the comparison:
# the table and causes in docs/peers.md, and target/peers/comparison.html.
#
# WIREPROOF   the binary to use; by default a release build is made
# DOTNET_RUN  a command that runs an exe on a current .NET, to add that runtime beside Mono
set -euo pipefail
cd "$(dirname "$0")/.."
peers=target/peers
results=()

adapters/install.sh
if [[ -z ${WIREPROOF:-} ]]; then
    cargo build --release --locked
    WIREPROOF=target/release/wireproof
fi
export TZ=UTC PYTHONDONTWRITEBYTECODE=1

# measure NAME ARGUMENT...: a peer may well fail (exit 1), but the run must take place.
measure() {
    results+=("$peers/$1.json")
    "$WIREPROOF" conform --json "$peers/$1.json" "${@:2}" >"$peers/$1.txt" || (($? == 1))
    echo "$1: $(tail -n 1 "$peers/$1.txt")"
}

dotnet_adapter=("$peers/adapter.exe" src/nbfx/static_dictionary.txt)
measure wireproof --long-lived -- "$WIREPROOF" adapter
[[ -z ${DOTNET_RUN:-} ]] || measure dotnet --long-lived -- "$DOTNET_RUN" "${dotnet_adapter[@]}"
measure mono --long-lived -- mono "${dotnet_adapter[@]}"
measure wcf2xml --long-lived -- node adapters/node/wcf2xml-long-lived.js
for peer in pynettcp wcf nbfs gzip; do
    measure "$peer" --long-lived -- "$peers/venv/bin/python" "adapters/python/${peer}_adapter.py"
done
measure gnu-gzip -f gzip --with encode --name "GNU $(gzip --version | sed -n 1p)" -- adapters/gnu-gzip.sh

"$WIREPROOF" report "${results[@]}" -o "$peers/comparison.html"
"$WIREPROOF" report "${results[@]}" --markdown -o "$peers/table.md"
sed -e "/^<!-- table -->$/r $peers/table.md" -e '/^<!-- table -->$/,/^$/{/^|/d;}' -e '/^<!-- causes -->$/q' \
    docs/peers.md >"$peers/peers.md"
for result in "${results[@]}"; do
    report=${result%.json}.txt
    grep -q '^FAIL' "$report" || continue
    printf '\n### %s\n\n' "$(sed -n 's/ against suite .*//p' "$report")"
    echo '```text' && sed -n '/^$/q;p' "$report" && echo '```'
done >>"$peers/peers.md"
mv "$peers/peers.md" docs/peers.md
echo "wrote docs/peers.md and $peers/comparison.html"
