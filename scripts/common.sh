# Sourced by the other scripts. It moves to the top of the checkout.
# shellcheck shell=bash disable=SC2034
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

jobs=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)

# Debian's names.
build_packages=(gcc libc6-dev make cmake zlib1g-dev)
test_packages=(libcmocka-dev python3 python3-dev)
optional_test_packages=(g++ parallel graphviz mandoc zsh fish acl pigz hdf5-tools netcdf-bin)
clang_packages=(clang libclang-rt-dev)
bench_packages=(libzstd-dev)
lint_packages=(git clang-format clang-tidy shellcheck)
arm_packages=(gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
    gcc-arm-linux-gnueabihf libc6-dev-armhf-cross)
musl_packages=(musl-tools)
install_packages=(git pkg-config dpkg-dev file libhdf5-dev hdf5-tools)

fail() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# need PACKAGE...: installs those that are missing. Without apt, it only names them.
need() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This system has no apt. Install its equivalents of these Debian packages: $*"
        return
    fi
    local architecture package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    architecture=$(dpkg --print-architecture)
    for package in "$@"; do
        if ! dpkg-query -W -f '${db:Status-Status} ${Architecture}\n' "$package" 2>/dev/null |
            grep -Ex "installed (all|$architecture)" >/dev/null; then
            missing+=("$package")
        fi
    done
    if [ ${#missing[@]} -eq 0 ]; then
        return
    fi
    if [ "$(id -u)" -eq 0 ]; then
        echo "Installing with apt-get: ${missing[*]}"
    elif command -v sudo >/dev/null; then
        echo "Installing with sudo apt-get: ${missing[*]}"
        apt=(sudo "${apt[@]}")
    else
        fail "there is no sudo. As root, run: apt-get update && apt-get install ${missing[*]}"
    fi
    apt+=(-o Acquire::Retries=3 -o DPkg::Lock::Timeout=120)
    # One unreachable source fails the update, though the others may have all that we need.
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null ||
        fail "could not install: ${missing[*]}"
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        echo "$output" >&2
        fail "failed: $*"
    }
}

# configure NAME OPTION...: sets up build/checks/NAME, with tests and with warnings as errors.
configure() {
    quietly cmake -S . -B "build/checks/$1" -DHUFF_BUILD_TESTS=ON -DHUFF_WERROR=ON \
        -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "${@:2}"
}

# compile NAME [--target TARGET...]
compile() {
    quietly cmake --build "build/checks/$1" --parallel "$jobs" "${@:2}"
}

# run_tests FOLDER CTEST_OPTION...
run_tests() {
    (cd "$1" && ctest --parallel "$jobs" --output-on-failure --no-tests=error "${@:2}")
}

# sources PATTERN...: the files that git has or would add, each followed by a zero byte.
sources() {
    git ls-files -z --cached --others --exclude-standard -- "$@"
}

# is_fully_static PROGRAM: fails if it needs any shared library.
is_fully_static() {
    local headers
    headers=$(readelf --program-headers --dynamic "$1")
    [[ $headers != *INTERP* && $headers != *NEEDED* ]] || fail "$1 is not fully static"
}

# build_huff: brings build/huff up to date.
build_huff() {
    quietly cmake -S . -B build
    quietly cmake --build build --parallel "$jobs" --target huff
}
