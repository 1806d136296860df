import pickle

import numpy as np
from hypothesis import given, settings

import vinecheck as vc
from vinecheck.families.normal_scores import NORMAL_SCORES
from vinecheck.strategies import vines


def travelled(value):
    return pickle.loads(pickle.dumps(value))


@settings(max_examples=settings.default.max_examples // 5)
@given(vines(2, 4))
def test_a_vine_comes_back_equal_and_read_only(vine):
    back = travelled(vine)
    assert (back, hash(back)) == (vine, hash(vine))
    assert not back.parameters.flags.writeable


def test_a_gaussian_vine_keeps_its_fast_path():
    vine = vc.Vine.homogeneous(vc.Structure.d_vine(3), "gaussian", 0.5)
    back = travelled(vine)
    assert back._layout.kernels == (NORMAL_SCORES,)
    assert vc.Vine(back.structure, travelled(vine.pair_copulas))._layout.is_gaussian
    np.testing.assert_array_equal(back.sample(5, seed=0), vine.sample(5, seed=0))
