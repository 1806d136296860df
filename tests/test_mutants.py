"""A seeded sample of the mutants, and the judges that excuse a survivor."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
import sympy as sp

from vinecheck.claims import Basis, Evidence, Verdict
from vinecheck.claims.conditions import big_o, little_o, n, same_order, to_zero
from vinecheck.claims.exact import Bound, Identity
from vinecheck.claims.rates import Implies

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))
from mutation.excuses import Excuse  # noqa: E402
from mutation.mutants import all_mutants  # noqa: E402
from mutation.numeric import bound_holds, identity_holds, past_the_truth  # noqa: E402
from mutation.operators import Operator  # noqa: E402
from mutation.reasons import Reasons  # noqa: E402
from mutation.running import Fate, Result  # noqa: E402
from mutation.sequences import implication_holds  # noqa: E402
from mutation.statements.command import all_mutants as changed_statements  # noqa: E402
from mutation.statements.command import fate_of  # noqa: E402

x = sp.Symbol("x", real=True)
d, p = sp.symbols("d p", positive=True)
forks = pytest.mark.skipif(sys.platform == "win32", reason="the workers are forked")


@pytest.fixture(scope="module")
def mutants():
    return all_mutants()


def mutate(*arguments):
    command = [sys.executable, "-m", "mutation", "--jobs", "1", *arguments]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return [int(count) for count in re.findall(r"\d+", done.stdout)]


@forks
def test_a_sample_is_caught_or_explained():
    total, caught, _, timed_out, _, unexplained = mutate("--sample", "1")
    assert (total, timed_out, unexplained) == (len(Operator), 0, 0)
    assert caught > total / 2


def test_each_operator_has_many_sites_and_each_mutant_its_own_key(mutants):
    counts = Counter(mutant.operator for mutant in mutants)
    assert min(counts[operator] for operator in Operator) >= 30
    assert len({mutant.key for mutant in mutants}) == len(mutants)


def test_a_computed_reason_counts_only_if_it_is_established_again():
    reasons = Reasons({"bound": "true bound"}, {"read": "By symmetry."})
    bare, excused = Result(Fate.SURVIVED), Result(Fate.SURVIVED, excuse=Excuse.TRUE_BOUND)
    assert reasons.covers("bound", excused)
    assert reasons.covers("read", bare)
    assert not reasons.covers("bound", bare)
    assert not reasons.covers("new", excused)
    updated = reasons.updated({"new": excused, "read": Result(Fate.REFUTED)}, ["new", "read"])
    assert updated == Reasons({"new": "true bound"}, {})


def test_the_judges_tell_true_from_false():
    assert identity_holds(Identity((x + 1) ** 2, x**2 + 2 * x + 1))
    assert identity_holds(Identity(x, x + x / 10**20)) is False
    attained = Bound(x * (1 - x**2), 2 / sp.sqrt(27), on={x: sp.Interval(0, 1)})
    assert bound_holds(attained)
    assert not bound_holds(past_the_truth(attained))
    given = [same_order(p, d**2), to_zero(p**2 * sp.log(p) / n)]
    assert implication_holds(Implies(given, [little_o(d**4 * sp.log(d), n)]))
    assert implication_holds(Implies(given, [big_o(d**5, n)])) is False
    assert implication_holds(Implies([to_zero(n)], [to_zero(d)])) is None


def test_a_changed_statement_loses_its_verdict_unless_it_is_true():
    fates = {
        x.key: fate_of(x, {}) for x in changed_statements(["lemma-18.bound", "lemma-12.every"])
    }
    assert len(fates) >= 12
    assert set(fates.values()) == {"refuted", "undecided"}


def test_the_oracle_notices_a_false_statement_that_is_proved(monkeypatch):
    monkeypatch.setattr(
        Bound, "run", lambda *_: Evidence(Verdict.PROVED, "", "", basis=Basis.MACHINE)
    )
    fates = {x.key: fate_of(x, {}) for x in changed_statements(["lemma-14.h-first"])}
    assert fates["lemma-14.h-first, part 3: less 1e-6"] == "proved, but false"
    assert fates["lemma-14.h-first, part 3: wider u"] == "proved, but false"
