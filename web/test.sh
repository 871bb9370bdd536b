#!/usr/bin/env bash
# Lints and builds the page, and tests it in headless browsers beside the command.
#
# Usage: web/test.sh [--prepare | --prepared]
#
# --prepare stops before the tests, and --prepared goes on from there.
#
# Every test runs in Chromium, and those of tests/browsers.test.ts in Firefox too. With
# BROWSERS="chromium firefox", or one of the two, every test runs in each that is named.
#
# Installs what web/build.sh needs, and the browsers from apt where that needs no password. What
# cannot be installed is skipped by name; with CI=true it fails the run. CHROMIUM and FIREFOX name
# the browsers' programs, and ARCPACK the command, which is otherwise built. The page is built with
# PROFILE=dev, which is five times as fast and checks for overflow; PROFILE=release tests the one
# that is published.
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
}

# `type` fails if any of the names is absent.
find_program() { { type -P "$@" || true; } | sed -n 1p | grep .; }

apt_install() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    ((EUID == 0)) || apt=(sudo -n "${apt[@]}")
    command -v apt-get >/dev/null && "${apt[@]}" update >&2 &&
        "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# Prints the path of a browser's program.
find_browser() {
    local names
    case $1 in
    chromium) names=("${CHROMIUM:-chromium}" chromium-browser google-chrome) ;;
    firefox) names=("${FIREFOX:-firefox-esr}" firefox) ;;
    esac
    find_program "${names[@]}" ||
        { apt_install "${1/firefox/firefox-esr}" fonts-liberation && find_program "${names[@]}"; }
}

# Usage: test_in BROWSER FILE...
test_in() {
    local browser=$1 program
    shift
    step "tests in $browser"
    if program=$(find_browser "$browser"); then
        PAGE=$page ARCPACK=$ARCPACK TEST_BROWSER=$browser CHROMIUM=$program FIREFOX=$program \
            npm --silent test -- "$@"
    else
        skip "the page's tests in $browser" "that browser"
    fi
}

if [[ ! " ${BROWSERS:-}" =~ ^(\ +(chromium|firefox)?)+$ ]]; then
    echo "error: BROWSERS takes chromium, firefox or both" >&2
    exit 2
fi

step "installing what is missing"
own_path=$PATH
if ! prepare_build; then
    skip "the page's lints and tests" "$absent"
    exit 0
fi

export PROFILE=${PROFILE:-dev}
if [[ ${1:-} != --prepared ]]; then
    for browser in ${BROWSERS:-chromium firefox}; do
        find_browser "$browser" >/dev/null || true
    done
    step "eslint, prettier and tsc"
    npm run --silent lint
    step "build"
    ./build.sh
fi
[[ ${1:-} != --prepare ]] || exit 0
page=$PWD/dist/arcpack.html
[[ $PROFILE != dev ]] || page=$PWD/dist/dev/arcpack.html

if [[ -z ${ARCPACK:-} ]]; then
    step "the command"
    # With the Rust that the checkout's target folder was built by.
    (cd .. && PATH=$own_path cargo build --locked)
    ARCPACK=${CARGO_TARGET_DIR:-$(dirname "$PWD")/target}/debug/arcpack
fi

for browser in ${BROWSERS:-chromium}; do
    test_in "$browser" tests/*.test.ts
done
[[ -n ${BROWSERS:-} ]] || test_in firefox tests/browsers.test.ts
