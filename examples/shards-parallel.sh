#!/bin/sh
# Checks a list of pairs in shards, under GNU parallel. Run it again to resume.
#
#     shards-parallel.sh PAIRS RESULTS SHARDS [options for parallel]
#
# For several machines that share this folder, add: --sshlogin host1,host2 --workdir .
set -eu
pairs=$1 results=$2 shards=$3
shift 3

# A shard fails on an unexpected verdict, but the last command reports those for all of them.
seq "$shards" | parallel --quote "$@" \
    forq batch "$pairs" --shard "{}/$shards" --results "$results.{}" --jobs 1 --timeout 60 > /dev/null || true

for shard in $(seq "$shards"); do cat "$results.$shard"; done > "$results"
forq batch "$pairs" --results "$results" --timeout 60
