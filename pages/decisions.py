"""What to change: capital, premium or reinsurance; what could go wrong; and a proposal beside today."""

from ruinboard.site.board import decisions
from ruinboard.site.session import state, work

workspace = state.workspace()
draw = decisions.of_company if workspace.uses_company else decisions.of_model
draw(workspace.view(work.calculator()))
