"""Run MPDATA back through the legs, from maturity to today."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from mpdata_pricing.arrays import Array
from mpdata_pricing.finance.payoffs import Call, Put, evaluate
from mpdata_pricing.pricing.one_factor.curve import HAT, WIDE, Curve, interpolate, project
from mpdata_pricing.pricing.one_factor.frame import Frame
from mpdata_pricing.pricing.one_factor.layout import Layout
from mpdata_pricing.pricing.one_factor.legs import Mesh, Slab
from mpdata_pricing.pricing.refinement import fineness, lift_for
from mpdata_pricing.transport.edges import log_linear
from mpdata_pricing.transport.line import Line
from mpdata_pricing.transport.scheme import MPDATA

# The limiter takes half of a step's time. A lifted field needs it only in a strong wind, where a
# floor could hold on to an overshoot at a concave kink, or where the field outgrows its lift.
UNLIMITED = replace(MPDATA, nonoscillatory=False)
CURVED = (2.0, -1.0)  # the edge at a wall, which continues the field as a parabola
MUCH_COARSER = 1.6  # a ratio of two legs' cells


@dataclass(frozen=True, eq=False)
class Profile:
    """The solution at the start of a leg: `psi` in the layout's unit, and `values` in cash.

    `premium` is psi less the payoff, where the option can be exercised at any time.
    """

    mesh: Mesh
    psi: Array
    values: Array
    premium: Array | None
    round_off: float

    @property
    def exercised(self) -> NDArray[np.bool_]:
        """The nodes that the floor holds up."""
        return np.zeros(len(self.psi), dtype=bool) if self.premium is None else self.premium <= 0


def march(frame: Frame, layout: Layout, level: int) -> Iterator[Profile]:
    """The profile of each leg, from the last to the first."""
    dynamics, profile = frame.dynamics, None
    for leg in reversed(layout.legs):
        y, slabs = leg.nodes(level), leg.slabs_back(level, split=not dynamics.steady)
        z = dynamics.stretch(y)
        mesh = Mesh(leg, y, z, frame.spot * np.exp(z), leg.cell / fineness(level), slabs)
        curve = layout.payoff if profile is None else as_curve(frame, profile, mesh.cell)
        for event in layout.events.get(leg.end, ()):
            curve = event(curve, mesh.prices_at(leg.end))
        psi = _on_nodes(frame, curve, mesh) / layout.unit
        profile = _carry(frame, layout, mesh, psi, profile.round_off if profile else 0.0)
        yield profile


def a_step_earlier(frame: Frame, layout: Layout, today: Profile) -> tuple[Profile, float]:
    """The profile one step before today, and the length of that step."""
    maturity, last = frame.dynamics.maturity, today.mesh.slabs[-1]
    # Beside a kink, the field is in balance only with the step that it has been taking.
    least = maturity * (today.mesh.cell / frame.dynamics.deviation(0.0, maturity)) ** 2 / 100
    dt = max((last.end - last.start) / last.steps, least)
    mesh = replace(today.mesh, slabs=[Slab(-dt, 0.0, 1)])
    return _carry(frame, layout, mesh, today.psi, 0.0), dt


def as_curve(frame: Frame, profile: Profile, next_cell: float) -> Curve:
    """The profile between its nodes. A much coarser grid has to average it, not sample it."""
    mesh, time = profile.mesh, profile.mesh.leg.start
    nodes = mesh.prices_at(time)

    def value(prices: Array) -> Array:
        values = np.empty(len(prices))
        interpolate(values, prices, _positions(frame, mesh, prices, time), nodes, profile.values)
        return values

    return Curve(value, nodes if next_cell > MUCH_COARSER * mesh.cell else nodes[:0])


def _positions(frame: Frame, mesh: Mesh, prices: Array, time: float) -> Array:
    """Where prices lie on a mesh, in cells from its first node."""
    z = np.log(prices / frame.spot + 1e-300) - mesh.leg.motion * time
    return (frame.dynamics.unstretch(z) - mesh.y[0]) / mesh.cell


def _on_nodes(frame: Frame, curve: Curve, mesh: Mesh) -> Array:
    """The curve at the end of a leg, in the unit of account."""
    time, prices = mesh.leg.end, mesh.prices_at(mesh.leg.end)
    # Today nothing diffuses any more, so an average would be the wrong value.
    if time == 0 or not any(prices[0] <= place <= prices[-1] for place in curve.breaks.tolist()):
        return frame.per_unit(mesh.x(time), curve.value(prices))

    def value(positions: Array) -> Array:
        x = frame.dynamics.stretch(mesh.y[0] + mesh.cell * positions) + mesh.leg.motion * time
        return frame.per_unit(x, curve.value(frame.spot * np.exp(x)))

    # A floor would cut off what the wide stencil undershoots, and so add to the value.
    breaks = _positions(frame, mesh, curve.breaks, time)
    return project(value, len(prices), breaks, HAT if frame.floored else WIDE)


def _carry(frame: Frame, layout: Layout, mesh: Mesh, psi: Array, round_off: float) -> Profile:
    """Step from the end of the mesh's slabs to their start, to which psi is discounted."""
    dynamics, start, end = frame.dynamics, mesh.slabs[-1].start, mesh.slabs[0].end

    def payoff(time: float) -> Array:
        if not layout.pins:
            paid = evaluate(frame.payoff, mesh.prices_at(time))
            return frame.per_unit(mesh.x(time), paid) / layout.unit
        x = mesh.x(time).copy()
        x[[0, -1]] += [1e-9, -1e-9]  # what is paid only beyond a wall is never paid
        return frame.upper_envelope(x) / layout.unit

    floor = payoff(end) if frame.floored else None
    if any(mesh.leg.walls):
        psi = psi.copy()
        psi[np.array([0, -1])[list(mesh.leg.walls)]] = 0.0
    if floor is not None:
        psi = np.maximum(psi, floor)
    discount = math.exp(-dynamics.rate * (end - start))
    lift = lift_for(psi if floor is None else floor) * max(1.0, discount)
    low, high = log_linear(-mesh.cell if dynamics.in_shares else mesh.cell)
    edges = (CURVED if mesh.leg.walls[0] else low, CURVED if mesh.leg.walls[1] else high)
    concave = frame.floored and type(frame.payoff) not in (Call, Put)
    limited = concave or dynamics.is_windy(mesh) or psi.max() * discount > lift
    line = Line(
        psi * discount + lift,
        courant=0.0,
        diffusion=0.0,
        scheme=MPDATA if limited else UNLIMITED,
        edges=edges,
        absorbing=mesh.leg.walls,
    )
    for early, late, steps in dynamics.prepare(line, mesh, lift):
        dt = (late - early) / steps
        round_off += math.ulp(lift) * layout.unit * steps / 8
        if floor is None:
            line.advance(steps, lift=lift)
            continue
        # On a moving grid the floor changes at every step.
        for left in reversed(range(steps)) if mesh.leg.motion else [0]:
            time = early + left * dt
            floor = payoff(time) if mesh.leg.motion else floor
            discounted = floor * math.exp(-dynamics.rate * (time - start))
            line.advance(1 if mesh.leg.motion else steps, discounted, dynamics.rate * dt, lift)
    psi = line.field - lift
    values = frame.per_unit(-mesh.x(start), psi * layout.unit)
    premium = None if floor is None else line.field - (floor + lift)
    return Profile(mesh, psi, values, premium, round_off)
