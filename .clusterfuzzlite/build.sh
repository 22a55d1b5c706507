#!/usr/bin/env bash
# Puts each target, its seeds and its dictionary into $OUT, for ClusterFuzzLite and OSS-Fuzz.
set -euo pipefail
cd "$SRC/wireproof"
# shellcheck source=ci/fuzz-build.sh
source ci/fuzz-build.sh

build_targets full
for target in $(cargo fuzz list); do
    cp "$binaries/$target" "$OUT/"
    python3 -m zipfile -c "$OUT/${target}_seed_corpus.zip" "corpus/$target"/*.bin
    [[ ! -e fuzz/dictionaries/$target.dict ]] || cp "fuzz/dictionaries/$target.dict" "$OUT/"
done
