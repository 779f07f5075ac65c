"""The first two steps of a meeting: the verdict's chart, and the outlook."""

from collections.abc import Sequence

from ruin_core import RuinError
from ruin_core.scenario import AnyScenario
from ruinboard.charts import Chart
from ruinboard.content import figures, paths, ruin
from ruinboard.content.board import over_time
from ruinboard.content.calculator import Calculator, slow_outcome
from ruinboard.content.company import outlook as company_outlook
from ruinboard.content.company import standing
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.figures import Answer
from ruinboard.content.finding import Finding


def against_capital(scenario: AnyScenario, calculator: Calculator) -> Sequence[Chart | RuinError | None]:
    if is_company(scenario):
        return company_outlook.against_capital(scenario, calculator).charts
    return [ruin.chart(ruin.work_out(claim_by_claim(scenario), calculator))]


def outlook(scenario: AnyScenario, calculator: Calculator, target_ratio: float) -> Finding:
    if is_company(scenario):
        fan = company_outlook.years_ahead(scenario, calculator, target_ratio).charts
        return Finding(company_outlook.accounts(scenario, calculator).answer, fan)
    insurer = claim_by_claim(scenario)
    curve = calculator.later("Ruin over time", over_time.curve, insurer, calculator.sampling)
    future = calculator.later("Future surplus", paths.fan, insurer, calculator.sampling)
    if curve is None or isinstance(curve, RuinError):
        return Finding(
            Answer(str(curve or "Following the years ahead…")), [None, future] if curve is None else [future]
        )
    chart, table = curve
    ever = figures.value(insurer, "ruin_probability", slow_outcome(calculator, insurer, "ruin_probability"))
    heading, *chances = table.rows[0]
    spans = []
    for span, chance in zip(table.headings[1:], chances, strict=True):
        spans.append(f"{chance} within {span}")
        if chance == ever:
            break
    later = (
        f"{standing.listed(spans)}, and then rises no further"
        if ever in chances
        else standing.listed([*spans[1:], f"{ever} ever"])
    )
    profit = ruin.margin_figure(insurer)
    sentence = f"The {heading.lower()} of ruin is {later}. The {profit.label.lower()} is {profit.value} a year."
    return Finding(Answer(sentence), [chart, future])
