#!/usr/bin/env bash
# Checks the Python package's types, builds its wheel, and tests that as installed outside the checkout.
#
# Usage: python/test.sh [arguments for pytest]
#
# The tools go into the environment of ARCPACK_PYTHON, by default .venv. The comparisons with
# pyvpsolver need it and glpsol, which scripts/test.sh installs; without them they skip by name.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD

step() { printf '\n==> %s\n' "$*" >&2; }
pip_install() { "$1" -m pip install --quiet --disable-pip-version-check "${@:2}"; }

python=${ARCPACK_PYTHON:-$root/.venv/bin/python}
[[ -n ${ARCPACK_PYTHON:-} || -x $python ]] || python3 -m venv .venv
export PYO3_PYTHON=$python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

step "installing the Python tools"
# mypy is pinned, so that a new rule never fails an unchanged commit.
pip_install "$python" 'mypy==2.5.0' maturin pytest \
    numpy pandas polars pyarrow scipy highspy 'pulp<4' binpacking

step "mypy on the package"
MYPYPATH=python:scripts "$python" -m mypy --strict \
    python/arcpack python/examples scripts/bench_python.py

step "building the wheel"
"$python" -m maturin build --quiet --profile dev --out "$scratch"

step "installing it in a clean environment"
"$python" -m venv "$scratch/venv"
installed=$scratch/venv/bin/python
pip_install "$installed" --no-index "$scratch"/arcpack-*-abi3-*.whl
cd "$scratch"
"$installed" -I -c 'import arcpack; assert arcpack.pack([6, 7, 4], 10) == [[6, 4], [7]]'
PATH='' "$scratch/venv/bin/arcpack" solve --quiet "$root/instances/cuts.toml" | grep optimal

# It has run on its own. From here on it may see pytest, numpy and the others, after its own files.
site_packages() { "$1" -c 'import sysconfig; print(sysconfig.get_path("purelib"))'; }
site_packages "$python" >"$(site_packages "$installed")/tools.pth"

step "the stubs against the extension module"
"$installed" -m mypy.stubtest arcpack._native

step "pytest"
PATH=$PATH:$(dirname "$python") "$installed" -m pytest -p no:cacheprovider -q -rs \
    "$root/python/tests" "$@"
