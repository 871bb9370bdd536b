#!/usr/bin/env bash
# Installs arcpack as its users do, and has each copy do the main job outside the checkout.
#
# Usage: scripts/check_install.sh [package] [git] [release]
#
#   package   `cargo install --locked` from the archive that `cargo package` makes
#   git       `cargo install --locked` from this repository's URL, at HEAD
#   release   the archive that scripts/release.sh makes
#
# The default is all three. They share the checkout's target folder, so dependencies are built
# once. PROFILE names the cargo profile, by default `release`.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target} PROFILE=${PROFILE:-release}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# With PROFILE=dev the program is only tried, so it need not be optimised.
cargo_install() {
    cargo install --locked --profile "$PROFILE" --config profile.dev.package.arcpack.opt-level=0 "$@"
}

# Each of these installs under the prefix $1.
install_package() {
    (cd "$root" && cargo package --locked --no-verify --allow-dirty --target-dir "$scratch/packed")
    tar -C "$scratch" -xzf "$scratch"/packed/package/arcpack-*.crate
    cargo_install --root "$1" --path "$scratch"/arcpack-*/
}

install_git() {
    git clone --quiet "$root" "$scratch/clone"
    cargo_install --root "$1" --git "file://$scratch/clone"
}

install_release() {
    local archive
    archive=$("$root/scripts/release.sh" "$scratch/dist")
    tar -C "$1" --strip-components=1 -xzf "$archive"
    test -s "$1/share/man/man1/arcpack-solve.1"
    test -s "$1/share/bash-completion/completions/arcpack"
    test -s "$1/share/arcpack/arcpack.html"
}

expect() {
    grep -qxF "$1" || {
        echo "error: the installed program did not print \"$1\"" >&2
        exit 1
    }
}

# Instance in, model out, solution in, with nothing but the installed program on PATH.
do_the_job() (
    bin=$1/bin
    cd "$(mktemp -d "$scratch/job.XXXXXX")"
    printf '1\n10\n3\n3 4\n5 1\n4 2\n' >cuts.vbp
    PATH=$bin arcpack solve cuts.vbp --format vpsolver -o answer
    expect "Objective: 3" <answer
    PATH=$bin arcpack links
    PATH=$bin vbp2lp cuts.vbp --start cuts.sol
    expect "Subject To" <cuts.lp
    if command -v cbc >/dev/null; then
        cbc cuts.lp -solve -solution cuts.sol >/dev/null
    fi
    PATH=$bin sol2patterns cuts.afg cuts.sol --format vpsolver -o answer
    expect "Objective: 3" <answer
)

(($#)) || set -- package git release
cd "$scratch"
for way; do
    if ! declare -F "install_$way" >/dev/null; then
        echo "usage: $0 [package] [git] [release]" >&2
        exit 2
    fi
    printf '\n==> %s\n' "$way" >&2
    mkdir "$scratch/$way"
    "install_$way" "$scratch/$way"
    do_the_job "$scratch/$way"
    echo "ok: $way"
done
