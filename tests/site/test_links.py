import base64
import json
import zlib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ruin_core import Empirical, ExcessOfLoss, Interest, InvalidInput, Regimes, Renewal, Scenario
from ruin_core.decisions.calculator import Sampling
from ruin_core.decisions.stress import Stress
from ruin_core.models import MODELS
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace, link

START = Workspace(POLISH_INSURER)
FORMAT_1 = (
    "1.eNq9krFOwzAQhl8lOokJK3LSoopsiJWhEhtVFZnk2p5w7GI7QEFdWGDmVRgZgRfhSTinLSBggAGGSPHd-bv_ft8V-AqNcmShuIKJdY0KUGQC"
    "GlujhgIqrbynSmkQUKk5Bf4r-r08kzKVAoxqkKueHx7vn6-fbpLDdC-Nla1zaKoFp4YHRxwI1GDZGmI41GrBkZl1dGkNFINeRwrKTZHTfJA7Ah"
    "yS8a1TpsKo7IRMzVfxokLvSzsptfUeYllAEyhycilXmrRVNZlpRPWWAuYOG2qb0qnAqIHsr6p4MGpKT5cdX6tzxrPAaAFEBp-zDXFG0xk3yLvj"
    "cnN3Bex3kWOrXF1uTCMT0KEPDDpjb5UJHorRt_5-KH2zd-XHF8c-OfT3c4l3dV1TmS3H3JeMwfo367IjNw3X6zK0mvws6V4Y3c_25d-n54gPPL"
    "zH-Hgj2I_pJKKT7VxuiWQtIXm5vcvkFogszfmTQqa7Y_bptLWRJNOc5XrVzHW3lKPYXwzERGmP4-UrEsgZKQ.69c61f4c"
)


def sealed(content: bytes, version="1"):
    body = f"{version}.{base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip('=')}"
    return f"{body}.{zlib.crc32(body.encode()):08x}"


def test_a_format_1_link_opens_for_good():
    workspace = link.decode(FORMAT_1)
    model = Interest(premium_rate=70_400, claim_rate=4, claim_size=POLISH_INSURER.model.claim_size, interest=0.0001)
    treaty = ExcessOfLoss(20_000, 0.3)
    assert workspace.scenario() == Scenario(model, 432_100, "Żółć S.A.", "PLZ", horizon=730, reinsurance=treaty)
    assert workspace.pinned == POLISH_INSURER
    assert workspace.stresses == (Stress("Claim size +20%, premium −10%", claim_size=1.2, premium=0.9),)
    assert (workspace.quote, workspace.sampling) == (0.25, Sampling(1000, 7, importance_sampling=False))


@pytest.mark.parametrize("name", MODELS)
def test_a_loaded_scenario_comes_back_exactly_from_its_link(name):
    model = MODELS[name].like(POLISH_INSURER.model).stressed(claim_size=1 / 3, claim_rate=np.pi)
    scenario = replace(POLISH_INSURER, model=model, capital=1e6 / 7)
    workspace = START.loaded(scenario)
    assert link.decode(link.encode(workspace)) == workspace
    assert workspace.scenario() == scenario


def test_every_model_and_a_pinned_scenario_fit_in_one_link():
    workspace = replace(START, pinned=START.scenario(Regimes.name))
    for name in MODELS:
        workspace = workspace.with_model(workspace.model(name))
    assert link.decode(link.encode(workspace)) == workspace


def test_a_link_cut_or_changed_anywhere_is_refused():
    for at in range(len(FORMAT_1)):
        for damaged in (FORMAT_1[:at], FORMAT_1[:at] + ("B" if FORMAT_1[at] == "A" else "A") + FORMAT_1[at + 1 :]):
            with pytest.raises(InvalidInput, match="damaged"):
                link.decode(damaged)


@pytest.mark.parametrize(
    ("token", "cause"),
    [
        (sealed(b"{}", version="2"), "later release"),
        (sealed(b" " * 3_000_000), "unpacks to more"),
        (sealed(b"[" * 100_000), "damaged"),
        (link.TOO_LARGE, "too large"),
    ],
    ids=["later", "unpacks", "nested", "file"],
)
def test_a_refusal_names_its_cause(token, cause):
    with pytest.raises(InvalidInput, match=cause):
        link.decode(token)


CONTENT = json.loads(zlib.decompress(base64.urlsafe_b64decode(FORMAT_1.split(".")[1] + "==")))
ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=4), inner, max_size=2),
)


@given(st.sampled_from(sorted(CONTENT)), ANY_JSON)
def test_wrong_content_under_a_right_checksum_is_refused_or_usable(key, value):
    try:
        workspace = link.decode(sealed(json.dumps(CONTENT | {key: value}).encode()))
    except InvalidInput:
        return
    assert link.decode(link.encode(workspace)).scenario() == workspace.scenario()


@pytest.mark.parametrize("claims", [3_000, 50_000])
def test_many_claims_are_too_large_for_a_link(claims):
    law = Empirical(tuple(np.random.default_rng(0).lognormal(9, 1, claims).tolist()))
    assert link.encode(START.with_insurer(replace(START.insurer, claim_size=law))) == link.TOO_LARGE


def test_models_keep_their_assumptions_and_follow_the_insurer():
    renewal = START.model(Renewal.name)
    spread = renewal.waits.variance / renewal.waits.mean**2
    workspace = START.with_model(renewal).with_model(replace(START.model(Interest.name), interest=0.01))
    assert workspace.insurer == START.insurer

    workspace = workspace.with_insurer(replace(START.insurer, claim_rate=2)).with_loading(0.3)
    waits = workspace.model(Renewal.name).waits
    assert (waits.mean, waits.variance / waits.mean**2) == pytest.approx((0.5, spread))
    assert workspace.model(Interest.name).interest == 0.01
    assert [workspace.model(name).expected_income for name in MODELS] == pytest.approx([1.3 * 32_000] * len(MODELS))


def test_a_model_edited_to_other_averages_moves_the_insurer():
    workspace = START.with_model(START.model(Regimes.name).stressed(claim_rate=1.05))
    assert workspace.insurer.claim_rate == pytest.approx(4.2)
