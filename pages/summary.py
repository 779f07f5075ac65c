"""The board's answer: are we inside the limit, and what would bring us back?"""

from ruinboard.site.board import pages
from ruinboard.site.company import report_form
from ruinboard.site.session import state, work

if report_form.is_open():
    report_form.show()
else:
    pages.in_use().summary(state.workspace().view(work.calculator()))
