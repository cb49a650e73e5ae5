# The command line.
# shellcheck shell=bash disable=SC2034,SC2154 # The parts of swarm.sh share their variables.

usage() {
    cat <<EOF
Usage: $0 [OPTIONS]          start a swarm, show its cells, kill a vehicle, draw a map, stop
       $0 start [OPTIONS]    start a swarm and leave it running
       $0 stop [--dir DIR]   end that swarm

The vehicles:
  -n N                  scatter N vehicles (default 8)
  --fleet FILE          take the vehicles from a CSV file instead
  --vehicles FILE       a CSV file of their speeds, powers and batteries; without --fleet,
                        scatter the vehicles that it names
  --mixed               made-up boats, gliders, launches and submersibles
  --columns NAMES       the fleet's columns, if they cannot be told: id=A,east=B,north=C
  --at TIME             the time of their fixes and of the currents (default: their last fix)
  --sail                make each vehicle do its jobs, or else sail to the best place in its cell
  --rate X              sail X times faster than life (default 60); without --sail, replay
                        the file's tracks X times faster than recorded

The jobs:
  --jobs FILE           add the jobs in a CSV file
  --jobs N              add N made-up ones
  --goal G              plan them for the cheapest or for the soonest

The water:
  --bay                 a made-up tidal bay with an island
  --area FILE           GeoJSON of the water to share
  --origin LAT,LON      where the swarm's plane touches the Earth (default: the fleet's middle)
  --flow SPEED@TOWARD   the current, in m/s and degrees (default 0.5@90; with --currents, 0@0)
  --currents FILE       a tide table (CSV) or a forecast (NetCDF, GRIB, S-111)
  --depth METRES        how far below the surface to read a forecast

The trips:
  --metric M            energy (the default) or time
  --cruise-speed V      in m/s; see evorond.yaml(5) (default 0; in the bay, 1)
  --routes KIND         straight (the default) or around_land
  --resolution METRES   between the nodes on which routes round land are found

The rest:
  --serve [ADDRESS]     serve the first vehicle's live map (default 127.0.0.1:7767)
  --control             let that map add and cancel jobs
  --insecure            let that address be one beyond loopback
  --port FIRST          the first UDP port (default: the first free ones from 17766)
  --dir DIR             where the sockets, configurations and logs go

With --serve or --sail and without start, the swarm runs until you press Ctrl-C.
Exit status: 0 done, 1 the vehicles did not start or agree, 2 bad usage or a bad file.
EOF
}

mode=demo count='' fleet='' columns='' at='' sail='' rate='' bay='' area='' origin='' flow=''
currents='' depth='' metric='' cruise_speed='' routes='' resolution='' serve='' address=''
insecure='' port='' dir='' replay='' vehicles='' mixed='' jobs='' goal='' control=''

parse_options() {
    while (($# > 0)); do
        case $1 in
        start | stop) mode=$1 ;;
        -h | --help) usage && exit ;;
        --*=*) set -- "$1" "${1%%=*}" "${1#*=}" "${@:2}" ;;
        --bay | --mixed | --sail | --control | --insecure) printf -v "${1#--}" yes ;;
        --serve)
            serve=yes
            [[ ${2:--} == @(-*|start|stop) ]] || { address=$2 && shift; }
            ;;
        -n | --fleet | --vehicles | --columns | --at | --rate | --area | --origin | --flow | \
            --currents | --depth | --metric | --cruise-speed | --routes | --resolution | --port | \
            --dir | --jobs | --goal)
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
    check_options
}

check_options() {
    [[ ! $count || ! $fleet ]] || die 2 "give -n or --fleet, not both"
    [[ ! $count || ! $vehicles ]] || die 2 "give -n or --vehicles, not both"
    [[ ! $mixed || ! $fleet$vehicles ]] || die 2 "--mixed brings its own --fleet and --vehicles"
    [[ $fleet || ! $columns ]] || die 2 "--columns needs --fleet"
    [[ $fleet$currents$bay || ! $at ]] || die 2 "--at needs --fleet, --currents or --bay"
    [[ $fleet$sail || ! $rate ]] || die 2 "--rate needs --fleet or --sail"
    [[ $currents$bay || ! $depth ]] || die 2 "--depth needs --currents"
    [[ $serve || ! $insecure ]] || die 2 "--insecure needs --serve"
    [[ $serve || ! $control ]] || die 2 "--control needs --serve"
    [[ ! $bay || ! $area$currents ]] || die 2 "--bay brings its own --area and --currents"
    [[ ${count:=8} =~ ^[1-9][0-9]*$ ]] || die 2 "-n needs a number of vehicles, not '$count'"
    ! has_made_up_jobs || [[ $jobs =~ ^[1-9][0-9]{0,3}$ && $jobs -le 2000 ]] ||
        die 2 "--jobs needs a file, or a number from 1 to 2000, not '$jobs'"
    [[ ! $port || $port =~ ^[1-9][0-9]{0,4}$ ]] || die 2 "--port needs a port number, not '$port'"
    [[ ! $rate || ($rate =~ ^[0-9]*\.?[0-9]+$ && $rate =~ [1-9]) ]] ||
        die 2 "--rate needs a number above 0, not '$rate'"
    [[ $sail || ! $rate ]] || replay=yes
    [[ $mode != demo || ! $serve$sail ]] || mode=foreground
}
