"""An answer with its evidence. The site and the packs show the same findings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import ParamSpec

from ruin_core import RuinError
from ruin_core.results import PENDING, Pending, Result
from ruinboard.charts import Chart
from ruinboard.content.figures import Answer, Figure, Table

P = ParamSpec("P")


@dataclass(frozen=True)
class Formula:
    """ψ(u) = Σ weight·exp(−rate·u), with real terms. `subscript` tells this ψ from the insurer's own."""

    subscript: str
    weights: Sequence[float]
    rates: Sequence[float]


@dataclass(frozen=True, eq=False)
class Finding:
    """Charts stand two abreast; of an odd number, the first has the full width."""

    answer: Answer | None = None
    charts: Sequence[Result[Chart]] = ()
    tables: Sequence[Result[Table]] = ()
    notes: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    lead: str = ""
    formula: Formula | None = None


def or_reason(charts: int = 0, tables: int = 0) -> Callable[[Callable[P, Finding]], Callable[P, Finding]]:
    """A finding that lacks a result says why. While that is pending, so many charts and tables keep their places."""

    def decorated(find: Callable[P, Finding]) -> Callable[P, Finding]:
        @wraps(find)
        def explained(*args: P.args, **kwargs: P.kwargs) -> Finding:
            try:
                return find(*args, **kwargs)
            except Pending as pending:
                return Finding(Answer.lacking(pending), [PENDING] * charts, [PENDING] * tables)
            except RuinError as error:
                return Finding(Answer.lacking(error))

        return explained

    return decorated
