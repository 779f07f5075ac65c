"""How much does the answer hang on the model, or on a company's doubtful assumptions?"""

from ruinboard.site.board import compare
from ruinboard.site.session import state

draw = compare.of_company if state.workspace().uses_company else compare.of_model
draw()
