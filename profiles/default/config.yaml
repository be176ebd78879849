# Runs take milliseconds and release the GIL, so they share Snakemake's own process.
force-use-threads: true
scheduler: greedy
scheduler-subsample: 32 # weighing every waiting job for each choice would take longer than the jobs
# The workflow holds a lock of its own, which a killed run cannot leave behind.
nolock: true
rerun-incomplete: true
