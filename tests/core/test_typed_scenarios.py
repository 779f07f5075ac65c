"""Scenario files typed by hand: what was meant, a warning, or a refusal that says what to write."""

import json
import math
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from ruin_core import InvalidInput, Scenario
from ruin_core.models import MODELS
from ruinboard.cli import main
from ruinboard.content.claim_by_claim.assumptions import in_words
from ruinboard.workspace import plausibility
from tests.core.samples import EXAMPLES, random_scenario

TYPED = Path(__file__).parent / "typed"
LINES = {
    "format": "1",
    "model": '"classical"',
    "name": '"Ours"',
    "capital": "500000",
    "loading": "0.10",
    "claim_rate": "4",
    "claim_size": '{ law = "uniform", low = 10000, high = 22000 }',
}


def likely_slips(scenario):
    return [suspect.for_a_file for suspect in plausibility.in_scenario(scenario)]


def text(*lines, **changes):
    return "\n".join([*(f"{key} = {value}" for key, value in (LINES | changes).items() if value is not None), *lines])


def typed(*lines, **changes):
    return Scenario.from_toml(text(*lines, **changes))


def run(file, *flags):
    arguments = ["run", str(file), "--quantity", "adjustment_coefficient", *flags]
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


@pytest.mark.parametrize(
    ("name", "echo", "warning"),
    [
        ("loading_10_meaning_percent", "a margin of 1,000%", "write loading = 0.1."),
        ("target_as_confidence", "a chance of ruin of 99.5%", "write target = 0.005."),
        ("interest_yearly_in_days", "over 10,000% a year", "For 5% a year, write interest = 0.0001337."),
        ("capital_dot_thousands", "Capital         500\n", "500.000 is 500"),
        ("empirical_with_thousands", "6 values", "If 12,500 is one amount, write 12500."),
    ],
)
def test_a_slip_is_echoed_and_warned_of_and_still_runs(name, echo, warning):
    table, script = run(TYPED / f"{name}.toml"), run(TYPED / f"{name}.toml", "--json")
    assert (table.exit_code, script.exit_code) == (0, 0)
    assert echo in table.stdout.partition("quantity")[0]
    assert [warning in line for line in table.stderr.splitlines()] == [True]
    assert script.stderr == table.stderr
    assert json.loads(script.stdout)["quantity"] == "adjustment_coefficient"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("gamma_scale", "rate = 1 / scale; write rate = 0.000125"),
        ("erlang", 'write law = "gamma"'),
        ("percent_sign", "line 5 reads “loading = 10%”."),
        ("multiline_braces", "line 7 reads “claim_size = {”"),
    ],
)
def test_a_refusal_names_its_cause(name, message):
    result = run(TYPED / f"{name}.toml")
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in result.stderr


@pytest.mark.parametrize("name", ["format_quoted", "format_capitalised", "number_quoted"])
def test_a_harmless_variation_is_read_as_meant(name):
    assert Scenario.load(TYPED / f"{name}.toml") == typed()


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_any_key_may_be_capitalised_and_any_number_quoted(path):
    source = re.sub(r"#.*", "", path.read_text())
    changed = re.sub(r"(?<=[ \[])(-?[\d.]+)(?=[,\]\n]| })", r'"\1"', source)
    changed = re.sub(r'\w+ =|(?:law|model|kind|time_unit|income) = "\w+"', lambda found: found[0].title(), changed)
    changed = re.sub(r'(Law|Model|Kind|Time_Unit|Income) = "\w+"', lambda found: found[0].upper(), changed)
    assert 'Format = "1"' in changed
    assert Scenario.from_toml(changed) == Scenario.from_toml(source)


def test_labels_are_kept_as_typed():
    scenario = typed(name='"2025"', currency='"Eur"')
    assert (scenario.name, scenario.currency) == ("2025", "Eur")


