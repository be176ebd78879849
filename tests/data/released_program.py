"""A program written against release 0.1.0. Its argument is a results folder."""

import sys

from mpdata_pricing import (  # noqa: F401
    MPDATA,
    UPWIND,
    Average,
    BlackScholes,
    Call,
    Corridor,
    Digital,
    Heston,
    Maximum,
    Minimum,
    Option,
    Put,
    Scheme,
    Spread,
    TwoAssets,
    price,
    solve,
)
from mpdata_pricing.replication.results import NotBuiltError, Results, effective_courant

quote = price(Option(Put(100), 0.5, "american"), BlackScholes(100, 0.08, 0.2), tolerance=1e-3)
assert abs(quote.price - 4.1913) < 2e-3

results = Results(sys.argv[1])
first = results.table("errors.csv").iloc[0]
run = results.run(first["study"], first["point"])
assert len(effective_courant(run, run.values)) == run.cells - 1
assert results.has("tables/table1.csv")
try:
    results.table("absent.csv")
except NotBuiltError:
    print("The released program works.")
