#!/usr/bin/env bash
# Installs the command from the packaged crate and from git, and tries both outside the checkout,
# where .cargo/config.toml does not reach and Rust is plain stable.
set -euo pipefail
cd "$(dirname "$0")/.."
project=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "error: $1" >&2
    exit 1
}

library=$(cargo tree --locked --no-default-features --edges normal --prefix none)
! grep -E '^(clap|indicatif|rayon|ctrlc|signal-hook|walkdir|minijinja|tempfile)' <<<"$library" ||
    fail "the library alone pulls in command-line dependencies"

# A repository of the files as they are now, whether or not they are committed.
git init --quiet "$scratch/repository"
snapshot=(git --git-dir="$scratch/repository/.git" --work-tree=. -c user.name=ci -c user.email=ci@localhost)
"${snapshot[@]}" add --all
"${snapshot[@]}" commit --quiet --no-gpg-sign --message snapshot

cargo package --locked --allow-dirty --no-verify --target-dir "$scratch"
cd "$scratch"
(($(cat package/wireproof-*.crate | wc -c) < 3000000)) || fail "the package has 3 MB or more"
tar xzf package/wireproof-*.crate
! grep -rq RUSTC_BOOTSTRAP wireproof-*/ || fail "the package unlocks nightly Rust"
unset RUSTC_BOOTSTRAP

# try NAME SOURCE...
try() {
    cargo install --locked --debug --target-dir "$project/target" --root "$1" "${@:2}"
    local wireproof=$PWD/$1/bin/wireproof
    [[ $("$wireproof" decode <<<"42 02 01") == "<Envelope></Envelope>" ]] || fail "$1 does not decode"
    "$wireproof" conform --long-lived -- "$wireproof" adapter
}

try from-package --path wireproof-*/
try from-git --git "file://$scratch/repository" wireproof
