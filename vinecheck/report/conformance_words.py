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
    "h1": "the conditional CDF h1(v | u)",
    "h2": "the conditional CDF h2(u | v)",
    "h1_inverse": "the inverse of h1(v | u)",
    "h2_inverse": "the inverse of h2(u | v)",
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
    return f"{', '.join(copulas[:LISTED])}{more}: {_fault(finding.lead.failure)}"


def _fault(failure: Failure) -> str:
    wrong = failure.wrong_values
    suspects = failure.suspects if failure.slip or not wrong else (wrong[0].quantity,)
    names = list(dict.fromkeys(map(_name, suspects)))
    who, actual = " and ".join(names), wrong[0].actual if wrong else failure.actual
    if failure.slip and len(names) > 1:
        kind = failure.slip.partition(":")[0].rstrip(".")
        return kind[0].lower() + kind[1:]
    if failure.raised and not wrong:
        verbs = {" crashed the": "crashes", " raised ": "raises an error"}
        verb = next((verbs[x] for x in verbs if x in failure.raised), "returns the wrong shape")
        return f"{who} {verb}"
    if suspects[:1] == ("fit",):
        missing = "the most likely parameter" if math.isfinite(actual) else "an estimate"
        return f"the fit does not return {missing}"
    if not math.isfinite(actual):
        return f"{' or '.join(names)} is not finite"
    if len(names) > 1:
        return f"{who} disagree"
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
    # A fit's own words name its data and its parameters.
    fitted = failure.comparison.startswith(("fit to", "the log-likelihood", "the estimate"))
    start = f"At {where}, " if where and not fitted else ""
    if failure.raised:
        return f"{start or 'On ordinary data, ' * (fitted and not failure.excess)}{failure.raised}."
    actual, expected = _apart(failure.actual, failure.expected)
    subject, _, other = failure.comparison.partition(" against ")
    if other:
        text = f"{subject} is {actual}, but {other} is {expected}"
    elif subject.startswith("the "):
        text = f"{subject} is {actual}"
    else:
        right = f", and not {expected}" * math.isfinite(failure.expected)
        text = f'the check "{subject}" finds {actual}{right}'
    text = start + text
    return f"{text[0].upper() * text.startswith('the ') or text[0]}{text[1:]}."


def _apart(actual: float, right: float) -> tuple[str, str]:
    """With enough digits to show two of the difference."""
    gap = abs(actual - right) / (abs(right) or 1)
    digits = min(16, max(4, 2 - math.floor(math.log10(gap)))) if 0 < gap < 1 else 4
    return f"{actual:.{digits}g}".replace("nan", "NaN"), f"{right:.{digits}g}"
