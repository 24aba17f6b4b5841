"""Every example ends ok with no warning, or its page says why not, under the heading "Verdict"."""
from __future__ import annotations

import json
from pathlib import Path

from lobatto.validation import ROOT

SESSIONS = sorted((ROOT / "examples").glob("*/*.rea"))


def explained(session: Path) -> bool:
    return "\n## Verdict\n" in (session.parent / "README.md").read_text()


def verdict(session: Path, folder: Path) -> tuple[str, bool]:
    """The status of the example's run in `folder`, and whether its page agrees."""
    summary = json.loads((folder / f"{session.stem}.json").read_text())
    clean = summary["status"] == "ok" and not summary["warnings"]
    return summary["status"], clean != explained(session)
