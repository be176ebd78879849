"""The remedies for MPDATA's faults that our studies compare, under their names in `errors.csv`."""

from dataclasses import replace

from mpdata_replication.config.sections import Settings
from mpdata_replication.core import style
from mpdata_replication.core.points import WIND_THEN_DIFFUSION, Point
from mpdata_replication.core.sweeps import with_scheme

OURS = ("monotone", "fourth-order")  # the second passes that are monotone by proof
MID_STEP, WIND_ONLY = "mid-step", "monotone-wind"
# These two are a scheme with another velocity: MPDATA's taken half-way through the step, and our
# three-point scheme for the wind alone, which centred diffusion follows.
_VELOCITIES = {MID_STEP: ("mpdata", "mid-step"), WIND_ONLY: ("monotone", WIND_THEN_DIFFUSION)}
LOOKS = {  # the label, colour and marker of MPDATA and of each remedy that is drawn
    "mpdata": ("MPDATA", style.BLUE, "o"),
    "narrow-bounds": ("narrow bounds", style.RED, "s"),
    "mid-step": ("mid-step", style.GREEN, "D"),
    "monotone": ("monotone", style.SKY, "P"),
    "fourth-order": ("fourth-order", "k", "X"),
}


def with_remedy(point: Point, name: str, settings: Settings) -> Point:
    """`point`, to be run by the remedy or the scheme of this `name`."""
    scheme, velocity = _VELOCITIES.get(name, (name, point.velocity))
    return replace(with_scheme(point, scheme, settings), scheme=name, velocity=velocity)
