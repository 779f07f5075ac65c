"""The parts of the requirement: those that are entered, and those of one year."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from ruin_core.checks import choice, records, store, store_numbers
from ruin_core.company.lines import Line
from ruin_core.company.segments import RELIEVED_BY_COVER

# Each is worked out from those before it.
PARTS = (
    *("premium_reserve", "catastrophe", "lapse", "non_life"),
    *("health", "life", "market", "default"),
    *("operational", "deferred_tax"),
)
BASIC, SCR = "basic", "requirement"

# Directive 2009/138, article 129, as indexed in 2022. A line of no segment may be liability business too.
_EURO_FLOORS = (2.7e6, 4e6)
_OF_HIGHER_FLOOR = (None, "motor_liability", "marine", "liability", "credit", "re_casualty", "re_marine")


def euro_floor(lines: Iterable[Line]) -> float:
    return _EURO_FLOORS[any(line.segment in _OF_HIGHER_FLOOR for line in lines)]


def euro_rate(currency: str, given: float | None) -> float | None:
    """Units of the currency to one euro, if that is known."""
    return 1.0 if currency.strip().lower() in ("eur", "€", "euro", "euros") else given


@dataclass(frozen=True, kw_only=True)
class Solvency:
    """Today's parts of the SCR as filed, each in place of its estimate. Later it moves in proportion to that.

    Attributes:
        premium_reserve, catastrophe, lapse: The parts of `non_life`.
        non_life, health, life, market, default: The modules of the basic SCR.
        operational, deferred_tax: Added to the basic SCR, and taken off it. Both are positive amounts.
        floor: The legal floor of the MCR, which never moves.
        without_relief: Segments whose cover earns no relief in the formula, since it has only been proposed.

    >>> Solvency(default=3e6, floor=4e6).entered
    {'default': 3000000.0}
    """

    premium_reserve: float | None = None
    catastrophe: float | None = None
    lapse: float | None = None
    non_life: float | None = None
    health: float | None = None
    life: float | None = None
    market: float | None = None
    default: float | None = None
    operational: float | None = None
    deferred_tax: float | None = None
    floor: float | None = None
    without_relief: tuple[str, ...] = ()

    is_sparse: ClassVar[bool] = True

    def __post_init__(self) -> None:
        store_numbers(self, *(name for name in (*PARTS, "floor") if getattr(self, name) is not None), low=0)
        names = records("without_relief", self.without_relief, str, 0, len(RELIEVED_BY_COVER))
        store(self, {"without_relief": tuple(choice("segment", name, RELIEVED_BY_COVER) for name in names)})

    @property
    def entered(self) -> dict[str, float]:
        return {name: amount for name in PARTS if (amount := getattr(self, name)) is not None}


class Requirement(NamedTuple):
    """The SCR and the MCR at one date, in the money of that date.

    Attributes:
        parts, estimates: By the names of `PARTS`, `BASIC` and `SCR`; and what each would be if it were not entered.
        gross_premium: Which a part follows if it has no estimate today.
    """

    parts: Mapping[str, float]
    estimates: Mapping[str, float]
    minimum: float
    gross_premium: float
    error: float

    @property
    def solvency(self) -> float:
        return self.parts[SCR]

    @property
    def larger(self) -> float:
        """Capital below this is a breach."""
        return max(self.solvency, self.minimum)
