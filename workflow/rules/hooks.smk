# Before the first job: lock the results, and get TeX if it is needed. After the last: sum up.

from mpdata_replication.harness.build import Build
from mpdata_replication.harness.group_errors import show_why_groups_fail

RESULTS = str(guard.results)  # for the jobs; it is known only once the rules are read
BUILD = Build(PLAN, guard, logger)
show_why_groups_fail(logger)

# Inside a cluster job, a group's runs share one Snakemake, since each would take seconds to start.
if not workflow.is_main_process:

    localrules:
        solve,


onstart:
    BUILD.start()


onsuccess:
    BUILD.end(succeeded=True)


onerror:
    BUILD.end(succeeded=False)
