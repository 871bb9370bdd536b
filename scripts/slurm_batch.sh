#!/usr/bin/env bash
# Runs `arcpack batch` as a Slurm job array, one shard per task:
#
#     sbatch --array=1-16 --cpus-per-task=4 --mem=8G scripts/slurm_batch.sh experiment.toml
#
# To run some tasks of that array again, say how many it had:
#
#     sbatch --array=3,7 --cpus-per-task=4 --mem=8G scripts/slurm_batch.sh --shards 16 experiment.toml
#
# With --study first, it runs `arcpack study`:
#
#     sbatch --array=1-16 --cpus-per-task=4 --mem=8G scripts/slurm_batch.sh --study study.toml
#
# Further arguments go to arcpack; --threads and --max-memory then replace what the task's
# share would give. ARCPACK names the program if it is not on PATH.
# Submitting a whole array again, of any size, does only what is missing.
#
#SBATCH --job-name=arcpack
#SBATCH --array=1-8
#SBATCH --ntasks=1
#SBATCH --output=arcpack-%A_%a.log
set -euo pipefail

# Whether the flag $1 is among the other arguments, as `--flag VALUE` or as `--flag=VALUE`.
is_given() {
    local flag=$1 argument
    shift
    for argument; do
        [[ $argument == "$flag" || $argument == "$flag"=* ]] && return 0
    done
    return 1
}

refuse() {
    echo "$1" >&2
    exit 2
}

# The MiB that this job was given; 0 is the whole node. Slurm sets one of two variables, and a job
# that was submitted from another job inherits that job's too. So ask Slurm which one counts, and
# without an answer take the smaller.
job_memory() {
    local per_node=${SLURM_MEM_PER_NODE:-0} per_cpu=$((${SLURM_MEM_PER_CPU:-0} * cpus))
    case $(scontrol show job "${SLURM_JOB_ID:-0}" 2>/dev/null) in
        *MinMemoryCPU=*) echo "$per_cpu" ;;
        *MinMemoryNode=0\ *) echo 0 ;;
        *MinMemoryNode=*) echo "$per_node" ;;
        *) echo $((per_cpu > 0 && (per_node == 0 || per_cpu < per_node) ? per_cpu : per_node)) ;;
    esac
}

subcommand="batch"
if [[ ${1:-} == --study ]]; then
    subcommand=study && shift
fi
shards=
case ${1:-} in
    --shards) shards=${2:-none} && shift $(($# > 1 ? 2 : 1)) ;;
    --shards=*) shards=${1#*=} && shift ;;
esac
if (($# == 0)) || [[ -z ${SLURM_ARRAY_TASK_ID:-} || ! $shards =~ ^([1-9][0-9]*)?$ ]]; then
    refuse "usage: sbatch --array=1-N slurm_batch.sh [--study] [--shards N] EXPERIMENT.toml [options]"
fi
if is_given --shard "$@"; then
    refuse "the array decides each task's shard: leave out --shard"
fi
if [[ -z $shards ]]; then
    shards=${SLURM_ARRAY_TASK_COUNT:?}
    if ((${SLURM_ARRAY_TASK_MIN:?} > 1 || SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1 != shards)); then
        refuse "this is only part of an array: put --shards N first, where N is the size of the whole"
    fi
elif ((SLURM_ARRAY_TASK_ID > shards)); then
    refuse "there is no task $SLURM_ARRAY_TASK_ID among $shards shards"
fi

# In an array that counts from 0, task 0 does the last shard.
options=(--shard "$((SLURM_ARRAY_TASK_ID > 0 ? SLURM_ARRAY_TASK_ID : shards))/$shards")
# With --exclusive the task has the whole node, whatever --cpus-per-task says.
cpus=${SLURM_CPUS_ON_NODE:-${SLURM_CPUS_PER_TASK:-1}}
is_given --threads "$@" || options+=(--threads "$cpus")

# Not every cluster confines jobs by cgroups, so tell arcpack what the task was given, less a
# fifth for the memory that arcpack does not count.
memory=$(job_memory)
if ((memory > 0)) && ! is_given --max-memory "$@"; then
    options+=(--max-memory "$((memory * 1024 * 4 / 5))KiB")
fi

exec "${ARCPACK:-arcpack}" "$subcommand" "${options[@]}" "$@"
