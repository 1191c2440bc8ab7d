#!/bin/sh
# Runs a command beside a Slurm of one node, kept in the working folder. It must start as root in
# namespaces of its own, where the only network is loopback and the daemons end with the command.
set -eu
here=$PWD/slurm
mkdir -p "$here/state" "$here/spool"
ip link set lo up
# The resolver finds no IPv4 address for a name while 127.0.0.1 is the only one.
ip address add 127.0.0.2/8 dev lo
hostname localhost
export SLURM_CONF="$here/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$here/munge.socket
StateSaveLocation=$here/state
SlurmdSpoolDir=$here/spool
SlurmctldPidFile=$here/slurmctld.pid
SlurmdPidFile=$here/slurmd.pid
SlurmctldLogFile=$here/slurmctld.log
SlurmdLogFile=$here/slurmd.log
ProctrackType=proctrack/pgid
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=localhost NodeAddr=127.0.0.1 CPUs=64 RealMemory=1000000
PartitionName=all Nodes=ALL Default=YES
END
mungekey --create --keyfile "$here/munge.key"
munged --force --key-file "$here/munge.key" --socket "$here/munge.socket" \
    --pid-file "$here/munge.pid" --log-file "$here/munge.log" --seed-file "$here/munge.seed"
slurmctld
slurmd
"$@"
while [ -n "$(squeue --noheader)" ]; do sleep 1; done
