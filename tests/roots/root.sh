# shellcheck shell=bash
# Sourced by the checks that need a machine of their own. They need root, and stay out of CI.

# make_root FOLDER [DEBOOTSTRAP_OPTION...]: a minimal system, from the host's mirror. It is of the
# host's release, unless $RELEASE names another.
make_root() {
    local codename mirror
    ((EUID == 0)) || { echo "$0 must run as root" >&2 && exit 1; }
    scripts/install-deps.sh boot
    # shellcheck source=/dev/null
    codename=$(. /etc/os-release && echo "$VERSION_CODENAME")
    # shellcheck disable=SC2016 # These are apt's variables.
    mirror=$(apt-get indextargets --format '$(REPO_URI)' "Release: $codename" | sed -n 1p)
    codename=${RELEASE:-$codename}
    rm -rf --one-file-system "$1"
    mkdir -p "$1"
    echo "Making a $codename root in $1"
    debootstrap --variant=minbase "${@:2}" "$codename" "$1" ${mirror:+"$mirror"} >"$1.log"
}

# in_root FOLDER NSPAWN_ARGUMENT...: needs no systemd on the host.
in_root() {
    systemd-nspawn --quiet --register=no --keep-unit --console=pipe --resolv-conf=copy-host \
        --bind-ro=/etc/hosts --directory "$@" </dev/null
}
