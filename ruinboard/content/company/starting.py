"""What a filing gave, what was assumed in its place, and what is worth asking next."""

from ruin_core import Company, Scenario
from ruin_core.company import SEGMENTS
from ruin_core.company.allocation import unexpected_loss
from ruin_core.company.requirement import LEVEL
from ruin_core.company.starting_values import with_cost_shock
from ruin_core.decisions import sensitivity
from ruin_core.decisions.calculator import Calculator
from ruin_core.decisions.sensitivity import Doubt
from ruin_core.filings.filing import Filing
from ruin_core.results import needed
from ruinboard import wording
from ruinboard.content.figures import Answer, Table
from ruinboard.content.finding import Finding, or_reason

TRACK_RECORD = (
    "In 226 five-year periods of 87 real US insurers, to which these starting values were fitted, their 1 in 200 was "
    "passed once, and their 1 in 10 in 6% of the periods."
)
_QUESTIONS = {
    Doubt.MARGIN: ("What combined ratio does the budget have?", f"prices {sensitivity.PRICE_FALL:.0%} lower"),
    Doubt.GROWTH: ("How fast will the business grow?", f"{sensitivity.MORE_GROWTH:.0%} a year faster"),
    Doubt.DIVIDENDS: ("How much of the profit is paid out?", f"{sensitivity.MORE_PAYOUT:.0%} more of it"),
    Doubt.SPREADS: ("How much do your own years swing?", f"swings {sensitivity.WIDER_SPREADS:.0%} wider"),
    Doubt.CATASTROPHES: (
        "What would a 1-in-200 catastrophe cost, net?",
        f"{sensitivity.CATASTROPHE_SHARE:.0%} of the net property premium",
    ),
}


def lines(scenario: Scenario[Company]) -> Table:
    company = scenario.model
    unit = wording.Unit.fitting([line.premium for line in company.lines], scenario.currency, digits=4)
    rows = [
        (
            line.name,
            SEGMENTS[line.counts_as].title,
            *map(unit.show, (line.premium, line.reserves)),
            wording.percent(line.kept_share),
            wording.percent(line.claim_rate * line.claim_size.mean / line.premium) if line.premium else "–",
            *map(
                wording.percent,
                (line.expenses, *(with_cost_shock(x, company.cost_cv) for x in (line.frequency_cv, line.reserve_cv))),
            ),
        )
        for line in company.lines
    ]
    swings = ("Swing of claims", "Swing of reserves")
    return Table(
        (unit.heading, "Segment", "Gross premium", "Net reserves", "Kept", "Loss ratio", "Expenses", *swings), rows
    )


def origins(filing: Filing, scenario: Scenario[Company]) -> Table:
    company, filed, percent = scenario.model, filing.solvency, wording.percent

    def money(amount: float) -> str:
        return wording.money(amount, scenario.currency)

    invested = "own funds and reserves" if filing.invested is None else "as given"
    if company.assets.amount < (filing.unit or 1) * (filing.invested or 0):
        invested = "own funds, reserves and half the net premium, which are less than was filed"
    rows = [
        ("Own funds", money(scenario.capital), "as given"),
        (
            "SCR",
            money(company.today.solvency),
            "as given" if company.requirement else "estimated by the standard formula",
        ),
        ("Floor of the MCR", money(company.filed.floor or 0), "as filed" if filed and filed.floor else "the law’s"),
        ("Investments", money(company.assets.amount), invested),
        (
            "Their swing",
            percent(company.assets.volatility),
            "from the filed market risk" if company.filed.market else "an illustration",
        ),
        (
            "Swings of the lines",
            "by line",
            "Solvency II’s for the segment, widened for a small book; with the cost shock",
        ),
        (
            "Cost shock",
            percent(company.cost_cv),
            f"from the back-test; {percent(company.persistence)} of it lasts into the next year",
        ),
        ("Other risks", money(company.other_risk), "what brings the 1-in-200 year up to the SCR, if one is given"),
        (
            "Return, inflation, tax",
            ", ".join(map(percent, (company.assets.mean_return, company.inflation, company.tax))),
            "illustrations",
        ),
        ("Limit on ruin", percent(scenario.target), f"over {wording.period(scenario.whole_years, 1)}"),
    ]
    if any(cover.stands_in for line in company.lines for cover in line.reinsurance):
        rows.append(
            (
                "Reinsurance",
                "quota shares",
                "net over gross premium; they stand for the treaties, and no advice changes them",
            )
        )
    if company.lacks_catastrophes:
        rows.append(("Catastrophes", "not given", "among the other risks" if company.requirement else "left out"))
    return Table(("Figure", "Value", "Where it comes from"), rows)


@or_reason()
def review(filing: Filing, scenario: Scenario[Company], calculator: Calculator) -> Finding:
    company = scenario.model
    loss = needed(calculator.now(unexpected_loss, company, LEVEL))
    own, required = (wording.money(amount, scenario.currency) for amount in (loss, company.today.solvency))
    sentence = (
        f"The model’s 1-in-200 year is {own} worse than its average, beside "
        f"{'a filed' if company.requirement else 'an estimated'} SCR of {required}."
    )
    return Finding(Answer(sentence), tables=[origins(filing, scenario)], notes=[TRACK_RECORD])


@or_reason(tables=1)
def questions(scenario: Scenario[Company], calculator: Calculator) -> Finding:
    found = needed(calculator.later("Ranking the questions", sensitivity.effects, scenario))
    rows = [(*_QUESTIONS[each.doubt], wording.money(each.capital, scenario.currency)) for each in found]
    table = Table(("Worth asking, the most first", "If the answer were", "More capital needed"), rows)
    return Finding(tables=[table] * bool(rows))
