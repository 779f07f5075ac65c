"""The result of every calculation: a value with its error and method."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeAlias, TypeVar

import numpy as np

from ruin_core.arrays import Floats
from ruin_core.errors import NoAnswer

if TYPE_CHECKING:
    import pandas as pd

V = TypeVar("V", float, Floats)

Kind: TypeAlias = Literal["whole", "lower_bound", "partial"]
Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Estimate(Generic[V]):
    """One figure, or an array of them if the question held an array. Every question returns one; you need not build it.

    Attributes:
        value: The figure.
        error: Estimated absolute error (theory) or standard error (simulation).
        low, high: `value` ∓ `error` (theory) or the 95% interval (simulation).
        at: The capitals, horizons or sizes asked about.
        method: How the figure was found, in words.
        source: "theory" or "simulation".
        paths: The number of simulated paths behind it.
        horizon: Set when a simulation of "ever" had to stop at this time, and so describes ruin by then.
        kind: "whole" if it answers the question as asked. A simulation that had to stop gives a "lower_bound" on a
            chance or a requirement, and a "partial" mean, which bounds nothing.

    >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
    >>> chance = insurer.ruin_probability(10)
    >>> round(chance.value, 4), chance.source, chance.error < 1e-9
    (0.1574, 'theory', True)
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
    kind: Kind = "whole"

    def __post_init__(self) -> None:
        if self.horizon is not None and self.kind == "whole":
            object.__setattr__(self, "kind", "partial")

    def whole(self: "Estimate[float]") -> "Whole":
        """The same figure, as one that a decision may rest on. Raises `NoAnswer` if it is not whole.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> round(required_capital(insurer).whole().value, 1)
        30.7
        """
        return Whole(**vars(self))

    def __getitem__(self, index: int) -> "Estimate[float]":
        picked: Any = {name: float(np.ravel(getattr(self, name))[index]) for name in _COLUMNS}
        return Estimate(**vars(self) | picked)

    def __float__(self) -> float:
        return float(self.value)

    def to_frame(self) -> "pd.DataFrame":
        """A pandas table with a row for each figure, to print or save.

        >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
        >>> insurer.ruin_probability([0, 10]).to_frame()["value"].round(3).tolist()
        [0.833, 0.157]
        """
        import pandas as pd  # late: the command line starts a second sooner without it

        columns = {name: np.atleast_1d(getattr(self, name)) for name in _COLUMNS}
        return pd.DataFrame(columns).assign(source=self.source, method=self.method, kind=self.kind)


@dataclass(frozen=True)
class Whole(Estimate[float]):
    """A figure that answers its question in full. Verdicts, remedies and rankings take nothing less."""

    def __post_init__(self) -> None:
        require_whole(self)


def require_whole(estimate: Estimate[V]) -> Estimate[V]:
    if estimate.kind != "whole" or estimate.horizon is not None:
        raise NoAnswer(
            "The simulation could not follow its paths to the end, so it would miss late ruin and gives no answer. "
            "More paths raise its budget; ruin by a horizon needs less."
        )
    return estimate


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
