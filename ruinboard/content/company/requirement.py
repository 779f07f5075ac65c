"""The parts of the requirement, today and at each year's end, and which of them are the user's."""

from ruin_core import Company, Scenario
from ruin_core.company import SEGMENTS
from ruin_core.company.allocation import Gap, against_formula
from ruin_core.company.origins import is_among
from ruin_core.company.solvency import BASIC, SCR
from ruin_core.decisions.calculator import Calculator
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.decisions.insurer import NoRoom
from ruin_core.results import needed
from ruinboard import wording
from ruinboard.content import appetite
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason

PARTS = {
    "premium_reserve": "Premium and reserve risk",
    "catastrophe": "Catastrophe risk",
    "lapse": "Lapse risk",
    "non_life": "Non-life, together",
    "health": "Health",
    "life": "Life",
    "market": "Market",
    "default": "Counterparty default",
    BASIC: "Basic SCR",
    "operational": "Operational",
    "deferred_tax": "Less deferred tax",
    SCR: "SCR",
}
_TOTALS = ("non_life", BASIC, SCR)
_OF_NON_LIFE = ("premium_reserve", "catastrophe")
_MOST_YEARS = 5
_SAME = 0.02  # of the SCR: a smaller gap needs no reason


@or_reason()
def finding(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    found, currency = CompanyInsurer(scenario, calculator), scenario.currency
    company, count = found.lawful.model, scenario.whole_years
    every = (found.today, *needed(calculator.now(Company.requirements, company, count)))
    years = sorted({round(count * at / _MOST_YEARS) for at in range(_MOST_YEARS + 1)})
    dates, unit = [every[year] for year in years], wording.Unit.fitting([found.today.larger], currency, digits=3)
    # Our estimates of its parts could exceed an entered module, and would seem to contradict it.
    replaced = _OF_NON_LIFE if "non_life" in company.entered else ()
    rows = [
        (title, _source(company, key), *(unit.show(each.parts[key]) for each in dates))
        for key, title in PARTS.items()
        if key in company.entered or key == SCR or (key not in replaced and any(each.parts[key] for each in dates))
    ]
    floor = "the legal floor" if found.floor == found.today.minimum else "worked out"
    rows.append(("MCR", floor, *(unit.show(each.minimum) for each in dates)))
    table = Table((unit.heading, "Today’s is", *(f"End of year {year}" if year else "Today" for year in years)), rows)
    amounts = (found.today.solvency, found.today.minimum, every[-1].solvency)
    scr, mcr, last = (wording.money(amount, currency) for amount in amounts)
    source = f"as {_source(company, SCR)}" if SCR in company.entered else "by the standard formula"
    sentence = f"The SCR is {scr} today, {source}, and {last} at the end of the plan. The MCR is {mcr}."
    return Finding(Answer(sentence), tables=[table], notes=[" ".join(_notes(found))])


def _source(company: Company, key: str) -> str:
    if key not in company.entered:
        return "worked out" if key in _TOTALS else "estimated"
    return "filed" if company.origins and company.origins.is_filed(company.entered[key]) else "entered"


def _notes(found: CompanyInsurer) -> list[str]:
    company = found.scenario.model
    notes = [
        "A year’s closing capital is held against the next year’s business. A part that is entered moves in proportion "
        "to its estimate, in later years and with each proposal, so it need not be the sum of the rows above it. "
        "Default, lapse and life risks count only if they are entered."
    ]
    if found.floor is None:
        notes.append("The MCR leaves out the legal floor, which is unknown in this currency: enter it.")
    if any(line.segment is None for line in company.lines):
        notes.append("A line with no segment counts as miscellaneous, which is among the dearest.")
    if names := [SEGMENTS[name].title.lower() for name in company.filed.without_relief]:
        notes.append(f"The proposed cover earns no relief on {wording.listed(names)}.")
    return notes


_GAPS = {
    "underwriting": (
        "Underwriting",
        "The formula takes three standard deviations, and fixed links between segments. The model has each line’s own "
        "swings and treaties, linked by the cost shock alone.",
    ),
    "catastrophe": (
        "Catastrophes",
        "The formula counts the whole loss; the model, what lies beyond the average year’s.",
    ),
    "market": ("Investments", "The model’s returns are normal, at the swing that is assumed."),
    "other": ("Other risks", "The formula has default, operations and life; the model has one swing for them all."),
    "deferred_tax": ("Deferred tax", "The model gets no tax back on a loss."),
    "diversification": (
        "Diversification",
        "The formula links its modules by 25% to 50%, and adds operational risk whole; the model takes them as "
        "independent. Any gap between an entered total and its parts is here too.",
    ),
}


@or_reason()
def against_the_formula(insurer: CompanyInsurer) -> Finding:
    currency, gaps = (
        insurer.scenario.currency,
        dict(needed(insurer.calculator.now(against_formula, insurer.lawful.model))),
    )
    total = gaps.pop("total")
    unit, side = wording.Unit.fitting(total, currency, digits=3), 1 if total.model > total.formula else -1

    def row(name: str, gap: Gap, why: str) -> tuple[str, ...]:
        shown = [unit.show(amount) for amount in (*gap, gap.model - gap.formula)]
        return name, *shown, why * (shown[0] != shown[1])

    rows = [row(_GAPS[key][0], gap, _GAPS[key][1]) for key, gap in gaps.items() if any(gap)]
    most = max(gaps, key=lambda key: side * (gaps[key].model - gaps[key].formula))
    sentence = (
        f"The model’s 1-in-200 year is {wording.money(total.model, currency)} worse than its average, against an SCR "
        f"of {wording.money(total.formula, currency)}."
    )
    if abs(total.model - total.formula) > _SAME * total.formula:
        sentence += f" It is {'higher' if side > 0 else 'lower'} mostly through {_GAPS[most][0].lower()}."
    company = insurer.scenario.model
    if company.origins and company.other_risk and is_among(company.other_risk, company.origins.started):
        sentence += " That is no check: its other risks were set to bring it up to the SCR before deferred tax."
    verdict = appetite.NO_ROOM[NoRoom.THIN_MODEL] * insurer.is_thin
    table = Table((unit.heading, "SCR", "Model", "Gap", "Why they differ"), [*rows, row("Together", total, "")])
    return Finding(Answer(sentence, verdict, "unsure" if verdict else "neutral"), tables=[table])
