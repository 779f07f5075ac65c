"""What a visitor would lose by making another scenario the insurer, or the company the Board's model."""

from ruin_core import Company
from ruin_core.models import as_classical
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content import ruin
from ruinboard.content.company import rows as company_rows
from ruinboard.content.figures import Table
from ruinboard.content.models.specs import TITLES
from ruinboard.workspace.workspace import Workspace, as_one_book

_LINES, _PLAN = "Lines of business", "The company's other assumptions"


def on_loading(workspace: Workspace, scenario: AnyScenario) -> Table:
    """A row for each thing that reads differently afterwards."""
    before, after = _described(workspace.board_scenario()), _described(scenario)
    if workspace.company:
        before[_LINES] = _lines(workspace.company)
    rows = [(label, before[label], after[label]) for label in before if before[label] != after[label]]
    if workspace.company not in (None, scenario.model):
        rows.append((_PLAN, "as you set them", "the new scenario's" if isinstance(scenario.model, Company) else "none"))
    for model in workspace.variants:
        if model != scenario.model:
            then = "the new scenario's" if model.name == scenario.model.name else "back to standard"
            rows.append((f"{TITLES[model.name]}: assumptions", "as you set them", then))
    if workspace.pinned or workspace.last_time:
        rows.append(("Pinned scenario", "kept for comparison", "none"))
    return Table(("What changes", "Now", "Then"), rows)


def on_using_company(workspace: Workspace) -> list[str]:
    """What the company's averages would replace. An insurer that becomes the company keeps its treaty."""
    lost = []
    if workspace.company and as_one_book(workspace.company) != workspace.insurer:
        lost.append("the claims and premium that you set for the other models")
    if workspace.company and workspace.base.reinsurance:
        lost.append("their treaty")
    return lost


def _described(scenario: AnyScenario) -> dict[str, str]:
    model, currency = scenario.model, scenario.currency
    if isinstance(model, Company):
        insurer, title, lines = as_one_book(model), company_rows.TITLE, _lines(model)
        count = sum(len(line.reinsurance) for line in model.lines)
        reinsurance = {0: "none", 1: "1 treaty"}.get(count, f"{count} treaties")
        margin = wording.percent(insurer.loading) + (" before reinsurance" if count else "")
        sizes = "each line's own"
    else:
        insurer, title, lines = as_classical(model), TITLES[model.name], "none"
        reinsurance = wording.treaty(scenario.reinsurance, currency) if scenario.reinsurance else "none"
        margin, sizes = wording.percent(insurer.loading), wording.law(insurer.claim_size, currency)
    return {
        "Name": scenario.name or "none",
        "Capital": wording.money(scenario.capital, currency),
        "Safety margin": margin,
        _LINES: lines,
        "Claims": wording.yearly(insurer.claim_rate, scenario.year),
        "Claim sizes": sizes,
        "Units": f"{currency or 'no currency'}, {scenario.time_unit}s",
        "Reinsurance": reinsurance,
        "Limit": wording.percent(scenario.target) + (ruin.span(scenario) or ", ever"),
        "Horizon": wording.duration(scenario.horizon_or_year, scenario.year),
        "Model": title,
    }


def _lines(company: Company) -> str:
    return ", ".join(line.name for line in company.lines)
