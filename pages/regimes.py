"""Good and bad times take turns, each with its own claims."""

from dataclasses import replace

from ruin_core import Regimes
from ruin_core.models.regimes import STATIONARY
from ruinboard.content.models import regimes
from ruinboard.site import inputs, model_page
from ruinboard.site.editors import model_inputs, states_editor
from ruinboard.site.session import state

scenario = state.scenario(Regimes)


def assumptions() -> None:
    model = state.model(Regimes)
    inputs.choice(
        "Today's state",
        model.start,
        {STATIONARY: regimes.UNKNOWN_START} | {each.name: each.name for each in model.states},
        key="start_state",
        on_change=state.edits(Regimes, lambda model, start: replace(model, start=start)),
    )
    inputs.amount(
        f"Average spell ({scenario.time_unit}s)",
        regimes.average_spell(model),
        key="spell",
        is_time=True,
        on_change=state.edits(Regimes, regimes.with_average_spell),
    )
    model_inputs.offer_sidebar_claims(Regimes, regimes.with_claims)


model_page.show(regimes.SPEC, assumptions, {"Edit the states": states_editor.edit})
