"""An answer with its evidence, and the desk at which it is worked out.

The site and the board pack show the same findings. They differ in their desk: the site's remembers results and leaves
slow work until the page is drawn, and the pack's does everything at once.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import ParamSpec, Protocol, TypeVar

from ruin_core import RuinError
from ruinboard.charts import Chart
from ruinboard.content.figures import Answer, Figure, Sampling, Table, caught

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Formula:
    """ψ(u) = Σ weight·exp(−rate·u), with real terms. `subscript` tells this ψ from the insurer's own."""

    subscript: str
    weights: Sequence[float]
    rates: Sequence[float]


@dataclass(frozen=True, eq=False)
class Finding:
    """Charts stand two abreast; of an odd number, the first has the full width. None is a part still awaited."""

    answer: Answer | None = None
    charts: Sequence[Chart | RuinError | None] = ()
    tables: Sequence[Table | RuinError | None] = ()
    notes: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    lead: str = ""
    formula: Formula | None = None


class Desk(Protocol):
    """Both methods give a RuinError back instead of raising it."""

    def now(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | RuinError: ...

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> T | RuinError | None: ...


class AtOnce:
    """A desk that leaves nothing for later."""

    def now(self, function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | RuinError:
        return caught(function, *args, **kwargs)

    def later(self, label: str, function: Callable[..., T], *args: Hashable) -> T | RuinError:
        return caught(function, *args)


@dataclass(frozen=True)
class Bench:
    """Where findings are worked out, and how they are simulated."""

    desk: Desk
    sampling: Sampling


def needed(result: T | RuinError) -> T:
    """A result without which there is nothing to show."""
    if isinstance(result, RuinError):
        raise result
    return result
