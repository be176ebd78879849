# Snakemake reads this profile by itself, for `snakemake` and for ./reproduce alike.
__use_yte__: true

# The progress bar, the summary and dotted --config keys. A Snakemake from elsewhere has no such
# logger, and must get as far as the Snakefile, which tells the user what to run instead.
?if __import__("importlib.util").util.find_spec("snakemake_logger_plugin_mpdata"):
  logger: mpdata

# A job is a thread that hands its work to a waiting process. A new Snakemake for each takes seconds.
force-use-threads: true
scheduler: greedy
scheduler-subsample: 16 # weighing every waiting job for each choice would take longer than the jobs

# A job that was killed runs again without being asked for.
rerun-incomplete: true
# The workflow holds a lock of its own, which a killed run cannot leave behind.
nolock: true
