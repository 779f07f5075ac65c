"""A company's assumptions for its pack: three digits each, and marked as filed, entered or a starting value."""

import math
from collections.abc import Iterator

from ruin_core import Company, Line
from ruin_core.company.assumptions import USUAL_PERSISTENCE
from ruin_core.company.origins import Origins, is_among
from ruin_core.company.starting_values import LARGE_COST_CV, PERSISTENCE, with_cost_shock
from ruin_core.decisions.company_insurer import CompanyInsurer
from ruin_core.filings import starting
from ruin_core.filings.filing import USUAL_CLAIMS
from ruin_core.results import known
from ruin_core.scenario import USUAL_BREACH_LIMIT, USUAL_TARGET_RATIO, Scenario
from ruinboard import wording
from ruinboard.content import figures
from ruinboard.content.company import rows, verdict
from ruinboard.content.company.starting import TRACK_RECORD
from ruinboard.content.figures import Table
from ruinboard.content.finding import Finding
from ruinboard.workspace import annual_report

FILED, ENTERED, STARTING = "filed", "entered", "starting value"
_KEY = (
    "Filed (F) is as in the filing or table of lines that the company was started from. Entered (E) is the user’s own. "
    "A starting value (S) is ours, and nobody has yet chosen it. A swing is a year’s standard deviation, and a line’s "
    "includes the cost shock."
)


def origin(company: Company, value: float, *starting_values: float) -> str:
    known_from = company.origins or Origins()
    if not starting_values and known_from.is_filed(value):
        return FILED
    return (
        STARTING if is_among(value, (*starting_values, *known_from.started) if value else starting_values) else ENTERED
    )


def finding(insurer: CompanyInsurer) -> Finding:
    scenario = insurer.scenario
    listed = list(_of_company(insurer))
    half = math.ceil(len(listed) / 2)
    abreast = [(*left, *right) for left, right in zip(listed[:half], [*listed[half:], ("",) * 3], strict=False)]
    tables = [_lines(scenario), Table(("Assumption", "Value", "It is") * 2, abreast), _treaties(scenario)]
    return Finding(tables=[table for table in tables if table.rows], notes=[_KEY])


def _lines(scenario: Scenario[Company]) -> Table:
    company = scenario.model
    unit = wording.Unit.fitting(
        [x for line in company.lines for x in (line.premium, line.reserves)], scenario.currency, 3
    )

    def row(line: Line) -> tuple[str, ...]:
        started, ratio = annual_report.at_start(line, company), annual_report.reported(line).loss_ratio

        def own(name: str, text: str) -> str:
            return f"{text} {'S' if name in started else 'E'}"

        def marked(text: str, value: float, *usual: float) -> str:
            return f"{text} {origin(company, value, *usual)[0].upper()}"

        def swing(name: str) -> str:
            text = wording.percent(with_cost_shock(cv := getattr(line, name), company.cost_cv))
            return own(name, text) if cv else marked(text, company.cost_cv, 0.0, LARGE_COST_CV)

        has_claims = not line.is_in_run_off
        return (
            line.name,
            marked(unit.show(line.premium), line.premium) if line.premium else "–",
            marked(wording.percent(ratio), ratio) if ratio else "–",
            marked(wording.percent(line.expenses), line.expenses) if line.premium else "–",
            marked(unit.show(line.reserves), line.reserves) if line.reserves else "–",
            marked(wording.number(line.claim_rate), line.claim_rate, USUAL_CLAIMS) if has_claims else "–",
            own("claim_size", wording.digits(line.rare_claim(200) / unit.size)) if has_claims else "–",
            swing("frequency_cv") if has_claims else "–",
            swing("reserve_cv") if line.reserves else "–",
        )

    headings = ("Premium", "Loss ratio", "Expenses", "Net reserves", "Claims a year", "Largest claim of 200 years")
    return Table((unit.heading, *headings, "Swing of claims", "Swing of reserves"), list(map(row, company.lines)))


