"""How much does the answer hang on the model, or on a company's doubtful assumptions?"""

from ruinboard.site.board import pages

pages.in_use().compare()
