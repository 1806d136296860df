"""A finding in plain words, for a maintainer who knows copulas and not vinecheck."""

import math

from vinecheck.conformance.findings import Finding, Suspect
from vinecheck.conformance.ordinary import MARGIN, STRONG
from vinecheck.conformance.results import Failure, Severity, spelled_inputs

MEANINGS = {
    Severity.ORDINARY: f"wrong at everyday inputs (u and v in [{MARGIN}, {1 - MARGIN}], and "
    f"dependence up to about tau = {STRONG})",
    Severity.EDGE: "wrong only deep in a tail, at very strong dependence, or at a special "
    "parameter value such as 0",
    Severity.DIGITS: "inaccurate, but right to about three digits",
}
NAMES = {
    "cdf": "the CDF",
    "pdf": "the density",
    "log_pdf": "the log density",
    "h1": "h1 = P(V <= v | U = u)",
    "h2": "h2 = P(U <= u | V = v)",
    "h1_inverse": "the inverse of P(V <= v | U = u)",
    "h2_inverse": "the inverse of P(U <= u | V = v)",
    "sample": "the sampler",
    "fit": "the fit",
    "tau": "Kendall's tau",
    "tau_inverse": "the inverse of Kendall's tau",
    "rosenblatt": "the Rosenblatt transform",
    "inverse_rosenblatt": "the inverse Rosenblatt transform",
}
LISTED = 4


def title(finding: Finding) -> str:
    copulas = finding.copulas
    more = f" and {len(copulas) - LISTED} more" * (len(copulas) > LISTED)
    return f"{', '.join(copulas[:LISTED])}{more}: {_fault(finding.lead.law, finding.lead.failure)}"


def _fault(law: str, failure: Failure) -> str:
    wrong = failure.wrong_values
    suspects = failure.suspects if failure.slip or not wrong else (wrong[0].quantity,)
    names = list(dict.fromkeys(map(_name, suspects)))
    if len(names) > 3:
        return "several functions share one slip" if failure.slip else f"the law {law} fails"
    who = " and ".join(names)
    if failure.raised and not wrong:
        return f"{who} {'crashes' if 'crashed' in failure.raised else 'raises an error'}"
    if not math.isfinite(wrong[0].actual if wrong else failure.actual):
        return f"{' or '.join(names)} is not finite"
    if law == "fit" and not wrong:
        return "the fit does not return the most likely parameter"
    if len(names) > 1:
        return f"{who} {'are wrong' if failure.slip else 'disagree'}"
    return f"{who} {'loses digits' if failure.severity is Severity.DIGITS else 'is wrong'}"


def _name(text: str) -> str:
    suspect = Suspect.of(text)
    name = NAMES[text.split()[suspect.derived]]
    name = f"a derivative of {name}" if suspect.derived else name
    return name + f" rotated by {suspect.rotation}" * bool(suspect.rotation)


def example(failure: Failure) -> str:
    """The input, the value there, and the right one."""
    if failure.wrong_values:
        wrong = failure.wrong_values[0]
        values = _apart(wrong.actual, wrong.exact)
        return "At {}, {} is {}, and should be {}.".format(
            spelled_inputs(wrong.inputs), wrong.quantity, *values
        )
    where = spelled_inputs(failure.inputs)
    if failure.raised:
        return f"{f'At {where}, ' * bool(where)}{failure.raised}."
    where = f", at {where}" * bool(where)
    if not math.isfinite(failure.actual - failure.expected):
        return f"Checked {failure.comparison}{where}: {failure.outcome}."
    values = _apart(failure.actual, failure.expected)
    return "Checked {}{}: got {}, expected {}.".format(failure.comparison, where, *values)


def _apart(actual: float, right: float) -> tuple[str, str]:
    """With enough digits to show two of the difference."""
    gap = abs(actual - right) / (abs(right) or 1)
    digits = min(16, max(4, 2 - math.floor(math.log10(gap)))) if 0 < gap < 1 else 4
    return f"{actual:.{digits}g}".replace("nan", "NaN"), f"{right:.{digits}g}"
