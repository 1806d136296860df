import json
import math

import pytest

from vinecheck import PairCopula, Structure, Vine
from vinecheck.assumptions.assessment import Settings, assess, assess_described
from vinecheck.assumptions.estimates import Estimate
from vinecheck.report.document import Figure
from vinecheck.report.figures import svg
from vinecheck.report.markdown import markdown
from vinecheck.report.model.page import assumption_parts, model_report
from vinecheck.report.model.parts import measured, number
from vinecheck.report.output import json_text, write_report


def described(family, dim, theta, trunc=None, **settings):
    return assess_described("d", family, dim, theta, trunc, Settings(**{"samples": 500} | settings))


def reported(found, *, drawn=False):
    document, data = model_report(found, "A model", {}, assumption_parts(found))
    assert "nan" not in markdown(document).split()
    for block in document.blocks():
        if drawn and isinstance(block, Figure):
            assert svg(block).startswith("<svg")
    return json.loads(json_text(data))


def labels(data):
    return [finding["label"] for finding in data["findings"]]


def test_a_calm_model():
    data = reported(described("gaussian", 6, lambda t: 0.5**t))
    assert labels(data) == ["holds here", "no violation", "best rate", "measured"]
    assert not any(finding["advice"] for finding in data["findings"])
    assert "fgm" not in data


def test_a_model_that_needs_weights():
    found = described("gaussian", 8, 0.5, n=500)
    data = reported(found)
    assert labels(data) == ["fails here", "too large", "weighted", "n too small"]
    a3, a4 = data["a3"], data["a4"]
    assert (a3["worst_edge"], a3["largest_eps"]) == ("1,8;2..7", None)
    weights = a3["smallest_alpha"]
    assert weights["rate"] == pytest.approx(weights["largest"] * math.sqrt(math.log(28) / 500))
    assert a4["m_squared_condition"] == pytest.approx(a4["m_squared"] * (28 + math.log(28)) / 500)

    def alpha(tree):
        return a3["by_tree"][tree - 1]["smallest_alpha"]

    restored = reported(described("gaussian", 8, 0.5, alpha=alpha))["a3"]["first_order"]
    assert restored == pytest.approx(-weights["target_margin"])


def test_a_margin_beyond_the_curvature():
    data = reported(described("gaussian", 3, 0.1, target_margin=2))
    assert "out of reach" in labels(data)
    assert data["a3"]["smallest_alpha"]["reachable"] is False


def test_fgm(tmp_path):
    found = described("fgm", 16, lambda t: (t + 1) ** -2, n=1000)
    data = reported(found)
    assert (data["fgm"]["condition"], data["fgm"]["threshold"]) == pytest.approx((13 / 96, 1 / 15))
    assert data["fgm"]["violating_trees"] == list(range(2, 14))
    assert data["fgm"]["rates"]["consistency"] == pytest.approx(16**4 * math.log(16) / 1000)
    assert data["a3"]["first_order_low"] <= data["a3"]["first_order_high"]
    assert min(data["a3"][f"{key}_error"] for key in ("first_order", "searched", "sampled")) > 0
    page = write_report(*model_report(found, "A model", {}, assumption_parts(found)), tmp_path)
    assert "fails in trees 2 to 13" in page.read_text(encoding="utf-8")


def test_fgm_with_several_values_in_a_tree_is_not_covered():
    vine = Vine.homogeneous(Structure.d_vine(3), "fgm", 0).with_parameters([0.1, -0.3, 0.05])
    data = reported(assess(vine, Settings(samples=100)))
    assert "not covered" in labels(data)
    assert data["fgm"]["by_tree"][0]["theta"] == -0.3


def test_a_box_outside_the_parameter_space_gives_advice_that_works():
    data = reported(described("gaussian", 3, 0.999))
    assert (data["a3"]["box_fits"], data["a3"]["searched"]) == (False, None)
    assert data["a4"]["m_squared"] > 0
    advice = data["findings"][labels(data).index("no room")]["advice"]
    assert described("gaussian", 3, 0.999, eps=float(advice.split()[-1][:-1])).corners


def test_a_value_at_the_end_of_its_range():
    data = reported(described("fgm", 3, 1.0, n=10))
    assert "theorems do not apply" in data["findings"][labels(data).index("no room")]["text"]


@pytest.mark.parametrize(("family", "theta", "trunc"), [("indep", (), None), ("gaussian", 0.5, 0)])
def test_no_parameters(family, theta, trunc):
    data = reported(described(family, 5000, theta, trunc))
    assert (labels(data), data["a3"]["first_order"]) == (["nothing to do"], None)


def test_a_large_model_gets_its_closed_forms():
    found = described("gaussian", 2000, lambda t: 0.5 / math.sqrt(t + 1))
    data = reported(found)
    assert (found.vine, labels(data)[0], data["a4"]["k_n"]) == (None, "in part", 1_999_000)
    assert data["a3"]["first_order"] == pytest.approx(-0.023240, abs=5e-7)


@pytest.mark.parametrize(("family", "dim"), [("gaussian", 3000), ("fgm", 3000), ("gaussian", 2)])
def test_extreme_models_can_be_drawn(family, dim):
    data = reported(described(family, dim, 0.9, n=100), drawn=True)
    assert data["model"]["dim"] == dim


def test_edges_with_several_parameters_rotations_and_independence():
    trees = [
        [PairCopula("student", (0.5, 4)), PairCopula("indep"), PairCopula("tawn", (0.6, 0.8, 2))],
        [PairCopula("clayton", 1, rotation=90), PairCopula("gaussian", 0.2)],
        [PairCopula("indep")],
    ]
    found = assess(Vine(Structure.d_vine(4), trees), Settings(samples=1000))
    data = reported(found)
    assert [row["tree"] for row in data["a3"]["by_tree"]] == [1, 2]
    assert data["a3"]["searched"] >= data["a3"]["sampled"]
    jacobian, alpha = found.first_order.coupling.mean.toarray(), found.weights.by_row
    values = abs(jacobian) @ alpha / alpha + 2 * jacobian.diagonal()
    assert values.max() == pytest.approx(-found.weights.margin, abs=1e-9)


@pytest.mark.parametrize(("family", "theta"), [("gaussian", 0.99), ("frank", 30)])
def test_a_nearly_singular_model_is_flagged(family, theta):
    assert labels(reported(described(family, 20, theta, eps=50, samples=100)))[0] == "imprecise"
    assert described(family, 3, theta, eps=50, samples=100).rounding < 1e-9


def test_the_seed_fixes_the_report():
    first, again, other = (reported(described("fgm", 4, 0.3, seed=seed)) for seed in (1, 1, 2))
    assert first == again
    assert first["a3"]["first_order"] != other["a3"]["first_order"]


def test_numbers_as_they_are_shown():
    shown = [number(x) for x in (-0.16472, 35879.5, 2.08e6, 5.2e-6, math.inf, math.nan)]
    assert shown == ["−0.165", "35,900", "2.08×10⁶", "5.2×10⁻⁶", "∞", "—"]
    assert measured(Estimate.at(0.1812, 0.11)) == "0.18 ± 0.11"
    assert measured(Estimate.at(-0.5, 1e-13)) == "−0.5"
