"""The classical model: steady premiums, and claims that arrive at random."""

from ruinboard.content.models import classical
from ruinboard.site import model_page

model_page.show(classical.SPEC)
