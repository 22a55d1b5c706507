#!/usr/bin/env bash
# Opens the pages of `explain --html` and `report` in Chromium. It needs what `adapters/install.sh --dev` installs.
# WIREPROOF names the binary, by default the debug build, and CHROMIUM the browser.
set -euo pipefail
cd "$(dirname "$0")/.."
NODE_PATH=adapters/node/node_modules node --test tests/pages/*.test.js
