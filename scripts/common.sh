# shellcheck shell=bash
# What the other scripts share. Source it; it moves to the top of the tree.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
top=$PWD
jobs=$(nproc)
# The system's own Python is the one that sees the system's packages.
python=/usr/bin/python3
[[ -x $python ]] || python=python3

build_packages=(
    gcc libc6-dev make autoconf automake libtool pkgconf
    libevent-dev libgpiod-dev libiniparser-dev libfreetype-dev libpng-dev libqrencode-dev
    libssl-dev libsystemd-dev libmosquitto-dev fonts-unifont xfonts-base netcat-openbsd
    libutf8proc-dev libfribidi-dev libjpeg-dev libgif-dev libevdev-dev libcjson-dev xfonts-wqy
    fonts-wqy-microhei python3 unifont
)
# Debian 12 and 13 both have this version, so the formatter, linter and sanitizers agree on them.
llvm=19
# shellcheck disable=SC2034 # for the scripts that source this one
clang_packages=("clang-$llvm" "libclang-rt-$llvm-dev")

say() {
    echo "== $*" >&2
}

# quietly COMMAND...: shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        echo "$output" >&2
        return 1
    }
}

# install_packages PACKAGE...: these, and what a build needs.
install_packages() {
    local package missing=() as_root=() apt=(apt-get -o DPkg::Lock::Timeout=300)
    if ! command -v apt-get >/dev/null; then
        say "there is no apt here; the build needs the likes of: ${build_packages[*]} $*"
        return
    fi
    for package in "${build_packages[@]}" "$@"; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        as_root=(sudo)
        command -v sudo >/dev/null || {
            say "as root, run: apt-get install ${missing[*]}"
            return 1
        }
    fi
    say "installing ${missing[*]}"
    [[ -n ${has_lists-} ]] || quietly "${as_root[@]}" "${apt[@]}" update ||
        say "going on with the package lists at hand"
    has_lists=yes
    # A CI machine is thrown away, so its files need not reach the disk one by one.
    [[ -z ${CI-} ]] || apt+=(-o Dpkg::Options::=--force-unsafe-io)
    quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        "${apt[@]}" install --yes --no-install-recommends "${missing[@]}"
}

# configure NAME [OPTION...]: prepares .build/NAME, unless that is done.
configure() {
    local folder=$top/.build/$1
    shift
    [[ -x configure ]] || quietly autoreconf --install
    [[ ! -e $folder/Makefile ]] || return 0
    if [[ -e config.status ]]; then
        say "this tree is configured in place; run make distclean first"
        return 1
    fi
    mkdir -p "$folder"
    (cd "$folder" && quietly "$top/configure" "$@")
}

# build NAME [TARGET...]
build() {
    quietly make -C ".build/$1" -j"$jobs" "${@:2}"
}

# configure_sanitized NAME [COMPILER FLAG...]: a build that serves both tests and fuzzers.
configure_sanitized() {
    local checks='-fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all'
    configure "$1" --disable-shared LOWDOWN=no CC="clang-$llvm" \
        CFLAGS="-O1 -gline-tables-only $checks ${*:2}"
}

fuzz_targets() {
    basename --suffix=.c tests/fuzz/*.c
}

# fuzz BUILD TARGET CORPUS [FLAG...]: prints libFuzzer's last figures, or its finding.
fuzz() {
    local log=.build/$1/fuzz-$2.log inputs=()
    mkdir -p "$3"
    [[ ! -d tests/fuzz/inputs/$2 ]] || inputs=("tests/fuzz/inputs/$2")
    if ".build/$1/tests/fuzz/$2" -dict=tests/fuzz/words.dict -max_len=8192 -timeout=20 \
        -close_fd_mask=2 -artifact_prefix=".build/$1/$2-" "${@:4}" \
        "$3" "${inputs[@]}" >"$log" 2>&1; then
        echo "$2: $(grep DONE "$log")"
    else
        tail -n 60 "$log"
        return 1
    fi
}
