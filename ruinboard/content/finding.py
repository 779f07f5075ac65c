"""An answer with its evidence. The site and the packs show the same findings."""

from collections.abc import Sequence
from dataclasses import dataclass

from ruin_core import RuinError
from ruinboard.charts import Chart
from ruinboard.content.figures import Answer, Figure, Table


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
