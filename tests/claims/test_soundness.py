"""Generated claims get no wrong verdict; and the harness that says so can itself be believed."""

import os
import sys
import time
from itertools import product
from pathlib import Path
from random import Random

import mpmath
import pytest
import sympy as sp
from click.testing import CliRunner

from vinecheck import InputError
from vinecheck.claims import Counterexample, Evidence, Verdict

sys.path.insert(0, str(Path(__file__).parents[2]))
from soundness import __main__ as command
from soundness import arithmetic
from soundness.claim import RedrawError, Truth, stated
from soundness.formula import Formula, Status
from soundness.judging import Result, judge
from soundness.kinds import READERS, ROTA, generate
from soundness.oracle import value
from soundness.report import finding, share_decided
from soundness.running import Run
from soundness.table import ROWS, SYMBOLS, filled

SAMPLE, LEAST_DECIDED = 160, 0.7
x, k = SYMBOLS["x"], SYMBOLS["k"]
PROVED = Evidence(Verdict.PROVED, "", "")


def refuted(**inputs):
    return Evidence(Verdict.REFUTED, "", "", counterexample=Counterexample(inputs, ""))


def finished(run, count, **options):
    list(run.attack(count, **options))
    return run


def twins(kind):
    """Both claims of each row, with the first blanks that suit it."""
    for row, first in product(ROWS[kind], (True, False)):
        for attempt in range(20):
            try:
                yield row, READERS[kind](row, first, Random(f"{row} {attempt}"))
                break
            except RedrawError:
                continue
        else:
            pytest.fail(f"No claim comes of {row}")


def test_a_sample_gets_no_wrong_verdict():
    run = finished(Run(timeout=0.5), SAMPLE)
    faults = [x for x in run.outcomes if x.result in (Result.WRONG, Result.ERROR)]
    assert not faults, "\n\n".join(finding(run, fault) for fault in faults)
    assert len(run.outcomes) == SAMPLE
    assert share_decided(run.outcomes) >= LEAST_DECIDED


@pytest.mark.parametrize(
    ("evidence", "wrong_for"),
    [(PROVED, {Truth.FALSE, Truth.VACUOUS}), (refuted(), {Truth.TRUE, Truth.VACUOUS})],
)
def test_an_unsound_checker_is_caught(evidence, wrong_for):
    run = finished(Run(checker=lambda claim, timeout: evidence), 2 * len(ROTA), workers=2)
    results = {x.result for x in run.outcomes if x.truth in wrong_for}
    assert results == {Result.WRONG}


def test_the_command_fails_on_a_wrong_verdict_and_says_how_to_replay_it(monkeypatch):
    monkeypatch.setattr(command, "Run", lambda *args: Run(*args, checker=lambda *_: PROVED))
    done = CliRunner().invoke(command.main, "--count 8 --workers 1 --kind laws")
    assert done.exit_code == 1
    replay = done.stdout.split("# python -m soundness ")[1].splitlines()[0]
    again = CliRunner().invoke(command.main, replay)
    assert again.exit_code == 1
    assert again.stdout in done.stdout


@pytest.mark.parametrize(
    ("place", "result"),
    [("1/4", Result.DECIDED), ("1", Result.WRONG), ("0", Result.WRONG), ("1/20", Result.WRONG)],
)
def test_a_counterexample_must_be_inside_defined_and_failing(place, result):
    on = {x: sp.FiniteSet(0) | sp.Interval(sp.Rational(1, 10), 1)}
    claim = stated(Formula(1 / x <= 2, on), Truth.FALSE, {})
    assert judge(0, claim, lambda *_: refuted(x=place), 1).result is result


def test_a_proof_of_an_open_claim_is_attacked():
    claim = stated(Formula(x <= x**2), Truth.OPEN, {})
    assert judge(0, claim, lambda *_: PROVED, 1).result is Result.WRONG


def refuse(*_):
    raise InputError("No.")


@pytest.mark.parametrize(
    ("checker", "result"),
    [
        (refuse, Result.REFUSED),
        (lambda *_: 1 / 0, Result.ERROR),
        (lambda *_: os._exit(1), Result.ERROR),
        (lambda *_: time.sleep(60), Result.HUNG),
    ],
)
def test_a_run_outlives_its_checker(checker, result):
    run = finished(Run(timeout=0.1, checker=checker, grace=0.9), 2, kinds=["laws"])
    assert [x.result for x in run.outcomes] == [result] * 2


def test_duplicates_are_skipped(monkeypatch):
    monkeypatch.setattr("soundness.running.generate", lambda seed, number: generate(seed, 0))
    run = finished(Run(checker=refuse), 2)
    assert (len(run.outcomes), run.duplicates) == (1, 19)


