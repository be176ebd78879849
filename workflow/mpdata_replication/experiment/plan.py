"""The plan: every run that the settings call for, checked before any job starts."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np

from mpdata_pricing.finance.payoffs import PAYOFFS
from mpdata_pricing.solver.grid import check_stable
from mpdata_replication.config.scaling import SECTIONS, drift_in_deviations
from mpdata_replication.config.scheme_files import describe
from mpdata_replication.config.sections import Settings, named, section_of
from mpdata_replication.config.settings import is_the_papers, resolve
from mpdata_replication.core.points import Point, path_of
from mpdata_replication.core.references import closed_form
from mpdata_replication.core.study import DEFAULT, Study
from mpdata_replication.experiment.registry import STUDIES
from mpdata_replication.files import PipelineError

SWEPT = ("sweep", "fitted_sweep", "schemes", "positives")  # kinds of key that multiply points
_DECLARED = [(study.section, study.keys) for study in STUDIES.values()]


@dataclass(frozen=True)
class Plan:
    """The checked settings, whether they are the paper's, and each run as `points[study][name]`.

    A study that runs only on request enters `points` when `points_of` first asks for it. So does
    one that needs a drift where there is none, which must not stop the scorecard.
    """

    settings: Settings
    is_paper: bool
    points: dict[str, dict[str, Point]]

    def studies(self, target: str = DEFAULT) -> list[Study]:
        """The studies that a target has in this experiment."""
        return [
            study
            for study in STUDIES.values()
            if study.target == target and study.is_part_of(self.is_paper)
        ]

    def points_of(self, study: str) -> dict[str, Point]:
        """The points of a study. If this experiment has no such study, the error says why."""
        declared = STUDIES[study]
        if study not in self.points and (declared.on_request or declared.is_part_of(self.is_paper)):
            with _blame(f"{study} cannot run with these settings"):
                self.points.update(_planned([declared], self.settings))
        if study not in self.points and self.is_paper:
            raise PipelineError(f"The study {study} is for other experiments than the paper's")
        if study not in self.points:
            self.insist_on_the_paper(
                f"The study {study}",
                otherwise=", or declare the study with on_request=True if it suits any market",
            )
        return self.points[study]

    def point(self, study: str, name: str) -> Point:
        """The point of a study that has this `name`."""
        if name not in (points := self.points_of(study)):
            nearest = ", ".join(get_close_matches(name, points, cutoff=0))
            raise PipelineError(f"{study} has no point {name} in this config; nearest: {nearest}")
        return points[name]

    def insist_on_the_paper(self, what: str, otherwise: str = "") -> None:
        """Refuse `what` unless this is the paper's experiment."""
        if not self.is_paper:
            raise PipelineError(
                f"{what} is for the paper's experiment, and these settings are another: "
                f"run it without them{otherwise}"
            )


def make_plan(*overrides: Mapping[str, Any]) -> Plan:
    """Plan the paper's experiment with a user's keys on top. Errors name the key at fault."""
    settings = resolve(_DECLARED, *overrides)
    for name in settings["schemes"]:
        with _blame(f"schemes.{name}"):
            named(settings, name)
    if settings["manuscript"] and not Path(settings["manuscript"]).is_file():
        raise PipelineError(f"manuscript: there is no file {settings['manuscript']}")
    is_paper = is_the_papers(settings)
    studies = [study for study in STUDIES.values() if study.is_part_of(is_paper)]
    studies = [study for study in studies if not _lacks_a_drift(study, settings)]
    return Plan(settings, is_paper, _planned(studies, settings))


def _lacks_a_drift(study: Study, settings: Settings) -> bool:
    """Whether the study sizes its grids by a Courant number, in a market where that is zero."""
    return any(
        study.section in sections and not drift_in_deviations(settings[case]["market"], 1.0)
        for case, sections in SECTIONS.items()
    )


