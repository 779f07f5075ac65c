"""What the Board's pages and the pack say differently for each kind of insurer."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from ruin_core import Estimate, Law, Scenario
from ruin_core.arrays import Floats
from ruin_core.decisions.calculator import Calculator
from ruin_core.decisions.insurer import Insurer, Prices
from ruin_core.decisions.treaty_values import Valuation
from ruin_core.results import Result
from ruinboard.charts import Chart, Marker
from ruinboard.content import ruin
from ruinboard.content.figures import Answer, Figure, Table
from ruinboard.content.finding import Finding
from ruinboard.content.models.rows import Row

T = TypeVar("T", bound=Insurer[Any], covariant=True)


@dataclass(frozen=True, eq=False)
class View(ABC, Generic[T]):
    """Its sentences say what its figures mean and leave out."""

    insurer: T

    meaning_of_ruin: ClassVar[str]
    on_reverse_stress: ClassVar[str]
    on_stresses: ClassVar[str] = ""
    step_names: ClassVar[Sequence[str]] = ("Verdict", "Outlook", "Models", "Stresses", "Proposal")
    has_repeatable_chances: ClassVar[bool] = False  # to the last digit, whether asked for alone or along a curve

    @property
    def scenario(self) -> Scenario[Any]:
        return self.insurer.scenario

    @property
    def calculator(self) -> Calculator:
        return self.insurer.calculator

    @property
    @abstractmethod
    def model(self) -> tuple[str, str]:
        """Its title, and what it assumes."""

    @abstractmethod
    def assumptions(self) -> list[Row]:
        """Each under its heading. What was typed keeps every digit; rates are also by the year."""

    def assumptions_in_brief(self) -> list[Row]:
        return self.assumptions()

    @property
    @abstractmethod
    def claim_laws(self) -> Sequence[Law]: ...

    @abstractmethod
    def verdict(self) -> Answer:
        """Where it stands against its limit, with all that keeps that from being an all-clear."""

    @abstractmethod
    def key_figures(self, prices: Prices) -> list[Figure]: ...

    def markers(self) -> list[Marker]:
        """Those that follow the capital handle."""
        return [ruin.today_marker(self.scenario, self.insurer.ruin)]

    @abstractmethod
    def against_capital(self) -> Result[Chart]: ...

    def opening_chart(self) -> Result[Chart]:
        return self.against_capital()

    def doubts(self) -> Finding | None:
        """Its range across its own assumptions. None if the range is across the models."""
        return None

    def against(self, earlier: Scenario[Any], ends: tuple[str, str] = ("", "")) -> Finding:
        """What moved the solvency ratio, if it has one."""
        return Finding()

    def programme(self) -> list[Table]:
        return []

    @abstractmethod
    def widest_capital(self) -> float:
        """Where a chart of ruin against capital should end."""

    @abstractmethod
    def curve(self, top: float) -> Estimate[Floats]:
        """The chance of ruin at capitals up to `top`, and at its own."""

    @abstractmethod
    def outlook(self) -> Finding: ...

    @property
    @abstractmethod
    def stress_scope(self) -> str: ...

    @abstractmethod
    def on_treaties(self, valuation: Valuation) -> list[str]:
        """Notes on what the capital is for, and on what was tried."""

    def on_method(self) -> list[str]:
        return []
