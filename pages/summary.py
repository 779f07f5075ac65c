"""The board's answer: are we inside the limit, and what would bring us back?"""

from ruinboard.site.board import summary
from ruinboard.site.session import state

workspace = state.workspace()
if workspace.uses_company:
    summary.of_company(workspace.company_scenario())
else:
    summary.of_model(workspace.scenario())
