#!/bin/bash
# A job array with one shard each. Line i of LIST names the file of task i, whose PLCP file goes to FOLDER.
#
#   sbatch --array=1-$(wc -l <LIST) --time=24:00:00 --cpus-per-task=8 --mem=18G shards.sbatch LIST FOLDER --mem 16G
#
# Submit it again until all are there: a finished shard is skipped, and an unfinished one goes on from its checkpoint.
#SBATCH --job-name=plcp-em-shards
#SBATCH --requeue
#SBATCH --open-mode=append
set -eu

shard=$(sed -n "${SLURM_ARRAY_TASK_ID}p" "$1")
[[ $shard ]] || { echo "shards.sbatch: $1 has no line $SLURM_ARRAY_TASK_ID" >&2; exit 2; }
output=$2/$SLURM_ARRAY_TASK_ID-$(basename "$shard").plcp

if [[ ! -e $output ]]; then # an output appears only when it is whole
  mkdir -p "$2"
  plcp-em build "$shard" -o "$output" --checkpoint "$output.saved" --threads "${SLURM_CPUS_PER_TASK:-1}" "${@:3}"
fi
rm -f "$output.saved"/plcp-em-checkpoint.* # of a task that was killed at its very end
[[ ! -d $output.saved ]] || rmdir "$output.saved"
