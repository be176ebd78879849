"""`python -m mpdata_replication.figures NAME PDF PNG INPUT...`

matplotlib is not thread-safe, so each figure is drawn in a process of its own.
"""

import importlib
import sys

from mpdata_replication.figures.style import save, style

name, pdf, png, *inputs = sys.argv[1:]
with style():
    save(importlib.import_module(f"{__package__}.{name}").draw(*inputs), pdf, png)
