# ./reproduce --profile profiles/slurm      (see docs/running.md)
executor: slurm
jobs: 20
# How wide a job may be. A group then takes its runs in turn, whatever the login node has.
cores: 1
latency-wait: 30
default-resources: {mem_mb: 600, runtime: 10}
set-resources:
  solve: {mem_mb: 500, runtime: 1} # a group adds up its members' minutes
  notebook: {mem_mb: 1000}
# A run takes milliseconds, so a Slurm job takes many.
groups: [solve=runs]
group-components: [runs=100]
