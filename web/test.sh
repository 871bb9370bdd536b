#!/usr/bin/env bash
# Lints and builds the page, and tests it in headless Chromium beside the command.
#
# Usage: web/test.sh
#
# Installs what web/build.sh needs, and Chromium from apt where that needs no password. What cannot
# be installed is skipped by name; with CI=true it fails the run. CHROMIUM names the browser, and
# ARCPACK the command, which is otherwise built. The page is built with PROFILE=dev, which is five
# times as fast and checks for overflow; PROFILE=release tests the one that is published.
set -euo pipefail
cd "$(dirname "$0")"
# shellcheck source=web/toolchain.sh
source ./toolchain.sh

step() { printf '\n==> page: %s\n' "$*" >&2; }

skip() {
    if [[ ${CI:-} == true ]]; then
        echo "error: $1 need $2" >&2
        exit 1
    fi
    echo "warning: skipped $1, which need $2" >&2
    exit 0
}

find_chromium() {
    CHROMIUM=${CHROMIUM:-$(type -P chromium chromium-browser google-chrome | head -n 1)} || true
    [[ -n $CHROMIUM ]]
}

install_chromium() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    ((EUID == 0)) || apt=(sudo -n "${apt[@]}")
    command -v apt-get >/dev/null && "${apt[@]}" update &&
        "${apt[@]}" install -y --no-install-recommends chromium fonts-liberation >/dev/null
}

# Before another Rust is on PATH, so that the checkout's target folder is not built again.
if [[ -z ${ARCPACK:-} ]]; then
    step "the command"
    # With the examples its dependencies have the features of `cargo test`, whose build then serves.
    (cd .. && cargo build --locked --bins --examples)
    ARCPACK=${CARGO_TARGET_DIR:-$(dirname "$PWD")/target}/debug/arcpack
fi

step "installing what is missing"
prepare_build || skip "the page's lints and tests" "$absent"

step "cargo clippy"
cargo clippy --locked --target wasm32-unknown-unknown --target-dir target -- -D warnings
step "eslint, prettier and tsc"
npm run --silent lint
step "build"
page=$(PROFILE=${PROFILE:-dev} ./build.sh)

step "tests in Chromium"
find_chromium || { install_chromium && find_chromium; } || skip "the page's tests" Chromium
PAGE=$page ARCPACK=$ARCPACK CHROMIUM=$CHROMIUM npm --silent test
