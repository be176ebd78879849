"""From cases, grids and schemes to the points of a study."""

import hashlib
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from mpdata_replication.config.sections import NamedScheme, Settings, values
from mpdata_replication.core.points import Point

BY_CASE = "{scheme}_{case}"  # the name of a point whose case has its own grid


def on_grids(case: Point, sweeps: Settings) -> list[Point]:
    """`case` at each Courant number and lambda^2 of the `sweeps`, which is a config's section."""
    grids = itertools.product(values(sweeps["courant"]), values(sweeps["lambda2"]))
    return [replace(case, courant=courant, lambda2=lambda2) for courant, lambda2 in grids]


def cross(
    study: str, cases: Iterable[Point], schemes: Sequence[NamedScheme], name: str = ""
) -> Iterator[Point]:
    """A point for each of the `cases`, which have their grids, by each of the `schemes`.

    `name` is a template that a point's fields fill in. By default it has the scheme, the case if
    that has a name, C and lambda^2.
    """
    for case, scheme in itertools.product(cases, schemes):
        template = name or (BY_CASE if case.case else "{scheme}") + "_C{courant:g}_L{lambda2:g}"
        filled = template.format_map(vars(case) | {"scheme": slug(scheme["scheme"])})
        yield replace(case, study=study, name=filled, **scheme)


def grid_points(
    study: str, cases: Iterable[Point], sweeps: Settings, schemes: Sequence[NamedScheme]
) -> Iterator[Point]:
    """A curve of points for each of the `cases` and `schemes`, over the grids of the `sweeps`."""
    for case, scheme in itertools.product(cases, schemes):
        yield from cross(study, on_grids(case, sweeps), [scheme])


def slug(name: str) -> str:
    """A name that is safe in a path, and distinct for distinct names."""
    safe = re.sub("[^a-z0-9]+", "-", name.lower()).strip("-")
    if safe == name:
        return name
    return f"{safe}-{hashlib.sha256(name.encode()).hexdigest()[:6]}".lstrip("-")
