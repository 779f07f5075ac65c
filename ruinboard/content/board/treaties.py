"""A treaty in money: the capital it frees, at the cost of capital, against the profit it gives up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content.board.ways import REINSURANCE, Way, a_year, yearly_loss
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding

HOW_PRICED = (
    "A treaty pays if the capital it frees, at your cost of capital, is worth more a year than the profit it gives "
    "up. That holds only if the capital is then paid out, or need not be raised."
)
ONLY_AT_A_LOSS = "Only cover that turns the profit into a loss would pay, so buy none."
_WORTH_BUYING = 0.005  # of what the capital costs: no board would change its cover for less


@dataclass(frozen=True)
class PricedTreaty:
    """A capital is infinite where none is enough, and NaN where it is unknown.

    Attributes:
        profit_given_up: A year. For a change to a company's cover, it is what the change adds.
        error: Of the capital freed.
        proposal: The scenario with the treaty; or without it, if it is in force.
    """

    name: str
    in_force: bool
    profit_given_up: float
    capital_without: float
    capital_with: float
    error: float
    cost_of_capital: float
    proposal: AnyScenario

    @property
    def freed(self) -> float:
        return self.capital_without - self.capital_with

    @property
    def saving(self) -> float:
        return self.cost_of_capital * self.freed if math.isfinite(self.freed) else self.freed

    @property
    def gain(self) -> float:
        return self.saving - self.profit_given_up

    @property
    def pays(self) -> bool:
        least = 0.0 if self.in_force or math.isinf(self.freed) else _WORTH_BUYING * self.capital_without
        return self.gain > self.cost_of_capital * max(self.error, least)

    @property
    def loses(self) -> bool:
        return self.gain < -self.cost_of_capital * self.error

    @property
    def verdict(self) -> str:
        if math.isnan(self.gain):
            return "Cannot tell"
        return "Pays" if self.pays else "Does not pay" if self.loses else "About even"


@dataclass(frozen=True)
class Valuation:
    """`change` is the change of cover that gains most, if any gains. The answer's verdict can stand by itself."""

    finding: Finding
    treaties: tuple[PricedTreaty, ...] = ()
    change: Way | None = None
    awaited: bool = False

    @property
    def to_try(self) -> AnyScenario | None:
        """The change advised; or else one that gains on the figures shown, but is in doubt."""
        if self.change:
            return self.change.proposal
        is_covered = any(treaty.in_force for treaty in self.treaties)
        paying = [] if is_covered else [treaty for treaty in self.treaties if treaty.pays]
        return max(paying, key=lambda treaty: treaty.gain).proposal if paying else None


def balance(scenario: AnyScenario, treaty: PricedTreaty) -> str:
    """'frees 77,000 PLZ of capital, worth 7,700 PLZ a year, and gives up 1.21 million PLZ a year'."""
    profit, amount = treaty.profit_given_up, wording.money(abs(treaty.freed), scenario.currency)
    price = f"{'gives up' if profit >= 0 else 'brings in'} {a_year(scenario, abs(profit))}"
    if math.isnan(treaty.freed):
        return price
    if math.isinf(treaty.freed):
        return f"{price}, and {'without' if treaty.freed > 0 else 'with'} it no capital is enough"
    if abs(treaty.freed) <= treaty.error:
        return f"frees no capital, and {price}"
    worth = a_year(scenario, abs(treaty.saving))
    if treaty.freed < 0:
        return f"needs {amount} more capital, costing {worth}, and {price}"
    return f"frees {amount} of capital, worth {worth}, and {price}"


def is_advisable(treaty: PricedTreaty, without: AnyScenario) -> bool:
    """It pays, and does not turn a profit into a loss."""
    return treaty.pays and bool(yearly_loss(without) or not yearly_loss(treaty.proposal))


def gainful(change: Way, step: PricedTreaty) -> Way:
    """`change` at the gain of `step`. That counts the capital freed, though the proposal pays none out."""
    if math.isinf(step.gain):
        return replace(change, lever=REINSURANCE, cost=change.profit_given_up if change.cost is None else change.cost)
    return replace(change, lever=REINSURANCE, cost=-step.gain, capital=-step.freed)


def advised(scenario: AnyScenario, change: Way) -> str:
    gain = f": that gains {a_year(scenario, -change.cost)}" if change.cost and change.cost < 0 else ""
    loss = f" It leaves a loss of {a_year(scenario, change.loss_left)}." if change.loss_left else ""
    return f"{change.action}{gain}.{loss}"


def table(scenario: AnyScenario, treaties: Sequence[PricedTreaty]) -> Table:
    def money(amount: float) -> str:
        return wording.number(amount) if math.isfinite(amount) else "–"

    def row(treaty: PricedTreaty) -> tuple[str, ...]:
        freed, verdict = money(treaty.freed), treaty.verdict
        if math.isinf(treaty.freed):
            freed = f"none is enough {'without' if treaty.freed > 0 else 'with'} it"
        elif treaty.pays or treaty.loses:
            verdict += f": {'gains' if treaty.pays else 'loses'} {money(abs(treaty.gain))}"
        name = f"In force: {treaty.name}" if treaty.in_force else wording.capitalised(treaty.name)
        return name, freed, money(treaty.saving), money(treaty.profit_given_up), verdict

    first = f"Treaty (amounts in {scenario.currency})" if scenario.currency else "Treaty"
    headings = (first, "Capital freed", "Its worth a year", "Profit given up a year", "Verdict, a year")
    return Table(headings, [row(treaty) for treaty in treaties])
