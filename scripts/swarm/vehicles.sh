# Vehicles that differ: their descriptions, and their charge at the start.
# shellcheck shell=bash disable=SC2034,SC2154 # The parts of swarm.sh share their variables.

# For each vehicle, the reply of `evoronctl vehicle --json`.
descriptions=()

make_mixed_vehicles() {
    local i kinds=(
        'boat,1.5,75,25,2,500,ctd camera'
        'glider,0.35,3,1,0.45,150,ctd'
        'launch,4,2000,100,6,5000,camera sampler'
        'auv,1.2,60,30,1.8,800,ctd sonar'
    )
    vehicles=$dir/vehicles.csv
    echo id,speed,power,hotel_load,top_speed,battery,abilities,charge >"$vehicles"
    for ((i = 0; i < count; i++)); do
        echo "${kinds[i % 4]/,/$((i / 4 + 1)),},$((100 - i * 13 % 40))"
    done >>"$vehicles"
}

# Each made-up vehicle starts from its home.
add_mixed_homes() {
    local table
    table=$(awk -F , '
        NR == FNR { home[$1] = FNR == 1 ? "home_" $2 ",home_" $3 : $2 "," $3; next }
        { print $0 "," home[$1] }' "$fleet" "$vehicles")
    echo "$table" >"$vehicles"
}

read_descriptions() {
    local id reply
    for id in "${ids[@]}"; do
        reply=$(ask_fleet vehicle --json "${sea[@]}" ${at:+--at="$at"} -- "$id" \
            2>"$dir/vehicle.log") || { tail -n 1 "$dir/vehicle.log" >&2 && exit 2; }
        descriptions+=("$reply")
    done
    rm "$dir/vehicle.log"
}

# print_description VEHICLE. Its values are JSON, which is YAML too.
print_description() {
    local key reply=${descriptions[$1]-} words='\[("([^"\\]|\\.)*",? ?)+\]'
    for key in speed power hotel_load top_speed exponent battery reserve; do
        [[ ! $reply =~ \"$key\":\ ?([0-9][0-9.e+-]*) ]] || echo "vehicle.$key: ${BASH_REMATCH[1]}"
    done
    [[ ! $reply =~ \"home\":\ ?(\{\"east\":[^,]*,\ ?\"north\":[^,\}]*) ]] ||
        echo "vehicle.home: ${BASH_REMATCH[1]//:/: }}"
    [[ ! $reply =~ \"abilities\":\ ?($words) ]] || echo "vehicle.abilities: ${BASH_REMATCH[1]}"
}

# The first vehicle makes the first plan, which should know of every battery.
has_heard_charges() {
    local i
    for i in "${!descriptions[@]}"; do
        [[ ! ${descriptions[i]} =~ \"charge\":\ ?[0-9] ||
            $(ask 0 vehicle --json -- "${ids[i]}") =~ \"charge\":\ ?[0-9] ]] || return 1
    done
}

set_charges() {
    local i
    for i in "${!descriptions[@]}"; do
        [[ ! ${descriptions[i]} =~ \"charge\":\ ?([0-9][0-9.e+-]*) ]] ||
            ask "$i" vehicle set --charge "${BASH_REMATCH[1]}" --ttl 0 >/dev/null
    done
    await 60 has_heard_charges || die 1 "the charges did not spread within 60 s"
}
