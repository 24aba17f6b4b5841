"""The quick version of each case of `make validate`."""
import pytest

from conftest import BIN
from lobatto.validation import Runner, case_names, load_case


@pytest.mark.parametrize("name", case_names())
def test_case(name, tmp_path):
    results = list(load_case(name).check(Runner(BIN, tmp_path, quick=True)))
    assert results
    assert not [result for result in results if not result.passed]
