"""What the browser shows while the capital handle is dragged is what the page shows once it is let go."""

import json
from dataclasses import replace

import numpy as np
import pytest

from ruin_core import Classical, ExcessOfLoss, Pareto, required_capital
from ruin_core.decisions.calculator import AtOnce, Sampling
from ruin_core.models import MODELS
from ruinboard.content.board import following
from ruinboard.content.board.openings import OfBoard, OfModel
from ruinboard.content.board.views import view_of
from ruinboard.content.company.examples import COMPANIES
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.site.company.scale import ample_capital
from ruinboard.workspace import Workspace
from tests.site.driving import checked, open_page, sliders

SAMPLING = Sampling(paths=300)
BOARD = OfBoard(None)
POLISH = Workspace(POLISH_INSURER)
LARGE = replace(
    POLISH_INSURER,
    model=Classical(premium_rate=1, claim_rate=100_000, claim_size=Pareto(1.7, 1000)).with_loading(0.05),
    time_unit="year",
    horizon=None,
)
CASES = {
    **{name: (OfModel(), POLISH.scenario(name), 1.5e6) for name in MODELS},
    "summary": (BOARD, POLISH_INSURER, 4e6),
    "reinsured": (BOARD, replace(POLISH_INSURER, reinsurance=ExcessOfLoss(18_000, 0.3)), 1.5e6),
    "by the horizon": (BOARD, replace(POLISH_INSURER, limit_applies="horizon"), 1.5e6),
    "loss-making": (BOARD, POLISH.with_loading(-0.05).scenario(), 3e6),
    "large": (BOARD, LARGE, 1e10),
    **{name: (BOARD, company, ample_capital(company.model)) for name, company in COMPANIES.items()},
}


def frames(opening, scenario, capitals):
    sent = json.loads(following.frames(opening, replace(scenario, capital=0), tuple(capitals), SAMPLING))

    def spelled(places):
        return tuple(sent["texts"][place] for place in places)

    return [(spelled(answer), list(map(spelled, shown)), marks) for _, answer, shown, marks in sent["stops"]]


@pytest.mark.parametrize("case", CASES)
def test_every_frame_says_what_the_page_will(case):
    opening, scenario, most = CASES[case]
    capitals, calculator = np.linspace(0, most, 13).tolist(), AtOnce(SAMPLING)
    for capital, (answer, shown, _) in zip(capitals, frames(opening, scenario, capitals), strict=True):
        released = view_of(replace(scenario, capital=capital), calculator)
        said = opening.answer(released)
        assert answer == (said.sentence, said.verdict, said.status, said.scope)
        assert shown == [(each.label, each.value, each.note) for each in opening.figures(released)]


def test_the_verdict_and_the_marker_turn_at_the_capital_that_is_needed():
    needed = required_capital(POLISH_INSURER.model).value
    (short, _, _), (enough, _, marks) = frames(OfModel(), POLISH_INSURER, [0.999 * needed, needed])
    assert (short[2], enough[2]) == ("outside", "inside")
    assert marks["ruin"] == ["You: 0.500%", needed, pytest.approx(0.005)]


def test_a_chance_that_can_only_be_simulated_is_not_guessed():
    scenario = replace(POLISH.scenario("renewal"), limit_applies="horizon")
    [((sentence, verdict, status, _), shown, marks)] = frames(OfModel(), scenario, [300_000])
    assert sentence == "Let go at 300,000 PLZ, and the chance of ruin within a year will be worked out."
    assert (verdict, status, shown[0][1], marks["ruin"][2]) == ("", "neutral", "…", None)


def sent(app):
    [data] = [json.loads(each.proto.json) for each in app.get("bidi_component") if each.key == "following"]
    return data


def test_a_page_sends_frames_for_its_own_slider_and_keeps_them_while_only_capital_moves():
    app = open_page("classical")
    first = sent(app)
    assert [stop[0] for stop in json.loads(first["frames"])["stops"]] == [0, 500_000, 1_000_000, 1_500_000]
    assert sent(checked(sliders(app)["capital"].set_value(300_000).run())) == first | {"capital": 300_000}
    assert "a 20% margin" in sent(checked(sliders(app)["margin"].set_value(20).run()))["frames"]
    assert sent(open_page("compare"))["frames"] is None
