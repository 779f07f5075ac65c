"""What to change: capital, premium or reinsurance; what could go wrong; and a proposal beside today."""

from ruinboard.site.board import decisions
from ruinboard.site.session import state

workspace = state.workspace()
if workspace.uses_company:
    decisions.of_company(workspace.company_scenario())
else:
    decisions.of_model(workspace.scenario())
