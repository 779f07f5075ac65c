"""The board's answer: are we inside the limit, and what would bring us back?"""

from ruinboard.site.board import summary
from ruinboard.site.session import state, work

workspace = state.workspace()
draw = summary.of_company if workspace.uses_company else summary.of_model
draw(workspace.view(work.calculator()))
