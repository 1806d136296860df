"""The part on (A1), (A2), (A5) to (A13) and Propositions 1 and 2."""

from dataclasses import asdict

from vinecheck.assumptions.box import Alpha
from vinecheck.assumptions.conditions import Conditions, conditions
from vinecheck.model.vine import Vine
from vinecheck.report.document import Badge, Block, Details, Finding, Paragraph, Section, Table
from vinecheck.report.model.conditions_rows import condition_rows, parameter_name, rate_rows
from vinecheck.report.model.parts import Part, counted, measured, number

CHOICES = (
    r"$A_n$ is the paper's normalised sum $(1, \ldots, 1) J^{-1} / \sqrt{p}$, or the row of "
    r"$J^{-1}$ for one parameter. In (A6) and (A13) it is scaled so that $A_n \phi$ has "
    r"variance 1. A mean is withheld where the tail is too heavy to show that it is finite: a "
    r"moment of order $q$ needs a tail shape $\xi < 1/q$. The thresholds in (A2) and (A7) use the "
    "sample's variance even then. ± is one Monte Carlo standard error."
)
ARGUMENT = (
    r"For a Gaussian pair in the first tree, with $x = \Phi^{-1}(u)$, $\partial\phi / \partial u$ "
    r"is a linear function of the normal scores divided by the normal density $\varphi(x)$. "
    r"The indicator in $h$ is 1 with probability $u$, so $E[h^2]$ is at least a multiple of "
    r"$\int \Phi(x) / \varphi(x) \, dx$ over the lower tail, which diverges like $\int dx / |x|$.",
    r"The weighted second derivative grows like $u^{2\gamma - 2}$, up to logarithms, so (A9) and "
    r"(A12) need $\gamma > 1/2$ even at $G = F$. There Lemma 8, on which the proofs rest, is "
    r"false. Besides, for any $\gamma < 1$ and any positive radius, $G$ may come arbitrarily close "
    r"to 0 where $F$ is small, so the suprema in (A9), (A10) and (A12) are infinite.",
)


def conditions_part(
    vine: Vine,
    *,
    n: int | None,
    margins: str,
    seed: int,
    samples: int | None = None,
    alpha: Alpha = None,
) -> Part:
    """`margins` is "ranks", "known" or "parametric". `alpha` is as in (A3)."""
    found = conditions(vine, n=n, margins=margins, seed=seed, samples=samples, alpha=alpha)
    if found is None:
        return Part([], [], {"conditions": None})
    header = ["Condition", "Figure", "Should be", "What the condition asks"]
    blocks: list[Block] = [Paragraph(_scope(found)), Table(header, condition_rows(found, vine))]
    blocks.append(Paragraph(CHOICES))
    if found.rates and margins == "ranks":
        caption = (
            r"The paper needs $b > \gamma > 0$, so $b$ = 0 is a floor. The constants are unknown: "
            "a large value means that the theorem is silent here, not that the estimator fails."
        )
        blocks.append(
            Table(["Growth condition", "$b$ = 0", "$b$ = 1/2"], rate_rows(found), caption)
        )
    findings = _score_findings(found, vine)
    if margins == "ranks" and found.gaussian_first_edge:
        summary = "Why a Gaussian pair breaks (A8), (A9), (A10) and (A12)"
        blocks.append(Details(summary, [Paragraph(text) for text in ARGUMENT]))
        findings.append(
            Finding(
                Badge("not covered", "info"),
                "Theorems 3 and 4, for ranks, do not cover this model",
                "A Gaussian pair in the first tree makes the expectations in (A8), (A9), (A10) "
                "and (A12) infinite. That is a limit of the theorems, and no evidence against "
                "the estimates.",
            )
        )
    section = Section("The other assumptions", "conditions", blocks)
    return Part(findings, [section], {"conditions": asdict(found)})


def _scope(found: Conditions) -> str:
    if found.excess:
        return f"This model is too large for Monte Carlo figures: {found.excess}."
    text = f"From {found.samples:,} simulated observations. One finite model proves no limit."
    if found.n is None:
        text += " The thresholds need a sample size $n$."
    if found.fixed:
        text += (
            f" $A_n$ leaves out {counted(found.fixed, 'parameter')} on a bound or a kink, or "
            "without curvature: the theorems do not cover those."
        )
    if found.margins == "parametric":
        text += (
            " With parametric margins, (A1) to (A6) concern the margins' equations too. "
            "Only the copula's are evaluated here."
        )
    return text


def _score_findings(found: Conditions, vine: Vine) -> list[Finding]:
    if not found.scores:
        return []
    variance = found.scores.variance
    where = parameter_name(vine, variance.row)
    if variance.mean and not found.scores.heavy:
        title = f"(A1): the largest score variance is {measured(variance.mean)}"
        return [Finding(Badge("measured", "info"), title, f"It belongs to {where}.")]
    heavy = found.scores.heavy or (variance.row,)
    names = "; ".join(parameter_name(vine, row) for row in heavy[:3])
    shape = f" The tail shape of {where} is {number(variance.shape.value, 2)}."
    return [
        Finding(
            Badge("heavy tails", "warn"),
            f"(A1): the simulation cannot confirm a finite variance for "
            f"{counted(len(heavy), 'score')}",
            f"The heaviest: {names}.{'' if variance.mean else shape} A finite variance needs a "
            "tail shape below 0.5, which a Gumbel pair reaches at independence.",
            "Treat these standard errors with care. If such a pair is nearly independent, try "
            "the independence copula or a Gaussian pair.",
        )
    ]
