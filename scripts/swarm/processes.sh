# The swarm's folder and processes. Each process is noted with its start time, so that a reused pid
# is never signalled.
# shellcheck shell=bash disable=SC2034,SC2154 # The parts of swarm.sh share their variables.

temporary=''

default_dir() {
    echo "${XDG_RUNTIME_DIR:-/tmp}/evoron-swarm-$UID"
}

prepare_dir() {
    if [[ ! $dir && $mode != start ]]; then
        dir=$(mktemp -d /tmp/evoron-swarm.XXXXXX)
        temporary=yes
    elif [[ ! $dir ]]; then
        dir=$(default_dir)
        [[ -d $dir ]] || mkdir -m 700 "$dir"
        [[ -O $dir && ! -L $dir ]] || die 1 "$dir belongs to someone else: choose another with --dir"
    fi
    mkdir -p -- "$dir"
    dir=$(realpath -- "$dir")
    none_running || die 1 "a swarm is running in $dir: end it with $(stop_command)"
    rm -f "$dir/processes"
}

stop_command() {
    printf '%q stop' "$0"
    [[ $dir == "$(default_dir)" ]] || printf ' --dir %q' "$dir"
}

# Prints nothing if the process has ended.
start_time() {
    local stat fields
    { read -r stat <"/proc/$1/stat"; } 2>/dev/null || return 0
    read -ra fields <<<"${stat##*) }"
    [[ ${fields[0]} == Z ]] || echo "${fields[19]}"
}

# spawn LOG COMMAND...: leaves the pid in $!. A session of its own keeps the terminal's signals off.
spawn() {
    setsid "${@:2}" </dev/null &>"$1" &
    disown
    echo "$! $(start_time $!)" >>"$dir/processes"
}

# Newest first, so that what talks to a daemon ends before it.
running_processes() {
    local pid started
    [[ -f $dir/processes ]] || return 0
    tac "$dir/processes" | while read -r pid started; do
        [[ ! $started || $(start_time "$pid") != "$started" ]] || echo "$pid"
    done
}

none_running() {
    [[ ! $(running_processes) ]]
}

# await SECONDS COMMAND...
await() {
    local end=$((SECONDS + $1))
    until "${@:2}"; do
        ((SECONDS < end)) || return 1
        sleep 0.1
    done
}

stop_processes() {
    local signal pid
    for signal in TERM KILL; do
        for pid in $(running_processes); do
            kill -"$signal" "$pid" 2>/dev/null || true
        done
        await 10 none_running && break
    done
    rm -f "$dir/processes"
}

clean_up() {
    trap '' INT TERM HUP PIPE
    stop_processes
    ((${#stems[@]} == 0)) || rm -f "${stems[@]/%/.sock}" "${stems[@]/%/.pid}"
    [[ ! $temporary ]] || rm -rf "$dir"
}
