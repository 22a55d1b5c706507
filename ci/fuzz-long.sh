#!/usr/bin/env bash
# Fuzzes every target for 15 minutes, or for the seconds given.
exec "$(dirname "$0")/fuzz.sh" "${1:-900}"
