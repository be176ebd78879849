"""`python -m mpdata_replication.figures MODULE PDF PNG INPUT...`

matplotlib is not thread-safe, so each figure is drawn in a process of its own.
"""

import importlib
import sys

from matplotlib.figure import Figure

from mpdata_replication.figures.style import save, style

module, pdf, png, *inputs = sys.argv[1:]
with style():
    figure = Figure(figsize=(6.4, 3.3))
    importlib.import_module(f"mpdata_replication.{module}").draw(figure, *inputs)
    save(figure, pdf, png)
