"""A remedy, and its cost a year: capital at its cost, a price rise in full, and a treaty at the profit it gives up."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ruin_core.decisions.appetite import Aim
from ruin_core.decisions.calculator import AtOnce, Sampling, unnamed
from ruin_core.decisions.insurer import CapitalNeed, CoverChange, Insurer, Prices, Trial, is_exact
from ruin_core.errors import RuinError
from ruin_core.estimate import Whole
from ruin_core.precision import round_up
from ruin_core.progress import Progress, part
from ruin_core.results import needed
from ruin_core.scenario import AnyScenario

_WORTH_MIXING = 0.05  # Two steps at once must be cheaper than one by this share.


@dataclass(frozen=True)
class Remedy:
    """One lever, or two together, with its cost. Inside the limit, it is the room to ease that lever.

    Attributes:
        lever: "capital", "premium", "reinsurance", "premium_and_capital", "reinsurance_and_capital", "higher_limit"
            or "quote".
        proposal: The scenario once the lever has been pulled. None for room, and with an `obstacle`.
        cost: A year, whoever bears it; negative for a saving.
        capital, premium, profit_given_up: What it adds to each; the last two are a year's.
        loss_left: The loss a year that the proposal is still expected to make.
        obstacle: Why the lever offers nothing, as a `RuinError`.
        margin: The safety margin after a change of prices.
        cover, need, aim: The change of treaty; the capital need that it meets; and what sets the end of any room.
        estimate, is_confirmed: The rough or simulated figure that it rests on, and whether a fresh one bore it out.
    """

    lever: str = ""
    proposal: AnyScenario | None = None
    cost: float | None = None
    capital: float = 0.0
    premium: float = 0.0
    profit_given_up: float = 0.0
    loss_left: float = 0.0
    obstacle: RuinError | None = None
    margin: float | None = None
    cover: CoverChange | None = None
    need: CapitalNeed | None = None
    aim: Aim | None = None
    estimate: Whole | None = None
    is_confirmed: bool = True

    @property
    def rank(self) -> float:
        return math.inf if self.cost is None else self.cost


def preferred(remedy: Remedy) -> tuple[bool, float]:
    """The order of advice: the cheapest of those that leave no loss comes first."""
    return remedy.loss_left > 0, remedy.rank


def cheapest(remedies: Iterable[Remedy]) -> Remedy | None:
    return min((each for each in remedies if each.proposal), key=preferred, default=None)


@dataclass(frozen=True)
class Pricing:
    """Makes remedies for one insurer. `found` has those that were made before, by lever."""

    insurer: Insurer[Any]
    prices: Prices
    found: dict[str, Remedy] = field(default_factory=dict)

    def priced(
        self, proposal: AnyScenario, need: CapitalNeed | None = None, capital: float = 0.0, **what: Any
    ) -> Remedy:
        """`proposal`, topped up to `capital` if that is more than today's, and without a ceiling that `need` lifts."""
        today = self.insurer
        if need and need.lifts_ceiling:
            proposal = today.under(proposal).with_ceiling(None)
        if capital > proposal.capital:
            proposal = replace(proposal, capital=round_up(capital))
        after, added = today.under(proposal), proposal.capital - today.scenario.capital
        remedy = Remedy(proposal=proposal, capital=added, loss_left=after.yearly_loss, need=need, **what)
        if not remedy.cover and (more := after.premium - today.premium):
            remedy = replace(remedy, premium=more, margin=proposal.model.loading)
        return replace(remedy, cost=self._cost_of_holding(proposal) + remedy.premium + remedy.profit_given_up)

    def _cost_of_holding(self, proposal: AnyScenario) -> float:
        """Of the capital that is added, or that the ceiling would have paid out."""
        today, after = self.insurer, self.insurer.under(proposal)
        kept = min(proposal.capital, after.ceiling) - min(today.scenario.capital, today.ceiling)
        return self.prices.cost_of_capital * max(proposal.capital - today.scenario.capital, kept)

    def with_least_ceiling(self, remedy: Remedy) -> Remedy:
        """A dividend ceiling that stood in the way comes back, as low as the appetite allows."""
        if not (remedy.proposal and remedy.need and remedy.need.lifts_ceiling):
            return remedy
        lifted = self.insurer.under(remedy.proposal)
        proposal = lifted.with_ceiling(lifted.least_ceiling(self.insurer.ceiling))
        saved = self._cost_of_holding(remedy.proposal) - self._cost_of_holding(proposal)
        return replace(remedy, proposal=proposal, cost=remedy.rank - saved)

    def topped_up(self, proposal: AnyScenario, need: CapitalNeed, **what: Any) -> list[Remedy]:
        """With each amount of capital that may meet the `need`, the least first."""
        return [self.priced(proposal, need, amount, **what) for amount in need.proposals]

    def with_cover(self, trial: Trial) -> list[Remedy]:
        proposal = self.insurer.covered(trial.change)
        return self.topped_up(proposal, trial.need, cover=trial.change, profit_given_up=trial.profit_given_up)

    def confirmed(self, options: Sequence[Remedy], estimate: Whole | None) -> Remedy:
        """The first of the `options`, which rest on `estimate`, whose proposal is seen to keep the limit."""
        if is_exact(estimate):
            return options[0]
        calculator, proposals = self.insurer.calculator, tuple(unnamed(x.proposal) for x in options if x.proposal)
        asked = type(self.insurer), proposals, calculator.sampling
        at = needed(calculator.later("Checking the proposal", _first_inside, *asked))
        return replace(options[max(at, 0)], estimate=estimate, is_confirmed=at >= 0)

    def improves(self, mixed: Remedy) -> bool:
        """Whether two steps at once do clearly better than all that was found before."""
        best = cheapest(self.found.values())
        if best is None or bool(best.loss_left) != bool(mixed.loss_left):
            return best is None or not mixed.loss_left
        return mixed.rank < best.rank - _WORTH_MIXING * abs(best.rank)


def _first_inside(
    kind: type[Insurer[Any]], proposals: Sequence[AnyScenario], sampling: Sampling, progress: Progress
) -> int:
    """-1 if none is."""
    for at, proposal in enumerate(proposals):
        if kind(proposal, AtOnce(sampling, part(progress, at, len(proposals)))).keeps_limit:
            return at
    return -1
