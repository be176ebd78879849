"""The points of the contest: each entrant on each of its contracts."""

from collections.abc import Iterator
from dataclasses import replace

from mpdata_replication import cases
from mpdata_replication.config.sections import Settings, named, ours
from mpdata_replication.core.points import Point
from mpdata_replication.core.sweeps import cross, slug
from mpdata_replication.studies.contest.entrants import entrants

FALLING, RISING = -1, 1  # the sign of the digital's drift


def entries(
    study: str, settings: Settings, courants: list[float], peclets: list[float]
) -> Iterator[Point]:
    """Each entrant on each European grid and each digital, with the grid that all schemes share.

    A falling price leaves the wake of a centred scheme below zero, so all run that way; only those
    that the sign of the drift matters to run the other way too.
    """
    files = entrants(settings)
    everyone = [
        (named if "file" in settings["schemes"].get(name, {}) else ours)(settings, name)[0]
        for name in files
    ]
    lopsided = [scheme for scheme in everyone if not files[scheme["scheme"]].symmetric]
    european = cases.european(settings, lambda2=settings["fig1"]["lambda2"])
    contract = "corridor" if european.payoff == "corridor" else "european"
    grids = [replace(european, case=f"{contract}_C{each:g}", courant=each) for each in courants]
    yield from cross(study, grids, everyone, "{case}")
    for peclet in peclets:
        yield from cross(study, [cases.digital(settings, peclet, FALLING)], everyone, "{case}_down")
        yield from cross(study, [cases.digital(settings, peclet, RISING)], lopsided, "{case}_up")


def is_digital(point: Point) -> bool:
    """Whether `point` is one of the contest's own digitals, and not the config's contract."""
    return point.case.startswith("digital")


def is_rising(point: Point) -> bool:
    """Whether `point` is a digital whose drift is rising."""
    return is_digital(point) and point.make_grid().courant > 0


def in_variant(point: Point, variant: str) -> Point:
    """One of the `entries` in a `variant` of the contest, named CASE_VARIANT_SCHEME."""
    return replace(point, name=f"{point.name}_{variant}_{slug(point.scheme)}", variant=variant)
