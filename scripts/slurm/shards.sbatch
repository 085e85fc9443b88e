#!/bin/bash
# A job array over the files that LIST names, one on each line. That of line i gets the PLCP file FOLDER/i-NAME.plcp.
# No array goes beyond task K = MaxArraySize - 1, mostly 1000. So task i takes the lines i, i + K, i + 2K and so on.
#
#   sbatch --array=1-1000 --time=24:00:00 --cpus-per-task=8 --mem=18G shards.sbatch LIST FOLDER --mem 16G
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

# note_source NUMBER SHARD: removes what was made for this line from another file. One that is out of reach has not changed.
note_source() {
  local record=$folder/.sources/$1 stamp earlier stale
  stamp=$(stat --dereference --format '%s %y' -- "$2" 2>/dev/null) || stamp=
  if [[ -f $record ]]; then
    mapfile -t earlier <"$record"
    [[ ${earlier[0]} != "$2" || ($stamp && ${earlier[1]} != "$stamp") ]] || return 0
    stale=$(output_of "$1" "${earlier[0]}")
    [[ ! -e $stale ]] || echo "shards.sbatch: line $1 or its file has changed, so $stale is removed" >&2
    rm -f -- "$stale"
    remove_checkpoint "$stale"
  fi
  printf '%s\n%s\n' "$2" "$stamp" >"$record"
}

mapfile -t lines <"$list"
step=$(($(scontrol show config | awk '$1 == "MaxArraySize" {print $3}') - 1))
((SLURM_ARRAY_TASK_ID > 0)) || { echo "shards.sbatch: lines count from 1, so start the array there" >&2; exit 2; }
if ((SLURM_ARRAY_TASK_MAX < step && SLURM_ARRAY_TASK_MAX < ${#lines[@]})); then
  echo "shards.sbatch: this array leaves out some lines; --array=1-$step takes all" >&2
fi

failure=0 has_gained=
for ((number = SLURM_ARRAY_TASK_ID; number <= ${#lines[@]}; number += step)); do
  shard=${lines[number - 1]%$'\r'} failed=$folder/.sources/$number.failed
  [[ $shard != - ]] || shard=./-
  note_source "$number" "$shard"
  output=$(output_of "$number" "$shard")
  if [[ -f $failed && $(<"$failed") == "$task" ]]; then # before this task was requeued
    failure=1
    continue
  fi
  if [[ $shard && ! -e $output ]]; then # an output appears only when it is whole
    status=0
    plcp-em build -o "$output" --checkpoint "$output.saved" --threads "${SLURM_CPUS_PER_TASK:-1}" "$@" \
      ${deadline:+--time-limit "$((deadline > SECONDS ? deadline - SECONDS : 0))s"} -- "$shard" || status=$?
    # With 2, the time that was left may have been too short; the next run will tell.
    if ((status == 75)) || [[ $status == 2 && $has_gained ]]; then exec scontrol requeue "$task"; fi
    has_gained=yes # the shard is done, or known to fail
    if ((status != 0)); then
      echo "$task" >"$failed"
      failure=$status
      continue
    fi
  fi
  rm -f -- "$failed"
  remove_checkpoint "$output" # of a task that was killed at its very end
done
exit $failure
