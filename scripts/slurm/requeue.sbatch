#!/bin/bash
# One job that outlives its time limit: it saves before that, requeues itself, and goes on from its checkpoint.
# A run that can save nothing new ends the job, and its log says what limit it would need.
#
#   sbatch --time=24:00:00 --cpus-per-task=32 --mem=72G requeue.sbatch build big.fa -o big.plcp --mem 64G --checkpoint big.saved
#
#SBATCH --job-name=plcp-em
#SBATCH --requeue
#SBATCH --open-mode=append

refuse() {
  echo "requeue.sbatch: $1" >&2
  exit 2
}

[[ " $* " == *" --checkpoint"[\ =]* ]] || refuse "give plcp-em a --checkpoint DIR"
before=
for word; do
  if [[ ${word#--*=} =~ ^(-|/dev/stdin)$ && ! $before${word%-} =~ --(terminator|separator)=?$ ]]; then
    refuse "a batch job has no standard input, and each run reads its input again; name a file"
  fi
  before=$word
done

# Slurm's [[days-]hours:]minutes:seconds, less a tenth but at most half an hour.
limit=()
left=$(squeue --noheader --jobs "$SLURM_JOB_ID" --format %L)
if [[ " $* " != *" --time-limit"* && $left =~ ^((([0-9]+)-)?([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  seconds=$((((10#0${BASH_REMATCH[3]} * 24 + 10#0${BASH_REMATCH[4]}) * 60 + 10#${BASH_REMATCH[5]}) * 60 + 10#${BASH_REMATCH[6]}))
  limit=(--time-limit "$((seconds - (seconds < 18000 ? seconds / 10 : 1800)))s")
fi

plcp-em "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" "${limit[@]}"
status=$?
if ((status == 75)); then exec scontrol requeue "$SLURM_JOB_ID"; fi
exit $status
