"""What the dashboard needs to be told about a model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias, TypeVar

from ruin_core import Model, Scenario
from ruin_core.decisions.calculator import Calculator
from ruin_core.models import as_classical
from ruinboard.charts import Series
from ruinboard.content import cases
from ruinboard.content.finding import Finding
from ruinboard.content.models.rows import Describe
from ruinboard.content.presets import POLISH_INSURER

M = TypeVar("M", bound=Model)
Tab: TypeAlias = Callable[[Scenario, Calculator], Finding]
Beside: TypeAlias = Callable[[Scenario, Calculator, tuple[float, ...]], Sequence[Series]]


class Latex(str):
    """A formula among the paragraphs of a method."""


@dataclass(frozen=True, eq=False, kw_only=True)
class ModelSpec:
    """A model in a director's words.

    Attributes:
        title: Its name in menus and tables.
        assumes: One sentence on what sets it apart, for Compare and the pack.
        why: Two sentences on when a board should care about it.
        method: Paragraphs and formulas for its page's method fold.
        examples: Scenarios to load, beside the Polish insurer under this model.
        rows: How each field reads among the assumptions, unless `rows.SHARED` already says.
        beside: More series for the main chart, given its capitals.
        tabs: Its page's own findings, which come before the shared tabs or replace those of the same title.
    """

    kind: type[Model]
    title: str
    assumes: str
    why: str
    method: Sequence[str]
    examples: Sequence[Scenario] = ()
    rows: Mapping[str, Describe] = field(default_factory=dict)
    beside: Beside | None = None
    tabs: Mapping[str, Tab] = field(default_factory=dict)

    @property
    def presets(self) -> dict[str, Scenario]:
        polish = replace(POLISH_INSURER, model=self.kind.like(as_classical(POLISH_INSURER.model), POLISH_INSURER.year))
        return {scenario.name: scenario for scenario in (polish, *self.examples)}


def beside_classical(name: str) -> Beside:
    """The classical model of the same averages, under this name."""
    return lambda scenario, calculator, capitals: cases.classical_line(scenario, calculator, name, capitals)


def expected(kind: type[M], model: Model) -> M:
    """A page's scenario always holds that page's model."""
    if not isinstance(model, kind):
        raise TypeError(f"Expected a {kind.name} model, not {model.name}.")
    return model
