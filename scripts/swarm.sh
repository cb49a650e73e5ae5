#!/usr/bin/env bash
# Runs a swarm of real daemons on loopback. See usage() below.
set -euo pipefail

usage() {
    cat <<EOF
Usage: $0 [OPTIONS]          start a swarm, show its cells, kill a vehicle, draw a map, stop
       $0 start [OPTIONS]    start a swarm and leave it running
       $0 stop [--dir DIR]   end that swarm

  -n N                  scatter N vehicles (default 8)
  --fleet FILE          take the vehicles from a CSV file instead
  --at TIME             where they were at that time (default: their last fixes)
  --rate X              replay their tracks, X times faster than recorded
  --columns NAMES       the file's columns, if they cannot be told: id=A,east=B,north=C
  --flow SPEED@TOWARD   the current, in m/s and degrees (default 0.5@90)
  --metric M            energy (the default) or time
  --cruise-speed V      in m/s; see evorond.yaml(5)
  --area FILE           GeoJSON of the water to share
  --origin LAT,LON      where the swarm's plane touches the Earth (default: the fleet's middle)
  --port FIRST          the first UDP port (default: the first free ones from 17766)
  --dir DIR             where the sockets, configurations and logs go

Exit status: 0 done, 1 the vehicles did not start or agree, 2 bad usage or a bad file.
EOF
}

# die STATUS MESSAGE
die() {
    echo "${0##*/}: $2" >&2
    exit "$1"
}

# --- Options ---

mode=demo count='' fleet='' at='' rate='' columns='' flow=0.5@90 metric='' cruise_speed='' area=''
origin='' port='' dir=''

parse_options() {
    while (($# > 0)); do
        case $1 in
        start | stop) mode=$1 ;;
        -h | --help) usage && exit ;;
        --*=*) set -- "$1" "${1%%=*}" "${1#*=}" "${@:2}" ;;
        -n | --fleet | --at | --rate | --columns | --flow | --metric | --cruise-speed | --area | \
            --origin | --port | --dir)
            [[ ${2-} ]] || die 2 "$1 needs a value"
            local name=${1/#-n/--count}
            name=${name#--}
            printf -v "${name//-/_}" %s "$2"
            shift
            ;;
        *) die 2 "unknown argument '$1': try --help" ;;
        esac
        shift
    done

    [[ ! $count || ! $fleet ]] || die 2 "give -n or --fleet, not both"
    [[ $fleet || ! $at$rate$columns ]] || die 2 "--at, --rate and --columns need --fleet"
    [[ ${count:=8} =~ ^[1-9][0-9]*$ ]] || die 2 "-n needs a number of vehicles, not '$count'"
    [[ ! $port || $port =~ ^[1-9][0-9]{0,4}$ ]] || die 2 "--port needs a port number, not '$port'"
    [[ ! $rate || ($rate =~ ^[0-9]*\.?[0-9]+$ && $rate =~ [1-9]) ]] ||
        die 2 "--rate needs a number above 0, not '$rate'"
}

# In a checkout this builds the programs. An installed copy finds them beside itself.
find_programs() {
    local here
    here=$(dirname "$(realpath "$0")")
    if [[ ${EVORON_BUILD-} ]]; then
        programs=$EVORON_BUILD
    elif [[ -d $here/../daemon/evorond ]]; then
        "$here/install-deps.sh" build
        programs=$(realpath "$here/..")/build
        [[ -x $programs/evoronctl ]] || echo "Building..."
        make -s -C "$here/.." -j"$(nproc)"
    else
        programs=$here
    fi
}

# --- Processes. Each is noted with its start time, so that a reused pid is never signalled. ---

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

