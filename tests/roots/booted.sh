#!/usr/bin/env bash
# Runs inside the root that boot.sh boots: the package's life on a vehicle.
set -euo pipefail
cd /root
trap 'echo "failed at line $LINENO"; journalctl --no-pager -n 40 -u evorond' ERR

# check DESCRIPTION COMMAND...: waits for the command to succeed.
check() {
    local end=$((SECONDS + 90))
    until "${@:2}" &>/dev/null; do
        ((SECONDS < end)) || { echo "FAILED: $1" && "${@:2}" && return 1; }
        sleep 0.2
    done
    echo "ok: $1"
}

prints() {
    [[ $("${@:2}") == *$1* ]]
}

fails() {
    ! "$@"
}

property() {
    systemctl show --value -p "$1" evorond
}

as_pilot() {
    runuser -u pilot -- "$@"
}

fetch() {
    local server
    exec {server}<>/dev/tcp/127.0.0.1/7767 &&
        printf 'GET %s HTTP/1.0\r\nHost: localhost\r\n\r\n' "$1" >&"$server" && cat <&"$server"
}

restarted_from() {
    [[ $(property MainPID) != "$1" && $(property ActiveState) == active ]] && as_pilot evoronctl status
}

dpkg -i evoron.deb >/dev/null
check "the service starts as installed" systemctl is-active evorond
check "it has a status line" test -n "$(property StatusText)"
check "it listens on loopback" grep ' 0100007F:1E56 ' /proc/net/udp
pid=$(property MainPID)
check "it runs as its own user" prints evoron stat -c %U "/proc/$pid"
check "its system calls are filtered" grep -E 'Seccomp:\s+2' "/proc/$pid/status"
check "it has no capabilities" grep -E 'CapBnd:\s+0+$' "/proc/$pid/status"
check "its file system is read-only" grep -E '^\S+ / \S+ ro,' "/proc/$pid/mounts"

useradd --groups evoron pilot
useradd stranger
check "a member of the group can query" as_pilot evoronctl status
check "nobody else can" fails runuser -u stranger -- evoronctl status

evoronctl keygen | install -m 600 -o evoron /dev/stdin /etc/evoron/swarm.key
cat >/etc/evoron/evorond.yaml <<'EOF'
id: auv1
listen: 0.0.0.0:7766
key_file: swarm.key
origin: {lat: 54.55, lon: 10.3}
position: {east: 0, north: 0}
EOF
systemctl restart evorond
pid=$(property MainPID)
check "the group cannot read the key" fails as_pilot cat /etc/evoron/swarm.key

cat >peer.yaml <<'EOF'
{id: auv2, listen: "127.0.0.1:7767", socket: peer.sock, key_file: /etc/evoron/swarm.key,
 origin: {lat: 54.55, lon: 10.3}, position: {east: 0, north: 300}}
EOF
systemd-run --quiet --unit peer evorond --config /root/peer.yaml
printf '%s\n' 'peers: ["localhost:7767"]' 'flow: {speed: 0.25, toward: 90}' >>/etc/evoron/evorond.yaml
systemctl reload evorond
check "a reload applies the flow" prints 0.25 as_pilot evoronctl flow
check "it resolves a name and gossips from the sandbox" prints auv2 as_pilot evoronctl neighbours
check "it logs with priorities" prints auv2 journalctl -u evorond -p 5..6
check "a heavy query works in the sandbox" prints auv2 as_pilot evoronctl partition

check "the map's service is off as installed" fails systemctl is-active evoron-web
systemctl enable --quiet --now evoron-web
check "it reaches the daemon from its sandbox" prints 'evoron_members 2' fetch /metrics
check "and finds Leaflet" prints '200 OK' fetch /leaflet.js

echo 'flwo: 1' >>/etc/evoron/evorond.yaml
check "a reload of a bad file fails" fails systemctl reload evorond
sed -i '$d' /etc/evoron/evorond.yaml
check "and the daemon runs on" test "$(property MainPID)" = "$pid"

# More often than systemd's default limit would allow.
for round in 1 2 3 4 5 6; do
    kill -KILL "$pid"
    check "it is restarted after SIGKILL $round" restarted_from "$pid"
    pid=$(property MainPID)
done
sleep $((2 * $(property WatchdogUSec | tr -d s)))
check "it feeds the watchdog" test "$(property MainPID)" = "$pid"
kill -STOP "$pid"
check "it is restarted after SIGSTOP" restarted_from "$pid"
check "by the watchdog" prints 'Watchdog timeout' journalctl -u evorond
check "and finds its peer again" prints auv2 as_pilot evoronctl neighbours

systemctl stop peer
check "a peer that leaves is listed" prints auv2 as_pilot evoronctl lost
dpkg -i evoron.deb >/dev/null
check "also after an upgrade" prints auv2 as_pilot evoronctl lost
check "the group cannot read the state" fails as_pilot cat /var/lib/evoron/state.db

# They all cover this place, from 2024-05-23T00:00Z.
for kind in projected grib s111; do
    install -m 644 "forecasts/$kind" /var/lib/evoron/forecast
    cat >/etc/evoron/evorond.yaml <<EOF
id: auv1
origin: {lat: 48.5, lon: -123.2}
position: {east: 0, north: 0}
cruise_speed: 1
currents: {file: /var/lib/evoron/forecast, offset: $((1716423000 - $(date +%s)))}
EOF
    systemctl restart evorond
    check "it reads $kind from the sandbox" prints '"source":"currents"' as_pilot evoronctl flow --json
done
rm /var/lib/evoron/forecast

read -r origin start < <(/usr/libexec/evoron/evoron-bay bay.geojson bay.nc)
nccopy -4 -d 1 bay.nc /var/lib/evoron/bay.nc
cat >/etc/evoron/evorond.yaml <<EOF
id: auv1
origin: {lat: ${origin%,*}, lon: ${origin#*,}}
position: {east: 0, north: 0}
cruise_speed: 1
currents: {file: /var/lib/evoron/bay.nc, offset: $(($(date -d "$start" +%s) - $(date +%s)))}
EOF
systemctl restart evorond
pid=$(property MainPID)
check "it reads a forecast from the sandbox" prints '"source":"currents"' as_pilot evoronctl flow --json
check "and marches" prints polygon as_pilot evoronctl cell --json
check "without loading libnetcdf itself" fails grep netcdf "/proc/$pid/maps"
truncate -s 5000 /var/lib/evoron/bay.nc
check "a reload of half a forecast fails" fails systemctl reload evorond
check "and the old one stays" prints '"source":"currents"' as_pilot evoronctl flow --json
cp bay.nc /var/lib/evoron/bay.nc
systemctl reload evorond
check "a whole one is taken" prints reloaded journalctl "_PID=$pid"

read -ra flags < <(pkg-config --cflags --libs evoron)
cc -o own_targets own_targets.c "${flags[@]}"
check "a program builds on the installed headers" prints near ./own_targets near 10 10
check "the installed programs run a swarm" evoron-swarm

dpkg --remove evoron >/dev/null
check "removing the package stops the service" fails systemctl is-active evorond
check "and the map's" fails systemctl is-active evoron-web
check "and keeps the configuration" grep auv1 /etc/evoron/evorond.yaml
check "and the state" test -s /var/lib/evoron/state.db
dpkg --purge evoron >/dev/null 2>&1
check "a purge removes the state, and keeps the forecast" test "$(ls /var/lib/evoron)" = bay.nc
touch passed
