"""The board's answer: are we inside the limit, and what would bring us back?"""

from ruinboard.site.board import summary
from ruinboard.site.company import report_form
from ruinboard.site.session import state, work

workspace = state.workspace()
draw = summary.of_company if workspace.uses_company else summary.of_model
if report_form.is_open():
    report_form.show()
else:
    draw(workspace.view(work.calculator()))
