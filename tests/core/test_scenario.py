"""The scenario file: what opens, what is refused, and that nothing is lost."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ruin_core import InvalidInput, Scenario
from ruin_core.models import MODELS
from ruin_core.scenario import table_from_toml
from tests.core.samples import EXAMPLES, POLISH, random_scenario

TEXT = (EXAMPLES / "polish_insurer.toml").read_text().replace("Polish insurer", "Zakład Łódź")
TABLES = [Scenario.load(path).to_dict() for path in sorted(EXAMPLES.glob("*.toml"))]


def test_a_format_1_file_opens_whole():
    """This text must open in every later release."""
    scenario = Scenario.from_toml(
        """
        format = 1
        model = "classical"
        name = "Polish insurer"
        currency = "PLZ"
        time_unit = "week"
        capital = 500000
        loading = 0.1
        claim_rate = 4
        claim_size = { law = "uniform", low = 10000, high = 22000 }
        horizon = 26
        target = 0.01
        reinsurance = { kind = "excess_of_loss", retention = 20000, loading = 0.3 }
        """
    )
    assert scenario.model.premium_rate == pytest.approx(POLISH.premium_rate)
    assert scenario.model.claim_size == POLISH.claim_size
    assert (scenario.name, scenario.currency, scenario.time_unit) == ("Polish insurer", "PLZ", "week")
    assert (scenario.capital, scenario.horizon, scenario.target) == (500_000, 26, 0.01)
    assert (scenario.reinsurance.kind, scenario.reinsurance.retention, scenario.reinsurance.loading) == (
        "excess_of_loss",
        20_000,
        0.3,
    )


def test_a_workspace_table_is_left_to_the_dashboard():
    content = (TEXT + '[workspace]\nPin = { capital = "7" }\n').encode("utf-16")
    assert Scenario.from_toml(content) == Scenario.from_toml(TEXT)
    assert table_from_toml(content)["workspace"] == {"Pin": {"capital": "7"}}


@pytest.mark.parametrize("kind", MODELS)
def test_saving_and_opening_changes_nothing(kind):
    for seed in range(15):
        scenario = random_scenario(seed, kind, treaties=True)
        assert Scenario.from_toml(scenario.to_toml()) == scenario


@pytest.mark.parametrize("table", [one for one in TABLES if one["model"] in MODELS], ids=lambda table: table["name"])
def test_loading_sets_the_expected_income_in_every_model(table):
    changed = {key: value for key, value in table.items() if key != "premium_rate"} | {"loading": 0.9}
    assert Scenario.from_dict(changed).model.loading == pytest.approx(0.9)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_saved_on_windows_open(encoding, newline):
    scenario = Scenario.from_toml(TEXT.replace("\n", newline).encode(encoding))
    assert (scenario.name, scenario.model) == ("Zakład Łódź", POLISH)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("claim_rate", "claim_rat", "Unknown key 'claim_rat'. Did you mean 'claim_rate'"),
        ("format = 1", "format = 2", "format 2, and this Ruinboard reads format 1"),
        ("format = 1", "", "Missing format"),
        ('"classical"', '"clasical"', "Did you mean 'classical'"),
        ('"uniform"', '"unifrom"', "claim_size: Unknown law 'unifrom'. Did you mean 'uniform'"),
        ("low = 10000, ", "", "claim_size: Missing low"),
        ("capital = 500000", "", "Missing capital"),
        ("capital = 500000", "capital = -1", "capital must be at least 0"),
        ("capital = 500000", "capital = nan", "finite"),
        ("capital = 500000", "capital = 500,000", "line 7"),
        ("capital = 500000", 'capital = "plenty"', "capital must be a number"),
        ("premium_rate = 70400", "", "Missing premium_rate"),
        ("premium_rate = 70400", "premium_rate = 70400\nloading = 0.1", "not both"),
        ("premium_rate = 70400", "premium_rate = 1e20", "one currency"),
        ('"day"', '"days"', "Did you mean 'day'"),
        ("claim_rate = 4", "claim_rate = 4\ntarget = 5", "target must be at most"),
        (
            "claim_rate = 4",
            'claim_rate = 4\nreinsurance = {kind="quota_share", retention=70, loading=0}',
            "70% as 0.7",
        ),
        ("claim_rate = 4", "claim_rate = " + "[" * 5000, "not a valid scenario file"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_file_is_refused_with_cause_and_remedy(old, new, message):
    with pytest.raises(InvalidInput, match=message):
        Scenario.from_toml(TEXT.replace(old, new))


def test_another_code_page_opens_and_a_huge_file_is_refused():
    assert Scenario.from_toml(TEXT.encode("cp1250")).model == Scenario.from_toml(TEXT).model
    with pytest.raises(InvalidInput, match="32 MB"):
        Scenario.from_toml(bytes(32_000_001))


junk = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.dates() | st.just(10**400),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["law", "mean", "name", "kind"]), inner)
    ),
    max_leaves=5,
)


def damaged(value, data):
    """The table with one value, at any depth, replaced by junk."""
    if not isinstance(value, dict | list) or data.draw(st.integers(0, 5)) == 5:
        return data.draw(junk)
    copy, key = value.copy(), data.draw(st.sampled_from(list(value) if isinstance(value, dict) else range(len(value))))
    copy[key] = damaged(value[key], data)
    return copy


def opens_faithfully_or_is_refused(read, source):
    try:
        scenario = read(source)
    except InvalidInput as refusal:
        return len(str(refusal)) > 15
    return Scenario.from_toml(scenario.to_toml()) == scenario


@settings(max_examples=600)
@given(st.sampled_from(TABLES), st.data())
def test_any_damaged_value_opens_or_is_refused(table, data):
    assert opens_faithfully_or_is_refused(Scenario.from_dict, damaged(table, data))


@settings(max_examples=300)
@given(st.integers(0, len(TEXT)), st.integers(0, 20), st.binary(max_size=6))
def test_any_damaged_bytes_open_or_are_refused(start, length, noise):
    content = TEXT.encode()
    assert opens_faithfully_or_is_refused(Scenario.from_toml, content[:start] + noise + content[start + length :])
