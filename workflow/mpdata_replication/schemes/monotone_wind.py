"""Our monotone scheme for the wind alone, and then centred diffusion."""

from functools import partial

from mpdata_pricing.transport.scheme import Scheme
from mpdata_replication.schemes.wind_then_diffusion import wind_by

NAME = "monotone, centred diffusion"
OPERATIONS = 27
CONTEST = "absent"

stepper = partial(wind_by, Scheme(iterations=2, monotone=True))
