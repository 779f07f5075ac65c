"""The same insurer under every model: how much does the answer hang on the model?"""

from ruinboard.site.board import compare

compare.show()
