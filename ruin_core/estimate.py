"""The result of every calculation: a value with its error and method."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

import numpy as np

from ruin_core._arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

V = TypeVar("V", float, Floats)

Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Estimate(Generic[V]):
    """One figure, or an array of them if the question held an array.

    Attributes:
        value: The figure.
        error: Estimated absolute error (theory) or standard error (simulation).
        low, high: `value` ∓ `error` (theory) or the 95% interval (simulation).
        at: The capitals, horizons or sizes asked about.
        method: How the figure was found, in words.
        paths: The number of simulated paths behind it.
        horizon: Set when a simulation of "ever" had to stop at this time, and so describes ruin by then.
    """

    value: V
    error: V
    low: V
    high: V
    at: V
    method: str
    source: Literal["theory", "simulation"] = "theory"
    paths: int | None = None
    horizon: float | None = None

    def __getitem__(self, index: int) -> "Estimate[float]":
        picked: Any = {name: float(np.ravel(getattr(self, name))[index]) for name in _COLUMNS}
        return Estimate(**picked, method=self.method, source=self.source, paths=self.paths, horizon=self.horizon)

    def __float__(self) -> float:
        return float(self.value)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd  # late: the command line starts a second sooner without it

        columns = {name: np.atleast_1d(getattr(self, name)) for name in _COLUMNS}
        return pd.DataFrame(columns).assign(source=self.source, method=self.method)


_COLUMNS = ("at", "value", "error", "low", "high")


def computed(at: Floats, value: Floats, error: Floats | float, method: str, most: float = np.inf) -> Estimate[Floats]:
    """A theory result that cannot be negative or above `most`."""
    value = np.minimum(np.maximum(value, 0.0), most)
    spread = error if isinstance(error, np.ndarray) else np.full(value.shape, error)
    return Estimate(value, spread, np.maximum(value - spread, 0.0), np.minimum(value + spread, most), at, method)


def computed_number(value: float, error: float, method: str, at: float = 0.0) -> Estimate[float]:
    return Estimate(value, error, max(value - error, 0.0), value + error, at, method)


def shaped_like(question: V, answer: Estimate[Floats]) -> Estimate[V]:
    """`answer` as plain numbers if `question` was one number."""
    shaped: Any = answer if np.ndim(question) else answer[0]
    result: Estimate[V] = shaped
    return result


def with_note(estimate: Estimate[V], note: str) -> Estimate[V]:
    return replace(estimate, method=f"{estimate.method}; {note}")
