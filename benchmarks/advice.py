"""The advised law on samples from known laws: its two rules, and its capital against the true law's"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from benchmarks.measuring import heading, row, verdict
from ruin_core import Classical, Gamma, Law, Lognormal, Pareto, required_capital
from ruin_core.claims import Ledger
from ruinboard.content.claims import study

TARGET, SAMPLES = 0.005, 25
SIZES = (50, 200, 1_000, 5_000)
LAWS: dict[str, Law] = {
    "gamma, shape 2": Gamma(2, 0.002),
    "gamma, shape 0.5": Gamma(0.5, 0.0005),
    "lognormal, σ 1": Lognormal(7, 1),
    "lognormal, σ 2": Lognormal(7, 2),
    "Pareto, shape 3": Pareto(3, 2_000),
    "Pareto, shape 1.8": Pareto(1.8, 800),
}


@dataclass(frozen=True)
class Trial:
    """The default scenario of one sample, and the capital that its claims as they were need."""

    keeps_the_rules: bool
    capital: float
    empirical_capital: float
    advised: str
    false_alarm: bool


def capital_at_ten_percent(law: Law) -> float:
    return required_capital(Classical(premium_rate=1.1 * law.mean, claim_rate=1, claim_size=law), TARGET).value


def trial(amounts: np.ndarray) -> Trial:
    ledger = Ledger(amounts, None, "", "", "", "amount", None, pd.DataFrame(), ())
    found = study.Study.of("sample", ledger, TARGET)
    scenario = study.scenario(found, study.Terms(study.ADVISED, 365, 0.1, found.suggested_capital, TARGET))
    capital, base = (capital_at_ten_percent(law) for law in (scenario.model.claim_size, found.fits.empirical))
    keeps_the_rules = (
        abs(scenario.model.claim_size.mean / amounts.mean() - 1) < 1e-9
        and scenario.theory("ruin_probability").value <= TARGET
        and 0.9 * base <= capital <= (3 if len(amounts) < 1_000 else 10) * base
    )
    return Trial(keeps_the_rules, capital, base, found.advice.choice.law, not found.fits.sample.is_complete)


def spread(ratios: list[float]) -> str:
    low, median, high = np.quantile(ratios, [0.1, 0.5, 0.9])
    return f"{median:#.2g} ({low:#.2g} to {high:#.2g})"


def main() -> None:
    print(f"Capital over the true law's: median (10% to 90%) of {SAMPLES} samples.\n")
    heading("true law", "claims", "advised", "claims as they were", "advised over claims as they were")
    every = []
    for number, (name, law) in enumerate(LAWS.items()):
        truth = capital_at_ten_percent(law)
        for size in SIZES:
            rng = np.random.default_rng([number, size])
            trials = [trial(law.sample(rng, size)) for _ in range(SAMPLES)]
            ratios = [(one.capital / truth, one.empirical_capital / truth) for one in trials]
            advised, plain = np.array(ratios).T
            row(name, f"{size:,}", spread(advised), spread(plain), spread(advised / plain))
            every += trials
    kept = sum(one.keeps_the_rules for one in every)
    print(f"\nThe rules hold in {kept} of {len(every)} samples: {verdict(kept == len(every))}")
    print(f"A threshold or a limit was seen, wrongly, in {sum(one.false_alarm for one in every)}.")
    print("Advised:", dict(Counter(one.advised for one in every).most_common()))
