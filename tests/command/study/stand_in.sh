#!/bin/sh
# A solver for two pegs that fill one bin. Its first argument says how it behaves, and its second
# names its solution file. It counts its calls, and lists its processes, beside itself.
here=${0%/*}
echo "$1 $3" >> "$here/calls"
one_bin() { printf 'X0 1\nX1 1\nX2 1\nX4 1\n'; }
two_bins() { printf 'X1 2\nX2 2\nX3 2\n'; }
# Starts a child, and one that leaves the process group where the system has a command for that.
breed() {
    sleep 600 &
    child=$!
    $(command -v setsid) sleep 600 &
    echo $$ $child $! >> "$here/ids"
}

case $1 in
    honest) one_bin > "$2"; printf 'version: 7.1\nroot bound: 0.5\nnodes: 3\nstatus: optimal\n' ;;
    modest) two_bins > "$2"; echo 'bound: 1' ;;
    boastful) two_bins > "$2"; echo 'status: optimal' ;;
    denying) printf 'This licence is not for production\nstatus: infeasible\n' ;;
    overbound) one_bin > "$2"; echo 'bound: 1.5' ;;
    cheating) echo 'X1 1' > "$2"; echo 'status: optimal' ;;
    silent) rm solver.log ;;
    crashing) two_bins > "$2"; echo 'status: optimal'; kill -s KILL $$ ;;
    unlicensed) echo 'Error 10009: No license found' >&2; exit 1 ;;
    hanging) trap '' INT TERM; two_bins > "$2"; breed; while :; do wait; done ;;
    littering) breed; one_bin > "$2"; echo 'status: optimal' ;;
    greedy) awk 'BEGIN { s = "x"; for (i = 0; i < 27; i++) s = s s; system("sleep 600") }' ;;
    spinning) for _ in 1 2 3 4; do while :; do :; done & done; wait ;;
    # Stops for good at its third seed, as long as the file `block` is there.
    blocking)
        if [ "$3" = 3 ] && [ -e "$here/block" ]; then breed; wait; fi
        one_bin > "$2"; echo 'status: optimal' ;;
    # Notes how many of its kind run.
    crowding)
        mkdir "$here/running/$$"; set -- "$here"/running/*; echo $# >> "$here/crowds"
        sleep 0.05; rmdir "$here/running/$$" ;;
    echoing) printf '%s\n' "$@" ;;
esac
