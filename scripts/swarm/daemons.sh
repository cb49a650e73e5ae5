# Starts the daemons, what moves them, and the live map.
# shellcheck shell=bash disable=SC2034,SC2154 # The parts of swarm.sh share their variables.

# ask VEHICLE ARGUMENT...
ask() {
    "$programs/evoronctl" --socket "${stems[$1]}.sock" "${@:2}"
}

# Each live vehicle has them all where the file put them or, while they move, counts them all.
all_agree() {
    local i expected
    for i in "${alive[@]}"; do
        [[ $(start_time "${pids[i]}") ]] || die 1 "${ids[i]} ended: $(tail -n 1 "${stems[i]}.log")"
        expected+=$'\n'${rows[i]}
    done
    for i in "${alive[@]}"; do
        if [[ $replay ]]; then
            [[ $(ask "$i" status --json) =~ \"members\":\ ?${#alive[@]}[^0-9] ]]
        else
            [[ $(ask "$i" positions --tsv) == "$heading$expected" ]]
        fi 2>/dev/null || return 1
    done
    [[ ! $vehicles ]] || all_share_digest
}

# Descriptions spread a little after positions.
all_share_digest() {
    local i digest=''
    for i in "${alive[@]}"; do
        [[ $(ask "$i" status --json) =~ \"digest\":\ ?\"([0-9a-f]+) ]] || return 1
        [[ ${BASH_REMATCH[1]} == "${digest:=${BASH_REMATCH[1]}}" ]] || return 1
    done
}

await_agreement() {
    local began=${EPOCHREALTIME/[.,]/} limit=$((60 + ${#ids[@]} / 2)) tenths
    local outcome="All ${#alive[@]} agree"
    await "$limit" all_agree || die 1 "the vehicles did not agree within $limit s"
    tenths=$(((${EPOCHREALTIME/[.,]/} - began) / 100000))
    ((${#alive[@]} > 1)) || outcome='One vehicle is alone'
    echo "$outcome after $((tenths / 10)).$((tenths % 10)) s."
}

all_have_cells() {
    local i
    for i in "${alive[@]}"; do
        ask "$i" cell &>/dev/null || return 1
    done
}

start_daemons() {
    local i started="${#ids[@]} vehicles"
    ((${#ids[@]} > 1)) || started='1 vehicle'
    for i in "${alive[@]}"; do
        print_config "$i" >"${stems[i]}.yaml"
        # What an earlier swarm stored in this folder is not this one's.
        rm -f "${stems[i]}".state/state.db*
        spawn "${stems[i]}.log" "$programs/evorond" --config "${stems[i]}.yaml"
        pids+=($!)
        echo $! >"${stems[i]}.pid"
    done
    echo "Started $started on 127.0.0.1, from UDP port $port, in $(describe_water)."
    await_agreement
}

start_replays() {
    local i
    for i in "${alive[@]}"; do
        spawn "${stems[i]}.replay.log" "$programs/evoronctl" --socket "${stems[i]}.sock" replay \
            --rate "$rate" ${at:+--at "$at"} ${columns:+--columns "$columns"} -- "$fleet" "${ids[i]}"
    done
    echo "Replaying their tracks $rate times faster than recorded."
    await 5 all_have_cells || echo "Some have no position yet, since their tracks begin later."
}

start_sailing() {
    local i
    for i in "${alive[@]}"; do
        spawn "${stems[i]}.sail.log" "$programs/evoronctl" --socket "${stems[i]}.sock" sail \
            --rate "${rate:=60}"
    done
    echo "Each ${jobs:+does its jobs, or else }sails to the best place in its cell," \
        "$rate times faster than life."
}

# is_serving PID LOG
is_serving() {
    grep -qs '^Serving' "$2" && return
    [[ ! $(start_time "$1") ]] || return 1
    local status=1
    ! grep -q -e --listen -e --insecure -e --control "$2" || status=2
    die "$status" "the map cannot be served: $(tail -n 1 "$2")"
}

start_map() {
    local log=${stems[0]}.serve.log
    rm -f "$log"
    spawn "$log" "$programs/evoronctl" --socket "${stems[0]}.sock" serve \
        ${address:+--listen "$address"} ${insecure:+--insecure} ${control:+--control}
    await 30 is_serving $! "$log" || die 1 "the map was not served within 30 s"
    grep -m 1 '^Serving' "$log"
    if [[ -t 1 && ${DISPLAY-}${WAYLAND_DISPLAY-} ]] && command -v xdg-open >/dev/null; then
        setsid -f xdg-open "$(grep -om 1 'http://[^ ]*' "$log")" </dev/null &>/dev/null
    fi
}

start_swarm() {
    start_daemons
    set_charges
    [[ ! $jobs ]] || add_jobs
    [[ ! $serve ]] || start_map
    [[ ! $replay ]] || start_replays
    [[ ! $sail ]] || start_sailing
}
