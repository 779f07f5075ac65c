"""Which of a company's treaties pay, and whether other cover would."""

from dataclasses import replace

from ruin_core import Company, RuinError, Scenario
from ruin_core.company.lines import QUOTA_SHARE
from ruin_core.company.theory.means import year_means
from ruinboard import wording
from ruinboard.content.board import company_cover, company_needs, treaties, ways
from ruinboard.content.board.company_cover import Change, Trial
from ruinboard.content.board.company_needs import Need
from ruinboard.content.board.prices import Prices
from ruinboard.content.board.treaties import PricedTreaty, Valuation
from ruinboard.content.board.ways import Way
from ruinboard.content.calculator import Calculator
from ruinboard.content.company import rows, standing
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding


def shortlist(
    scenario: Scenario[Company], calculator: Calculator, prices: Prices
) -> tuple[Trial, ...] | RuinError | None:
    """The most promising changes of cover. The search does not depend on the capital held."""
    plan = scenario.model, scenario.target, standing.years(scenario), prices.reinsurer_margin, prices.cost_of_capital
    found = calculator.later("Trying other cover", company_cover.shortlisted, *plan)
    if not isinstance(found, tuple):
        return found
    return tuple(trial for trial in found if not company_cover.is_reckless(scenario.model, trial, scenario.capital))


def _name(company: Company, change: Change) -> str:
    """'excess of loss on “Storms”'."""
    names = [f"“{company.lines[place].name}”" for place in change.places]
    where = standing.listed(names) if len(names) <= 2 else f"all {len(names)} lines that have a premium and none yet"
    if len(names) == len(company.lines) > 1:
        where = "every line"
    return f"{rows.COVER_NAMES[change.kind].lower()} on {where}"


def _terms(scenario: Scenario[Company], change: Change) -> str:
    """'keeps the first 3 million EUR of each claim'."""
    treaty, currency = change.cover, scenario.currency
    if treaty is None or treaty.kind == QUOTA_SHARE:
        return f"keeps {wording.percent(treaty.retention if treaty else 1)} of the claims"
    each = "each claim" if treaty.kind == "excess_of_loss" else "the year’s claims"
    layer = "" if treaty.limit is None else f" and covers the next {wording.money(treaty.limit, currency)}"
    return f"keeps the first {wording.money(treaty.retention, currency)} of {each}{layer}"


def _change(scenario: Scenario[Company], trial: Trial) -> Way:
    """Not yet priced."""
    company, change = scenario.model, trial.change
    name, remarks = _name(company, change), []
    if change.cover is None:
        action = f"Drop the {name}"
    elif change.replaces(company):
        action = f"Change the {name} so that it {_terms(scenario, change)}"
    else:
        action = f"Buy {'a' if change.kind == QUOTA_SHARE else 'an'} {name} that {_terms(scenario, change)}"
    if change.cover and change.cover.loading is not None:
        remarks.append(f"Priced at a reinsurer’s margin of {wording.percent(change.cover.loading)}: get a quote.")
    if change.cover is None and change.kind != QUOTA_SHARE:
        remarks.append("Rarer losses are then yours too.")
    if company.requirement and trial.profit_given_up < 0:
        remarks.append("With less cover, the supervisor’s requirement may rise.")
    before, after = (standing.first_requirement(each) or 0.0 for each in (company, trial.company))
    if wording.number(before) != wording.number(after):
        moved = wording.money(after, scenario.currency)
        remarks.append(f"The standard formula’s requirement {'falls' if after < before else 'rises'} to {moved}.")
    proposal = replace(scenario, model=trial.company)
    return Way(ways.REINSURANCE, action, None, proposal, " ".join(remarks), profit_given_up=trial.profit_given_up)


def way(scenario: Scenario[Company], trial: Trial, prices: Prices) -> Way:
    """The change, with any capital that it needs beyond today's."""
    change = _change(scenario, trial)
    return company_needs.met(scenario, change, trial.company, trial.need, prices) if trial.need else change


def _step(scenario: Scenario[Company], today: Need, trial: Trial, prices: Prices) -> PricedTreaty:
    """The change, priced like a treaty bought on top of today's."""
    change, error = trial.change, today.error + (trial.need.error if trial.need else 0.0)
    name = _name(scenario.model, change)
    if change.cover:
        name = f"{'changed' if change.replaces(scenario.model) else 'new'} {name}: {_terms(scenario, change)}"
    proposal = replace(scenario, model=trial.company)
    return PricedTreaty(
        name, False, trial.profit_given_up, today.amount, trial.needed, error, prices.cost_of_capital, proposal
    )


def _in_force(drop: PricedTreaty) -> PricedTreaty:
    return replace(
        drop,
        in_force=True,
        profit_given_up=-drop.profit_given_up,
        capital_without=drop.capital_with,
        capital_with=drop.capital_without,
    )


def _dropped(scenario: Scenario[Company], calculator: Calculator) -> tuple[Trial, ...] | RuinError | None:
    if not any(line.reinsurance for line in scenario.model.lines):
        return ()
    plan = scenario.model, scenario.target, standing.years(scenario)
    return calculator.later("Valuing the treaties", company_cover.dropped, *plan)


def in_force(scenario: Scenario[Company], calculator: Calculator, prices: Prices) -> list[PricedTreaty]:
    """None of them while they are awaited."""
    today, dropped = company_needs.today(scenario, calculator), _dropped(scenario, calculator)
    if isinstance(today, RuinError) or not isinstance(dropped, tuple):
        return []
    return [_in_force(_step(scenario, today, trial, prices)) for trial in dropped]


