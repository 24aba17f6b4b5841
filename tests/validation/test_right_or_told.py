"""The first jobs of each family in tests/validation/jobs; `make validate` has them all."""
import numpy as np
import pytest

from conftest import BIN
from jobs import job_names, make_job
from jobs.solutions import Duct, inside, similarity, sine_response, step_response
from lobatto.jobs import Tally, Trial, solve

PARTS = 3  # so that the cores share the work


@pytest.mark.parametrize("part", range(PARTS))
def test_none_is_wrong_and_ok(tmp_path, part):
    """Among so few, a twentieth is one job. Half must be right: a warning is the last resort."""
    names = job_names(quick=True)[part::PARTS]
    tally = Tally([solve(make_job(name), BIN, tmp_path / name) for name in names])
    assert not tally.untold
    assert len(tally.false_alarms) <= 1
    assert tally.right >= len(names) / 2


def test_the_tally():
    def trials(count, status, error):
        return [Trial("job", status, 0, {"flow": error})] * count
    good = trials(19, "ok", 0.004) + trials(1, "doubtful", 0.004) + trials(5, "doubtful", 0.3)
    assert Tally(good + trials(1, "ok", 0.049)).passed
    assert not Tally(good + trials(1, "ok", 0.051)).passed
    assert not Tally(good + trials(1, "ok", np.inf)).passed
    assert not Tally(good[1:]).passed
    assert not Tally(good + trials(1, "failed", np.inf)).passed


def test_the_references_against_the_textbooks():
    """Graetz's limit, the middle of a quenched sphere, a lagging thermometer and the erf."""
    duct = Duct(lambda y: 2e3 * (1 - y**2), 1000, pipe=True, biot=1e6)
    assert np.log((1 - duct.bulk(400)) / (1 - duct.bulk(600))) / 0.2 == pytest.approx(3.65679, 1e-4)
    modes = np.arange(1, 20)
    assert step_response(lambda s: inside(3, np.sqrt(s), 0))(0.1) == pytest.approx(
        1 + 2 * np.sum((-1.0)**modes * np.exp(-0.1 * (modes * np.pi)**2)))
    assert sine_response(lambda s: 1 / (1 + s), 3)(2.0) == pytest.approx(
        (np.sin(6) - 3 * np.cos(6) + 3 * np.exp(-2)) / 10)
    flux = similarity(lambda t: 2 + 0 * t, 3, 5, 1)[2]
    assert flux == pytest.approx(4 * np.sqrt(6 / np.pi), 1e-4)
