"""Writes returns.csv and model.json beside this script: simulated data, and a vine fitted to them.

The returns have Student t margins and a known vine copula. No value comes from a real market.
"""

from pathlib import Path

import pandas as pd
from scipy import stats

import vinecheck as vc

NAMES = ["oil", "gas", "coal", "power", "carbon"]
DAYS = 750

pair = vc.PairCopula
truth = vc.Vine(
    vc.Structure.d_vine(len(NAMES), trunc=3),
    [
        [pair("student", [0.7, 4]), pair("gumbel", 1.8), pair("gaussian", 0.6), pair("clayton", 1)],
        [pair("frank", 2.5), pair("gaussian", 0.3), pair("gumbel", 1.3, rotation=180)],
        [pair("gaussian", -0.2), pair("independence")],
    ],
)
per_cent = stats.t.ppf(truth.sample(DAYS, seed=1), df=5, scale=1.2).round(6)
dates = pd.bdate_range("2021-01-04", periods=DAYS, name="date")
returns = pd.DataFrame(per_cent, dates, NAMES)

if __name__ == "__main__":
    folder = Path(__file__).parent
    returns.to_csv(folder / "returns.csv", lineterminator="\n")
    vc.write_model(vc.fit(returns, truth).vine, folder / "model.json")
