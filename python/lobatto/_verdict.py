"""Whether a result can be trusted."""
from __future__ import annotations

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lobatto._errors import DoubtfulWarning, warn


@dataclass(frozen=True, repr=False)
class Verdict:
    """The summary of a run, as in NAME.json. It is true only if the status is "ok"."""

    summary: dict[str, Any] = field(default_factory=dict)

    @property
    def status(self) -> str:
        """"ok", "doubtful", "stopped" or "failed"; or "unknown" for results with no summary."""
        return str(self.summary.get("status", "unknown"))

    @property
    def warnings(self) -> list[str]:
        """Each doubt, with its place and its remedy."""
        return list(self.summary.get("warnings", []))

    @property
    def balances(self) -> dict[str, dict[str, float]]:
        """For "mass", "energy" and so on: "in", "out", "made", "stored" and "unaccounted"."""
        return dict(self.summary.get("balances", {}))

    @property
    def errors(self) -> dict[str, dict[str, float]]:
        """The error estimate of each field."""
        return dict(self.summary.get("errors", {}))

    def __bool__(self) -> bool:
        return self.status == "ok"

    def __repr__(self) -> str:
        return "\n".join([f"Verdict: {self.status}",
                          *filter(None, [self.summary.get("message")]),
                          *(f"Warning: {line}" for line in self.warnings)])


def read_verdict(path: Path) -> Verdict:
    """Another program's results have no summary, and neither has a run that is under way."""
    try:
        summary = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return Verdict()
    ours = isinstance(summary, dict) and summary.get("format") == "lobatto-summary"
    return Verdict(summary if ours else {})


def warn_of_doubts(verdict: Verdict) -> None:
    if verdict.status in ("stopped", "failed"):
        reason = verdict.summary.get("message", verdict.status)
        warn(f"the run did not reach its end: {reason}", DoubtfulWarning)
    for line in verdict.warnings:
        warn(line, DoubtfulWarning)
