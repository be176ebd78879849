"""`mpdata-pricing reproduce`: check the config, see to TeX, run Snakemake, sum up."""

import csv
import json
import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from snakemake import cli as snakemake

from mpdata_replication.config.plan import Plan, make_plan
from mpdata_replication.config.reading import parse, read_file
from mpdata_replication.config.settings import digest
from mpdata_replication.documents import tex_live
from mpdata_replication.harness import lock
from mpdata_replication.harness.files import PIPELINE, PipelineError, write_text

# With these, Snakemake tells about the workflow and builds nothing.
_QUERIES = (
    "dryrun lint dag rulegraph filegraph d3dag summary detailed_summary list_rules "
    "list_target_rules list_changes list_input_changes list_params_changes list_untracked "
    "unlock report delete_all_output cleanup_metadata"
)


def reproduce(folder: Path, arguments: list[str]) -> int:
    """Run the workflow in `folder` with Snakemake's `arguments`; return the exit status."""
    options = snakemake.get_argument_parser().parse_args(arguments)
    folder = Path(options.directory or folder).resolve()
    overrides = _overrides(options, folder)
    plan = make_plan(*overrides)
    folder.mkdir(parents=True, exist_ok=True)
    os.chdir(folder)
    results = Path(plan.settings["results"])
    builds = not any(getattr(options, name, None) for name in _QUERIES.split())
    if builds:
        lock.acquire(results)
    classes = ["elsarticle.cls"] if plan.settings["manuscript"] else []
    lacks_tex = builds and not tex_live.ensure(*classes)

    # Snakemake gets the checked settings in place of the user's files, which it may misread.
    checked = Path(".snakemake", "settings", f"{digest(plan.settings)[:16]}.json")
    write_text(checked, json.dumps(plan.settings, ensure_ascii=False))
    before = ["--snakefile", str(PIPELINE / "Snakefile"), "--cores", "all"]
    after = ["--configfile", str(checked), "--directory", ".", "--config"]
    if builds and options.quiet is None and not options.verbose:
        after += ["--quiet", "rules", "host"]
    if lacks_tex:
        after.append("--keep-going")
    split = arguments.index("--") if "--" in arguments else len(arguments)
    own = [_shipped_profile(argument) for argument in arguments[:split]]
    status = _snakemake([*before, *own, *after, *arguments[split:]])

    if status == 0 and builds:
        print(_summary(plan, folder, options.targets))
    elif lacks_tex:
        print(f"\n{tex_live.advice()}", file=sys.stderr)
    return status


def _overrides(options: Namespace, folder: Path) -> list[dict[str, Any]]:
    """The user's config files, then `--config` pairs. Paths are from where the user stands."""

    def located(name: str) -> Path:
        path = Path(name).expanduser()
        return (
            folder / path if not path.exists() and (folder / path).exists() else path
        ).absolute()

    overrides = [read_file(located(file)) for file in options.configfile or []]
    for pair in options.config or []:
        key, equals, text = pair.partition("=")
        if not equals:
            raise PipelineError(f"--config takes KEY=VALUE, not {pair!r}; put targets before it")
        value = text if key in ("results", "manuscript") else parse(text, key)
        for name in reversed(key.split(".")):
            value = {name: value}
        overrides.append(value)
    for override in overrides:
        if isinstance(manuscript := override.get("manuscript"), str) and manuscript:
            override["manuscript"] = str(located(manuscript))
    return overrides


def _shipped_profile(argument: str) -> str:
    """`profiles/slurm` means the one in the package, where there is no checkout."""
    shipped = PIPELINE / argument
    missing = argument.startswith("profiles/") and not Path(argument).exists()
    return str(shipped) if missing and shipped.exists() else argument


def _snakemake(arguments: list[str]) -> int:
    try:
        snakemake.main(arguments)
    except SystemExit as stop:
        if isinstance(stop.code, str):
            print(stop.code, file=sys.stderr)
        return 1 if stop.code else 0
    return 0


def _summary(plan: Plan, folder: Path, targets: list[str]) -> str:
    results = folder / plan.settings["results"]
    if targets and "all" not in targets:
        supplement = results / "extensions" / "supplement.pdf"
        return f"Supplement: {supplement}" if "extensions" in targets else f"Results: {results}"
    lines = ["", "These are not the paper's parameters, so none of its claims is judged."]
    if plan.is_paper and (results / "claims.csv").is_file():
        with (results / "claims.csv").open(encoding="utf-8") as file:
            lines[1:] = [f"{row['verdict']:>14}  {row['claim']}" for row in csv.DictReader(file)]
    elif plan.is_paper:
        lines.clear()
    pdfs = ["paper.pdf", "original/paper.pdf"][: 2 if plan.settings["manuscript"] else 1]
    return "\n".join(
        [*lines, "", *(f"PDF: {results / name}" for name in pdfs if (results / name).exists())]
    )
