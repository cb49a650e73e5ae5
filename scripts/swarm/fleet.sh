# The vehicles, and the configuration of each.
# shellcheck shell=bash disable=SC2034,SC2154 # The parts of swarm.sh share their variables.

# `heading` and `rows` are the lines of `evoronctl positions --tsv`. `alive` and `seed` are indices.
heading='' rows=() ids=() stems=() pids=() alive=() seed=''
# The options of evoronctl for currents, routes and descriptions.
sea=()

ask_fleet() {
    "$programs/evoronctl" --fleet "$fleet" --flow "$flow" ${origin:+--origin "$origin"} \
        ${area:+--area "$area"} ${columns:+--columns "$columns"} ${metric:+--metric "$metric"} \
        ${cruise_speed:+--cruise-speed "$cruise_speed"} ${goal:+--goal "$goal"} "$@"
}

# scatter SHORE
scatter() {
    fleet=$dir/scattered.csv
    "$programs/evoronctl" scatter "${vehicles:+--vehicles=}${vehicles:-$count}" \
        ${origin:+--origin "$origin"} ${1:+--area "$1"} >"$fleet" || exit 2
    [[ ! $mixed ]] || add_mixed_homes
}

read_positions() {
    local table
    # A replay needs every vehicle, also those whose first fix comes after --at.
    [[ $replay ]] || set -- "${sea[@]}" ${at:+--at="$at"}
    table=$(ask_fleet positions --tsv "$@") || exit 2
    { IFS= read -r heading && mapfile -t rows; } <<<"$table"
    ((${#rows[@]} > 0)) || die 2 "$fleet has no vehicles"
    ids=("${rows[@]%%$'\t'*}")
    alive=("${!rows[@]}")
}

read_fleet() {
    local shore='' needs_shore=$sail$vehicles$mixed
    ! has_made_up_jobs || needs_shore=yes
    sea=(${currents:+--currents "$currents"} ${depth:+--depth "$depth"}
        ${routes:+--routes "$routes"} ${resolution:+--resolution "$resolution"})
    [[ ! $mixed ]] || make_mixed_vehicles
    [[ $fleet && ! $needs_shore ]] || shore=$(find_shore)
    [[ $fleet ]] || scatter "$shore"
    [[ ! $shore ]] || sea+=(${vehicles:+--vehicles "$vehicles"})
    read_positions
    if [[ $needs_shore && ! $shore ]]; then
        fence_in
        shore=$area
        read_positions 2>/dev/null
        sea+=(${vehicles:+--vehicles "$vehicles"})
    fi
    [[ ! $vehicles ]] || read_descriptions
    ! has_made_up_jobs || make_jobs "$shore"
    [[ ! $currents && ! ($replay && ${#sea[@]} -gt 0) ]] || find_offset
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
    echo "state_dir: $(yaml_text "${stems[$1]}.state")"
    echo "flow: {speed: ${flow%@*}, toward: ${flow#*@}}"
    [[ $replay ]] || echo "position: {east: $east, north: $north}"
    [[ ! $lat ]] || echo "origin: {lat: $lat, lon: $lon}"
    [[ ! $area ]] || echo "area: $(yaml_text "$(realpath -- "$area")")"
    [[ ! $metric ]] || echo "metric: $metric"
    [[ ! $cruise_speed ]] || echo "cruise_speed: $cruise_speed"
    [[ ! $currents ]] || echo "currents.file: $(yaml_text "$(realpath -- "$currents")")"
    [[ ! $depth ]] || echo "currents.depth: $depth"
    [[ ! $offset ]] || echo "currents.offset: $offset"
    [[ ! $routes ]] || echo "routes: $routes"
    [[ ! $resolution ]] || echo "resolution: $resolution"
    [[ ! $goal ]] || echo "jobs.goal: $goal"
    print_description "$1"
}
