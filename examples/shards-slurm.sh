#!/bin/sh
# Checks a list of pairs as a Slurm job array. Submit it again to resume.
#
#     sbatch --array=1-16 shards-slurm.sh PAIRS RESULTS
#     cat RESULTS.* > RESULTS
#
#SBATCH --job-name=forq
#SBATCH --cpus-per-task=1
#SBATCH --mem=2500M
exec forq batch "$1" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_MAX" --results "$2.$SLURM_ARRAY_TASK_ID" \
    --jobs 1 --timeout 60 --max-memory 2G