# Newest first, so that a replay ends before its daemon.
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
    ((${#stems[@]} == 0)) || rm -f "${stems[@]/%/.sock}"
    [[ ! $temporary ]] || rm -rf "$dir"
}

# --- The fleet ---

# `heading` and `rows` are the lines of `evoronctl positions --tsv`. `alive` and `seed` are indices.
heading='' rows=() ids=() stems=() pids=() alive=() seed='' temporary=''

default_dir() {
    echo "${XDG_RUNTIME_DIR:-/tmp}/evoron-swarm-$UID"
}

prepare_dir() {
    if [[ ! $dir && $mode == demo ]]; then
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

read_fleet() {
    local place=(${origin:+--origin "$origin"} ${area:+--area "$area"}) table
    if [[ ! $fleet ]]; then
        fleet=$dir/scattered.csv
        "$programs/evoronctl" scatter "$count" "${place[@]}" >"$fleet" || exit 2
    fi
    # A replay needs every vehicle, also those whose first fix comes after --at.
    local moment=${at:+--at=$at}
    [[ ! $rate ]] || moment=''
    table=$("$programs/evoronctl" positions --tsv --fleet "$fleet" --flow "$flow" "${place[@]}" \
        ${moment:+"$moment"} ${columns:+--columns "$columns"} ${metric:+--metric "$metric"} \
        ${cruise_speed:+--cruise-speed "$cruise_speed"}) || exit 2
    { IFS= read -r heading && mapfile -t rows; } <<<"$table"
    ((${#rows[@]} > 0)) || die 2 "$fleet has no vehicles"
    ids=("${rows[@]%%$'\t'*}")
    alive=("${!rows[@]}")
}

# The others join through the vehicle nearest the middle. Its death then leaves the box as it is.
choose_seed() {
    seed=$(printf '%s\n' "${rows[@]}" | LC_ALL=C awk -F '\t' '
        { east[NR] = $2; north[NR] = $3; east_sum += $2; north_sum += $3 }
        END {
            for (i = 1; i <= NR; i++) {
                away = (east[i] - east_sum / NR) ^ 2 + (north[i] - north_sum / NR) ^ 2
                if (i == 1 || away < least) { least = away; nearest = i }
            }
            print nearest - 1
        }')
}

fits_file_name() {
    local LC_ALL=C path=$dir/$1.sock
    [[ $1 != [.-]* && $1 != */* ]] && ((${#path} < 108))
}

name_files() {
    local -A taken=()
    local id name number=0
    for id in "${ids[@]}"; do
        taken[/$id]=yes
    done
    for id in "${ids[@]}"; do
        name=$id
        if ! fits_file_name "$id"; then
            while [[ ${taken[/$name]-} ]]; do
                name=vehicle-$((++number))
            done
        fi
        fits_file_name "$name" || die 2 "$dir is too long a path for sockets: choose a shorter --dir"
        stems+=("$dir/$name")
    done
}

choose_ports() {
    local address
    if [[ ! $port ]]; then
        port=17766
        while read -r address; do
            ((16#$address < port || 16#$address >= port + ${#ids[@]})) || port=$((16#$address + 1))
        done < <(sed -nE 's/^ *[0-9]+: [0-9A-F]+:([0-9A-F]{4}) .*/\1/p' /proc/net/udp* | sort)
    fi
    ((port + ${#ids[@]} <= 65536)) || die 2 "${#ids[@]} ports from $port go past 65535"
}

yaml_text() {
    echo "'${1//\'/\'\'}'"
}

print_config() {
    local lat lon east north
    IFS=$'\t' read -r _ lat lon <<<"$heading"
    IFS=$'\t' read -r _ east north <<<"${rows[$1]}"
    echo "id: $(yaml_text "${ids[$1]}")"
    echo "swarm: swarm-$$"
    echo "listen: 127.0.0.1:$((port + $1))"
    echo "peers: [127.0.0.1:$((port + seed))]"
    echo "socket: $(yaml_text "${stems[$1]}.sock")"
    echo "flow: {speed: ${flow%@*}, toward: ${flow#*@}}"
    [[ $rate ]] || echo "position: {east: $east, north: $north}"
    [[ ! $lat ]] || echo "origin: {lat: $lat, lon: $lon}"
    [[ ! $area ]] || echo "area: $(yaml_text "$(realpath -- "$area")")"
    [[ ! $metric ]] || echo "metric: $metric"
    [[ ! $cruise_speed ]] || echo "cruise_speed: $cruise_speed"
}

# --- The swarm ---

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
        if [[ $rate ]]; then
            [[ $(ask "$i" status --json) =~ \"members\":\ ?${#alive[@]}[^0-9] ]]
        else
            [[ $(ask "$i" positions --tsv) == "$heading$expected" ]]
        fi 2>/dev/null || return 1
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

start_swarm() {
    local i started="${#ids[@]} vehicles"
    ((${#ids[@]} > 1)) || started='1 vehicle'
    for i in "${alive[@]}"; do
        print_config "$i" >"${stems[i]}.yaml"
        spawn "${stems[i]}.log" "$programs/evorond" --config "${stems[i]}.yaml"
        pids+=($!)
    done
    echo "Started $started on 127.0.0.1, from UDP port $port, in a flow of $flow."
    await_agreement
    [[ $rate ]] || return 0

    for i in "${alive[@]}"; do
        spawn "${stems[i]}.replay.log" "$programs/evoronctl" --socket "${stems[i]}.sock" replay \
            --rate "$rate" ${at:+--at "$at"} ${columns:+--columns "$columns"} -- "$fleet" "${ids[i]}"
    done
    echo "Replaying their tracks $rate times faster than recorded."
    await 5 all_have_cells || echo "Some have no position yet, since their tracks begin later."
}

show_cells() {
    local i
    for i; do
        echo
        ask "$i" cell 2>&1 || true
    done
}

# The seed is the one to kill, to show that it is no server.
show_takeover() {
    local i neighbours heirs=()
    neighbours=$(ask "$seed" neighbours --tsv 2>/dev/null) || true
    unset 'alive[seed]'
    for i in "${alive[@]}"; do
        [[ $neighbours$'\t' != *$'\t'"${ids[i]}"$'\t'* ]] || heirs+=("$i")
    done
    echo
    echo "Killing ${ids[seed]}, through which the others joined..."
    kill -KILL "${pids[seed]}"
    await_agreement
    ((${#heirs[@]} == 0)) || echo "Its neighbours have taken over its water:"
    show_cells "${heirs[@]}"
}

write_map() {
    local map=$dir/swarm.svg
    if [[ $temporary ]]; then
        map=$PWD/swarm.svg
        [[ ! -d $programs/obj ]] || map=$programs/swarm.svg
    fi
    ask "${alive[@]:0:1}" plot -o "$map"
    echo
    echo "The map is in $map"
}

explain_queries() {
    local i evoronctl
    evoronctl=$(printf %q "$programs/evoronctl")
    for i in "${alive[@]}"; do
        [[ ${stems[i]} == "$dir/${ids[i]}" ]] || echo "${ids[i]} has the socket ${stems[i]}.sock"
    done
    cat <<EOF

Each vehicle's socket is $dir/ID.sock. Try:
    export EVORON_SOCKET=$(printf %q "${stems[0]}.sock")
    $evoronctl cell
    $evoronctl watch
    $evoronctl plot -o swarm.svg
To end the swarm:
    $(stop_command)
EOF
}

parse_options "$@"
if [[ $mode == stop ]]; then
    dir=${dir:-$(default_dir)}
    [[ -O $dir/processes ]] || { echo "No swarm of yours is running in $dir." && exit; }
    stop_processes
    echo "Stopped the swarm in $dir."
    exit
fi

find_programs
prepare_dir
trap clean_up EXIT
trap 'exit 130' INT
trap 'exit 143' TERM HUP
read_fleet
choose_seed
name_files
choose_ports
start_swarm
if [[ $mode == start ]]; then
    explain_queries
    trap - EXIT
    exit
fi
show_cells "${alive[@]}"
((${#ids[@]} == 1)) || show_takeover
write_map
