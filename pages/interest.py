"""The surplus earns interest."""

from ruin_core import Interest
from ruinboard.content.models import interest
from ruinboard.site import inputs, model_page
from ruinboard.site.session import state

scenario = state.scenario(Interest)


def assumptions() -> None:
    inputs.slider(
        "Interest a year (%)",
        interest.yearly_rate(state.model(Interest), scenario.year),
        0,
        0.2,
        step=0.0025,
        percent=True,
        key="interest",
        on_change=state.edits(Interest, lambda model, rate: interest.at_rate(model, rate, scenario.year)),
    )


model_page.show(interest.SPEC, assumptions)
