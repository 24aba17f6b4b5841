"""The limit on each validation error, which is kept at 3 to 10 times that error.

tests/validation/limits.txt has a row for each Result: the case, `full` or `quick`, the limit and
the quantity. A limit is never above the Result's target, and follows no error below its floor.
"""
from __future__ import annotations

from lobatto.validation import CASES, Result

TABLE = CASES / "limits.txt"
HEAD = """\
# Written by tools/checks/validate.py --tighten, which never raises a limit. If a loss of accuracy
# is the price of something better, delete its row, tighten again, and say why in the commit.
"""
LEAST, AIM, MOST = 3, 5, 10  # times the error


class Limits:
    """Of one case, in its full or its quick form."""

    def __init__(self, case: str, quick: bool) -> None:
        self.key = case, "quick" if quick else "full"
        self.stored = {quantity: float(limit) for name, form, limit, quantity in self.rows()
                       if (name, form) == self.key}

    @staticmethod
    def rows() -> list[list[str]]:
        return [line.split(maxsplit=3) for line in TABLE.read_text().splitlines()
                if not line.startswith("#")]

    def of(self, result: Result) -> float:
        return min(self.stored.get(result.quantity, result.target), result.target)

    def missed(self, result: Result) -> bool:
        return result.quantity not in self.stored or not result.error <= self.of(result)

    def fault(self, result: Result) -> str:
        """What is wrong with a result or with its limit, if anything."""
        if result.quantity not in self.stored:
            return "no limit"
        if self.missed(result):
            return "missed"
        if self.of(result) > MOST * max(result.error, result.floor):
            return "too slack"
        return "error has grown" if self.of(result) < min(LEAST * result.error,
                                                          result.target) else ""

    def tighten(self, result: Result) -> None:
        if self.fault(result) in ("no limit", "too slack"):
            self.stored[result.quantity] = float(f"{AIM * max(result.error, result.floor):.1e}")

    def save(self) -> None:
        rows = [row for row in self.rows() if tuple(row[:2]) != self.key]
        rows += [[*self.key, f"{limit:.1e}", quantity] for quantity, limit in self.stored.items()]
        draft = TABLE.with_suffix(".new")
        draft.write_text(HEAD + "".join("{:16}{:7}{:9}{}\n".format(*row)
                                        for row in sorted(rows, key=lambda row: row[:2])))
        draft.replace(TABLE)
