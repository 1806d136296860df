"""Two families from one formula each. Run this file, or use them on the command line:

vinecheck --define examples/my_family.py report --structure d --family amh --dim 5 --theta '0.5^t'
"""

from sympy import log, sqrt, symbols

import vinecheck as vc

u, v, t, theta = symbols("u v t theta")

AMH = vc.define_family("amh", generator=log((1 - theta * (1 - t)) / t), parameters={theta: (-1, 1)})

s = 1 + (theta - 1) * (u + v)
PLACKETT = vc.define_family(
    "plackett",
    cdf=(s - sqrt(s**2 - 4 * theta * (theta - 1) * u * v)) / (2 * (theta - 1)),
    parameters={theta: (0.001, 1000)},
)

if __name__ == "__main__":
    print(AMH, PLACKETT, sep="\n")

    first_tree = [vc.PairCopula(PLACKETT, 8), vc.PairCopula(AMH, 0.7, rotation=90)]
    vine = vc.Vine(vc.Structure.d_vine(3), [first_tree, [vc.PairCopula(PLACKETT, 1)]])
    print(vc.fit(vine.sample(2000, seed=1), vine).summary())

    try:
        vc.define_family(
            "wide", cdf=u * v * (1 + theta * (1 - u) * (1 - v)), parameters={theta: (0, 2)}
        )
    except vc.InputError as refusal:
        print(refusal)
