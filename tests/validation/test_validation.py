"""The quick version of each case of `make validate`, and the rule for their limits."""
import pytest

from conftest import BIN
from lobatto.limits import Limits
from lobatto.validation import Result, Runner, case_names, load_case, published


@pytest.mark.parametrize("name", case_names())
def test_case(name, tmp_path):
    results, limits = list(load_case(name).check(Runner(BIN, tmp_path, True))), Limits(name, True)
    assert results
    assert not [(result, limits.of(result)) for result in results if limits.missed(result)]


@pytest.mark.parametrize("result, fault, tightened", [
    (Result("drag", 1, 1.002, 1), "", 0.01),
    (Result("drag", 1, 1.0002, 1), "too slack", 0.001),
    (Result("drag", 1, 1.005, 1), "error has grown", 0.01),
    (Result("drag", 1, 1.02, 1), "missed", 0.01),
    (Result("drag", 1, float("nan"), 1), "missed", 0.01),
    (Result("drag", 1, 1.005, 0.006), "", 0.006),
    (published("drag", "2.50", 2.5, 1), "", 0.01),
    (Result("lift", 1, 1, 1), "no limit", 5e-11)])
def test_limits_follow_the_errors_down_and_never_up(result, fault, tightened):
    limits = Limits("none", False)
    limits.stored["drag"] = 0.01
    assert limits.fault(result) == fault
    limits.tighten(result)
    assert limits.of(result) == tightened
