"""A stress: a change in the business, which lasts a year or for good, and losses that strike once."""

from dataclasses import dataclass, replace

from ruin_core.checks import records, shown, store, store_numbers, text
from ruin_core.company.plan import LEAST_FACTOR, MAX_STEPS, MOST_FACTOR, Step
from ruin_core.errors import InvalidInput
from ruin_core.estimate import Estimate, computed_number

_FACTORS = ("claim_size", "claim_rate", "premium", "expenses", "reserves", "investments")


@dataclass(frozen=True)
class Stress:
    """Any of these together. Every default changes nothing.

    Attributes:
        claim_size, claim_rate, premium: Factors, which hold from today.
        one_year: Whether the factors, `expenses` too, hold for the first year only. Otherwise they hold for good.
        expenses: A factor on a company's expenses.
        reserves: A factor on what a company's reserves turn out to cost: 1.1 is a shortfall of 10%.
        investments: A factor on the value of a company's investments: 0.8 is a fall of 20%.
        catastrophe: One more claim, of this gross amount, which goes through the reinsurance.
        line: The name of the company's line that the catastrophe hits. If empty, the line with the largest claims.
        capital_loss: An amount that is lost today, and that no treaty covers.
        steps: A scenario of several years for a company, made like its plan.
    """

    name: str
    claim_size: float = 1.0
    claim_rate: float = 1.0
    premium: float = 1.0
    one_year: bool = False
    expenses: float = 1.0
    reserves: float = 1.0
    investments: float = 1.0
    catastrophe: float = 0.0
    line: str = ""
    capital_loss: float = 0.0
    steps: tuple[Step, ...] = ()

    def __post_init__(self) -> None:
        text("name", self.name)
        text("line", self.line)
        store_numbers(self, *_FACTORS, low=LEAST_FACTOR, high=MOST_FACTOR)
        store_numbers(self, "catastrophe", "capital_loss", low=0)
        store(self, {"steps": records("steps", self.steps, Step, 0, MAX_STEPS)})
        if not isinstance(self.one_year, bool):
            raise InvalidInput(f"one_year must be true or false, not {shown(self.one_year)}.")

    @property
    def changes_business(self) -> bool:
        """Whether it has a part that can last."""
        return (self.claim_size, self.claim_rate, self.premium, self.expenses) != (1, 1, 1, 1)

    @property
    def needs_company(self) -> bool:
        return bool(self.steps) or (self.expenses, self.reserves, self.investments) != (1, 1, 1)

    @property
    def all_steps(self) -> tuple[Step, ...]:
        """For a company: whatever strikes once does so in the first year, on top of its ordinary risks."""
        factors = {name: getattr(self, name) for name in _FACTORS}
        steps = [Step(year=1, until=1 if self.one_year else None, capital=-self.capital_loss, **factors)]
        steps += [Step(year=1, line=self.line or None, catastrophe=self.catastrophe)] * bool(self.catastrophe)
        return (*steps, *self.steps)


def wiped_out(capital: float) -> Estimate[float]:
    return computed_number(1.0, 0.0, "the loss is more than the capital", capital)


def with_loss(needed: Estimate[float], loss: float) -> Estimate[float]:
    """The capital that leaves what is `needed` after a loss today."""
    return replace(needed, value=needed.value + loss, low=needed.low + loss, high=needed.high + loss)
