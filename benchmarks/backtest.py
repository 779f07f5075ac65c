"""How often real insurers lost more than the 1 in 10, 1 in 20 and 1 in 200 of the starting values

The variable BACKTEST names the data, which are not part of the project: docs/starting.md gives their source and form.
Each insurer starts from one year's figures. What the data do not cover is then taken out, and the premium is set to the
expected claims, so that only surprises count.
"""

import json
import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import heading, row
from ruin_core import Company
from ruin_core.filings.accounts import LineAccounts, usual_year
from ruin_core.filings.filing import Filing
from ruin_core.filings.starting import start

HORIZONS, LEVELS, SMALL = (1, 5), (0.1, 0.05, 0.005), 10e6


def chances(case: dict[str, Any]) -> Sequence[float]:
    """For each horizon, the model's chance of a worst loss as large as the one that came."""
    accounts = [
        LineAccounts(
            x["line"],
            x["segment"],
            x["premium"],
            x["premium"],
            x["claims"],
            max(x["premium"] - x["claims"], 0),
            x["reserves"],
        )
        for x in case["lines"]
    ]
    started = start(Filing(usual_year(accounts)[0], "EUR", capital=1)).model
    lines = tuple(replace(x, premium=x.claim_rate * x.claim_size.mean, expenses=0) for x in started.lines)
    company = Company(lines=lines, cost_cv=started.cost_cv, persistence=started.persistence)
    worst = {years: max(accumulate(case["losses"][:years])) for years in HORIZONS}
    return [company.ruin_by_horizon(loss, years).value if loss > 0 else 1.0 for years, loss in worst.items()]


def main() -> None:
    if "BACKTEST" not in os.environ:
        raise SystemExit("Set BACKTEST to the file of insurers.")
    cases = list(map(json.loads, Path(os.environ["BACKTEST"]).read_text(encoding="utf-8").splitlines()))
    with ProcessPoolExecutor() as pool:
        found = np.array(list(pool.map(chances, cases)))
    is_small = np.array([sum(line["premium"] for line in case["lines"]) < SMALL for case in cases])
    heading("Insurers", "Periods", "Years", *(f"1 in {1 / level:.0f} passed" for level in LEVELS))
    for name, chosen in (("all", found), ("under 10 million", found[is_small]), ("larger", found[~is_small])):
        for years, column in zip(HORIZONS, chosen.T, strict=True):
            row(name, len(column), years, *(f"{np.mean(column < level):.1%}" for level in LEVELS))
