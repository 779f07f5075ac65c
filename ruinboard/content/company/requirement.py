"""The parts of the requirement, today and at each year's end, and which of them are the user's."""

from ruin_core import Company, Scenario
from ruin_core.company import SEGMENTS
from ruin_core.company.allocation import unexpected_loss
from ruin_core.company.requirement import LEVEL
from ruin_core.company.solvency import BASIC, SCR
from ruin_core.decisions.calculator import Calculator
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.results import needed
from ruinboard import wording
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
_MOST_YEARS = 5


@or_reason()
def finding(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    found, currency = CompanyInsurer(scenario, calculator), scenario.currency
    company, count = found.lawful.model, scenario.whole_years
    every = (found.today, *needed(calculator.now(Company.requirements, company, count)))
    years = sorted({round(count * at / _MOST_YEARS) for at in range(_MOST_YEARS + 1)})
    dates, unit = [every[year] for year in years], wording.Unit.fitting([found.today.larger], currency, digits=3)
    rows = [
        (title, _source(company, key), *(unit.show(each.parts[key]) for each in dates))
        for key, title in PARTS.items()
        if key in company.entered or key == SCR or any(each.parts[key] for each in dates)
    ]
    floor = "the legal floor" if found.floor == found.today.minimum else "worked out"
    rows.append(("MCR", floor, *(unit.show(each.minimum) for each in dates)))
    table = Table((unit.heading, "Today’s is", *(f"End of year {year}" if year else "Today" for year in years)), rows)
    loss = needed(calculator.now(unexpected_loss, scenario.model, LEVEL))
    amounts = (found.today.solvency, found.today.minimum, every[-1].solvency, loss)
    scr, mcr, last, own = (wording.money(amount, currency) for amount in amounts)
    sentence = (
        f"The SCR is {scr} today, {'as entered' if SCR in company.entered else 'by the standard formula'}, and "
        f"{last} at the end of the plan. The MCR is {mcr}. "
        f"This model’s own 1-in-200 year is {own} worse than its average."
    )
    return Finding(Answer(sentence), tables=[table], notes=[" ".join(_notes(found))])


def _source(company: Company, key: str) -> str:
    return "entered" if key in company.entered else "worked out" if key in _TOTALS else "estimated"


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
