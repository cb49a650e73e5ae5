#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Arguments go to make, such as SANITIZE=1.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-deps.sh build test
make -s -j"$(nproc)" all "$@"
# The system tests mostly wait, so the others are built and run meanwhile.
make -s -j"$(($(nproc) + 1))" --output-sync check-system check "$@"
