#!/usr/bin/env bash
# Fuzzes each TARGET, or all, for SECONDS, starting from the project's samples.
# What fails is left in fuzz/artifacts.
set -euo pipefail
shopt -s nullglob
cd "$(dirname "$0")/.."

seconds=${1:?usage: fuzz/run.sh SECONDS [TARGET...]}
shift
targets=("$@")
if [ $# -eq 0 ]; then
    targets=(numbers toml_instance list workbook unit mapping solution)
fi

# Writes each FILE into the corpus. The FILE that has its name with ENDING follows after a form feed.
seed() {
    local ending=$1 file
    shift
    for file; do
        {
            cat "$file"
            if [ -n "$ending" ] && [ -f "${file%.*}$ending" ]; then
                printf '\f'
                cat "${file%.*}$ending"
            fi
        } >"$corpus/${file//\//-}"
    done
}

# The coverage counters of libFuzzer. A sanitizer would need the nightly toolchain, and the readers
# have no unsafe code.
RUSTFLAGS="--cfg fuzzing -Cpasses=sancov-module"
for counter in level=4 inline-8bit-counters pc-table trace-compares; do
    RUSTFLAGS+=" -Cllvm-args=-sanitizer-coverage-$counter"
done
export RUSTFLAGS CARGO_INCREMENTAL=0

mkdir -p fuzz/artifacts
status=0
for target in "${targets[@]}"; do
    corpus=fuzz/corpus/$target
    mkdir -p "$corpus"
    seed "" fuzz/seeds/"$target"/*
    case $target in
    numbers) seed "" instances/*.?[bv]p tests/data/cases/*.?[bv]p ;;
    toml_instance) seed "" instances/*.toml tests/formats/instance-*.toml ;;
    list)
        seed .bins.csv instances/*.csv tests/data/lists/*.csv
        awk -v corpus="$corpus" '
            /^##/ { close(file); file = corpus "/case-" ++count; next }
            /^--/ { printf "\f" > file; next }
            file && !/^[=?!] / { print > file }' tests/data/list-cases/*.txt
        ;;
    workbook) seed "" tests/data/lists/*.{xls,xlsx,ods} ;;
    mapping)
        seed .sol tests/formats/formulations-*/*.afg tests/data/solutions/csp/*.afg
        seed .glpk tests/formats/mapping-*/*.afg
        ;;
    solution) seed "" tests/data/solutions/csp/* ;;
    esac
    # With a target named, build scripts are spared the flags.
    cargo run --locked --package arcpack-fuzz --features run --target host-tuple \
        --example "$target" -- \
        "$corpus" -artifact_prefix="fuzz/artifacts/$target-" \
        -max_total_time="$seconds" -max_len=16384 -timeout=10 -rss_limit_mb=1024 \
        -dict=fuzz/extremes.dict || status=1
done
exit "$status"
