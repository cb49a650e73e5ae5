#!/usr/bin/env bash
# Usage: tests/roots/fresh.sh FOLDER
# Runs each of the README's two commands alone, on the committed tree, in a root with no compiler.
set -euo pipefail
source tests/roots/root.sh
base=$1

make_root "$base"
for command in swarm test; do
    root=$base-$command
    rm -rf --one-file-system "$root"
    cp -a "$base" "$root"
    git archive --prefix=evoron/ HEAD | tar -x -C "$root/root"
    in_root "$root" --as-pid2 --chdir=/root/evoron "scripts/$command.sh"
    echo "ok: scripts/$command.sh in a fresh root"
    rm -rf --one-file-system "$root"
done
