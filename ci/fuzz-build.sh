# shellcheck shell=bash
# Sourced by the fuzzing scripts.

# build_targets quick|full: builds every target, and sets $binaries to their folder.
build_targets() {
    cargo fuzz --version >/dev/null 2>&1 || cargo install --locked --debug cargo-fuzz --version 0.13.2
    local host
    host=$(rustc -vV | sed -n 's/^host: //p')
    if [[ $1 == quick ]]; then
        cargo fuzz build --dev --sanitizer none --target "$host"
        binaries=fuzz/target/$host/debug
    else
        cargo fuzz build --sanitizer "${SANITIZER:-address}" --codegen-units 4 --target "$host"
        binaries=fuzz/target/$host/release
    fi
    export binaries
}
