"""The plan: every run that the settings call for, checked before any job starts."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mpdata_pricing.pricing.grid import check_stable
from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.config.settings import Settings, is_the_papers, resolve
from mpdata_replication.config.studies import CHECKS, EXTENSIONS, PAPER, size
from mpdata_replication.harness.files import PipelineError
from mpdata_replication.runs.points import Point
from mpdata_replication.runs.references import reference


@dataclass(frozen=True)
class Plan:
    """`points[study][name]`, and whether the published figures apply to them."""

    settings: Settings
    is_paper: bool
    points: dict[str, dict[str, Point]]

    @property
    def studies(self) -> list[str]:
        """The studies of the default target."""
        return [study for study in self.points if study not in EXTENSIONS]


def make_plan(*overrides: Mapping[str, Any]) -> Plan:
    """Plan the paper's experiment with a user's keys on top. Errors name the key at fault."""
    settings = resolve(*overrides)
    for name, options in settings["schemes"].items():
        with _blame(f"schemes.{name}"):
            Scheme(**options)
    if settings["manuscript"] and not Path(settings["manuscript"]).is_file():
        raise PipelineError(f"manuscript: there is no file {settings['manuscript']}")
    is_paper = is_the_papers(settings)
    sections = {study: settings[study] for study in PAPER} | (
        settings["checks"] if is_paper else {}
    )
    _limit(settings, "points", {study: size(section) for study, section in sections.items()})

    points: dict[str, dict[str, Point]] = {}
    work: dict[str, float] = {}
    for study, make in (PAPER | (CHECKS if is_paper else {}) | EXTENSIONS).items():
        key = f"checks.{study}" if study in CHECKS else study
        with _blame(f"extensions.{study}" if study in EXTENSIONS else key):
            points[study] = _by_name(make(settings))
            for point in points[study].values():
                point.make_option()
        if study not in EXTENSIONS:
            work[study] = sum(_checked_work(point, key) for point in points[study].values())
    _limit(settings, "points", {study: len(points[study]) for study in work})
    _limit(settings, "cell_steps", work)
    return Plan(settings, is_paper, points)


def _by_name(points: Iterator[Point]) -> dict[str, Point]:
    named: dict[str, Point] = {}
    for point in points:
        if named.setdefault(point.name, point) != point:
            raise ValueError(f"two points agree to six digits ({point.name}): keep one")
    return named


def _checked_work(point: Point, key: str) -> float:
    """The point's cell-steps, once it is known to be sound."""
    if point.study != "stability":
        try:
            check_stable(point.courant, point.lambda2)
        except ValueError as error:
            raise PipelineError(f"{key}.{error}") from None
    with _blame(f"{key}, with {'american' if point.exercise == 'american' else 'european'}"):
        grid = point.make_grid()
        ends = point.make_payoff()(np.array(point.domain))
        if ends.min() < 0 or ends.max() == 0:
            raise ValueError(f"over domain={point.domain} the payoff is zero, or is negative")
        if point.exercise == "american":
            reference(point, np.array([grid.spot]))
    return float(grid.cells * grid.steps * max(1, (point.options or {}).get("iterations", 1) / 2))


def _limit(settings: Settings, what: str, amounts: Mapping[str, float]) -> None:
    total, limit = sum(amounts.values()), settings["limits"][what]
    if total > limit:
        raise PipelineError(
            f"limits.{what}: this experiment has {total:.6g} {what.replace('_', '-')}, most of "
            f"them in {max(amounts, key=amounts.__getitem__)}, and the limit is {limit:g}: "
            f"shrink the sweep, or raise limits.{what}"
        )


@contextmanager
def _blame(key: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise PipelineError(f"{key}: {error}") from None
    except ArithmeticError:
        raise PipelineError(f"{key}: these values are beyond floating point") from None
