"""Simulation beside plain NumPy"""

import numpy as np

from benchmarks.measuring import cold, duration, heading, polish_insurer, row, verdict
from ruin_core import Simulation

CAPITAL, CLAIMS_A_PATH = 1e6, 1460  # a year of claims, by when 99% of the ruin from this capital has happened
BLOCK = 1 << 16


def naive(paths: int) -> float:
    """What one would write in five lines, in blocks that fit the cache."""
    rng, ruined = np.random.default_rng(0), 0
    for _ in range(paths // 50):
        steps = rng.uniform(10_000, 22_000, (50, CLAIMS_A_PATH)) - rng.exponential(17_600, (50, CLAIMS_A_PATH))
        ruined += int((steps.cumsum(axis=1).max(axis=1) > CAPITAL).sum())
    return ruined / paths


def only_drawing(claims: int) -> None:
    """The engine's own generator and calls, and nothing else."""
    rng = np.random.Generator(np.random.SFC64(0))
    for _ in range(claims // BLOCK):
        rng.exponential(0.25, BLOCK)
        rng.uniform(10_000, 22_000, BLOCK)


def plain(paths: int, threads: int) -> float:
    """Seconds for a year of claims on each path. With no margin and this much capital, no path can stop early."""
    model, settings = polish_insurer().with_loading(0), {"importance_sampling": False, "threads": threads}
    return cold(lambda: Simulation(model, paths, **settings).ruin_by_horizon(1e7, 365), 5)[0]


def main() -> None:
    heading("work", "Ruinboard", "baseline", "ratio", "target")
    exact = polish_insurer().ruin_probability(CAPITAL).value
    seconds, found = cold(lambda: Simulation(polish_insurer(), 100, threads=1).ruin_probability(CAPITAL), 21)
    naive_seconds = cold(lambda: naive(10_000), 3)[0] / 10_000 * (1 - exact) / exact / 0.01**2
    ratio, precision = naive_seconds / seconds, found.error / found.value
    ours = f"{duration(seconds)}, standard error {precision:.1%}, off by {abs(found.value / exact - 1):.1%}"
    target = f"10,000x: {verdict(ratio >= 1e4 and precision <= 0.01)}"
    row(
        "ψ(1e6) = 1.3e-5 to 1%", ours, f"plain NumPy {duration(naive_seconds)} (extrapolated)", f"{ratio:,.0f}x", target
    )

    paths = 32_768
    claims = paths * CLAIMS_A_PATH
    drawing, one, two = cold(lambda: only_drawing(claims), 5)[0], plain(paths, 1), plain(paths, 2)

    def rate(seconds: float) -> str:
        return f"{claims / seconds / 1e6:.0f} million claims/s"

    row(
        "plain, one thread",
        rate(one),
        f"only drawing, {rate(drawing)}",
        f"{drawing / one:.2f}",
        f"0.5: {verdict(drawing / one >= 0.5)}",
    )
    row("plain, two threads", rate(two), "one thread", f"{one / two:.2f}x", f"1.6x: {verdict(one / two >= 1.6)}")
