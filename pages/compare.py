"""The same insurer under every model: how much does the answer hang on the model?"""

from ruinboard.site.board import compare
from ruinboard.site.session import state

compare.show(state.workspace().board_scenario())
