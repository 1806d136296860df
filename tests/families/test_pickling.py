import copy
import pickle

import pytest

from vinecheck.families.gumbel import GUMBEL, Gumbel
from vinecheck.families.normal_scores import NORMAL_SCORES
from vinecheck.families.registry import FAMILIES
from vinecheck.families.rotation import rotated


def travelled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_a_built_in_family_comes_back_as_itself(family):
    assert travelled(family) is copy.deepcopy(family) is family


def test_a_family_that_shares_a_built_in_name_is_not_taken_for_it():
    turned = rotated(GUMBEL, 90)
    assert travelled(turned) == turned != GUMBEL
    assert type(travelled(NORMAL_SCORES)) is type(NORMAL_SCORES)


class Own(Gumbel):
    name = "own"


OWN = Own()


def test_a_users_family_travels_by_value():
    assert copy.deepcopy(OWN) is not OWN
