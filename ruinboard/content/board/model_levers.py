"""More capital, more premium or both, for a claim-by-claim model: priced, and sure to keep the limit."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ruin_core import RuinError, Scenario
from ruin_core.errors import NothingSuffices
from ruin_core.estimate import Whole
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.board import frontier, ways
from ruinboard.content.board.prices import Prices
from ruinboard.content.board.ways import CAPITAL, PREMIUM, Way
from ruinboard.content.calculator import Calculator
from ruinboard.content.company.kinds import claim_by_claim
from ruinboard.content.figures import Outcome, Progress, Sampling, part, unreported

_CUSHIONS = (1.0, 1.03, 1.08, 1.2)  # on a simulated figure, until a fresh simulation agrees that it is enough
_SHARES_OF_THE_RISE = (1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4)
_LEAST_MARGIN = 0.001  # above breaking even


def is_inside(scenario: Scenario, sampling: Sampling, progress: Progress) -> bool:
    chance = figures.attempt(scenario, scenario.limited("ruin_probability"), sampling, progress)
    return isinstance(chance, Whole) and wording.status(chance, scenario.target) == "inside"


def _first_inside(proposals: tuple[Scenario, ...], sampling: Sampling, progress: Progress = unreported) -> int:
    """-1 if none is."""
    steps = enumerate(proposals)
    return next((at for at, each in steps if is_inside(each, sampling, part(progress, at, len(proposals)))), -1)


def _is_exact(found: Whole) -> bool:
    return found.source == "theory" and not wording.is_rough(found)


def amounts(found: Whole) -> list[float]:
    """Amounts to propose, the least first. Of a rough figure, only the top of its interval is sure to be enough."""
    return [found.value] if _is_exact(found) else [cushion * found.high for cushion in _CUSHIONS]


def confirmed(options: Sequence[Way], found: Whole, calculator: Calculator) -> Way:
    """The first of the `options`, made from `amounts`, whose proposal the pages will call inside the limit."""
    if _is_exact(found):
        return options[0]
    proposals = tuple(replace(claim_by_claim(way.proposal), name="") for way in options if way.proposal)
    at = calculator.later("Checking the proposal", _first_inside, proposals, calculator.sampling)
    if not isinstance(at, int):
        return ways.unknown(options[0].lever, at)
    way = options[max(at, 0)]
    doubt = "Simulated." if found.source == "simulation" else ""
    if at < 0:
        doubt = "Simulated, with too few paths to confirm it." if doubt else "It is too close to confirm."
    return replace(way, remark=f"{way.remark} {doubt}".strip())


def capital(scenario: Scenario, required: Outcome, calculator: Calculator, prices: Prices) -> Way:
    if isinstance(required, NothingSuffices):
        return Way(CAPITAL, "No amount is enough at this premium")
    if not isinstance(required, Whole):
        return ways.unknown(CAPITAL, required)
    return confirmed([more_capital(scenario, needed, prices) for needed in amounts(required)], required, calculator)


def more_capital(scenario: Scenario, needed: float, prices: Prices) -> Way:
    total = wording.round_up(max(needed, 1.001 * scenario.capital))
    way = Way(CAPITAL, ways.raising(scenario, total), proposal=replace(scenario, capital=total))
    return ways.priced(scenario, way, prices)


def break_even(scenario: Scenario) -> float:
    """The least margin that leaves a profit after the treaty."""
    model, treaty = scenario.model, scenario.reinsurance
    return _LEAST_MARGIN + (treaty.expected_cost(model) / model.expected_claims if treaty else 0.0)


def _at_margin(scenario: Scenario, margin: float) -> Scenario:
    """Only the steady premium moves, as in the search for it."""
    model = scenario.model
    more = (margin - model.loading) * model.expected_claims / model.income_per_rate
    return frontier.repriced(scenario, max(model.premium_rate + more, 0.0))


def premium(scenario: Scenario, rate: Outcome, calculator: Calculator, prices: Prices) -> Way:
    if not isinstance(rate, Whole):
        return ways.unknown(PREMIUM, rate)
    least = frontier.repriced(scenario, amounts(rate)[0]).model.loading
    raised = [more_premium(scenario, least + (cushion - 1) * abs(least), prices) for cushion in _CUSHIONS]
    return confirmed(raised, rate, calculator)


def more_premium(scenario: Scenario, needed: float, prices: Prices) -> Way:
    model = scenario.model
    margin = wording.round_up(max(needed, break_even(scenario), 1.001 * model.loading))
    proposal = _at_margin(scenario, margin)
    more = proposal.model.expected_income - model.expected_income
    by = f" by {wording.percent(more / model.expected_income)}" if model.expected_income else ""
    action = f"Raise prices{by}, to a margin of {wording.percent(margin)} on expected claims"
    way = Way(PREMIUM, action, proposal=proposal, remark=ways.WHO_PAYS, premium=more * scenario.year)
    return ways.priced(scenario, way, prices)


def _cheapest_mix(
    scenario: Scenario,
    rises: tuple[Way, ...],
    dearest: float,
    prices: Prices,
    sampling: Sampling,
    progress: Progress = unreported,
) -> tuple[tuple[Way, Whole], ...]:
    """The price rise, if any, that costs least with the capital it still needs. That cost falls and then rises."""
    best: tuple[tuple[Way, Whole], ...] = ()
    for at, rise in enumerate(rises):
        proposal, step = claim_by_claim(rise.proposal or scenario), part(progress, at, len(rises))
        needed = figures.attempt(proposal, scenario.limited("required_capital"), sampling, step)
        if isinstance(needed, Whole):
            cost = rise.premium + prices.cost_of_capital * (needed.value - scenario.capital)
            if cost >= dearest or needed.value <= scenario.capital:
                break
            best, dearest = ((rise, needed),), cost
    return best


def premium_and_capital(
    scenario: Scenario, singles: Sequence[Way], calculator: Calculator, prices: Prices
) -> list[Way]:
    """A smaller price rise with capital, where that is cheaper than either alone, as it is on a thin margin."""
    alone, raised = singles
    if alone.awaited or raised.proposal is None:
        return []
    low, high = max(scenario.model.loading, break_even(scenario)), raised.proposal.model.loading
    rises = tuple(more_premium(scenario, low + share * (high - low), prices) for share in _SHARES_OF_THE_RISE)
    dearest = math.inf if alone.cost is None or alone.loss_left else alone.cost
    found = calculator.later(
        "Mixing premium and capital", _cheapest_mix, scenario, rises, dearest, prices, calculator.sampling
    )
    if found is None:
        return [ways.unknown(PREMIUM + ways.AND_CAPITAL, None)]
    for rise, needed in () if isinstance(found, RuinError) else found:
        mixes = [ways.with_capital(scenario, rise, wording.round_up(each), prices) for each in amounts(needed)]
        if ways.improves(mixes[0], singles):
            return [confirmed(mixes, needed, calculator)]
    return []
