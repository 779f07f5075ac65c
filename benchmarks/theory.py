"""The ruin probability at 200 capitals, beside R's actuar and Python's aggregate

Each time is a median, and covers building the model and evaluating it, but not starting the interpreter.
Each error is the largest relative one, against a yardstick that shares no solver with the figure it judges.
"""

import json
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import mpmath as mp
import numpy as np

from benchmarks.measuring import cold, duration, heading, polish_insurer, row, verdict
from ruin_core import Classical, Exponential, Gamma, Lognormal, Model, Renewal

HERE = Path(__file__).parent
AGGREGATE_PYTHON = HERE.parent / ".venv-aggregate" / "bin" / "python"
SIGMA = float(np.sqrt(np.log(5)))  # a coefficient of variation of 2


class Case(NamedTuple):
    title: str
    build: Callable[[], Model]
    top: float
    truth: Callable[[Any], Any]
    peer: str
    peer_case: str
    speedup: float | None


def uniform_series(capitals: Any) -> list[float]:
    """The Polish insurer, from c·φ′ = λ·(φ − E φ(u − X)) solved piece by piece at 60 digits."""
    with mp.workdps(60):
        rate, step, count = mp.mpf(4) / 70_400, 2000, 501
        # φ is smooth between multiples of 2,000; carry its Taylor series from one to the next.
        pieces: list[list[Any]] = []
        level, areas = mp.mpf(1) / 11, [mp.mpf(0)]
        for k in range(count):

            def area(back: int, j: int, k: int = k) -> Any:
                if k < back:
                    return 0
                return areas[k - back] if j == 0 else pieces[k - back][j - 1] / j

            series = [level]
            for j in range(24):
                series.append(rate * (series[j] - (area(5, j) - area(11, j)) / 12_000) / (j + 1))
            pieces.append(series)
            level = mp.fsum(term * step**j for j, term in enumerate(series))
            areas.append(areas[-1] + mp.fsum(term * step ** (j + 1) / (j + 1) for j, term in enumerate(series)))
        return [float(1 - mp.polyval(pieces[int(u // step)][::-1], u % step)) for u in capitals]


def erlang_roots(waiting_phases: int) -> Callable[[Any], list[float]]:
    """Erlang-2 claims and Erlang waits, from the roots of Lundberg's polynomial at 50 digits."""

    def truth(capitals: Any) -> list[float]:
        with mp.workdps(50):

            def lundberg(r: Any) -> Any:  # r in units of the claims' rate, 1/8,000
                return (1 - r) ** 2 * (1 + r * mp.mpf("2.2") / waiting_phases) ** waiting_phases - 1

            a, b = (mp.findroot(lundberg, bracket, solver="anderson") for bracket in ((0.03, 0.9), (1.01, 2)))
            terms = [((1 - r) ** 2 * s / (s - r), r) for r, s in ((a, b), (b, a))]
            return [float(sum(weight * mp.exp(-r * u / 8000) for weight, r in terms)) for u in capitals]

    return truth


def lognormal_insurer() -> Classical:
    return Classical(premium_rate=70_400, claim_rate=4, claim_size=Lognormal(np.log(16_000) - SIGMA**2 / 2, SIGMA))


def lattice_solver(capitals: Any) -> Any:
    """Our Wiener–Hopf solver, a few capitals at a time so that it refines fully."""
    model = Renewal(premium_rate=70_400, waits=Exponential(0.25), claim_size=lognormal_insurer().claim_size)
    return np.concatenate([model.ruin_probability(some).value for some in np.array_split(capitals, 20)])


def erlang_insurer() -> Model:
    return Classical(premium_rate=70_400, claim_rate=4, claim_size=Gamma(2, 1 / 8000))


def regular_insurer() -> Model:
    return Renewal(premium_rate=70_400, waits=Gamma(4, 16), claim_size=Gamma(2, 1 / 8000))


CASES = (
    Case("uniform claims", polish_insurer, 1e6, uniform_series, "aggregate", "uniform", 20),
    Case("uniform claims", polish_insurer, 1e6, uniform_series, "actuar", "panjer", None),
    Case("lognormal claims, cv 2", lognormal_insurer, 3e6, lattice_solver, "aggregate", "lognormal", 10),
    Case("Erlang-2 claims", erlang_insurer, 1e6, erlang_roots(1), "actuar", "erlang", None),
    Case("Erlang-2 claims, Erlang-4 waits", regular_insurer, 1e6, erlang_roots(4), "actuar", "renewal", 20),
)


def run_peer(case: Case) -> dict[str, Any] | None:
    """The peer's version, time and values; None if it is not installed."""
    program, script = (
        (AGGREGATE_PYTHON, "aggregate_peer.py") if case.peer == "aggregate" else ("Rscript", "actuar_peer.R")
    )
    if not shutil.which(program):
        return None
    done = subprocess.run([program, HERE / script, case.peer_case, str(case.top)], capture_output=True, text=True)
    if done.returncode == 3:
        return None
    if done.returncode:
        raise RuntimeError(f"{case.peer} failed: {done.stderr}")
    result: dict[str, Any] = json.loads(done.stdout.splitlines()[-1])
    return result


def main() -> None:
    heading("work", "Ruinboard", "its error", "peer", "its time", "its error", "faster by", "target")
    for case in CASES:
        capitals = np.linspace(0, case.top, 200)
        truth, peer = np.array(case.truth(capitals)), run_peer(case)
        seconds, found = cold(lambda case=case, capitals=capitals: case.build().ruin_probability(capitals), 101)
        error = np.abs(found.value / truth - 1).max()
        ours = (case.title, duration(seconds), f"{error:.0e}")
        if peer is None:
            row(*ours, case.peer, "missing", "", "", "not measured")
            continue
        ratio, peer_error = peer["seconds"] / seconds, np.abs(np.array(peer["values"]) / truth - 1).max()
        target = f"{case.speedup}x: {verdict(ratio >= case.speedup and error <= 1e-6)}" if case.speedup else ""
        row(
            *ours,
            f"{case.peer} {peer['version']}",
            duration(peer["seconds"]),
            f"{peer_error:.0e}",
            f"{ratio:,.0f}x",
            target,
        )
