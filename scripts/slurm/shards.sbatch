#!/bin/bash
# A job array over the files that LIST names, one on each line. That of line i gets the PLCP file FOLDER/i-NAME.plcp.
# In an array of K tasks, task i takes the lines i, i + K, i + 2K and so on, so LIST may have any length.
#
#   sbatch --array=1-100 --time=24:00:00 --cpus-per-task=8 --mem=18G shards.sbatch LIST FOLDER --mem 16G
#
# A task requeues itself at its time limit. A finished shard is skipped, unless its line or its file has changed.
#SBATCH --job-name=plcp-em-shards
#SBATCH --requeue
#SBATCH --open-mode=append
set -eu
list=$1 folder=$2 task=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
shift 2
[[ -f $list ]] || { echo "shards.sbatch: $list is no file" >&2; exit 2; }
mkdir -p "$folder/.sources"

# Slurm's [[days-]hours:]minutes:seconds, less a tenth but at most half an hour.
deadline=
left=$(squeue --noheader --jobs "$task" --format %L)
if [[ " $* " != *" --time-limit"* && $left =~ ^((([0-9]+)-)?([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  seconds=$((((10#0${BASH_REMATCH[3]} * 24 + 10#0${BASH_REMATCH[4]}) * 60 + 10#${BASH_REMATCH[5]}) * 60 + 10#${BASH_REMATCH[6]}))
  deadline=$((SECONDS + seconds - (seconds < 18000 ? seconds / 10 : 1800)))
fi

output_of() { echo "$folder/$1-$(basename -- "$2").plcp"; }
remove_checkpoint() {
  rm -f -- "$1.saved"/plcp-em-checkpoint.*
  [[ ! -d $1.saved ]] || rmdir -- "$1.saved"
}

# note_source NUMBER SHARD: removes what was made for this line, unless it was made from this very file.
note_source() {
  local record=$folder/.sources/$1 source stale
  source=$2$'\n'$(stat --dereference --format '%s %y' -- "$2" || true)
  [[ ! -f $record || $(<"$record") != "$source" ]] || return 0
  for stale in "$2" "$(head -n 1 "$record" 2>/dev/null)"; do
    stale=$(output_of "$1" "$stale")
    [[ ! -e $stale ]] || echo "shards.sbatch: line $1 or its file has changed, so $stale is removed" >&2
    rm -f -- "$stale"
    remove_checkpoint "$stale"
  done
  echo "$source" >"$record"
}

failure=0 has_gained=
mapfile -t lines <"$list"
for ((number = SLURM_ARRAY_TASK_ID; number <= ${#lines[@]}; number += SLURM_ARRAY_TASK_MAX)); do
  ((number > 0)) || { echo "shards.sbatch: lines count from 1, so start the array there" >&2; exit 2; }
  shard=${lines[number - 1]%$'\r'}
  note_source "$number" "$shard"
  output=$(output_of "$number" "$shard")
  if [[ $shard && ! -e $output ]]; then # an output appears only when it is whole
    status=0
    plcp-em build -o "$output" --checkpoint "$output.saved" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@" \
      ${deadline:+--time-limit "$((deadline > SECONDS ? deadline - SECONDS : 0))s"} -- "$shard" || status=$?
    # With 2, the time that was left may have been too short; the next run will tell.
    if ((status == 75)) || [[ $status == 2 && $has_gained ]]; then exec scontrol requeue "$task"; fi
    if ((status != 0)); then
      failure=$status
      continue
    fi
    has_gained=yes
  fi
  remove_checkpoint "$output" # of a task that was killed at its very end
done
exit $failure
