#!/usr/bin/env bash
# Builds a release archive for this machine: the program, its man pages and shell completions, the
# page, the docs, the examples and the licences.
#
# Usage: scripts/release.sh [FOLDER]
#
# Writes arcpack-VERSION-TARGET.tar.gz and its .sha256 to FOLDER, by default target/dist. Needs
# what web/build.sh needs. PROFILE names the cargo profile, by default `dist`.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
destination=${1:-$root/target/dist}
mkdir -p "$destination"
destination=$(cd "$destination" && pwd)
cd "$root"

staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT

page=$(web/build.sh)
cargo install --locked --no-track --path . --profile "${PROFILE:-dist}" --root "$staging/tree"
version=$("$staging/tree/bin/arcpack" --version)
name=${version/ /-}-$(rustc --print host-tuple)
tree=$staging/$name
mv "$staging/tree" "$tree"

"$tree/bin/arcpack" manuals --quiet "$tree/share"
mkdir -p "$tree/share/arcpack" "$tree/share/doc/arcpack"
cp "$page" "$tree/share/arcpack"
cp -R README.md LICENSE-* docs instances "$tree/share/doc/arcpack"

# Without an owner of its own, the archive would hand its files to the builder's user id.
tar -C "$staging" --owner=0 --group=0 --numeric-owner -czf "$destination/$name.tar.gz" "$name"
cd "$destination"
if command -v sha256sum >/dev/null; then
    sha256sum "$name.tar.gz"
else
    shasum -a 256 "$name.tar.gz"
fi >"$name.tar.gz.sha256"
echo "$destination/$name.tar.gz"
