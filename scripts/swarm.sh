#!/usr/bin/env bash
# Runs a swarm of real daemons on loopback. Try --help.
set -euo pipefail

# die STATUS MESSAGE
die() {
    echo "${0##*/}: $2" >&2
    exit "$1"
}

# In a checkout the parts of this script lie beside it. An installed copy has them with the helpers.
here=$(dirname "$(realpath "$0")")
installed_helpers=$here/../libexec/evoron
parts=$here/swarm
[[ -d $parts ]] || parts=$installed_helpers/swarm
# shellcheck source=scripts/swarm/options.sh
source "$parts/options.sh"
# shellcheck source=scripts/swarm/processes.sh
source "$parts/processes.sh"
# shellcheck source=scripts/swarm/water.sh
source "$parts/water.sh"
# shellcheck source=scripts/swarm/fleet.sh
source "$parts/fleet.sh"
# shellcheck source=scripts/swarm/vehicles.sh
source "$parts/vehicles.sh"
# shellcheck source=scripts/swarm/jobs.sh
source "$parts/jobs.sh"
# shellcheck source=scripts/swarm/daemons.sh
source "$parts/daemons.sh"
# shellcheck source=scripts/swarm/show.sh
source "$parts/show.sh"

# In a checkout this builds the programs. An installed copy finds them beside itself.
find_programs() {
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
    helpers=$programs
    [[ $programs != "$here" ]] || helpers=$installed_helpers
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
choose_water
read_fleet
choose_seed
name_files
choose_ports
start_swarm
case $mode in
start)
    explain_queries
    printf 'To end the swarm:\n    %s\n' "$(stop_command)"
    trap - EXIT
    ;;
foreground)
    explain_queries
    echo "Press Ctrl-C to end the swarm."
    until none_running; do
        sleep 1
    done
    ;;
demo)
    show_cells "${alive[@]}"
    ((${#ids[@]} == 1)) || show_takeover
    [[ ! $jobs ]] || show_plan
    write_map
    ;;
esac
