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
if ((${#files[@]} == 0)); then
    mapfile -t files < <(find .ci conf daemon debian docs lib proto scripts tests -type f | sort)
fi

failed=0

# on_files PATTERN COMMAND...: runs the command with the files that match as its last arguments.
on_files() {
    local pattern=$1
    shift
    printf '%s\n' "${files[@]}" | { grep -E "$pattern" || true; } | xargs -r "$@" || failed=1
}

# forbid_includes FOLDER PATTERN REASON
forbid_includes() {
    if grep -srnE --include='*.[ch]' "^#include [\"<]($2)" "$1"; then
        echo "$1/ $3" >&2
        failed=1
    fi
}

forbid_includes lib 'proto/|daemon/|tests/|evoron/client|msgpack|sodium|uv\.h|unistd' \
    'needs only libc and libm, and does no I/O'
forbid_includes proto 'daemon/|tests/|uv\.h' 'may include lib/, but not daemon/ or libuv'
for folder in daemon/input daemon/swarm daemon/render; do
    forbid_includes $folder 'daemon/evorond|tests/|uv\.h' 'serves both programs'
done
forbid_includes daemon/evorond 'daemon/evoronctl/|tests/' 'may not include the other program'
forbid_includes daemon/evoronctl 'daemon/evorond/|tests/' 'may not include the other program'
for folder in lib proto daemon; do
    forbid_includes $folder '.*\.\./' 'must name its includes from the root'
done

python=${PYTHON:-python3}
on_files '\.(c|h|cpp)$' clang-format --dry-run --Werror
on_files '\.(sh|bash)$|^\.ci/run$|^debian/.*(postinst|postrm)$' shellcheck --external-sources
on_files '\.py$' "$python" -m flake8
on_files '^(docs|scripts)/.*\.py$' "$python" -m mypy --strict --ignore-missing-imports \
    --cache-dir=build/mypy
on_files '^docs/man/' mandoc -T lint -W warning
# shellcheck disable=SC2016 # The inner shell expands these; it drops clang's count of hidden warnings.
on_files '\.c$' -P "$(nproc)" -I {} bash -c \
    'set -o pipefail; clang-tidy --quiet "$@" 2>&1 | sed -E "/^[0-9]+ warnings? generated/d"' \
    clang-tidy {} -- "$@"

exit $failed
