"""Families by name."""

from vinecheck.errors import InputError
from vinecheck.families.base import Family
from vinecheck.families.bb1 import BB1
from vinecheck.families.bb6 import BB6
from vinecheck.families.bb7 import BB7
from vinecheck.families.bb8 import BB8
from vinecheck.families.clayton import CLAYTON
from vinecheck.families.defined import DefinedFamily
from vinecheck.families.fgm import FGM
from vinecheck.families.frank import FRANK
from vinecheck.families.gaussian import GAUSSIAN
from vinecheck.families.gumbel import GUMBEL
from vinecheck.families.gumbel_mixture import GUMBEL_MIXTURE
from vinecheck.families.independence import INDEPENDENCE
from vinecheck.families.joe import JOE
from vinecheck.families.signed_gumbel import SIGNED_GUMBEL
from vinecheck.families.student import STUDENT
from vinecheck.families.tawn import TAWN, TAWN1, TAWN2

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        *(INDEPENDENCE, GAUSSIAN, FGM, STUDENT, CLAYTON, GUMBEL, FRANK, JOE),
        *(BB1, BB6, BB7, BB8, TAWN, SIGNED_GUMBEL, GUMBEL_MIXTURE),
    )
}
# Families above with a parameter held. They have no formulas of their own to be checked.
VARIANTS: dict[str, Family] = {family.name: family for family in (TAWN1, TAWN2)}
ALIASES = {"indep": "independence", "normal": "gaussian", "t": "student"}
# The user's own families, while a command with --define runs.
DEFINED: dict[str, DefinedFamily] = {}


def family_named(family: str | Family) -> Family:
    if isinstance(family, Family):
        return family
    name = str(family).lower().replace("_", "-")
    name = ALIASES.get(name, name)
    if (found := FAMILIES.get(name) or DEFINED.get(name) or VARIANTS.get(name)) is None:
        known = ", ".join([*FAMILIES, *VARIANTS, *DEFINED])
        raise InputError(
            f"The family {family!r} is not supported. Use {known}. "
            "For your own, pass the family itself, or begin the command with "
            "`vinecheck --define FILE.py`."
        )
    return found
