# The jobs that the swarm starts with.
# shellcheck shell=bash disable=SC2034,SC2154 # The parts of swarm.sh share their variables.

has_made_up_jobs() {
    [[ $jobs =~ ^[0-9]+$ ]]
}

list_abilities() {
    printf '%s\n' "${descriptions[@]}" | sed -nE 's/.*"abilities": ?\[([^]]*)\].*/\1/p' |
        tr ',' '\n' | tr -d '" ' | LC_ALL=C sort -u | paste -sd ' '
}

# make_jobs SHORE. Every second one needs an ability of the fleet's, and every fifth is urgent.
make_jobs() {
    local places
    places=$("$programs/evoronctl" scatter "$jobs" --seed 2 --area "$1" \
        ${origin:+--origin "$origin"}) || exit 2
    jobs=$dir/made-up-jobs.csv
    awk -F , -v abilities="$(list_abilities)" '
        NR == 1 { print $0 ",duration,within,needs"; kinds = split(abilities, ability, " "); next }
        {
            n = NR - 1
            sub(/^auv/, "job")
            print $0 "," 1 + n % 4 "min," (n % 5 ? "" : 20 + n * 7 % 40 "min") "," \
                (n % 2 || !kinds ? "" : ability[1 + n / 2 % kinds])
        }' <<<"$places" >"$jobs"
}

has_plan() {
    local plan
    plan=$(ask "${alive[@]:0:1}" plan --json) && [[ ! $plan =~ \"reason\":\ ?null ]]
}

# Vehicles that set out for their stations meanwhile would only slow the planning down.
add_jobs() {
    ask 0 job add -- "$jobs" || exit 2
    await 60 has_plan || echo "They are still being planned."
}
