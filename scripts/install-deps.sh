#!/usr/bin/env bash
# Usage: scripts/install-deps.sh GROUP...
# Installs the packages of those groups that are missing, on Debian or Ubuntu. Elsewhere it lists
# the libraries if one is missing.
set -euo pipefail

declare -A groups=(
    [build]='gcc libc6-dev make pkg-config libuv1-dev libmsgpack-dev libyaml-dev libsodium-dev
        libjansson-dev libgeos-dev libcsv-dev libutf8proc-dev libnetcdf-dev libmicrohttpd-dev
        libsqlite3-dev libjs-leaflet libudunits2-dev libproj-dev libeccodes-dev libhdf5-dev'
    [test]='check python3-pytest python3-pytest-xdist python3-msgpack python3-shapely gdal-bin
        graphviz librsvg2-bin gpsbabel gpsd iproute2 nftables git binutils
        valgrind python3-netcdf4 python3-h5py'
    [lint]='clang-format clang-tidy shellcheck flake8 mypy mandoc eslint'
    [peers]='g++ libcgal-dev geographiclib-tools nodejs npm chromium chromium-driver
        python3-selenium prometheus direwolf'
    [arm]='gcc-aarch64-linux-gnu libc6-dev-arm64-cross gcc-arm-linux-gnueabihf
        libc6-dev-armhf-cross qemu-user'
    [deb]='build-essential debhelper fakeroot lintian systemd'
    [bench]='serf time python3-scikit-fmm chromium chromium-driver python3-selenium'
    [fuzz]='clang libclang-rt-dev'
    [boot]='debootstrap systemd-container'
)

usage() {
    echo "usage: $0 GROUP...   (groups: ${!groups[*]})" >&2
    exit 2
}

list_libraries_if_missing() {
    command -v make >/dev/null && command -v cc >/dev/null &&
        make -s -C "$(dirname "$0")/.." libraries-found 2>/dev/null &&
        cc -E -include csv.h - </dev/null &>/dev/null && return
    cat >&2 <<'EOF'
This is not Debian or Ubuntu, so nothing was installed. Evoron needs a C11 compiler, GNU make,
pkg-config, and these libraries with their headers:
    libuv, msgpack-c, libyaml, libsodium, jansson, GEOS (3.10 or later), libcsv, utf8proc, SQLite
Forecasts also need UDUNITS-2, with libnetcdf for NetCDF, ecCodes for GRIB, libhdf5 for S-111 and PROJ
for projections. `evoronctl serve` needs libmicrohttpd and Leaflet.
Its tests also need Check, GDAL, Graphviz, librsvg, GPSBabel, gpsd, iproute2, nftables, and Python 3 with
pytest, pytest-xdist, msgpack, shapely, netCDF4 and h5py.
EOF
    exit 1
}

# Also true of a name that an installed package provides, since packages get renamed.
is_installed() {
    [[ $installed == *" $1 "* ]]
}

(($# > 0)) || usage
for group; do
    [[ ${groups[$group]-} ]] || usage
done
if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    list_libraries_if_missing
    exit
fi

installed=" $(dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides}\n' |
    sed -n 's/^installed //p' | tr ',\n' '  ') "
missing=()
for group; do
    for package in ${groups[$group]}; do
        is_installed "$package" || missing+=("$package")
    done
done
((${#missing[@]} > 0)) || exit 0

as_root=(env DEBIAN_FRONTEND=noninteractive)
if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
        echo "Packages are missing and there is no sudo. As root: apt-get install ${missing[*]}" >&2
        exit 1
    fi
    as_root=(sudo "${as_root[@]}")
fi
echo "Installing with apt-get$( ((EUID == 0)) || echo ', through sudo'): ${missing[*]}"
# One broken source must not stop an installation that the others can serve.
"${as_root[@]}" apt-get update -qq || true
"${as_root[@]}" apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=300 \
    "${missing[@]}" >/dev/null