@pytest.mark.parametrize("law", ["lognormal", "gamma"])
@pytest.mark.parametrize("spread", ["sd = 8000", "cv = 0.5"])
def test_a_law_by_its_mean_and_spread(law, spread):
    size = typed(claim_size=f'{{ law = "{law}", mean = 16000, {spread} }}').model.claim_size
    assert (size.name, size.mean, math.sqrt(size.variance)) == (law, pytest.approx(16_000), pytest.approx(8_000))


def test_a_lognormal_law_by_its_mean_is_echoed():
    assert "Lognormal, average 16,000, standard deviation 8,000" in run(TYPED / "lognormal_mean_sd.toml").stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('loading = "10%"', "loading must be a number"),
        ('capital = "1,500,000"', "capital must be a number"),
        ("capital = 1\nCapital = 2", "given twice, once as 'Capital'"),
        ('format = "one"', "write: format = 1"),
        ("target = 99.5", "Write 0.005 for 99.5% safety."),
        ("interest = 0.05", "The classical model has no interest"),
        ('claim_size = { law = "exponential", rate = 0.001 }', "write mean = 1000"),
        ('claim_size = { law = "lognormal", mu = 16000, sigma = 8000 }', "of the logarithm"),
        ('claim_size = { law = "lognormal", mean = 9, sigma = 1 }', "either by mean with sd or cv"),
        ('claim_size = { law = "gamma", mean = 9, sd = 1, cv = 1 }', "either by mean with sd or cv"),
        ('claim_size = { law = "gamma", mean = 9, sd = 0 }', "sd must be above 0"),
        ('claim_size = { law = "gamma", mean = 9, cv = 50 }', "cv must be at most 31.6"),
        ('claim_size = { law = "weibull", shape = 2, shale = 1 }', "Did you mean 'scale'"),
        ('reinsurance.kind = "quota_share"\nreinsurance.target = 0.01', "above the first [heading]"),
    ],
    ids=lambda value: value[-24:],
)
def test_the_remedy_fits_the_fault(line, message):
    key = re.match(r"\w+", line.replace("claim rate", "claim_rate"))[0]
    with pytest.raises(InvalidInput, match=re.escape(message)):
        typed(line, **{key: None})


@pytest.mark.parametrize(
    "line",
    [
        "loading = 0,10",
        "loading = 7,5 %  # a year",
        "loading = .1",
        "capital = 500,000",
        "capital = 1.500.000,50",
        "capital = 1\xa0500\xa0000",
        "capital = 1'500'000",
        "capital = 2.5m",
        "capital = 500000 PLZ",
        "capital = $500000",
        "claim_rate = 1460/365",
        "capital =",
        "capital: 500000",
        "capital\xa0= 500000",
        "capital = 500000 // PLZ",
        "claim rate = 4",
        "model = classical",
        "name = “Ours”",
        'name = "Ours',
        'name = "10% of 5,000" x',
        "capital = 1\ncapital = 2",
        'claim_size = { law = "uniform", low = 10,000, high = 22,000 }',
        'claim_size = { law = "uniform", low = 1, high = 2, }',
        'claim_size = { law = "uniform" low = 1, high = 2 }',
        'claim_size = { law = "empirical", values = [12,000, 18,000] }',
    ],
)
def test_a_line_that_cannot_be_read_is_quoted(line):
    with pytest.raises(InvalidInput) as refused:
        Scenario.from_toml(f"format = 1\n{line}\n")
    assert f"reads “{line.splitlines()[-1].replace(chr(160), ' ')}”" in str(refused.value)


def test_only_the_faulty_part_of_a_long_line_is_quoted():
    with pytest.raises(InvalidInput, match=r"“….{50,70}7%.{50,70}…”"):
        typed(claim_size=f'{{ law = "empirical", values = [{"1, " * 5000}7%{", 1" * 5000}] }}')


def treaty(retention, loading):
    return f'{{ kind = "excess_of_loss", retention = {retention}, loading = {loading} }}'


def empirical(values):
    return f'{{ law = "empirical", values = [{values}] }}'


