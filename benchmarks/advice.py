"""`fit --company` on three years of claims from known laws: how often the true next year passes its 1 in 200"""

import json
import tempfile
from pathlib import Path

import numpy as np
from click.testing import CliRunner

from benchmarks.measuring import heading, row, verdict
from ruin_core import Gamma, Law, Lognormal, Pareto, Scenario
from ruinboard.cli import main as ruinboard

YEARS, SIZES, LEDGERS, TRUE_YEARS = 3, (150, 1_500), 100, 400_000
MOST_PASSED, MOST_MARGIN = 0.02, 2.2
LAWS: dict[str, Law] = {
    "Gamma, shape 2": Gamma(2, 0.002),
    "Gamma, shape 0.5": Gamma(0.5, 0.0005),
    "Lognormal, σ 1": Lognormal(7, 1),
    "Lognormal, σ 2": Lognormal(7, 2),
    "Pareto (Lomax), shape 3": Pareto(3, 2_000),
    "Pareto (Lomax), shape 1.8": Pareto(1.8, 800),
}


def true_years(law: Law, rate: float, count: int, rng: np.random.Generator) -> np.ndarray:
    """Each year's total, drawn claim by claim, in rising order."""
    totals = []
    for counts in np.array_split(rng.poisson(rate, count), count // 10_000):
        totals.append(np.bincount(np.repeat(np.arange(len(counts)), counts), law.sample(rng, counts.sum())))
    return np.sort(np.concatenate(totals))


def fitted_year(law: Law, claims: int, rng: np.random.Generator, folder: Path) -> tuple[float, float]:
    """The mean and the 1 in 200 of a year's claims, under the company that the command writes for one ledger."""
    count = rng.poisson(claims)
    days = np.datetime64("2022-01-01") + np.sort(rng.integers(365 * YEARS, size=count))
    rows = (f"{day},All,{amount:.4f}" for day, amount in zip(days, law.sample(rng, count), strict=True))
    ledger, written = folder / "claims.csv", folder / "company.toml"
    ledger.write_text("date,line,amount\n" + "\n".join(rows), encoding="utf-8")
    flags = ["--company", "--line-column", "line", "--json", "--output", str(written)]
    assert json.loads(CliRunner().invoke(ruinboard, ["fit", str(ledger), *flags], catch_exceptions=False).stdout)
    company = Scenario.load(written).model
    at_cost = company.with_loading(0)
    return company.expected_claims, company.expected_claims + at_cost.required_capital(0.005, 1).value


def trial(law: Law, claims: int, ledgers: int = LEDGERS, years: int = TRUE_YEARS) -> tuple[float, float, float]:
    """The mean chance that the fitted 1 in 200 is passed, its standard error, and the median margin over the true."""
    rng = np.random.default_rng(claims)
    truth = true_years(law, claims / YEARS, years, rng)
    with tempfile.TemporaryDirectory() as folder:
        means, rare = np.array([fitted_year(law, claims, rng, Path(folder)) for _ in range(ledgers)]).T
    passed = 1 - np.searchsorted(truth, rare) / len(truth)
    true_margin = np.quantile(truth, 0.995) - claims / YEARS * law.mean
    return passed.mean(), passed.std() / np.sqrt(ledgers), float(np.median(rare - means)) / true_margin


def main() -> None:
    print(f"{LEDGERS} ledgers a row. Targets: passed at most {MOST_PASSED:.0%}, margin at most {MOST_MARGIN}.\n")
    heading("true law", "claims", "1 in 200 passed", "median margin over the true", "targets")
    for name, law in LAWS.items():
        for claims in SIZES:
            passed, error, margin = trial(law, claims)
            is_met = verdict(passed <= MOST_PASSED and margin <= MOST_MARGIN)
            row(name, f"{claims:,}", f"{passed:.2%} ± {error:.2%}", f"{margin:.2f}", is_met)
