"""The errors along the paper's growth regimes, as the tables of reports/study/growth.md.

python benchmarks/growth.py reports/study/regimes.csv
"""

import argparse
import csv
import math
from collections.abc import Callable
from pathlib import Path

from vinecheck.study.regimes import REGIMES, regime_sizes

Row = dict[str, str]
DIMS = {"signed-gumbel": (50, 100, 200), "student": (25, 50, 100), "gumbel-mixture": (25, 50, 100)}
MODELS = [(shape, theta) for shape in "cd" for theta in ("0.5^t", "1/(t+1)", "0.5/sqrt(t+1)")]


def largest_error(row: Row) -> str:
    scale = math.sqrt(int(row["n"]) / math.log(int(row["dim"])))
    return f"{scale * float(row['max_norm_error_mean']):.2f}"


def bias(row: Row) -> str:
    value = float(row["sum_error_mean"]) / float(row["sum_error_sd"])
    return f"{value:z.{int(abs(value) < 10)}f}"


def table(rows: list[Row], family: str, figure: Callable[[Row], str]) -> str:
    def entry(model: tuple[str, str], regime: str, dim: int) -> str:
        n = regime_sizes(family, dim).get(regime, 0)
        for row in rows:
            key = row["family"], (row["structure"], row["theta"]), int(row["dim"])
            if key == (family, model, dim) and abs(int(row["n"]) - n) < 1:
                return figure(row).replace("-", "−")
        return "–"

    lines = ["| vine | θ | n ∼ d | n ∼ d² | n ∼ d³ |", "|---|---|---|---|---|"]
    for model in MODELS:
        cells = (", ".join(entry(model, x, dim) for dim in DIMS[family]) for x in REGIMES)
        lines.append(f"| {model[0].upper()} | `{model[1]}` | {' | '.join(cells)} |")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("summary", type=Path, help="the summary.csv of the -regimes presets")
    rows = list(csv.DictReader(parser.parse_args().summary.read_text("utf-8").splitlines()))
    for family, dims in DIMS.items():
        for title, figure in (("largest error", largest_error), ("bias", bias)):
            print(f"{family}, d = {dims}: {title}\n\n{table(rows, family, figure)}\n")


if __name__ == "__main__":
    main()
