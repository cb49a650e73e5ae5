#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Arguments go to make, such as SANITIZE=1.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-deps.sh build test
make -s -j"$(nproc)" all check-unit check-fuzz "$@"
make -s check-system "$@"
