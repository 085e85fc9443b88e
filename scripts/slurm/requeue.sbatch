#!/bin/bash
# One job that outlives its time limit: it stops five minutes before, requeues itself, and goes on from its checkpoint.
#
#   sbatch --time=24:00:00 --cpus-per-task=32 --mem=72G requeue.sbatch build big.fa -o big.plcp --mem 64G --checkpoint big.saved
#
#SBATCH --job-name=plcp-em
#SBATCH --requeue
#SBATCH --signal=B:USR1@300
#SBATCH --open-mode=append

[[ " $* " == *" --checkpoint"* ]] || { echo "requeue.sbatch: give plcp-em a --checkpoint DIR" >&2; exit 2; }

# In the background, since bash runs no trap while it waits for a command in the foreground.
plcp-em "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" &
job=$!
trap 'echo "requeue.sbatch: the time limit is near"; is_out_of_time=1; kill -USR1 $job' USR1
trap 'kill -TERM $job' TERM # pre-empted or cancelled: Slurm itself decides whether the job runs again

wait $job
status=$?
while [[ -n $(jobs -rp) ]]; do # a trap has cut the wait short
  wait $job
  status=$?
done
if [[ $is_out_of_time && $status -gt 128 ]]; then exec scontrol requeue "$SLURM_JOB_ID"; fi
exit $status