def spells(rate):
    states = ", ".join(f'{{ name = "{name}", claim_rate = 4, claim_size = {LINES["claim_size"]} }}' for name in "ab")
    keys = {"model": '"regimes"', "claim_rate": None, "claim_size": None}
    return keys | {"states": f"[{states}]", "switching": f"[[0, {rate}], [{rate}, 0]]"}


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"loading": 2}, "write loading = 0.02."),
        ({"loading": 1.1}, "write loading = 0.1."),
        ({"loading": None, "premium_rate": 25_696_000}, "Check that both rates are per day"),
        ({"loading": None, "premium_rate": "70.400"}, "A point is a decimal point"),
        ({"target": 0.5}, "write target = 0.005."),
        ({"model": '"interest"', "interest": 3, "time_unit": '"year"'}, "For 3% a year, write interest = 0.02956."),
        ({"model": '"interest"', "interest": 0.05, "time_unit": '"month"'}, "82.2% a year"),
        ({"claim_size": '{ law = "uniform", low = 10.000, high = 22.000 }'}, "21.4 years of claims"),
        ({"claim_size": empirical("125,500, 180,250"), "capital": 2e6, "claim_rate": 40}, "write 125500."),
        ({"claim_rate": 25_000}, 'set time_unit = "year"'),
        (spells(4), "lasts only 6 hours"),
        ({"horizon": 1}, "write horizon = 365."),
        ({"horizon": 365, "time_unit": '"year"'}, "365 years"),
        ({"reinsurance": treaty(20_000, 30)}, "write loading = 0.3."),
        ({"reinsurance": treaty(0.7, 0.3)}, "an amount, not a share"),
        ({"capital": 0}, None),
        ({"loading": -0.3}, None),
        ({"loading": 1}, None),
        ({"target": 0.05}, None),
        ({"model": '"interest"', "interest": 0.0003}, None),
        ({"claim_rate": 1e6, "time_unit": '"year"', "capital": 2e9}, None),
        ({"claim_size": empirical("120, 500, 180, 250, 90, 750"), "capital": 20_000}, None),
        (spells(0.01), None),
    ],
    ids=str,
)
def test_the_kin_of_those_slips_and_their_innocent_neighbours(changes, warning):
    assert [str(warning) in slip for slip in likely_slips(typed(**changes))] == ([True] if warning else [])


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_no_example_is_warned_of(path):
    assert likely_slips(Scenario.load(path)) == []


def test_a_scenario_is_read_back_whole():
    scenario = typed(currency='"PLZ"', capital=512_345, horizon=730, reinsurance=treaty(20_000, 0.3))
    assert dict(in_words(scenario)) == {
        "Capital": "512,345 PLZ",
        "Premiums": "25.7 million PLZ a year: a margin of 10% on expected claims of 23.4 million PLZ a year",
        "Steady income": "70,400 PLZ a day, or 25.7 million PLZ a year",
        "Claims": "4 a day, or 1,460 a year",
        "Claim sizes": "Uniform, average 16,000 PLZ, standard deviation 3,460 PLZ (low 10,000; high 22,000)",
        "Reinsurance": "excess of loss that keeps the first 20,000 PLZ of each claim, at a reinsurer's margin of 30%",
        "Limit": "a chance of ruin of 0.5% is accepted",
        "Horizon": "2 years",
    }


@pytest.mark.parametrize("kind", MODELS)
def test_any_scenario_can_be_put_in_words(kind):
    for seed in range(15):
        scenario = random_scenario(seed, kind, loadings=(-1, 0, 0.1, 3, 1000), treaties=True)
        said = " ".join([*(words for _, words in in_words(scenario)), *likely_slips(scenario)])
        assert not re.search(r"not known|\d[eE][-+]\d|None", said)


def test_names_from_the_file_cannot_steer_the_terminal(tmp_path):
    (tmp_path / "a.toml").write_text(text(name=r'"A\u0007"', currency=r'"B\u0007\n"', capital=5))
    result = run(tmp_path / "a.toml")
    assert "5 B" in result.stdout
    assert "5 B" in result.stderr
    assert "\a" not in result.output