def _costs(scenario: Scenario[Company]) -> Table:
    company = scenario.model
    cells = [
        (
            f"{rows.COVER_NAMES[kind]} on “{line.name}”",
            *(wording.money(amount.value, scenario.currency) for amount in (cost, means.recoveries[kind])),
        )
        for line, means in zip(company.lines, year_means(company, 1), strict=True)
        for kind, cost in means.costs.items()
    ]
    return Table(("Treaty in force", "Price a year", "Expected recovery a year"), cells)


def valuation(scenario: Scenario[Company], calculator: Calculator, prices: Prices) -> Valuation:
    today = company_needs.today(scenario, calculator)
    if isinstance(today, RuinError):
        return Valuation(Finding(Answer(str(today), "No treaty can be valued.")))
    dropped, others = _dropped(scenario, calculator), shortlist(scenario, calculator, prices)
    if not isinstance(dropped, tuple):
        return Valuation(Finding(Answer(str(dropped or "Valuing each treaty…"))), awaited=dropped is None)
    tried = (*dropped, *(trial for trial in (others if isinstance(others, tuple) else ()) if trial.change.cover))
    steps = {trial: _step(scenario, today, trial, prices) for trial in tried}
    held = in_force(scenario, calculator, prices)
    moves = (steps[trial] for trial in tried[len(dropped) :])
    offers = sorted((step for step in moves if step.pays or step.loses), key=lambda step: -step.gain)
    paying = [trial for trial in tried if treaties.is_advisable(steps[trial], scenario)]
    risky = [trial for trial in paying if trial.change.bares_a_heavy_tail(scenario.model)]
    paying = [trial for trial in paying if trial not in risky]
    best = min(paying, key=lambda trial: trial.profit_given_up + prices.cost_of_capital * trial.needed, default=None)
    change, verdict = None, "No other cover that was tried pays." if held else "No treaty that was tried pays."
    if others is None:
        verdict = "Trying other cover…"
    elif best:
        is_short = today.amount > scenario.capital or today.lifts_ceiling
        change = treaties.gainful(_change(scenario, best) if is_short else way(scenario, best, prices), steps[best])
        verdict = treaties.advised(scenario, change)
    elif risky:
        verdict = "Ask for a better price, but keep the cover: without it, one claim has no limit."
    elif any(offer.pays for offer in offers):
        verdict = treaties.ONLY_AT_A_LOSS
    elif isinstance(others, RuinError):
        verdict = "Other cover could not be tried."
    shown = (*held, *offers)
    answer = Answer(_sentence(scenario, held, prices), verdict)
    tables = [table for table in (treaties.table(scenario, shown), _costs(scenario)) if table.rows]
    notes = [*_notes(scenario, today, held, tried), str(others) if isinstance(others, RuinError) else ""]
    return Valuation(Finding(answer, tables=tables, notes=notes), shown, change, others is None)


def _sentence(scenario: Scenario[Company], held: list[PricedTreaty], prices: Prices) -> str:
    rate = f"a cost of capital of {wording.percent(prices.cost_of_capital)}"
    if not held:
        margin = wording.percent(prices.reinsurer_margin)
        return f"The company has no reinsurance. Cover is priced at {rate} and a reinsurer’s margin of {margin}."
    if losing := [f"the {treaty.name}" for treaty in held if treaty.loses]:
        which = standing.listed(losing) if len(losing) <= 3 else f"{len(losing)} of the {len(held)} treaties in force"
        return f"At {rate}, {which} {'does' if len(losing) == 1 else 'do'} not pay."
    if all(treaty.pays for treaty in held):
        return f"At {rate}, {'the' if len(held) == 1 else 'every'} treaty in force pays."
    return f"At {rate}, no treaty in force is seen to lose money."


def _notes(scenario: Scenario[Company], today: Need, held: list[PricedTreaty], tried: tuple[Trial, ...]) -> list[str]:
    aims = f"{company_needs.FOR_RUIN} and {company_needs.FOR_BREACH}" if today.for_breach else company_needs.FOR_RUIN
    fixed = (
        " The requirement is held as entered, though the supervisor’s would move with the cover."
        if scenario.model.requirement
        else ""
    )
    if any(need and need.lifts_ceiling for need in (today, *(trial.need for trial in tried))):
        fixed += " Where it would pass the dividend ceiling, the ceiling is taken to be removed."
    lines = (
        f"the {company_cover.MOST_LINES} riskiest lines"
        if len(scenario.model.lines) > company_cover.MOST_LINES
        else "each line"
    )
    notes = [
        f"{treaties.HOW_PRICED} Capital is the least that {aims} over {standing.plan(scenario)}.{fixed}",
        "Each change is made by itself, so the gains do not add up; other treaties that are priced by a margin follow "
        "it. A treaty that does not pay may still guard against rarer losses, so dropping an excess of loss on "
        "heavy-tailed claims is never advised. "
        f"A few retentions were tried on {lines}, and the most promising are shown. A changed treaty "
        "keeps its own margin; high layers often cost more, so get a quote.",
    ]
    if any(treaty.freed < -treaty.error for treaty in held):
        notes.append("A treaty frees less than nothing if, over the plan, it costs more than it protects.")
    if any(treaty.profit_given_up < -1e-9 * scenario.model.expected_claims for treaty in held):
        notes.append(
            "A treaty that costs less than it is expected to recover is unusual: check its price and the line’s claims."
        )
    return notes
