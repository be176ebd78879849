"""The ledger of claims: each is judged as we made the runs, and again under its variations.

The choices are varied one at a time. A trial agrees if it gives the same verdict, and is unchanged
if each note too has the same outcome.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from mpdata_replication.claims.findings import Claim, Finding
from mpdata_replication.claims.varied_evidence import VariedEvidence
from mpdata_replication.core.evidence import Evidence
from mpdata_replication.core.study import Study, sweeps_of
from mpdata_replication.core.thresholds import Outcome
from mpdata_replication.core.variations import Variation
from mpdata_replication.csv_files import write_csv
from mpdata_replication.files import FilePath, PipelineError, write_text

COLUMNS = ["claim", "where", "published", "measured", "criterion", "verdict"]
COLUMNS += ["variations", "agreeing", "unchanged", "criteria", "steady_criteria", "left_out"]
COLUMNS += ["holds_for", "notes", "evidence"]
TRIAL_COLUMNS = ["number", "claim", "ours", "variation", "choice", "words", "verdict", "turned"]
TRIAL_COLUMNS += ["criteria", "unchanged_criteria", "measured"]


@dataclass(frozen=True)
class Trial:
    """The finding on a claim under the variation of this name, kind of `choice` and `words`."""

    variation: str
    choice: str
    words: str
    finding: Finding

    @property
    def verdict(self) -> str:
        """The verdict under the variation."""
        return self.finding.verdict


@dataclass(frozen=True)
class Entry:
    """The finding on a claim, its trials, and the names of the variations that were `left_out`."""

    finding: Finding
    trials: Sequence[Trial]
    left_out: Sequence[str] = ()

    def turns(self, trial: Trial) -> dict[int, tuple[Outcome, Outcome]]:
        """Our outcome and the trial's, under the place of each criterion in which they differ."""
        # A criterion's words may quote a threshold, so criteria are matched by their place.
        pairs = zip(self.finding.outcomes.values(), trial.finding.outcomes.values(), strict=True)
        return {place: (ours, its) for place, (ours, its) in enumerate(pairs) if ours != its}

    @property
    def turning(self) -> list[Trial]:
        """The trials in which some criterion has another outcome."""
        return [trial for trial in self.trials if self.turns(trial)]

    @property
    def dissenting(self) -> list[Trial]:
        """The trials that gave another verdict."""
        return [trial for trial in self.trials if trial.verdict != self.finding.verdict]

    @property
    def unsteady_criteria(self) -> set[int]:
        """The places of the criteria that turn in some trial."""
        return {place for trial in self.trials for place in self.turns(trial)}

    def row(self) -> dict[str, Any]:
        """The claim's row of `claims.csv`."""
        finding, stated = self.finding, _stated(self.finding)
        return {
            "claim": f"{finding.number}. {finding.claim}",
            "where": finding.where,
            "published": finding.published,
            "measured": finding.measurement,
            "criterion": "; ".join(stated[: len(finding.checks)]),
            "verdict": finding.verdict,
            "variations": len(self.trials),
            "agreeing": len(self.trials) - len(self.dissenting),
            "unchanged": len(self.trials) - len(self.turning),
            "criteria": len(stated),
            "steady_criteria": len(stated) - len(self.unsteady_criteria),
            "left_out": " ".join(self.left_out),
            "holds_for": finding.part_that_holds,
            "notes": "; ".join(stated[len(finding.checks) :]),
            "evidence": " ".join(finding.evidence),
        }

    def trial_row(self, trial: Trial) -> dict[str, Any]:
        """A trial's row of `tables/variations.csv`."""
        ours, stated, turns = self.finding, _stated(trial.finding), self.turns(trial)
        return {
            "number": ours.number,
            "claim": ours.claim,
            "ours": ours.verdict,
            "variation": trial.variation,
            "choice": trial.choice,
            "words": trial.words,
            "verdict": trial.verdict,
            "turned": "; ".join(stated[place] for place in turns),
            "criteria": len(stated),
            "unchanged_criteria": len(stated) - len(turns),
            "measured": trial.finding.measurement,
        }


def _stated(finding: Finding) -> list[str]:
    return [f"{criterion} [{outcome}]" for criterion, outcome in finding.outcomes.items()]


def under(variation: Variation, evidence: Evidence, studies: Sequence[Study]) -> VariedEvidence:
    """The `evidence` of these `studies` as it looks under a `variation`."""
    return VariedEvidence(
        evidence.folder,
        evidence.settings,
        thresholds=variation.thresholds,
        base=evidence,
        variation=variation,
        reran=[study.name for study in studies if variation in study.reruns],
        recipes={name: each for study in studies for each in study.tables for name in each.outputs},
        sweeps=sweeps_of(studies),
    )


def judge(claim: Claim, evidence: Evidence, studies: Sequence[Study]) -> Entry:
    """Judge a claim on the `evidence`, and again under each of its variations.

    A variation that moves neither a threshold nor any figure that the finding reports is left out:
    it would count as agreement without having put the claim to any test that a reader can see.
    """
    ours, trials, left_out = claim.judge(evidence), [], []
    for variation in claim.variations:
        varied = under(variation, evidence, studies)
        other = claim.judge(varied)
        if variation.rerun and not varied.has_read_a_rerun():
            raise PipelineError(
                f"claim {ours.number} is to be tried with {variation.words}, but reads no study "
                "that has this variation among its `reruns`"
            )
        if variation.thresholds == evidence.thresholds and other == ours:
            left_out.append(variation.name)
        else:
            trials.append(Trial(variation.name, variation.choice, variation.words, other))
    return Entry(ours, trials, left_out)


def write_ledger(
    claims: Sequence[Claim], studies: Sequence[Study], evidence: Evidence, *outputs: FilePath
) -> None:
    """Write the `outputs`: a row for each claim, the facts for the article, a row for each trial.

    They are empty unless the experiment is the paper's.
    """
    csv, facts, trials = outputs
    entries = [judge(claim, evidence, studies) for claim in claims if evidence.is_paper]
    entries.sort(key=lambda entry: entry.finding.number)
    for name in ("key", "number"):
        used = [getattr(entry.finding, name) for entry in entries]
        if repeated := [each for each in used if used.count(each) > 1]:
            raise PipelineError(f"two claims have the {name} {repeated[0]!r}: change one")

    write_csv(csv, pd.DataFrame([entry.row() for entry in entries], columns=COLUMNS))
    rows = [entry.trial_row(trial) for entry in entries for trial in entry.trials]
    write_csv(trials, pd.DataFrame(rows, columns=TRIAL_COLUMNS))
    stored = [asdict(entry) for entry in entries]
    # `default` turns NumPy's booleans into Python's.
    write_text(facts, json.dumps(stored, indent=1, ensure_ascii=False, default=bool) + "\n")


def read_ledger(path: FilePath) -> list[Entry]:
    """The entries whose facts `write_ledger` stored at `path`."""
    entries = []
    for fields in json.loads(Path(path).read_bytes()):
        trials = [
            Trial(**trial | {"finding": Finding(**trial["finding"])}) for trial in fields["trials"]
        ]
        entries.append(Entry(Finding(**fields["finding"]), trials, fields["left_out"]))
    return entries