def _of_company(insurer: CompanyInsurer) -> Iterator[tuple[str, str, str]]:
    scenario = insurer.scenario
    company, assets, ceiling = scenario.model, scenario.model.assets, scenario.model.ceiling(1)

    def amount(label: str, value: float, *usual: float) -> tuple[str, str, str]:
        return label, wording.money(value, scenario.currency) if value else "none", origin(company, value, *usual)

    def share(label: str, value: float, *usual: float) -> tuple[str, str, str]:
        return label, wording.percent(value), origin(company, value, *usual)

    yield amount("Own funds", scenario.capital)
    label, value, mark = amount("SCR", insurer.today.solvency)
    yield label, value, "worked out" if company.requirement is None else mark
    label, value, mark = amount("Floor of the MCR", insurer.floor or 0.0)
    yield label, value if insurer.floor else "not known", STARTING if company.filed.floor is None else mark
    yield amount("Investments", assets.amount)
    yield share("Their return", assets.mean_return, 0.0, starting.USUAL_RETURN)
    yield share("Their swing", assets.volatility, 0.0, starting.USUAL_VOLATILITY)
    yield amount("Swing of other risks", company.other_risk, 0.0)
    yield share("Cost shock", company.cost_cv, 0.0, LARGE_COST_CV)
    yield share("Share of it that lasts", company.persistence, PERSISTENCE, USUAL_PERSISTENCE)
    yield share("Growth a year", company.growth, 0.0)
    yield share("Inflation a year", company.inflation, 0.0, starting.USUAL_INFLATION)
    yield share("Tax on profit", company.tax, 0.0, starting.USUAL_TAX)
    yield share("Profit paid out", company.payout, 0.0)
    yield amount("All paid out above", ceiling if ceiling < math.inf else 0.0, 0.0)
    yield share("Target ratio", scenario.target_ratio, USUAL_TARGET_RATIO)
    yield share("Limit on a breach", scenario.breach_limit, USUAL_BREACH_LIMIT)
    yield share("Limit on ruin", scenario.target, Scenario.target, starting.starting_limit(scenario.whole_years))


def _treaties(scenario: Scenario[Company]) -> Table:
    lines, currency = scenario.model.lines, scenario.currency
    held = [(line, cover) for line in lines for cover in line.reinsurance]
    listed = [
        (
            f"{x.name}: {wording.COVER_NAMES[cover.kind].lower()}",
            rows.cover(cover, currency, wording.money, in_tower=True),
            ENTERED,
        )
        for x, cover in held
        if not cover.stands_in
    ]
    if kept := [f"{line.name} {wording.percent(cover.retention)}" for line, cover in held if cover.stands_in]:
        listed.append(
            (
                "Quota shares, in place of the real treaties",
                f"they keep the filed net premium: {', '.join(kept)}",
                STARTING,
            )
        )
    return Table(("Treaty", "Terms", "It is"), listed)


def method(insurer: CompanyInsurer) -> Finding:
    chances = filter(None, map(known, (insurer.ruin, insurer.breach, insurer.below_minimum)))
    worst = max(
        (x.error / x.value for x in chances if x.value and not figures.is_too_rare(insurer.scenario, x)), default=0.0
    )
    error = wording.percent(float(f"{worst:.1g}"))
    accuracy = f" Page one’s chances are computed to {error} of their value; the assumptions are less sure." * bool(
        worst
    )
    how = (
        "Each year’s loss is worked out by Fourier transform, and the years follow as a Markov chain in capital and "
        f"the cost shock. Nothing in this pack is simulated.{accuracy} Capital needed is rounded up. The workbook has "
        "every figure with its error and method, and every parameter in full."
    )
    return Finding(
        notes=[f"{verdict.MEANING_OF_RUIN} {how} {TRACK_RECORD} This is no regulatory Solvency II calculation."]
    )
