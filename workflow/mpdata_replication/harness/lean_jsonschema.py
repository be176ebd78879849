"""Importing this loads jsonschema without its optional checker of web addresses.

JupyterLab brings that checker along. It takes two seconds to load, and no schema here has a use for
it. Only the pipeline's own processes import this, and the checker stays importable afterwards.
"""

import importlib
import sys

_CHECKER = "rfc3987_syntax"

if _CHECKER not in sys.modules:
    sys.modules[_CHECKER] = None  # type: ignore[assignment]
    try:
        importlib.import_module("jsonschema")
    finally:
        del sys.modules[_CHECKER]
