"""Claims arrive more evenly, or more in clusters, than at random."""

from functools import partial

from ruin_core import Renewal
from ruinboard.content.models import renewal
from ruinboard.site import model_page
from ruinboard.site.editors import model_inputs

model_page.show(renewal.SPEC, partial(model_inputs.waits, Renewal))
