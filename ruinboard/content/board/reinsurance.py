"""Which treaty pays, for a claim-by-claim model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ruin_core import ExcessOfLoss, QuotaShare, RuinError, Scenario
from ruin_core.decisions import RetentionOption, RetentionSearch, Treaty, best_retention
from ruin_core.errors import NothingSuffices
from ruin_core.estimate import Whole
from ruinboard import wording
from ruinboard.charts import Axis, Chart, Colour, Marker, Series
from ruinboard.content import ranges, ruin
from ruinboard.content.board import bad_years, treaties, ways
from ruinboard.content.board.prices import USUAL_COST_OF_CAPITAL, Prices
from ruinboard.content.board.treaties import PricedTreaty, Valuation
from ruinboard.content.board.ways import Way, a_year
from ruinboard.content.calculator import Calculator, outcome
from ruinboard.content.company.kinds import claim_by_claim
from ruinboard.content.figures import Answer, Progress, Sampling, unreported
from ruinboard.content.finding import Finding

TREATY_NAMES: dict[type[Treaty], str] = {QuotaShare: "Quota share", ExcessOfLoss: "Excess of loss"}
_POINTS, _SIMULATED_POINTS = 12, 8
_COLOURS: dict[type[Treaty], Colour] = {QuotaShare: "blue", ExcessOfLoss: "orange"}


@dataclass(frozen=True)
class Market:
    """The treaties tried, each in place of any in force, with the insurer `bare` of cover and as it is `today`."""

    searches: Mapping[type[Treaty], RetentionSearch]
    failures: tuple[str, ...]
    margin: float
    bare: RetentionOption
    today: RetentionOption


def _search(
    scenario: Scenario,
    kind: type[Treaty],
    margin: float,
    cost_of_capital: float,
    points: int,
    sampling: Sampling,
    progress: Progress = unreported,
) -> RetentionSearch:
    simulation, rate = sampling.of(scenario.model, lambda _: progress(0)), cost_of_capital / scenario.year
    limit = scenario.target, scenario.limit_horizon
    return best_retention(simulation, kind, margin, *limit, points=points, progress=progress, cost_of_capital=rate)


def _as_it_is(scenario: Scenario, calculator: Calculator) -> RetentionOption | None:
    treaty = scenario.reinsurance or QuotaShare(1, 0)
    cost, needed = treaty.expected_cost(scenario.model), outcome(calculator, scenario, _quantity(scenario))
    if isinstance(needed, RuinError):
        unaffordable = treaty.price(scenario.model) > scenario.model.expected_income
        return RetentionOption(treaty, cost, None, str(needed), unaffordable or isinstance(needed, NothingSuffices))
    return None if needed is None else RetentionOption(treaty, cost, needed)


def _quantity(scenario: Scenario) -> str:
    return scenario.limited("required_capital")


def market(scenario: Scenario, calculator: Calculator, prices: Prices) -> Market | None:
    """None while it is being searched. It does not depend on the capital held."""
    margin = scenario.reinsurance.loading if scenario.reinsurance else prices.reinsurer_margin
    uncovered = replace(scenario, name="", currency="", capital=0, horizon=scenario.limit_horizon, reinsurance=None)
    bare, today = _as_it_is(replace(scenario, reinsurance=None), calculator), _as_it_is(scenario, calculator)
    if bare is None or today is None:
        return None
    terms = margin, prices.cost_of_capital, _POINTS, calculator.sampling
    if bare.required_capital and bare.required_capital.source == "simulation":
        # A simulated search is slow, and is not refined around its best: one serves for any cost of capital.
        terms = margin, USUAL_COST_OF_CAPITAL, _SIMULATED_POINTS, calculator.sampling
    found = {kind: calculator.later("Trying treaties", _search, uncovered, kind, *terms) for kind in TREATY_NAMES}
    if None in found.values():
        return None
    searches = {kind: each for kind, each in found.items() if isinstance(each, RetentionSearch)}
    failures = tuple(f"{TREATY_NAMES[kind]}: {each}" for kind, each in found.items() if kind not in searches)
    return Market(searches, failures, margin, bare, today)


def capital(option: RetentionOption) -> float:
    if option.required_capital:
        return option.required_capital.value
    return math.inf if option.nothing_suffices else math.nan


def cedes(treaty: Treaty) -> bool:
    return not (isinstance(treaty, QuotaShare) and treaty.retention == 1)


def change(scenario: Scenario, treaty: Treaty) -> Way:
    """Not yet priced. A treaty that cedes nothing stands for none."""
    held, model = scenario.reinsurance, scenario.model
    cost = (treaty.expected_cost(model) - (held.expected_cost(model) if held else 0.0)) * scenario.year
    if not cedes(treaty):
        return Way(
            ways.REINSURANCE, "Drop the treaty", proposal=replace(scenario, reinsurance=None), profit_given_up=cost
        )
    return Way(
        ways.REINSURANCE,
        f"{'Change to' if held else 'Buy'} {_named(scenario, treaty)}",
        proposal=replace(scenario, reinsurance=treaty),
        remark=f"Priced at a reinsurer’s margin of {wording.percent(treaty.loading)}: get a quote.",
        profit_given_up=cost,
    )


def _named(scenario: Scenario, treaty: Treaty) -> str:
    name, held = wording.treaty(treaty, scenario.currency), scenario.reinsurance
    if isinstance(treaty, QuotaShare):
        return f"a {name}"
    return f"an {name}, with no limit" if isinstance(held, ExcessOfLoss) and held.limit else f"an {name}"


def _priced(scenario: Scenario, bare: RetentionOption, option: RetentionOption, prices: Prices) -> PricedTreaty:
    held = option.treaty == scenario.reinsurance
    both = filter(None, (bare.required_capital, option.required_capital))
    return PricedTreaty(
        wording.treaty(option.treaty, scenario.currency),
        held,
        option.profit_given_up * scenario.year,
        capital(bare),
        capital(option),
        math.hypot(*((each.high - each.low) / 2 for each in both)),
        prices.cost_of_capital,
        replace(scenario, reinsurance=None if held else option.treaty),
    )


def in_force(scenario: Scenario, calculator: Calculator, prices: Prices) -> list[PricedTreaty]:
    """Empty while it is awaited."""
    if scenario.reinsurance is None:
        return []
    bare, today = _as_it_is(replace(scenario, reinsurance=None), calculator), _as_it_is(scenario, calculator)
    return [_priced(scenario, bare, today, prices)] if bare and today else []


def _offers(scenario: Scenario, found: Market, prices: Prices) -> dict[RetentionOption, PricedTreaty]:
    """Of each kind the cheapest in all if that pays, and otherwise the one that frees most capital."""
    offers, uncovered = {}, replace(scenario, reinsurance=None)
    for search in found.searches.values():
        tried = {
            option: _priced(scenario, found.bare, option, prices)
            for option in search.options
            if option.required_capital and cedes(option.treaty)
        }
        if paying := [option for option in tried if treaties.is_advisable(tried[option], uncovered)]:
            chosen = min(paying, key=lambda option: _total(scenario, option, prices))
        elif useful := [option for option in tried if tried[option].freed > tried[option].error]:
            chosen = min(useful, key=capital)
        else:
            continue
        if chosen.treaty != scenario.reinsurance:
            offers[chosen] = tried[chosen]
    return offers


def _total(scenario: Scenario, option: RetentionOption, prices: Prices) -> float:
    if option.required_capital is None:
        return math.inf
    return option.profit_given_up * scenario.year + prices.cost_of_capital * option.required_capital.value


def valuation(scenario: Scenario, calculator: Calculator, prices: Prices) -> Valuation:
    found = market(scenario, calculator, prices)
    if found is None:
        return Valuation(Finding(Answer("Trying each treaty at a range of retentions…"), [None]), awaited=True)
    offers = _offers(scenario, found, prices)
    held = _priced(scenario, found.bare, found.today, prices) if scenario.reinsurance else None
    uncovered = replace(scenario, reinsurance=None)
    paying = [option for option, treaty in offers.items() if treaties.is_advisable(treaty, uncovered)]
    best = min(paying, key=lambda option: _total(scenario, option, prices), default=found.bare)
    # The change is priced like a treaty bought on top of today's position.
    step = replace(
        _priced(scenario, found.bare, best, prices),
        in_force=False,
        profit_given_up=(best.profit_given_up - found.today.profit_given_up) * scenario.year,
        capital_without=capital(found.today),
    )
    way = _gainful(scenario, best, step, prices) if step.pays else None
    answer = _answer(scenario, found, held, offers.get(best), list(offers.values()), way, prices)
    if way and way.proposal and (doubt := _with_bad_years(scenario, claim_by_claim(way.proposal), step, calculator)):
        answer, way = replace(answer, verdict=doubt, status="unsure"), None
    shown = (*filter(None, [held]), *offers.values())
    charts = [_chart(scenario, found, offers.get(best), held, prices)] if math.isfinite(capital(found.bare)) else []
    scope = f"Capital is for your limit{ruin.span(scenario)}, on the luck of claims only."
    if any(option.required_capital and option.required_capital.paths for option in (found.bare, *offers)):
        scope += " It is simulated."
    notes = [f"{treaties.HOW_PRICED} {scope}", _danger(scenario, found), *found.failures]
    return Valuation(Finding(answer, charts, [treaties.table(scenario, shown)] if shown else [], notes), shown, way)


def _gainful(scenario: Scenario, best: RetentionOption, step: PricedTreaty, prices: Prices) -> Way:
    """Capital is added only where the change itself would leave too little."""
    needed = wording.round_up(best.required_capital.high) if best.required_capital else 0.0
    is_short = not step.capital_without <= scenario.capital
    way = ways.with_capital(scenario, change(scenario, best.treaty), 0.0 if is_short else needed, prices)
    return treaties.gainful(way, step)


def _answer(
    scenario: Scenario,
    found: Market,
    held: PricedTreaty | None,
    best: PricedTreaty | None,
    offers: list[PricedTreaty],
    way: Way | None,
    prices: Prices,
) -> Answer:
    terms = (
        f"At a cost of capital of {wording.percent(prices.cost_of_capital)} and a reinsurer’s margin of "
        f"{wording.percent(found.margin)}"
    )
    advice = treaties.advised(scenario, way) if way else ""
    if held and not (found.bare.nothing_suffices and found.today.nothing_suffices):
        sentence = f"{terms}, the treaty in force {treaties.balance(scenario, held)}."
        verdict = {"Pays": "pays", "Does not pay": "does not pay", "About even": "about breaks even"}.get(held.verdict)
        return Answer(sentence, f"The treaty in force {verdict or 'cannot be valued'}. {advice}".strip())
    if best:
        return Answer(f"{terms}, the treaty that gains most {treaties.balance(scenario, best)}.", advice)
    if found.bare.nothing_suffices:
        return Answer(f"{found.bare.reason} A treaty only adds to the cost.", "No treaty helps at this premium.")
    if not found.bare.required_capital:
        return Answer(found.bare.reason, "No treaty can be valued.")
    verdict = "No treaty that could be valued pays." if found.failures else "No treaty pays."
    if any(offer.pays for offer in offers):
        verdict = treaties.ONLY_AT_A_LOSS
    if not offers:
        return Answer(f"{terms}, no treaty clearly lowers the capital needed.", verdict)
    most = max(offers, key=lambda treaty: treaty.freed)
    return Answer(f"{terms}, the strongest cover tried {treaties.balance(scenario, most)}.", verdict)


def _with_bad_years(today: Scenario, proposal: Scenario, step: PricedTreaty, calculator: Calculator) -> str:
    """A warning if the change would not gain once the capital must also stand ordinary bad years."""
    before, after = (bad_years.work_out(each, calculator).needed for each in (today, proposal))
    if not (isinstance(before, Whole) and isinstance(after, Whole)):
        return ""
    without, with_it = max(step.capital_without, before.value), max(step.capital_with, after.value)
    tested = replace(step, capital_without=without, capital_with=with_it)
    if tested.gain > 0:
        return ""
    what = _named(today, proposal.reinsurance) if proposal.reinsurance else "dropping the treaty"
    caution = "Leave the cover as it is" if step.capital_without <= today.capital else "Take care"
    return (
        f"{caution}: {what} gains on the luck of claims, but with ordinary bad years it loses "
        f"{a_year(today, -tested.gain)}."
    )


def _retention(scenario: Scenario, treaty: Treaty) -> str:
    is_share = isinstance(treaty, QuotaShare)
    return wording.percent(treaty.retention) if is_share else wording.money(treaty.retention, scenario.currency)


def _danger(scenario: Scenario, found: Market) -> str:
    fatal = [
        f"{_retention(scenario, hopeless[-1].treaty)} ({TREATY_NAMES[kind].lower()})"
        for kind, search in found.searches.items()
        if 0 < len(hopeless := [option for option in search.options if option.nothing_suffices]) < len(search.options)
    ]
    return f"Too much cover is fatal: no capital is enough if you keep only {' or '.join(fatal)}." if fatal else ""


def _chart(
    scenario: Scenario, found: Market, best: PricedTreaty | None, held: PricedTreaty | None, prices: Prices
) -> Chart:
    """Both kinds of treaty on one scale: what cover and capital cost together, against the capital then needed."""
    series, bare = [], _total(scenario, found.bare, prices)
    top = 2.5 * bare
    for kind, search in found.searches.items():
        options = [option for option in (*search.options, found.bare) if option.required_capital]
        x, y = [capital(option) for option in options], [_total(scenario, option, prices) for option in options]
        if any(option.required_capital and option.required_capital.paths for option in options):
            series.append(Series("points", f"{TREATY_NAMES[kind]} (simulated)", x, y, colour=_COLOURS[kind]))
        else:
            series.append(Series("theory", TREATY_NAMES[kind], x, y, colour=_COLOURS[kind]))
        top = max([top, *(1.15 * total for _, total in sorted(zip(x, y, strict=True))[:1] if not best)])
    markers = [Marker("No treaty", y=bare, colour="grey"), Marker("", capital(found.bare), bare, "grey")]
    for label, treaty in (("Best", best), ("In force", held)):
        if treaty and math.isfinite(treaty.gain):
            markers.append(Marker(label, treaty.capital_with, bare - treaty.gain))
            top = max(top, 1.15 * (bare - treaty.gain))
    return Chart(
        "A treaty pays where it falls below the grey line",
        Axis(ranges.titled("Capital needed", scenario.currency), low=0, high=1.25 * capital(found.bare) or None),
        Axis(ranges.titled("Cover and capital, cost a year", scenario.currency), low=0, high=top or None),
        series,
        "The profit given up plus the cost of the capital needed, for each retention of a quota share and of an "
        f"excess of loss. With no treaty it is {a_year(scenario, bare)}.",
        markers,
    )
