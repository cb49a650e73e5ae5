# What the user is shown of a running swarm.
# shellcheck shell=bash disable=SC2034,SC2154 # The parts of swarm.sh share their variables.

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

show_plan() {
    echo
    ask "${alive[@]:0:1}" plan
}

write_map() {
    local map=$dir/swarm.svg targets=''
    if [[ $temporary ]]; then
        map=$PWD/swarm.svg
        [[ ! -d $programs/obj ]] || map=$programs/swarm.svg
    fi
    # Targets bring the routes to them onto the map.
    if [[ $bay && ! $jobs ]]; then
        targets=$dir/targets.csv
        "$programs/evoronctl" scatter 20 --seed 2 --area "$area" >"$targets"
    fi
    ask "${alive[@]:0:1}" plot ${targets:+--targets "$targets"} -o "$map"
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
    $evoronctl ${jobs:+plan
    $evoronctl }watch
    $evoronctl plot -o swarm.svg
EOF
}
