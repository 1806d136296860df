"""Families by name."""

from vinecheck.errors import InputError
from vinecheck.families.base import Family
from vinecheck.families.fgm import FGM
from vinecheck.families.gaussian import GAUSSIAN
from vinecheck.families.independence import INDEPENDENCE

FAMILIES: dict[str, Family] = {family.name: family for family in (INDEPENDENCE, GAUSSIAN, FGM)}
ALIASES = {"indep": "independence", "normal": "gaussian"}


def family_named(family: str | Family) -> Family:
    if isinstance(family, Family):
        return family
    name = str(family).lower()
    name = ALIASES.get(name, name)
    if name not in FAMILIES:
        raise InputError(f"The family {family!r} is not supported. Use {', '.join(FAMILIES)}.")
    return FAMILIES[name]
