"""The reference companies, and seeded random ones."""

import json
from pathlib import Path

import numpy as np

from ruin_core.company import Company, Cover, Dividends, Investments, Line
from ruin_core.laws import LAWS, Empirical, Gamma, Lognormal, Pareto, Uniform

REFERENCE = json.loads(Path(__file__).with_name("reference_values.json").read_text())


def line_from(table):
    parameters = dict(table["claim_size"])
    law = LAWS[parameters.pop("law")](**parameters)
    return Line(**table | {"claim_size": law, "reinsurance": [Cover(**keys) for keys in table.get("reinsurance", [])]})


def reference(name):
    table = REFERENCE[name]["company"]
    parts = {"lines": [line_from(line) for line in table["lines"]]}
    for key, kind in (("dividends", Dividends), ("investments", Investments)):
        if key in table:
            parts[key] = kind(**table[key])
    return Company(**table | parts)


def one_line(claim_size, claim_rate, premium, **keys):
    of_line = {key: keys.pop(key) for key in list(keys) if key in Line.__dataclass_fields__}
    line = Line(name="All", premium=premium, claim_rate=claim_rate, claim_size=claim_size, **of_line)
    return Company(lines=[line], **keys)


def random_company(seed, most_claims=1e5):
    """Each line expects gross claims of about 100 a year."""
    rng = np.random.default_rng(seed)

    def sometimes(value, otherwise=0.0, chance=0.6):
        return value if rng.random() < chance else otherwise

    def random_line(number):
        rate = float(np.exp(rng.uniform(np.log(0.3), np.log(most_claims))))
        laws = [
            Lognormal(0, rng.uniform(0.5, 1.8)),
            Pareto(rng.uniform(1.5, 4), 1),
            Gamma(rng.uniform(0.5, 3), 1),
            Uniform(1, 3),
            Empirical(tuple(rng.lognormal(0, 1, rng.choice([5, 200])))),
        ]
        law = laws[rng.integers(len(laws))].with_mean(100 / rate)
        covers = [
            Cover(kind="excess_of_loss", retention=3 * law.mean, limit=sometimes(20 * law.mean, None), loading=0.3),
            Cover(kind="quota_share", retention=0.7, commission=0.25),
            Cover(kind="stop_loss", retention=rng.uniform(90, 130), limit=sometimes(30, None), loading=0.5),
        ]
        return Line(
            name=f"Line {number}",
            segment="property",
            premium=rng.uniform(120, 150),
            expenses=0.2,
            claim_rate=rate,
            claim_size=law,
            frequency_cv=sometimes(rng.uniform(0.02, 0.3)),
            reserves=sometimes(rng.uniform(20, 200)),
            reserve_cv=rng.uniform(0.03, 0.2),
            reinsurance=[cover for cover in covers if rng.random() < 0.3],
        )

    return Company(
        lines=[random_line(number) for number in range(rng.integers(1, 4))],
        cost_cv=sometimes(rng.uniform(0.01, 0.1)),
        growth=sometimes(rng.uniform(-0.05, 0.15)),
        inflation=sometimes(rng.uniform(0, 0.08)),
        tax=sometimes(0.25),
        dividends=sometimes(Dividends(payout=rng.uniform(0, 1), ceiling=sometimes(3000, None)), None),
        investments=sometimes(Investments(amount=300, mean_return=0.03, volatility=0.04), None),
    )
