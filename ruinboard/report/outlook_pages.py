"""The pages behind the decision: what lies ahead, and what capital, premium and reinsurance each do."""

from typing import Any

from ruin_core.decisions.insurer import Insurer
from ruin_core.results import then
from ruinboard.content import figures, ruin
from ruinboard.content.board import treaties
from ruinboard.content.claim_by_claim import frontier
from ruinboard.content.finding import Finding, or_reason
from ruinboard.content.view import View
from ruinboard.report.document import Section
from ruinboard.report.pack_calculator import PackCalculator
from ruinboard.workspace import Workspace

_OUTLOOK, _LEVERS, _TREATIES = "The outlook", "Capital, premium and reinsurance", "Does reinsurance pay?"
_FAN = "In the fan, a ruined future carries on below zero, as if a bank had lent the deficit."


def sections(workspace: Workspace, calculator: PackCalculator) -> list[Section]:
    view = workspace.view(calculator)
    valued = Section(treaties.finding(view, workspace.prices), _TREATIES)
    ahead, levers = _ahead(view), _frontier(view.insurer)
    return [Section(ahead, title=_OUTLOOK), Section(levers, title=_LEVERS), valued]


@or_reason()
def _ahead(view: View[Any]) -> Finding:
    found, later = ruin.work_out(view.scenario, view.calculator), view.outlook()
    notes = [ruin.check(found).sentence, _FAN if later.charts or not later.answer else later.answer.sentence]
    return Finding(charts=[ruin.chart(found), *later.charts], tables=later.tables, notes=notes)


def _frontier(insurer: Insurer[Any]) -> Finding:
    scenario, calculator, required = insurer.scenario, insurer.calculator, insurer.required_capital
    margins = frontier.margins(scenario)
    if figures.is_simulated(required):
        margins = margins[::-3][::-1]  # Each is a search by simulation.
    traced = calculator.later("Capital against premium", frontier.trace, scenario, margins, calculator.sampling)
    return Finding(charts=[then(traced, lambda found: frontier.chart(scenario, found, required))])
