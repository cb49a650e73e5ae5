# The water that the swarm shares, and the date of its currents.
# shellcheck shell=bash disable=SC2034,SC2154 # The parts of swarm.sh share their variables.

# Seconds from now to the date at which the currents are read.
offset=''

make_bay() {
    local made
    [[ -x $helpers/evoron-bay ]] ||
        die 2 "the bay is a NetCDF forecast: install libnetcdf-dev, and build Evoron again"
    area=$dir/bay.geojson currents=$dir/bay.nc
    made=$("$helpers/evoron-bay" "$area" "$currents")
    : "${origin:=${made% *}}" "${at:=${made#* }}" "${cruise_speed:=1}"
    # Jobs take many more routes than cells do, and all the daemons share one computer.
    [[ ! $jobs ]] || : "${resolution:=25}"
}

choose_water() {
    [[ ! $bay ]] || make_bay
    [[ ! $currents ]] || : "${flow:=0@0}"
    : "${flow:=0.5@90}"
}

# Prints the file of the water's outline, if there is one. A tide table has none, and the fault of
# a bad forecast is told when the fleet is read.
find_shore() {
    if [[ $area ]]; then
        echo "$area"
    elif [[ $currents ]] && "$programs/evoronctl" shore ${depth:+--depth "$depth"} \
        ${origin:+--origin "$origin"} -- "$currents" >"$dir/shore.geojson" 2>/dev/null; then
        echo "$dir/shore.geojson"
    fi
}

# Without a shore, cells end at a box that grows as the vehicles spread, and they would sail outward
# for ever. Described vehicles need an area too. So that box, as it is at the start, becomes their area.
fence_in() {
    local lat lon
    IFS=$'\t' read -r _ lat lon <<<"$heading"
    origin=${lat:-0},${lon:-0} area=$dir/box.geojson
    printf '%s\n' "${rows[@]}" | LC_ALL=C awk -F '\t' -v lat="${lat:-0}" -v lon="${lon:-0}" '
        function corner(east, north) {
            return sprintf("[%.7f, %.7f]", lon + east / 111320 / cos(lat / 57.29578),
                lat + north / 111320)
        }
        function larger(a, b) { return a > b ? a : b }
        NR == 1 { west = east = $2; south = north = $3 }
        {
            west = -larger(-west, -$2); east = larger(east, $2)
            south = -larger(-south, -$3); north = larger(north, $3)
        }
        END {
            margin = larger(100, larger(east - west, north - south) / 2)
            west -= margin; east += margin; south -= margin; north += margin
            printf "{\"type\": \"Polygon\", \"coordinates\": [[%s, %s, %s, %s, %s]]}\n",
                corner(west, south), corner(east, south), corner(east, north), corner(west, north),
                corner(west, south)
        }' >"$area"
}

# evoronctl reads the date from --at or the fleet, and the daemons' clocks are shifted to match it.
find_offset() {
    local status
    status=$(ask_fleet status --json "${sea[@]}" ${at:+--at="$at"} 2>"$dir/status.log") ||
        { tail -n 1 "$dir/status.log" >&2 && exit 2; }
    rm "$dir/status.log"
    [[ $status =~ \"date\":\ ?(-?[0-9]+) ]] || return 0
    offset=$((BASH_REMATCH[1] - EPOCHSECONDS))
    # A date that is only the present, rounded down to the minute, needs none.
    [[ $at ]] || ((offset > 0 || offset < -120)) || offset=''
}

describe_water() {
    if [[ $bay ]]; then
        echo "a made-up tidal bay"
    elif [[ $currents ]]; then
        echo "the currents of $currents"
    else
        echo "a flow of $flow"
    fi
}
