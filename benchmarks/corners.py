"""Hard corners, each in a process of its own, within 60 s and 1 GB"""

import math
import multiprocessing
import resource
import time
from collections.abc import Callable
from dataclasses import replace

from benchmarks.measuring import duration, heading, polish_insurer, row, verdict
from ruin_core import Estimate, Lognormal, NoAnswer, Pareto, Simulation, required_capital

POLISH, MEAN = polish_insurer(), 16_000
THIN = POLISH.with_loading(0.001)
BUSY = replace(POLISH, claim_rate=1e5 / 365).with_loading(0.001)
LOGNORMAL = replace(THIN, claim_size=Lognormal(0, math.log(5) ** 0.5).with_mean(MEAN))
PARETO = replace(POLISH, claim_size=Pareto(2.5, 1.5 * MEAN))

CORNERS: dict[str, Callable[[], Estimate[float]]] = {
    "loading 0.1%: required capital": lambda: required_capital(THIN),
    "loading 0.1%, lognormal: required capital": lambda: required_capital(LOGNORMAL),
    "loading 0.1%: simulated ψ(500,000)": lambda: Simulation(THIN).ruin_probability(5e5),
    "capital of 1e5 claims, Pareto: ψ": lambda: PARETO.ruin_probability(1e5 * MEAN),
    "capital of 1e5 claims, Pareto: simulated ψ": lambda: Simulation(PARETO).ruin_probability(1e5 * MEAN),
    "capital of 1e5 claims, loading 0.1%: ψ": lambda: THIN.ruin_probability(1e5 * MEAN),
    "capital of 1e5 claims, loading 0.1%: simulated ψ": lambda: Simulation(THIN).ruin_probability(1e5 * MEAN),
    "100 years, loading 0.1%: ψ(1e7)": lambda: THIN.ruin_by_horizon(1e7, 36_500),
    "100 years, loading 0.1%: simulated ψ(1e7)": lambda: Simulation(THIN).ruin_by_horizon(1e7, 36_500),
    "100,000 claims a year: one-year capital": lambda: required_capital(BUSY, horizon=365),
    "100,000 claims a year, 100 years: ψ(4e7)": lambda: BUSY.ruin_by_horizon(4e7, 36_500),
    "one million paths: ψ(100,000)": lambda: Simulation(POLISH, 10**6).ruin_probability(1e5),
    "ten million paths: ψ(100,000)": lambda: Simulation(POLISH, 10**7, budget=2e9).ruin_probability(1e5),
}


def measure(title: str) -> tuple[float, float, str]:
    start = time.perf_counter()
    try:
        found = CORNERS[title]()
        paths = f", {found.paths:,} paths" if found.paths else ""
        cut = f", only to day {found.horizon:,.0f}" if found.horizon else ""
        outcome = f"{found.value:.6g} ± {found.error:.1g}{paths}{cut}"
    except NoAnswer as reason:
        outcome = str(reason)
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, outcome


def main() -> None:
    heading("corner", "time", "peak memory", "result and stated error", "budget")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for title, (seconds, megabytes, outcome) in zip(CORNERS, pool.imap(measure, CORNERS), strict=True):
            row(title, duration(seconds), f"{megabytes:.0f} MB", outcome, verdict(seconds < 60 and megabytes < 1000))
