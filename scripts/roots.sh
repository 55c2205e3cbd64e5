# shellcheck shell=bash
# Debian systems in folders, called roots, for the scripts that build outside this machine's own.
# A step is a function of the calling script that runs inside a root, in /jlx/src. Each root's
# /jlx is a folder beside it, so that the root changes only when its packages do.
set -euo pipefail

source_dir=$(cd "$(dirname "$0")/.." && pwd)
roots=${JLX_ROOTS:-$source_dir/.build/roots}

die() {
    echo "${0##*/}: $*" >&2
    exit 2
}

# Steps.

install_packages() {
    apt-get update
    apt-get install --yes --no-install-recommends "$@"
}

install_build_dependencies() {
    apt-get update
    apt-get build-dep --yes --no-install-recommends "$@" .
}

# The packages go to /jlx.
build_packages() {
    rm -f /jlx/*.deb /jlx/*.changes
    DEB_BUILD_OPTIONS=nocheck dpkg-buildpackage --build-profiles=nocheck --no-sign "$@"
}

# Roots.

# need PROGRAM:PACKAGE...: what roots need on this machine, and these too.
need() {
    local pair missing=()
    ((EUID == 0)) || die "it needs root, to make and enter the roots"
    for pair in debootstrap:debootstrap git:git ip:iproute2 unshare:util-linux "$@"; do
        command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
    done
    mkdir -p "$roots"
    ((${#missing[@]})) || return 0
    command -v apt-get >/dev/null || die "it needs the likes of: ${missing[*]}"
    echo "installing ${missing[*]}"
    apt-get update >"$roots/host.log" 2>&1 || echo "going on with the package lists at hand"
    DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "${missing[@]}" \
        >>"$roots/host.log" 2>&1 || die "that failed; see $roots/host.log"
}

# Prints nothing on another distribution, which leaves the choice to debootstrap.
apt_mirror() {
    command -v apt-get >/dev/null || return 0
    # shellcheck disable=SC2016 # apt expands this one
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p
}

# use_root NAME SUITE: sets $root, and $work to the folder that is its /jlx.
use_root() {
    local base=$roots/base-$2 mirror
    root=$roots/$1
    work=$root.work
    # The last thing made in it; it keeps packages from starting their services.
    if [[ ! -e $base/usr/sbin/policy-rc.d ]]; then
        rm -rf "$base"
        mirror=$(apt_mirror)
        debootstrap --variant=minbase "$2" "$base" ${mirror:+"$mirror"}
        echo '127.0.0.1 localhost' >>"$base/etc/hosts"
        printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$base/usr/sbin/policy-rc.d"
    fi
    if [[ ! -d $root/jlx ]]; then
        rm -rf "$root"
        cp -a "$base" "$root"
        echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/scratch"
        mkdir "$root/jlx"
    fi
    mkdir -p "$work"
}

# source_files [PATHSPEC...]: those of the working tree that git does not ignore.
source_files() {
    local file
    git -C "$source_dir" -c safe.directory="$source_dir" -c core.quotePath=false \
        ls-files --cached --others --exclude-standard -- "$@" |
        while IFS= read -r file; do
            [[ ! -e $source_dir/$file ]] || echo "$file"
        done
}

# copy_source [PATHSPEC...]: over what is in /jlx/src.
copy_source() {
    mkdir -p "$work/src"
    source_files "$@" | tar -C "$source_dir" -c --files-from=- | tar -C "$work/src" -x --no-same-owner
}

# enter [UNSHARE OPTION...] -- STEP...: its mounts and processes end with it. A root that has ccache
# uses it, and keeps the cache for the next run.
enter() {
    local options=()
    while [[ $1 != -- ]]; do
        options+=("$1")
        shift
    done
    shift
    # shellcheck disable=SC2016 # for the inner shell
    root=$root work=$work unshare --mount --pid --fork --kill-child "${options[@]}" sh -ec '
        mount -t proc proc "$root/proc"
        mount --rbind /dev "$root/dev"
        mount --bind "$work" "$root/jlx"
        ip link show up lo | grep -q . || ip link set lo up
        chroot "$root" env -i -C /jlx/src HOME=/root \
            PATH=/usr/lib/ccache:/usr/local/bin:/usr/sbin:/usr/bin CCACHE_DIR=/jlx/ccache \
            LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive "$@"' sh "scripts/${0##*/}" --step "$@"
}

online() {
    enter -- "$@"
}

offline() {
    enter --net -- "$@"
}
