"""The company model, beside aggregate, gemact and plain NumPy"""

import json
import resource
import subprocess
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import cold, duration, heading, row, verdict
from ruin_core import Scenario
from ruin_core.company import Company, CompanySimulation, Dividends, Line
from ruin_core.laws import Lognormal
from ruinboard.content.company.examples import MUTUAL

ROOT = Path(__file__).parents[1]
MID_SIZE = {"rate": 25_000, "frequency_cv": 0.06, "mu": 6.654299416759711, "sigma": 1.6832151805566085}
MID_SIZE_PREMIUM, MID_SIZE_EXPENSES, MID_SIZE_CAPITAL = 112e6, 0.25, 10_204_900
TARGET, CAPITAL, YEARS = 0.005, MUTUAL.capital, 5
ROUNDS = 9

# Given the claims, an income and a capital: the time on the smallest grid that comes within 1% of that capital.
PEER = """
import json, math, statistics, sys, time, warnings
warnings.simplefilter("ignore")
name, case = sys.argv[1], json.loads(sys.argv[2])
try:
    import importlib, importlib.metadata
    peer = importlib.import_module(name)
except ImportError:
    sys.exit(3)
rate, cv, mu, sigma = (case[key] for key in ("rate", "frequency_cv", "mu", "sigma"))

def aggregate(log2, step, repeat):
    program = f"agg A{repeat} {rate} claims sev {math.exp(mu)} * lognorm {sigma} mixed gamma {cv}"
    return peer.build(program, log2=log2, bs=step).q(case["level"])

def gemact(log2, step, repeat):
    frequency = peer.Frequency(dist="nbinom", par={"n": round(cv**-2), "p": 1 / (1 + rate / round(cv**-2))})
    severity = peer.Severity(dist="lognormal", par={"scale": math.exp(mu), "shape": sigma})
    model = peer.LossModel(
        severity, frequency, aggr_loss_dist_method="fft", n_aggr_dist_nodes=2**log2,
        sev_discr_method="localmoments", n_sev_discr_nodes=2**log2, sev_discr_step=step,
    )
    return model.ppf(case["level"])

for log2 in range(10, 23):
    step, times = 2.0 ** (27 - log2), []
    for repeat in range(5):
        start = time.process_time()
        capital = float(globals()[name](log2, step, repeat)) - case["income"]
        times.append(time.process_time() - start)
        if abs(capital / case["capital"] - 1) > 0.01:
            break
    else:
        break
found = {"seconds": statistics.median(times), "capital": capital, "log2": log2}
print(json.dumps({"version": importlib.metadata.version(name), **found}))
"""


def mid_size_line() -> Company:
    line = Line(
        name="Motor",
        premium=MID_SIZE_PREMIUM,
        expenses=MID_SIZE_EXPENSES,
        claim_rate=MID_SIZE["rate"],
        frequency_cv=MID_SIZE["frequency_cv"],
        claim_size=Lognormal(MID_SIZE["mu"], MID_SIZE["sigma"]),
    )
    return Company(lines=(line,))


def mutual() -> Company:
    """Built afresh, so that neither it nor its laws remember anything."""
    return Scenario.from_dict(MUTUAL.to_dict()).model


def answers(company: Company, capital: float = CAPITAL) -> None:
    company.ruin_by_horizon(capital, YEARS)
    company.breach_by_horizon(capital, YEARS)
    company.required_capital(TARGET, YEARS)


def processor_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def cold_seconds(work: Callable[[], object], repeats: int) -> float:
    return float(np.median([cold(lambda: processor_seconds(work), 1)[1] for _ in range(repeats)]))


def cold_in_turn(*works: Callable[[], object], repeats: int) -> list[float]:
    """The median time of each. They take turns, since a machine's speed drifts."""
    rounds = [[cold_seconds(work, 1) for work in works] for _ in range(repeats)]
    return np.median(rounds, axis=0).tolist()


def claim_by_claim(paths: int) -> None:
    rng, shape = np.random.default_rng(0), MID_SIZE["frequency_cv"] ** -2
    for count in rng.poisson(MID_SIZE["rate"] * rng.gamma(shape, 1 / shape, paths)):
        rng.lognormal(MID_SIZE["mu"], MID_SIZE["sigma"], count).sum()


def run_peer(name: str) -> dict[str, Any] | None:
    """None if it is installed neither in an environment of its own nor in aggregate's."""
    income = MID_SIZE_PREMIUM * (1 - MID_SIZE_EXPENSES)
    case = json.dumps({**MID_SIZE, "income": income, "capital": MID_SIZE_CAPITAL, "level": 1 - TARGET})
    for python in (ROOT / f".venv-{name}/bin/python", ROOT / ".venv-aggregate/bin/python"):
        if python.exists():
            done = subprocess.run([python, "-c", PEER, name, case], capture_output=True, text=True)
            if done.returncode == 0:
                return json.loads(done.stdout.splitlines()[-1])
            if done.returncode != 3:
                raise RuntimeError(f"{name} failed: {done.stderr}")
    return None


