"""Timing with cold caches, and printing the rows of a Markdown table."""

import statistics
import sys
import time
from collections.abc import Callable
from typing import TypeVar

from ruin_core import Classical, Uniform

T = TypeVar("T")


def polish_insurer() -> Classical:
    """A new one each time, since a model remembers what it has worked out."""
    return Classical(premium_rate=70_400, claim_rate=4, claim_size=Uniform(10_000, 22_000))


def cold(work: Callable[[], T], repeats: int) -> tuple[float, T]:
    """The median time in seconds, with every cache of results emptied before each repeat; and the last result."""
    modules = [module for name, module in sys.modules.items() if name.startswith("ruin_core")]
    caches = [item for module in modules for item in vars(module).values() if hasattr(item, "cache_clear")]
    # Unbounded caches hold constants, such as Gauss rules.
    caches = [cache for cache in caches if not hasattr(cache, "cache_info") or cache.cache_info().maxsize]
    times = []
    for _ in range(repeats):
        for cache in caches:
            cache.cache_clear()
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    row(*["---"] * len(cells))


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:,.{1 if seconds < 100 else 0}f} s"


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"
