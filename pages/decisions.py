"""What to change: capital, premium or reinsurance; what could go wrong; and a proposal beside today."""

from ruinboard.site.board import pages
from ruinboard.site.session import state, work

pages.in_use().decisions(state.workspace().view(work.calculator()))
