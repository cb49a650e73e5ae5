#!/usr/bin/env bash
# Usage, through `make lint`: scripts/lint.sh [FILE...] -- COMPILER_FLAG...
# Runs every linter, on the files named or on the whole tree, and fails if any of them does.
set -euo pipefail
cd "$(dirname "$0")/.."

files=()
while [[ $1 != -- ]]; do
    files+=("$1")
    shift
done
shift
python=${PYTHON:-python3}
failed=0
if ((${#files[@]} == 0)); then
    "$python" scripts/check-structure.py || failed=1
    mapfile -t files < <(find .ci conf daemon debian docs lib proto scripts tests -type f | sort)
fi

# on_files PATTERN COMMAND...: runs the command with the files that match as its last arguments.
on_files() {
    local pattern=$1
    shift
    printf '%s\n' "${files[@]}" | { grep -E "$pattern" || true; } | xargs -r "$@" || failed=1
}

on_files '\.(c|h|cpp)$' clang-format --dry-run --Werror
on_files '\.(sh|bash)$|^\.ci/run$|^debian/.*(postinst|postrm)$' shellcheck --external-sources
on_files '\.py$' "$python" -m flake8
on_files '^(docs|scripts)/.*\.py$' "$python" -m mypy --strict --ignore-missing-imports \
    --cache-dir=build/mypy
# A Node.js that is not Debian's own has to be told where Debian's eslint keeps its modules.
on_files '\.js$' env NODE_PATH=/usr/share/nodejs eslint --format unix
on_files '^docs/man/' mandoc -T lint -W warning
# shellcheck disable=SC2016 # The inner shell expands these; it drops clang's count of hidden warnings.
on_files '\.c$' -P "$(nproc)" -I {} bash -c \
    'set -o pipefail; clang-tidy --quiet "$@" 2>&1 | sed -E "/^[0-9]+ warnings? generated/d"' \
    clang-tidy {} -- "$@"

exit $failed
