import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import strategies as st

from vinecheck.calculus.copulas import fgm, gaussian
from vinecheck.claims.compound import AllOf
from vinecheck.claims.evidence import Budget, Verdict
from vinecheck.claims.exact import Identity
from vinecheck.claims.kernel_agreement import KernelAgreement
from vinecheck.claims.monte_carlo import MonteCarlo
from vinecheck.claims.search import Attack, Sides
from vinecheck.families.fgm import Fgm
from vinecheck.families.gaussian import GAUSSIAN


def attack(sides, **options):
    return Attack(st.integers(0, 1000), sides, scope="integers", tolerance=0.0, **options)


def at_most(bound):
    return lambda x: [Sides("x", x, bound)]


def test_the_search_reports_how_tight_a_bound_is():
    evidence = attack(at_most(2000)).run(Budget())
    assert evidence.verdict is Verdict.TESTED
    assert 0.49 <= evidence.tightness["x"] <= 0.5


def test_a_confirmed_failure_is_shrunk():
    evidence = attack(at_most(700), confirm=at_most(700)).run(Budget())
    assert evidence.counterexample.inputs == {"case": "701"}


@pytest.mark.parametrize(
    "check",
    [
        attack(at_most(700)),
        attack(at_most(700), confirm=at_most(2000)),
        attack(lambda x: [Sides("x", math.nan, 1)]),
        attack(at_most(math.inf)),
        attack(lambda x: []),
    ],
)
def test_unconfirmed_undefined_or_empty_searches_are_undecided(check):
    assert check.run(Budget()).verdict is Verdict.UNDECIDED


def test_one_search_makes_a_compound_claim_tested():
    check = AllOf([Identity(1, 1), attack(at_most(2000))])
    assert (check.exact, check.run(Budget()).verdict) == (False, Verdict.TESTED)


def test_the_seed_alone_decides_the_cases(tmp_path):
    (tmp_path / "literals.py").write_text("VALUES = [0.123456, 0.654321, 0.777123]\n")
    script = """
from hypothesis import strategies as st
from vinecheck.claims.search import Attack, Budget, Sides
def cases(seed):
    seen = []
    sides = lambda x: seen.append(x) or [Sides("x", x, 2)]
    Attack(st.floats(0, 1), sides, scope="", tolerance=0).run(Budget(200, seed))
    return seen
before = cases(1)
import literals
assert cases(1) == before != cases(2)
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == 0


def test_a_kernel_that_is_wrong_in_the_tenth_digit_is_refuted():
    class Slipped(Fgm):
        def score_hessian(self, u, v, theta):
            return super().score_hessian(u, v, theta) * (1 + 1e-10)

    cases = st.tuples(*[st.floats(0.1, 0.9)] * 3)
    evidence = KernelAgreement(Slipped(), fgm(), cases, scope="inside").run(Budget(10))
    assert "s_theta is" in evidence.counterexample.found


@pytest.mark.parametrize("case", [(1e-15, 1 - 1e-15, -1e-10), (0.99761, 0.606526, -2.5e-8)])
def test_rounding_is_no_refutation_where_a_kernel_vanishes_at_one_nearby_parameter(case):
    check = KernelAgreement(GAUSSIAN, gaussian(), st.just(case), scope="one point")
    assert all(x.left < x.right / 4 for x in check.errors(case))


@pytest.mark.parametrize(
    ("expected", "at_most", "verdict"),
    [
        (0.0, False, Verdict.TESTED),
        (0.1, False, Verdict.UNDECIDED),
        (0.1, True, Verdict.TESTED),
        (-0.1, True, Verdict.UNDECIDED),
        (np.nan, False, Verdict.UNDECIDED),
    ],
)
def test_monte_carlo_rejects_a_mean_ten_errors_off(expected, at_most, verdict):
    check = MonteCarlo(
        lambda rng: rng.normal(size=(10_000, 3)), expected, scope="", at_most=at_most
    )
    assert check.run(Budget()).verdict is verdict


def test_monte_carlo_keeps_its_false_alarm_rate():
    check = MonteCarlo(lambda rng: rng.normal(size=(400, 5)), 0.0, scope="", false_alarm=0.05)
    alarms = sum(check.run(Budget(seed=seed)).verdict is not Verdict.TESTED for seed in range(1000))
    assert 25 <= alarms <= 78  # 50, and four standard deviations
