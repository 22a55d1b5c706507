#!/bin/sh
# One-shot adapter for GNU gzip: wireproof conform -f gzip --with encode -- adapters/gnu-gzip.sh
if [ "${WIREPROOF_OP:-}" = encode ]; then
    exec gzip -c
fi
gzip -dc
status=$?
# gzip exits 2 after a warning, such as one about trailing bytes, with the content written.
[ "$status" -eq 2 ] || exit "$status"
