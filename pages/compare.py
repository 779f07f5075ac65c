"""The same insurer under all seven models: how much does the answer hang on the model?"""

from ruinboard.site.board import compare
from ruinboard.site.session import state

workspace = state.workspace()
if workspace.uses_company:
    compare.of_company(workspace.company_scenario())
else:
    compare.of_models(workspace.base)
