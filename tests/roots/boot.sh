#!/usr/bin/env bash
# Usage: tests/roots/boot.sh PACKAGE.deb FOLDER
# Boots a real systemd, with no network but loopback, and runs booted.sh in it.
set -euo pipefail
source tests/roots/root.sh
package=$1 root=$2

make_root "$root" --include=systemd,dbus,gcc,libc6-dev,pkg-config,netcdf-bin
cp "$package" "$root/root/evoron.deb"
mkdir "$root/root/forecasts"
PYTHONPATH=tests/system PYTHONDONTWRITEBYTECODE=1 /usr/bin/python3 -c \
    'import formats, pathlib, sys; formats.write_each_kind(pathlib.Path(sys.argv[1]))' \
    "$root/root/forecasts"
cp tests/roots/booted.sh docs/examples/own_targets.c "$root/root"
# Only its dependencies for now: the package itself is installed once systemd runs.
in_root "$root" env DEBIAN_FRONTEND=noninteractive apt-get satisfy -qq -y --no-install-recommends \
    "$(dpkg-deb --field "$package" Depends)" >>"$root.log"

cat >"$root/etc/systemd/system/booted.service" <<'EOF'
[Unit]
Requires=multi-user.target
After=multi-user.target
SuccessAction=poweroff
FailureAction=poweroff

[Service]
Type=oneshot
ExecStart=/root/booted.sh
TimeoutStartSec=600
StandardOutput=file:/root/booted.log
EOF
in_root "$root" --boot --private-network -- --unit=booted.service >>"$root.log" 2>&1
cat "$root/root/booted.log"
[[ -e $root/root/passed ]]
