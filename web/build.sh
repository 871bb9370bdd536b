#!/usr/bin/env bash
# Builds the page, web/dist/arcpack.html, and prints its path.
#
# Usage: web/build.sh
#
# Needs Node.js, and Rust with the wasm32-unknown-unknown target. Without that target, micromamba
# installs a Rust that has it into web/.toolchain. With PROFILE=dev the build is quick, the page is
# slow, and it is web/dist/dev/arcpack.html.
set -euo pipefail
cd "$(dirname "$0")"
# shellcheck source=web/toolchain.sh
source ./toolchain.sh

if ! prepare_build; then
    echo "error: building the page needs $absent" >&2
    exit 1
fi

profile=page page=dist/arcpack.html effort=smallest
# A slow page never takes the place of the one to publish.
[[ ${PROFILE:-} != dev ]] || profile=page-dev page=dist/dev/arcpack.html effort=quick
# Vector instructions, the 8 MiB of stack that the command has, and none of the builder's paths in
# the page. The flags are parted by the unit separator, since a path may hold spaces.
flags=(
    -Ctarget-feature=+simd128
    -Clink-arg=-zstack-size=8388608
    "--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo"
    "--remap-path-prefix=$(dirname "$PWD")=arcpack"
)
CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
    cargo build --locked --profile "$profile" --target wasm32-unknown-unknown --target-dir target
npx tsx scripts/bundle.ts "target/wasm32-unknown-unknown/$profile/arcpack_web.wasm" "$page" "$effort"

if [[ $profile == page ]] && (($(wc -c <"$page") >= 4000000)); then
    echo "error: the page must stay under 4 MB" >&2
    exit 1
fi
echo "$PWD/$page"