def test_a_stopped_run_goes_on_from_its_journal(tmp_path):
    journal = tmp_path / "journal"
    first = finished(Run(checker=refuse, journal=journal), 3)
    journal.write_text(journal.read_text() + '\n[0, 1.0, "cut sho')
    second = finished(Run(checker=lambda *_: 1 / 0, journal=journal), 5)
    assert second.outcomes[:3] == first.outcomes
    assert [(x.number, x.result) for x in second.outcomes[3:]] == [(3, "error"), (4, "error")]
    assert finished(Run(seed=1, checker=refuse, journal=journal), 1).outcomes != first.outcomes


def test_a_claim_is_shown_as_python_that_builds_it():
    for number in range(3 * len(ROTA)):
        claim = generate(1, number)
        names = {}
        exec(claim.call.script().rpartition("\n")[0], names)
        assert type(names["check"]).__name__ == claim.call.name
        assert claim.call.script() == generate(1, number).call.script()


def agrees_with_the_oracle(claim):
    at_witness, *elsewhere = (status for _, status in claim.probes(Random(0), 6))
    if claim.truth is Truth.FALSE:
        return at_witness not in (Status.HOLDS, Status.OUTSIDE)
    if claim.truth is Truth.VACUOUS:
        return {at_witness, *elsewhere} <= {Status.OUTSIDE, Status.UNSURE}
    return claim.truth is Truth.OPEN or Status.FAILS not in (at_witness, *elsewhere)


def test_the_oracle_agrees_with_the_construction():
    assert [row for kind in ROWS for row, c in twins(kind) if not agrees_with_the_oracle(c)] == []
    claims = (generate(2, number) for number in range(8 * len(ROTA)))
    assert [str(claim.call) for claim in claims if not agrees_with_the_oracle(claim)] == []


def test_true_limits_are_approached():
    far = sp.Integer(10) ** 50
    for row, claim in twins("limits"):
        (expression, variable), options = claim.call.args, claim.call.options
        at, to = options.get("at", sp.oo), options["to"]
        point = claim.meaning.sample(Random(0), {})
        # These need more terms or digits than the oracle has.
        costly = expression.has(sp.Sum, sp.harmonic) or "Phi" in row or isinstance(to, sp.Set)
        if claim.truth is not Truth.TRUE or costly or claim.meaning.status(point) != Status.HOLDS:
            continue
        point |= {a: sp.S.Half for a in point if abs(point[a]) < 0.1}
        step = (-1 if options.get("side") == "left" else 1) / sp.Integer(10) ** 20
        near = at + step if at.is_finite else sp.sign(at) * far
        gap = 1 / expression if to.is_infinite else expression - to
        assert max(map(abs, arithmetic.span(value(gap, {**point, variable: near})))) < 0.2, row


def test_closed_forms_agree_with_quadrature():
    compared = 0
    for row in ROWS["integrals"]:
        (goal,), options = filled(row, True, Random(1))
        formula = Formula(goal, options.get("on", {}))
        point = dict.fromkeys(formula.symbols, sp.S.One)
        for node, closed_form in options["known"].items():
            # Quadrature misses a narrow bump.
            if isinstance(node, sp.Integral) and len(node.limits) == 1 and "(x - L)" not in row:
                ((_, low, high),) = node.limits
                integrand = sp.lambdify(x, node.function.subs(point | {x: x}), "mpmath")
                ends = [float(end.subs(point)) for end in (low, high)]
                cuts = mpmath.linspace(*ends, 30) if all(map(mpmath.isfinite, ends)) else ends
                expected = pytest.approx(float(closed_form.subs(point)), rel=0.02, abs=1e-3)
                assert float(mpmath.quad(integrand, cuts, maxdegree=4)) == expected, row
                compared += 1
    assert compared >= 15


@pytest.mark.parametrize(
    ("goal", "place", "status"),
    [
        (sp.Eq(x**x, 1), 0, Status.HOLDS),
        (sp.Eq(x**x, -1), -1, Status.HOLDS),
        (sp.cbrt(x) < 0, -8, Status.OUTSIDE),
        (sp.Eq(sp.Mod(x, -3), -2), 1, Status.HOLDS),
        (sp.Eq(sp.Sum(k, (k, 3, x)), 0), 1, Status.HOLDS),
        (sp.Piecewise((1 / x, x > 0), (2, True)) + x <= 1, 0, Status.FAILS),
        (sp.Or(x <= 0, sp.log(x) > 0), 0, Status.OUTSIDE),
        (sp.Eq(sp.sin(x) ** 2 + sp.cos(x) ** 2, 1), 1, Status.TIGHT),
    ],
)
def test_the_oracle_gives_each_formula_its_real_meaning(goal, place, status):
    assert Formula(goal).status({x: sp.S(place)}) is status
