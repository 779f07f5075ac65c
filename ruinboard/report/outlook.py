"""The pages behind the decision: what lies ahead, and what capital, premium and reinsurance each do."""

from dataclasses import replace

from ruin_core import Company, Estimate, RuinError, Scenario
from ruin_core.scenario import AnyScenario
from ruinboard.charts import Chart
from ruinboard.content import paths, ruin
from ruinboard.content.board import advice, frontier, over_time
from ruinboard.content.calculator import outcome
from ruinboard.content.company import frontier as company_frontier
from ruinboard.content.company import outlook, room, sources, standing
from ruinboard.content.company.kinds import claim_by_claim, is_company
from ruinboard.content.figures import caught
from ruinboard.content.finding import Finding
from ruinboard.report.document import Section, or_reason, without_scope
from ruinboard.report.worker import Worker
from ruinboard.workspace import Workspace

_OUTLOOK, _LEVERS, _TREATIES = "The outlook", "Capital, premium and reinsurance", "Does reinsurance pay?"
_FAN = "In the fan, a ruined future carries on below zero, as if a bank had lent the deficit."


def sections(workspace: Workspace, worker: Worker) -> list[Section]:
    scenario = workspace.board_scenario()
    treaties = Section(without_scope(or_reason(advice.treaties, scenario, worker, workspace.prices)), _TREATIES)
    if is_company(scenario):
        return _of_company(scenario, workspace.target_ratio, treaties, worker)
    insurer = claim_by_claim(scenario)
    return [
        Section(or_reason(_ahead, insurer, worker), title=_OUTLOOK),
        Section(or_reason(_frontier, insurer, worker), title=_LEVERS),
        treaties,
    ]


def curve(scenario: AnyScenario, worker: Worker) -> Chart | RuinError | None:
    """The chance of ruin against capital."""
    if is_company(scenario):
        return next(iter(outlook.against_capital(scenario, worker).charts), None)
    found = caught(ruin.work_out, claim_by_claim(scenario), worker)
    return found if isinstance(found, RuinError) else ruin.chart(found)


def _ahead(scenario: Scenario, worker: Worker) -> Finding:
    found = ruin.work_out(scenario, worker)
    timed = worker.later("Ruin over time", over_time.curve, scenario, worker.sampling)
    fan = worker.later("Future surplus", paths.fan, scenario, worker.sampling)
    chart, tables = (timed, []) if isinstance(timed, RuinError) else (timed[0], [timed[1]])
    return Finding(charts=[ruin.chart(found), chart, fan], tables=tables, notes=[ruin.check(found).sentence, _FAN])


def _frontier(scenario: Scenario, worker: Worker) -> Finding:
    required, margins = outcome(worker, scenario, scenario.limited("required_capital")), frontier.margins(scenario)
    if isinstance(required, Estimate) and required.source == "simulation":
        margins = margins[::-3][::-1]  # Each is a search by simulation.
    traced = worker.later("Capital against premium", frontier.trace, scenario, margins, worker.sampling)
    return Finding(charts=[traced if isinstance(traced, RuinError) else frontier.chart(scenario, traced, required)])


def _of_company(scenario: Scenario[Company], target_ratio: float, treaties: Section, worker: Worker) -> list[Section]:
    fan = outlook.years_ahead(scenario, worker, target_ratio)
    against_capital = outlook.against_capital(scenario, worker)
    levers = replace(
        against_capital,
        charts=[*against_capital.charts, company_frontier.chart(standing.work_out(scenario, worker), worker)],
        notes=[*against_capital.notes, company_frontier.MEANING_OF_MARGIN],
    )
    return [
        Section(fan, title=_OUTLOOK),
        Section(outlook.accounts(scenario, worker), "The expected accounts"),
        Section(without_scope(room.levers(scenario, worker)), "Dividends and growth"),
        Section(levers, title=_LEVERS),
        treaties,
        Section(replace(sources.by_source(scenario, worker), charts=()), "By source", "Where the risk comes from"),
        Section(replace(sources.by_line(scenario, worker), charts=()), "By line"),
        Section(sources.standard_formula(scenario, worker), "Beside the standard formula"),
    ]
