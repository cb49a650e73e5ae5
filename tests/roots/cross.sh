#!/usr/bin/env bash
# Usage: tests/roots/cross.sh ARCHITECTURE FOLDER
# Builds every program for arm64 or armhf against Debian's libraries, and runs them under qemu. They
# must read forecasts as the programs in $EVORON_BUILD do.
set -euo pipefail
source tests/roots/root.sh
architecture=$1 root=$(realpath -m "$2")
triplet=$(dpkg-architecture --host-arch "$architecture" --query DEB_HOST_GNU_TYPE 2>/dev/null)
libraries=libc6-dev,libuv1-dev,libmsgpack-dev,libyaml-dev,libsodium-dev,libjansson-dev,libgeos-dev
libraries+=,libcsv-dev,libutf8proc-dev,libsqlite3-dev,libmicrohttpd-dev,libnetcdf-dev
libraries+=,libudunits2-dev,libproj-dev,libeccodes-dev,libhdf5-dev

# The packages are only unpacked, since setting them up would run their programs.
if [[ ! -e $root/unpacked ]]; then
    make_root "$root" --arch="$architecture" --download-only --include="$libraries"
    for package in "$root"/var/cache/apt/archives/*.deb; do
        dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$root"
    done
    find "$root" -type l -lname '/*' -printf '%l\0%p\0' |
        while read -rd '' target && read -rd '' link; do
            ln -sfn "$root$target" "$link"
        done
    touch "$root/unpacked"
fi

PKG_CONFIG_SYSROOT_DIR=$root \
    PKG_CONFIG_LIBDIR=$root/usr/lib/$triplet/pkgconfig:$root/usr/share/pkgconfig \
    make -s BUILD="$root-build" CC="$triplet-gcc --sysroot=$root" AR="$triplet-ar" WERROR=1 \
    LDFLAGS="-Wl,-rpath-link,$root/usr/lib/$triplet:$root/lib/$triplet" all

# Without binfmt_misc the kernel cannot start these programs, so each gets a script that can.
mkdir -p "$root-run"
for program in evorond evoronctl evoron-forecast; do
    printf '#!/bin/sh\nEVORON_HELPERS=%q exec qemu-%s -L %q %q "$@"\n' "$root-run" \
        "${triplet%%-*}" "$root" "$root-build/$program" >"$root-run/$program"
    chmod +x "$root-run/$program"
done
EVORON_OTHER_BUILD=$root-run PYTHONPATH=tests/system PYTHONDONTWRITEBYTECODE=1 \
    /usr/bin/python3 -m pytest -q -p no:cacheprovider tests/roots/test_other_cpu.py
