"""What an insurer has reported, before any starting value is added."""

from dataclasses import dataclass

from ruin_core.checks import choice, instance, number, records, store, text
from ruin_core.company import SEGMENTS, Solvency
from ruin_core.company.assumptions import MAX_LINES

USUAL_CLAIMS = 5_000.0  # a year: an illustration, since no template gives the number
_MOST_NOTES, _LONGEST_NOTE = 20, 2_000


@dataclass(frozen=True)
class Reported:
    """One line. None is a figure still to come, or the loss ratio of a line without premium.

    Attributes:
        premium, reserves: Gross; and net.
        loss_ratio, expenses: As shares of the premium.
        kept: The net premium over the gross.
        adjusted: The values of those ratios that are not as they were read.
    """

    name: str
    segment: str | None = None
    premium: float | None = None
    loss_ratio: float | None = None
    expenses: float | None = None
    reserves: float | None = None
    claim_rate: float = USUAL_CLAIMS
    kept: float = 1.0
    adjusted: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        store(self, {"adjusted": records("adjusted", self.adjusted, float, 0, 2)})


@dataclass(frozen=True)
class Filing:
    """Amounts are in `unit`s of the currency.

    Attributes:
        euro: Units of the currency to one euro.
        unit: None if the file does not say.
        catastrophe: The net 1-in-200 of catastrophes: 0 for none, and None until it is known.
        notes: What the reader changed, and why.
        is_checked: Whether its totals were seen to add up, so that an odd figure is no slip.
    """

    lines: tuple[Reported, ...] = (Reported("Line 1"),)
    currency: str = ""
    euro: float | None = None
    unit: float | None = None
    capital: float | None = None
    requirement: float | None = None
    invested: float | None = None
    solvency: Solvency | None = None
    catastrophe: float | None = None
    notes: tuple[str, ...] = ()
    is_checked: bool = False

    def __post_init__(self) -> None:
        store(self, {"lines": records("lines", self.lines, Reported, 1, MAX_LINES)})
        store(
            self, {"notes": tuple(note[:_LONGEST_NOTE] for note in records("notes", self.notes, str, 0, _MOST_NOTES))}
        )
        instance("solvency", self.solvency or Solvency(), Solvency)
        instance("is_checked", self.is_checked, bool)
        for name in ("euro", "unit"):
            number(name, 1 if getattr(self, name) is None else getattr(self, name))
        for name in ("capital", "requirement", "invested", "catastrophe"):
            number(name, getattr(self, name) or 0, low=0)
        for row in self.lines:
            text("A name", row.name)
            number("The share kept", row.kept, high=1)
            choice("segment", row.segment or "property", SEGMENTS)
            for amount in (row.premium, row.loss_ratio, row.expenses, row.reserves, row.claim_rate):
                number(f"A figure of {row.name!r}", amount or 0, low=0)
        text("currency", self.currency)
