"""Large books: ruin ever, ruin in a year and both capitals, on the pages' budget"""

import time

from benchmarks.measuring import duration, heading, row, verdict
from ruin_core import Classical, Exponential, Lognormal, Pareto, Scenario
from ruin_core.decisions.calculator import Sampling, attempt
from ruin_core.models import MODELS

QUESTIONS = ("ruin_probability", "ruin_by_horizon", "required_capital", "required_capital_by_horizon")
LAWS = (Exponential(5000), Lognormal(6.888145, 1.805020), Pareto(1.6, 3000))
CLAIMS_A_YEAR, LOADINGS = (1e3, 2e4, 1e6), (-0.1, 0.05)
MOST_SECONDS = 10


def processor_seconds(scenario: Scenario) -> tuple[float, int]:
    """For all four figures, and how many of them are refused although they exist."""
    start, hopeless = time.process_time(), scenario.model.ruin_floor >= scenario.target
    found = {question: attempt(scenario, question, Sampling()) for question in QUESTIONS}
    refused = [q for q, each in found.items() if isinstance(each, Exception) and not (hopeless and q == QUESTIONS[2])]
    return time.process_time() - start, len(refused)


def main() -> None:
    heading("model", *(f"{claims:,.0f} claims a year, slowest" for claims in CLAIMS_A_YEAR), "refused", "within 10 s")
    for name, kind in MODELS.items():
        slowest, refused = [], 0
        for claims in CLAIMS_A_YEAR:
            books = [Classical(premium_rate=0, claim_rate=claims, claim_size=law) for law in LAWS]
            models = [kind.like(book.with_loading(loading), year=1) for book in books for loading in LOADINGS]
            results = [processor_seconds(Scenario(model, 1000 * claims, time_unit="year")) for model in models]
            slowest.append(max(seconds for seconds, _ in results))
            refused += sum(count for _, count in results)
        row(name, *map(duration, slowest), str(refused), verdict(max(slowest) < MOST_SECONDS and not refused))
