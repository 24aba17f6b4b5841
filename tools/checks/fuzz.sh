#!/bin/sh
# Runs the fuzzer on one target after another. `make fuzz` builds it, and calls this.
#
#   fuzz.sh FOLDER SECONDS [NAME,NAME...]
#
# FOLDER/targets/NAME keeps a target's corpus for the next time, its log, and any failing input.
set -eu

folder=$(cd "$1" && pwd)
seconds=$2
only=${3:-}
fuzzer=$folder/tests/fuzz/fuzzer
largest=12000

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export OPENBLAS_NUM_THREADS=1 UBSAN_OPTIONS=print_stacktrace=1
export LSAN_OPTIONS="print_suppressions=0:suppressions='$PWD/tests/support/mpi-leaks.txt'"
"$fuzzer" >"$scratch/targets"

failed=0
tried=0
while read -r name patterns; do
    case ",${only:-$name}," in
    *",$name,"*) tried=$((tried + 1)) ;;
    *) continue ;;
    esac
    work=$folder/targets/$name
    mkdir -p "$work/corpus"
    for seed in $patterns; do
        if [ ! -f "$seed" ] || [ "$(wc -c <"$seed")" -gt $largest ]; then
            continue
        fi
        case $seed in
        # A whole script takes long, so each of its lines is a seed.
        examples/*.pre | examples/*.post | */samples/*.pre | */samples/*.post)
            split -l 1 "$seed" "$work/corpus/${seed##*/}." ;;
        *) cp "$seed" "$work/corpus" ;;
        esac
    done
    verdict=passed
    TMPDIR=$scratch LOBATTO_FUZZ=$name "$fuzzer" "$work/corpus" -artifact_prefix="$work/" \
        -max_total_time="$seconds" -max_len=$largest -timeout=25 -malloc_limit_mb=256 \
        -entropic_scale_per_exec_time=1 -close_fd_mask=3 -print_final_stats=1 \
        </dev/null >"$work/log" 2>&1 ||
        { failed=1 && verdict="FAILED: see $work/log"; }
    printf '%-12s %8s inputs  %s\n' "$name" \
        "$(sed -n 's/^stat::number_of_executed_units: *//p' "$work/log")" "$verdict"
done <"$scratch/targets"

if [ $tried -eq 0 ]; then
    echo "there is no target $only; tests/fuzz/targets.c lists them" >&2
    exit 2
fi
exit $failed
