"""One remedy in words."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ruin_core.decisions.appetite import Aim
from ruin_core.decisions.insurer import CoverChange, Insurer
from ruin_core.decisions.pricing import Remedy
from ruin_core.precision import round_up
from ruin_core.reinsurance.cover import EXCESS_OF_LOSS, QUOTA_SHARE, Cover
from ruin_core.results import PENDING, is_pending
from ruinboard import wording
from ruinboard.content import appetite
from ruinboard.content.company import rows

WHO_PAYS = "Policyholders pay, and none is assumed to leave."


def title(remedy: Remedy) -> str:
    return remedy.lever.replace("_", " ").capitalize()


def cost(remedy: Remedy, currency: str) -> str:
    if remedy.cost is None:
        return ""
    return f"{'costs' if remedy.cost >= 0 else 'saves'} {wording.yearly(abs(remedy.cost), 1, currency)}"


def treaty(change: CoverChange) -> str:
    """'quota share on “Homes”', or 'layer 80 million xs 6 million on “Storms”'."""
    names = [f"“{name}”" for _, name in change.lines]
    where = wording.listed(names) if len(names) <= 2 else f"all {len(names)} lines that have a premium and none yet"
    layer = change.old or change.new
    if where and layer and change.kind == EXCESS_OF_LOSS:  # A line may have several.
        return f"layer {wording.layer(layer)} on {where}"
    return wording.COVER_NAMES[change.kind].lower() + (where and f" on {where}")


def change_of_cover(change: CoverChange, currency: str) -> str:
    if change.new is None:
        return f"Drop the {treaty(change)}"
    if change.lines and change.kind == EXCESS_OF_LOSS:
        return _change_of_layer(change, change.new, currency)
    terms = wording.terms(change.new, currency)
    if change.is_quote:
        return f"Take the quoted {treaty(change)} that {terms}"
    if change.old and change.old.kind == change.kind:
        lifted = ", with no limit" if change.old.limit and not change.new.limit else ""
        return f"Change the {treaty(change)} so that it {terms}{lifted}"
    article = "a" if change.kind == QUOTA_SHARE else "an"
    return f"{'Change to' if change.old else 'Buy'} {article} {treaty(change)} that {terms}"


def _change_of_layer(change: CoverChange, new: Cover, currency: str) -> str:
    line, replaced = f"“{change.lines[0][1]}”", [wording.layer(x) for x in (change.old, *change.also) if x]
    instead = f", in place of {wording.listed(replaced)}" if replaced else ""
    if change.is_quote:
        return f"Take the quote for the layer {wording.slip(new, currency)} on {line}{instead}"
    if change.old and (change.old.retention, change.old.limit) == (new.retention, new.limit):
        return f"Buy one more reinstatement of the {treaty(change)}"
    if change.raises_limit:
        return f"Raise the limit on {line} to {wording.money(new.top, currency)}, with the layer {wording.slip(new)}"
    return f"Buy the layer {wording.slip(new, currency)} on {line}{instead}"


@dataclass(frozen=True)
class RemedyWords:
    remedy: Remedy
    today: Insurer[Any]

    @property
    def text(self) -> str:
        if self.remedy.obstacle:
            return str(PENDING if is_pending(self.remedy.obstacle) else self.remedy.obstacle)
        return " ".join([f"{self.action}.", *self._remarks()])

    @property
    def action(self) -> str:
        """A clause for each thing that the proposal changes, and no full stop."""
        remedy = self.remedy
        if remedy.proposal is None:
            return self._room()
        steps = []
        if remedy.premium:
            steps.append(f"raise prices{self._by()}")
        if remedy.cover:
            steps.append(change_of_cover(remedy.cover, self.today.scenario.currency))
        if (added := remedy.proposal.capital - self.today.scenario.capital) > 0:
            total = "" if steps else f", to {self._money(remedy.proposal.capital)}"
            steps.append(f"add {self._money(round_up(added))} of capital{total}")
        if (ceiling := self.today.under(remedy.proposal).ceiling) != self.today.ceiling:
            raised = f"raise the dividend ceiling to {self._money(ceiling)}" if math.isfinite(ceiling) else ""
            steps.append(raised or "remove the dividend ceiling")
        return wording.capitalised(", and ".join(steps))

    def _money(self, amount: float) -> str:
        return wording.money(amount, self.today.scenario.currency)

    def _by(self) -> str:
        by = f" by {wording.percent(abs(self.remedy.premium) / self.today.premium)}" if self.today.premium else ""
        margin = self.remedy.margin or 0.0  # Below 0 it would only puzzle: investments then make the profit.
        return by + f", to a margin of {wording.percent(margin)} on expected claims" * (margin > 0 or not by)

    def _room(self) -> str:
        remedy, least = self.remedy, f"the least that {appetite.PURPOSES[self.remedy.aim or Aim.RUIN]}"
        if remedy.capital:
            return f"Could fall to {self._money(self.today.scenario.capital + remedy.capital)}, {least}"
        return f"No room: today’s is about {least}"

    def _remarks(self) -> Iterator[str]:
        remedy, proposal = self.remedy, self.remedy.proposal
        yield from [WHO_PAYS] * bool(proposal and remedy.premium > 0)
        yield from self.effects()
        is_simulated = remedy.estimate is not None and remedy.estimate.source == "simulation"
        if not remedy.is_confirmed:
            yield "Simulated, with too few paths to confirm it." if is_simulated else "It is too close to confirm."
        elif is_simulated:
            yield "Simulated."
        if remedy.loss_left:
            yield f"It leaves a loss of {self._money(remedy.loss_left)} a year."

    def effects(self) -> Iterator[str]:
        if proposal := self.remedy.proposal:
            yield from self._on_cover(self.remedy.cover) if self.remedy.cover else ()
            yield from self._on_ratio(self.today.under(proposal))

    def _on_ratio(self, after: Insurer[Any]) -> Iterator[str]:
        need, scenario = self.remedy.need, after.scenario
        if not (required := after.requirement):
            return
        moved = wording.number(required) != wording.number(self.today.requirement or 0)
        ratio = f"solvency ratio is then {wording.percent(scenario.capital / required)}"
        yield f"The SCR moves to {self._money(required)}, and the {ratio}." if moved else f"The {ratio}."
        if need and self.remedy.lever == "capital":
            yield f"The amount is set by {appetite.part(need.aim, scenario)}."

    def _on_cover(self, change: CoverChange) -> Iterator[str]:
        if change.new and change.is_quote:
            yield f"It is quoted {rows.price(change.new, self.today.scenario.currency)}."
        elif change.new and change.new.rate_on_line is not None:
            yield f"Priced at the least rate on line, {wording.percent(change.new.rate_on_line)}: get a quote."
        elif change.new and change.new.loading is not None:
            yield f"Priced at a reinsurer’s margin of {wording.percent(change.new.loading)}: get a quote."
        if change.new is None and change.kind != QUOTA_SHARE:
            yield "Rarer losses are then yours too."
