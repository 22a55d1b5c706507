#!/usr/bin/env bash
# Checks that tests/serialized holds what Mono's BinaryFormatter writes, and lints the other C# behind
# test data. It needs mcs and mono.
set -euo pipefail
cd "$(dirname "$0")/../tests/serialized"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mcs -warn:4 -warnaserror -out:"$scratch/Save.exe" Save.cs
mcs -warn:4 -warnaserror -r:System.Runtime.Serialization -out:"$scratch/Ask.exe" ../nbfx/content/Ask.cs
mono "$scratch/Save.exe" "$scratch"
for file in *.bin; do
    cmp "$file" "$scratch/$file"
done
