#!/bin/sh
# Stands in for Slurm's commands where one node without accounting cannot. Its answers, and the way in
# which a cluster is chosen, were recorded from two clusters of Slurm 22.05 with slurmdbd. No task ever runs.
#
# $MOCK/CLUSTER.queue has a line for each task, and $MOCK/arrays one for each array that was accepted.
# MOCK_HOME is the default cluster, MOCK_LIMIT is MaxSubmitJobs, and MOCK_REASON is why tasks are pending.
program=${0##*/}
if [ "$program" = sbatch ]; then chosen=${SLURM_CLUSTERS:-$SBATCH_CLUSTERS}; else chosen=$SLURM_CLUSTERS; fi
while [ $# -gt 0 ]; do
	case $1 in
	--cluster=* | --clusters=*) chosen=${1#*=} ;;
	-M*) chosen=${1#-M} ;;
	--array=*) tasks=$((${1##*-} + 1)) ;;
	-*) ;;
	*) break ;;
	esac
	shift
done
[ "$chosen" = all ] && chosen=home,other
# Of several, the last happens to start a job first.
cluster=${chosen##*,}
cluster=${cluster:-${MOCK_HOME:-home}}
queue=$MOCK/$cluster.queue
touch "$queue"

case $program in
sinfo) echo "$chosen" | tr , '\n' ;;
squeue) cat "$queue" ;;
scancel) : >"$queue" ;;
scontrol)
	case $chosen in *,*)
		echo "scontrol: fatal: Only one cluster can be used at a time with scontrol" >&2
		exit 1
		;;
	esac
	printf '%-24s= %s\n' ClusterName "$cluster" MaxArraySize 1001 MaxJobCount 10000 SelectTypeParameters CR_CPU
	;;
sbatch)
	if [ $(($(wc -l <"$queue") + tasks)) -gt "${MOCK_LIMIT:-10000}" ]; then
		echo "sbatch: error: AssocMaxSubmitJobLimit" >&2
		echo "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)" >&2
		exit 1
	fi
	echo "$2 $tasks" >>"$MOCK/arrays"
	yes "task|PENDING|${MOCK_REASON:-Priority}" | head -n "$tasks" >>"$queue"
	echo "7${chosen:+;$cluster}"
	;;
esac
