"""Open a results folder; see `mpdata_replication.results`."""

from mpdata_replication.results import FOLDER_VARIABLE, NotBuiltError, Results, effective_courant

__all__ = ["FOLDER_VARIABLE", "NotBuiltError", "Results", "effective_courant"]
