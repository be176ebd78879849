"""The stages of the pipeline: config, runs, errors, claims, figures, tables and documents."""

import sys

# jsonschema imports this optional checker of web addresses if JupyterLab has brought it along.
# It takes two seconds to load, in every process, and no schema here has a use for it.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
