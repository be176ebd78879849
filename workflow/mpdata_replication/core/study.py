"""What a study declares. The rules, the config's schema and the documents are driven by it."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from mpdata_pricing.finance.payoffs import Payoff
from mpdata_replication.config.sections import Settings
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.orders import Sweep
from mpdata_replication.core.points import Point
from mpdata_replication.core.references import Reference
from mpdata_replication.core.tables import Table

if TYPE_CHECKING:
    from mpdata_replication.claims.findings import Claim
    from mpdata_replication.core.variations import Variation

DEFAULT = "all"  # the target of a bare ./reproduce


@dataclass(frozen=True, kw_only=True)
class Plot:
    """`figures/NAME.pdf` and `.png`, drawn by `draw(figure, *paths of the inputs)`.

    An input `runs/STUDY` stands for all of that study's run files. The module of `draw` is loaded
    whenever a build is planned, so it should import matplotlib for its annotations alone.
    """

    name: str
    caption: str
    inputs: tuple[str, ...]
    draw: Callable[..., None]
    in_the_original: bool = False  # it replaces the next figure of the authors' manuscript
    in_the_readme: bool = False  # or in another page; `update_expected` copies it to docs/figures


@dataclass(frozen=True, kw_only=True)
class Study:
    """Runs to make, and all that follows from them. `name` is also the name of its file."""

    name: str
    section: str  # the dotted key of its part of the config
    # Each key's kind: a name in the schema's `$defs`, a JSON schema, or a dict of further keys.
    keys: Mapping[str, Any]
    points: Callable[[Settings], Iterable[Point]] = lambda _: ()
    target: str = DEFAULT
    needs_the_paper: bool = True  # it runs only with the paper's parameters
    on_request: bool = False  # with other parameters it runs if one of its files is asked for

    reference: Reference | None = None  # what its runs are compared with, if not the closed form
    payoff: Payoff | None = None  # the payoff of its points that name none of the solver's
    may_blow_up: bool = False  # a blow-up is then a finding, not a fault
    watches_every_step: bool = False  # its run files hold each step's oscillation and lowest value
    from_the_spot: bool = False  # errors count only from the spot up

    reruns: Sequence[Variation] = ()  # its points are also run under each of these variations
    is_rerun: Callable[[Point], bool] = lambda _: True  # unless this says that no verdict needs it

    sweeps: Sequence[Sweep] = ()
    tables: Sequence[Table] = ()
    plots: Sequence[Plot] = ()
    claims: Sequence[Claim] = ()
    # What it gives the article, as LaTeX under the keys that `\result` looks up.
    numbers: Callable[[Evidence], Mapping[str, str]] = field(default=lambda _: {})
    # Unrounded figures that `verify` compares, besides all that the article prints.
    record: Callable[[Evidence], Mapping[str, float]] = field(default=lambda _: {})

    @property
    def terms(self) -> dict[str, Any]:
        """The keyword arguments by which its runs differ from their model's usual ones."""
        terms = {
            "reference": self.reference,
            "own_payoff": self.payoff,
            "may_blow_up": self.may_blow_up,
            "watch_every_step": self.watches_every_step,
        }
        return {name: term for name, term in terms.items() if term}

    def fingerprint(self, point: Point) -> str:
        """A digest of what this study's own code adds to the run of a `point`.

        It is taken of the payoff's and the reference's values, not of their source, so that
        rewording a claim in the same file reruns nothing.
        """
        digest = hashlib.sha256(bytes([self.may_blow_up, self.watches_every_step]))
        if self.reference or self.payoff:
            spots = point.make_grid().spots
            digest.update(point.make_payoff(self.payoff)(spots).tobytes())
            digest.update(self.reference(point, spots).tobytes() if self.reference else b"")
        return digest.hexdigest()[:16]


def sweeps_of(studies: Iterable[Study]) -> dict[str, Sweep]:
    """Each sweep, under the name of the rows that it fits."""
    return {sweep.rows or study.name: sweep for study in studies for sweep in study.sweeps}
