"""The file of a point's scheme."""

from pathlib import Path

from mpdata_replication.config.scheme_files import shipped
from mpdata_replication.core.points import Point
from mpdata_replication.files import PipelineError


def path_of(point: Point) -> Path | None:
    """The file whose code steps the field of `point`; None if the solver's own kernel does."""
    if point.velocity in shipped():  # in a run file before format 5
        return shipped()[
            "monotone-wind" if point.scheme == "monotone-wind" else point.velocity
        ].path
    if point.options is not None:
        return None
    name = point.file or point.scheme
    if name in shipped():
        return shipped()[name].path
    if not point.file:
        raise PipelineError(f"there is no scheme {name!r}: use one of {', '.join(shipped())}")
    return Path(point.file)
