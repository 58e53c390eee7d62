#!/bin/sh
# Usage: obtain-z3.sh DIRECTORY
# Leaves libz3.so and LICENSE-z3.txt there: from $Z3_LIBRARY, from the system, or from apt, which needs no root for this.
set -eu

mkdir -p "$1"
target=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Takes the library below the root $1, if there is one.
take() {
    for library in "${Z3_LIBRARY:-}" "$1/usr/lib/$(uname -m)-linux-gnu"/libz3.so.4* \
        "$1"/usr/lib64/libz3.so* "$1"/usr/lib/libz3.so* "$1"/usr/local/lib/libz3.so*; do
        [ -f "$library" ] || continue
        for licence in "$1"/usr/share/doc/libz3-4/copyright "$1"/usr/share/licenses/z3*/LICENSE*; do
            if [ -f "$licence" ]; then cp "$licence" "$target/LICENSE-z3.txt"; fi
        done
        # Renamed last, so that an interrupted build leaves no half of a library.
        cp "$library" "$target/partial.$$" && mv "$target/partial.$$" "$target/libz3.so"
        exit
    done
}

take ""

cd "$scratch"
mkdir -p lists/partial cache/archives/partial
set -- -qq -o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch/cache"
# One unreachable source fails the update, though another may have the package.
apt-get "$@" update >log 2>&1 || true
apt-get "$@" download libz3-4 >>log 2>&1 || { cat log; exit 1; }
dpkg -x libz3-4*.deb unpacked
take "$scratch/unpacked"
exit 1