def time_the_mutual() -> None:
    seconds = cold_seconds(lambda: answers(mutual()), 3)
    tracemalloc.start()
    cold(lambda: answers(mutual()), 1)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    ours, met = f"{duration(seconds)}, {megabytes:.0f} MB allocated", seconds <= 2 and megabytes <= 500
    row("mutual, five years: ruin, breach and capital", ours, "", "", f"2 s, 500 MB: {verdict(met)}")

    independent = cold_seconds(lambda: answers(replace(mutual(), persistence=0)), 3)
    baseline, ratio = f"independent years: {duration(independent)}", seconds / independent
    row("the same, with its lasting years", duration(seconds), baseline, f"{ratio:.1f}", f"3: {verdict(ratio <= 3)}")

    rounds = [cold(after_changes, 1)[1] for _ in range(ROUNDS)]
    seconds = float(np.median([each.pop("cold") for each in rounds]))
    for name in rounds[0]:
        again = float(np.median([each[name] for each in rounds]))
        baseline, target = f"cold: {duration(seconds)}", f"0.1: {verdict(again <= seconds / 10)}"
        row(f"after a change of {name}", duration(again), baseline, f"{again / seconds:.3f}", target)


def after_changes() -> dict[str, float]:
    """The time of the first answers, and then that of each change."""
    company = mutual()
    leaner = tuple(replace(line, expenses=0.9 * line.expenses) for line in company.lines)
    changes = {
        "cold": lambda: answers(company),
        "capital": lambda: answers(company, 2 * CAPITAL),
        "premium": lambda: answers(company.stressed(premium=1.03)),
        "expenses": lambda: answers(replace(company, lines=leaner)),
        "dividends": lambda: answers(replace(company, dividends=Dividends(payout=0.6, ceiling=200e6))),
    }
    return {name: processor_seconds(work) for name, work in changes.items()}


def large_company() -> tuple[float, float]:
    """The processor time, and the process's peak memory in megabytes."""
    lines = mutual().lines
    many = [
        replace(lines[at % 4], name=f"Line {at}", claim_rate=lines[at % 4].claim_rate * (1 + at / 200))
        for at in range(20)
    ]
    company = replace(mutual(), lines=tuple(many), requirement=None, dividends=Dividends(payout=0.4))
    seconds = processor_seconds(lambda: (company.ruin_by_horizon(4e8, 30), company.required_capital(0.05, 30)))
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def time_a_large_company() -> None:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        seconds, megabytes = process.submit(large_company).result()
    row(
        "twenty lines, thirty years",
        f"{duration(seconds)}, {megabytes:.0f} MB in all",
        "",
        "",
        f"1 GB: {verdict(megabytes <= 1000)}",
    )


def time_beside_peers() -> None:
    off = abs(mid_size_line().required_capital(TARGET, 1).value / MID_SIZE_CAPITAL - 1)
    for name in ("aggregate", "gemact"):
        peer = run_peer(name)
        # Straight after the peer, since a machine's speed drifts.
        seconds = cold_seconds(lambda: mid_size_line().required_capital(TARGET, 1), 15)
        ours = ("mid-size line, 99.5% capital", f"{duration(seconds)}, off by {off:.2%}")
        if peer is None:
            row(*ours, f"{name} missing", "", "not measured")
            continue
        ratio, peer_off = peer["seconds"] / seconds, abs(peer["capital"] / MID_SIZE_CAPITAL - 1)
        theirs = (
            f"{name} {peer['version']}, 2^{peer['log2']} points: {duration(peer['seconds'])}, off by {peer_off:.2%}"
        )
        row(*ours, theirs, f"{ratio:.1f}x", f"5x: {verdict(ratio >= 5 and off <= 0.01)}")


def time_the_simulation() -> None:
    paths, plain_paths = 100_000, 1000
    ours = cold_seconds(lambda: CompanySimulation(mid_size_line(), paths, threads=1).ruin_by_horizon(1e7, 1), 3) / paths
    plain = processor_seconds(lambda: claim_by_claim(plain_paths)) / plain_paths
    speeds = (f"{1 / ours:,.0f} years/s", f"claim-by-claim NumPy, {1 / plain:,.0f} years/s")
    row("mid-size line, simulated", *speeds, f"{plain / ours:,.0f}x", f"100x: {verdict(plain / ours >= 100)}")


def main() -> None:
    heading("work (processor time)", "Ruinboard", "baseline", "ratio", "target")
    time_the_mutual()
    time_a_large_company()
    time_beside_peers()
    time_the_simulation()
