import math

import numpy as np
import pytest
from scipy.stats import ttest_ind_from_stats

from vinecheck import InputError
from vinecheck.study.checkpoint import open_checkpoint
from vinecheck.study.comparison import COLUMNS, compare, read_reference, welch
from vinecheck.study.design import design, preset_grids
from vinecheck.study.replication import Batch
from vinecheck.study.runner import run
from vinecheck.study.summary import Moments, summarise

GRID = {"family": "gaussian", "structure": "d", "theta": "0.5^t", "dim": 16, "replications": 5}
SUMS = [-1.0, 0.0, 1.0, 2.0, 50.0]


@pytest.fixture
def summary(tmp_path):
    """Maximum errors are 1 / sqrt(n) on the grid, and twice that at the regimes' own n."""
    study = design([GRID | {"n": [64, 1024, "regimes"]}], 0)
    with open_checkpoint(tmp_path, study) as checkpoint:
        for cell in study.cells:
            largest = (1 + (cell in study.for_regimes)) / math.sqrt(cell.n)
            outcomes = {i: [x, largest] for i, x in enumerate(SUMS)}
            checkpoint.add(Batch(cell, outcomes, 0.0, "0.1.0"))
        return summarise(checkpoint)


def test_regime_points_keep_direct_runs_out_of_the_interpolation(summary):
    found = [(x.regime, x.cell.n, x.is_extrapolated) for x in summary.regimes]
    assert found == [("linear", 400, False), ("quadratic", 32, True)]
    values = np.array([(x.direct, x.interpolated) for x in summary.regimes])
    assert values * math.sqrt(math.log(16)) == pytest.approx(np.array([[2, 1], [2, 1]]))


def test_boxes_are_normalised_and_moments_are_not(summary):
    (found,) = (x for x in summary.cells if x.cell.n == 64)
    assert tuple(vars(found.boxes["sum_error"]).values()) == (-0.5, 0, 0.5, 1, 1, [25])
    assert found.moments["sum_error"] == Moments(5, 10.4, pytest.approx(np.std(SUMS, ddof=1)))


def test_only_a_distant_mean_is_discrepant(summary):
    near, far = (x.cell for x in summary.cells[:2])
    means = {near: Moments(100, 0, 1), far: Moments(100, 200, 1)}
    (group,) = compare(summary, {cell: {"sum_error": x} for cell, x in means.items()})
    assert (len(group.scores), [x.cell for x in group.discrepant]) == (2, [far])


def test_welch_agrees_with_scipy():
    expected = ttest_ind_from_stats(1, 2, 7, 3, 0.5, 40, equal_var=False)
    assert welch(Moments(7, 1, 2), Moments(40, 3, 0.5)) == pytest.approx(tuple(expected))
    assert welch(Moments(7, 46, 0), Moments(9, 46, 0)) == (0, 1)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("gaussian,c,,0,known,x,100,9,0,1", "Line 2"),
        ("gaussian,c", "Line 2"),
        ("gaussian,c,,0,known,5,100,9,nan,1", "finite mean"),
        ("gaussian,c,,0,known,5,100,9,0,1\n" * 2, "Line 3.*earlier line"),
    ],
)
def test_a_bad_reference_is_refused(tmp_path, rows, message):
    (tmp_path / "means.csv").write_text(",".join(COLUMNS) + "\n" + rows)
    with pytest.raises(InputError, match=message):
        read_reference(tmp_path / "means.csv")


def test_the_presets_cover_the_published_cells_and_gaussian_ones_agree(shared_data, tmp_path):
    reference = read_reference(shared_data / "published-study.csv")
    study = design(preset_grids(["paper"]), 0)
    assert all(study.replications[x] == reference[x]["sum_error"].count for x in reference)
    cells = [x for x in reference if (x.family, x.dim, x.n) == ("gaussian", 50, 100)]
    with open_checkpoint(tmp_path, study) as checkpoint:
        run(checkpoint, cells, workers=1)
        groups = compare(summarise(checkpoint), reference)
    assert [(len(x.scores), x.discrepant) for x in groups] == [(12, []), (12, [])]