def _planned(studies: list[Study], settings: Settings) -> dict[str, dict[str, Point]]:
    """The points of each of the `studies`, checked one by one and against the config's limits."""
    _limit(settings, "points", {study.name: _size(study, settings) for study in studies})
    points: dict[str, dict[str, Point]] = {}
    work: dict[str, float] = {}
    for study in studies:
        with _blame(study.section):
            points[study.name] = _by_name(study.points(settings))
            for point in points[study.name].values():
                if point.payoff in PAYOFFS:
                    point.make_option()  # so that a bad contract is refused before any job
                if point.exercise == "american":
                    _check_early_exercise(point)
        on_a_line = [point for point in points[study.name].values() if point.level is None]
        work[study.name] = sum(_checked_work(point, study) for point in on_a_line)
    _limit(settings, "points", {name: len(points[name]) for name in work if work[name]})
    _limit(settings, "cell_steps", work)
    return points


def _check_early_exercise(point: Point) -> None:
    """Refuse an American point whose scheme is a file that cannot serve it."""
    if path := path_of(point):
        if not describe(path).early_exercise:
            raise ValueError(f"the scheme {point.scheme!r} has no early exercise: choose another")
        if point.constraint != "after-step":
            raise ValueError(
                f"the procedure as run is a detail of the authors' MPDATA, so {point.scheme!r} "
                "cannot follow it: set table1.procedure=as-described"
            )


def _size(study: Study, settings: Settings) -> int:
    """How many points a study's sweeps make, counted without listing them."""
    section = section_of(settings, study.section)
    sweeps = [section[key] for key, kind in study.keys.items() if kind in SWEPT]
    counts = [sweep["count"] if isinstance(sweep, dict) else len(sweep) for sweep in sweeps]
    return math.prod(counts) if counts else 0


def _by_name(points: Iterable[Point]) -> dict[str, Point]:
    """A study's points under their names, which are also those of their run files."""
    found: dict[str, Point] = {}
    for point in points:
        if found.setdefault(point.name, point) != point:
            raise ValueError(
                f"two points have the name {point.name}: keep one of two values that agree to six "
                "digits or, in a study of your own, give each case a name"
            )
    return found


def _checked_work(point: Point, study: Study) -> float:
    """Refuse a point that is unstable or has no payoff on its grid; else return its cell-steps."""
    key = study.section
    if point.options is not None and not study.may_blow_up:
        try:
            check_stable(point.courant, point.lambda2)
        except ValueError as error:
            raise PipelineError(f"{key}.{error}") from None
    with _blame(f"{key}, with {'american' if point.exercise == 'american' else 'european'}"):
        grid = point.make_grid()
        near_the_spot = grid.spot * np.exp([-grid.dx, 0.0, grid.dx])
        paid = point.make_payoff()(np.array([*point.domain, *near_the_spot]))
        if paid.min() < 0 or paid.max() == 0:
            raise ValueError(f"over domain={point.domain} the payoff is zero, or is negative")
        if point.exercise == "american":
            closed_form(point, np.array([grid.spot]))
    return float(grid.cells * grid.steps * max(1, (point.options or {}).get("iterations", 1) / 2))


def _limit(settings: Settings, what: str, amounts: Mapping[str, float]) -> None:
    """Refuse an experiment whose studies' `amounts` add up to more than `limits.WHAT`."""
    total, limit = sum(amounts.values()), settings["limits"][what]
    if total > limit:
        raise PipelineError(
            f"limits.{what}: this experiment has {total:.6g} {what.replace('_', '-')}, most of "
            f"them in {max(amounts, key=amounts.__getitem__)}, and the limit is {limit:g}: "
            f"shrink the sweep, or raise limits.{what}"
        )


@contextmanager
def _blame(key: str) -> Iterator[None]:
    """Report an error in the block as a fault of the config's `key`."""
    try:
        yield
    except ValueError as error:
        raise PipelineError(f"{key}: {error}") from None
    except ArithmeticError:
        raise PipelineError(f"{key}: these values are beyond floating point") from None
