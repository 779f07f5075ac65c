"""Brownian noise on the surplus."""

from ruin_core.models import Perturbed
from ruinboard.content import ranges
from ruinboard.content.models import perturbed
from ruinboard.site import inputs, layout, model_page
from ruinboard.site.session import state

scenario = state.scenario(Perturbed)


def assumptions() -> None:
    model, year = state.model(Perturbed), scenario.year
    inputs.slider(
        ranges.titled("Yearly swing", scenario.currency),
        float(f"{perturbed.yearly_swing(model, year):.6g}"),
        0,
        perturbed.widest_swing(model, year),
        key="swing",
        on_change=state.edits(Perturbed, lambda model, swing: perturbed.with_swing(model, swing, year)),
        help="The standard deviation of a year's noise. It keeps its proportion to the claims when you change those.",
    )
    layout.note(perturbed.swing_in_words(model, scenario))


model_page.show(perturbed.SPEC, assumptions)
