"""Every study, in the order of `errors.csv`. Each name is a file here that has a `STUDY`."""

from importlib import import_module

from mpdata_replication.studies.study import Study

NAMES = (
    "fig1",
    "fig2",
    "fig3",
    "table1",
    "time_only",
    "stability",
    "linear",
    "options",
    "soil",
    "american",
    "sensitivity",
    "as_described",
    "later",
    "exercise_region",
    "early_exercise",
    "time_order",
    "passes",
    "monotonicity",
    "rivals",
    "asian",
    "heston",
    "two_assets",
    "extensions",
)
STUDIES: dict[str, Study] = {name: import_module(f"{__package__}.{name}").STUDY for name in NAMES}
