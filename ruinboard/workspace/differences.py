"""What a visitor would lose by making another scenario the insurer."""

from ruin_core import Scenario
from ruin_core.models import as_classical
from ruinboard import wording
from ruinboard.content.figures import Table
from ruinboard.content.models.specs import TITLES
from ruinboard.workspace.workspace import Workspace


def on_loading(workspace: Workspace, scenario: Scenario) -> Table:
    """A row for each thing that reads differently afterwards."""
    before, after = _described(workspace.scenario()), _described(scenario)
    rows = [(label, before[label], after[label]) for label in before if before[label] != after[label]]
    for model in workspace.variants:
        if model != scenario.model:
            then = "the new scenario's" if model.name == scenario.model.name else "back to standard"
            rows.append((f"{TITLES[model.name]}: assumptions", "as you set them", then))
    return Table(("What changes", "Now", "Then"), rows)


def _described(scenario: Scenario) -> dict[str, str]:
    insurer, currency, treaty = as_classical(scenario.model), scenario.currency, scenario.reinsurance
    return {
        "Name": scenario.name or "none",
        "Capital": wording.money(scenario.capital, currency),
        "Safety margin": wording.percent(insurer.loading),
        "Claims": wording.yearly(insurer.claim_rate, scenario.year),
        "Claim sizes": wording.law(insurer.claim_size, currency),
        "Units": f"{currency or 'no currency'}, {scenario.time_unit}s",
        "Reinsurance": wording.treaty(treaty, currency) if treaty else "none",
        "Limit": wording.percent(scenario.target),
        "Horizon": wording.duration(scenario.horizon_or_year, scenario.year),
        "Model": TITLES[scenario.model.name],
    }
