"""Draw docs/figures/two_passes.png with the solver's own kernel.

Run it as `.venv/bin/python tools/draw_two_passes.py`.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from mpdata_pricing import MPDATA, UPWIND, advect
from mpdata_pricing.arrays import Array
from mpdata_replication.core import drawing, style

PICTURE = Path(__file__).parents[1] / "docs" / "figures" / "two_passes.png"
# A strong wind, no diffusion and a narrow hill make the first pass's smearing easy to see.
COURANT, WIDTH = 0.45, 1.1
CELLS = np.arange(-6.0, 7.0)


def hill(cells: Array) -> Array:
    """The field before the step, at these positions."""
    return np.exp(-((cells / WIDTH) ** 2) / 2)


def draw() -> Figure:
    """Draw a panel for each pass, with the field before and after it and the exact result."""
    first, second = (advect(hill(CELLS), COURANT, 1, scheme=each) for each in (UPWIND, MPDATA))
    stages = {
        "1. The upwind pass moves the hill,\nbut lowers and widens it": (hill(CELLS), first),
        "2. The corrective pass takes\nmost of that smearing back": (first, second),
    }
    figure = Figure(figsize=(6.4, 3.0))
    panels = figure.subplots(1, 2, sharey=True)
    fine = np.linspace(CELLS[0], CELLS[-1], 400)
    for axes, (title, (before, after)) in zip(panels, stages.items(), strict=True):
        axes.bar(CELLS, after, 0.94, color=style.SKY, alpha=0.6, label="after the pass")
        axes.hlines(before, CELLS - 0.47, CELLS + 0.47, color=style.RED, label="before the pass")
        axes.plot(fine, hill(fine - COURANT), color="k", linewidth=style.THIN)
        axes.plot(CELLS, hill(CELLS - COURANT), "ko", ms=3, label="exact, after the step")
        axes.set(xlim=(-3.5, 4.5), xlabel="cell", xticks=np.arange(-3, 5))
        axes.set_title(title, size=9, loc="left")
        axes.grid(visible=False)
    panels[0].set_ylabel("ψ")
    panels[0].text(2.2, 0.9, f"wind →\nC = {COURANT}", va="center")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


if __name__ == "__main__":
    with drawing.style():
        draw().savefig(PICTURE, dpi=150, metadata={"Software": None})
