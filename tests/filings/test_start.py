"""From the templates, or a table of lines, to a company."""

import math
from dataclasses import replace

import pytest
from click.testing import CliRunner

from ruin_core import InvalidInput, Scenario, advise
from ruin_core.claims import Ambiguous
from ruin_core.company.allocation import unexpected_loss
from ruin_core.company.starting_values import with_cost_shock
from ruin_core.decisions import sensitivity
from ruin_core.decisions.advice import insurer_of
from ruin_core.decisions.calculator import AtOnce, Sampling
from ruin_core.decisions.insurer import NoRoom
from ruin_core.filings.reading import read_filing
from ruin_core.filings.starting import start
from ruinboard.cli import main
from ruinboard.content.board.views import view_of
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace, company_edits, file, link, plausibility
from ruinboard.workspace.form import Form
from tests.filings.workbooks import sheets, workbook

NOW = AtOnce(Sampling())
TABLE = """line,segment,premium,claims,expenses,reserves
Motor,motor_liability,60000000,45000000,15000000,80000000
Homes,property,1562500,937500,625000,500000
"""


def started(text=TABLE, **fields):
    return start(replace(read_filing(text.encode()), **{"currency": "EUR", "capital": 150e6} | fields))


def run(tmp_path, content, *flags):
    (tmp_path / "in").write_bytes(content)
    output = tmp_path / "company.toml"
    done = CliRunner().invoke(main, ["start", str(tmp_path / "in"), "--output", str(output), *flags])
    return done, Scenario.load(output) if output.exists() else None


def test_the_templates_give_the_filed_figures_and_the_net_result(tmp_path):
    done, scenario = run(tmp_path, workbook(), "--currency", "EUR", "--questions")
    company = scenario.model
    assert (scenario.capital, company.today.solvency, company.solvency.floor) == (140e6, 60e6, 4e6)
    assert [(x.segment, x.premium, x.reserves, x.kept_share) for x in company.lines] == [
        ("motor_liability", 80e6, 70e6, 0.75),
        ("property", 30e6, 10e6, 1),
        ("liability", 0, 4e6, 1),
    ]
    assert company.expected_income - company.expected_claims == pytest.approx(90e6 - 63e6 - 24e6, rel=1e-6)
    assert (company.assets.amount, 2.576 * company.assets.deviation) == pytest.approx((140e6 + 84e6 + 45e6, 20e6))
    assert 65e6 <= unexpected_loss(company, 0.005) <= 65.3e6
    assert (scenario.target, scenario.horizon, plausibility.in_scenario(scenario), done.exit_code) == (0.025, 5, [], 0)


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value", "named"),
    [
        (1, 9, 2, 25_000_000, "row R0210, column C0070 .*another unit"),
        (2, 1, 5, 94_000, "S.17.01, row R0250, column C0180"),
        (1, 3, 2, 12_000, "row R0300, column C0040"),
        (3, 2, 2, "see note", "S.23.01, row R0540, column C0010"),
    ],
)
def test_a_figure_that_does_not_add_up_is_named(sheet, row, column, value, named):
    grids = sheets()
    grids[sheet][row][column] = value
    with pytest.raises(InvalidInput, match=named):
        read_filing(workbook(grids))


def test_templates_on_one_sheet_are_told_apart_by_their_titles():
    titles = ("S.02.01.02", "S.05.01.02", "S.17.01.02", "S.23.01.01", "S.25.01.21", "S.28.01.01")
    together = [row for title, grid in zip(titles, sheets(), strict=True) for row in ([title], *grid)]
    found = read_filing(workbook([[["All amounts in thousands of EUR"], *together]]))
    assert found == replace(read_filing(workbook()), unit=1000, currency="EUR")


@pytest.mark.parametrize(
    ("content", "flags", "asked"),
    [
        (TABLE.encode(), ["--capital", "1e8"], "--currency"),
        (TABLE.encode(), ["--capital", "1e8", "--currency", "PLN"], "--euro"),
        (TABLE.encode(), ["--currency", "EUR"], "--capital"),
        (workbook(), ["--currency", "EUR", "--unit", "1"], "4,000 euros"),
    ],
    ids=["currency", "euro", "capital", "unit"],
)
def test_what_is_missing_is_asked_for_and_nothing_is_written(tmp_path, content, flags, asked):
    done, scenario = run(tmp_path, content, *flags)
    assert (done.exit_code, asked in done.output, scenario) == (1, True, None)


@pytest.mark.parametrize(
    "text",
    [
        "Accounts 2025\n\nLine;Segment;Premium;Claims;Expenses;Reserves\n"
        "Motor;Motor liability;60 000 000,00;45 000 000;"
        "15 000 000;80 000 000\n;;;;;\nHomes;PROPERTY;1 562 500;937 500;625 000;500 000\n",
        TABLE.replace(",", "\t") + "Total\t\t61562500\t45937500\t15625000\t80500000\n",
        TABLE.replace(",45", ",-45")
        .replace(",937", ",-937")
        .replace(",15000", ",-15000")
        .replace(",625000", ",-625000"),
        "Amounts in EUR '000\nline,segment,premium,claims,expenses,reserves\n"
        "Motor,motor_liability,60000,45000,15000,80000\n"
        "Homes,property,1562.5,937.5,625,500\n",
    ],
    ids=["a spreadsheet's", "pasted, with a total", "costs with a minus", "in thousands"],
)
def test_a_table_as_people_save_it_gives_the_same_lines(text):
    assert started(text).model.lines == started().model.lines


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("property", "houses", "Row 3 has the unknown segment “houses”"),
        (",reserves", ",notes", "no column “reserves”"),
        ("937500", "", "Row 3 has no amount under “claims”"),
        ("937500", "60%", "Row 3, “claims”"),
        ("625000", "0.4", "Row 3 has expenses that are tiny"),
        ("Homes", "Motor", "Two rows are called “Motor”"),
        ("500000\n", "500,000\n", "Row 3 has more cells"),
        (",500000\n", ",500000\nTotal,,70000000,,,\n", "Row 4 gives 70,000,000"),
    ],
)
def test_a_bad_table_is_refused_by_its_cell(old, new, named):
    with pytest.raises(InvalidInput, match=named):
        read_filing(new.join(TABLE.rsplit(old, 1)).encode())


def test_a_doubtful_decimal_mark_is_a_question():
    with pytest.raises(Ambiguous):
        read_filing(b"line;segment;premium;claims;expenses;reserves\nA;legal;1.500;1.100;400;900")


def test_a_small_book_swings_more_and_the_cost_shock_is_counted_once():
    company = started().model
    motor, homes = (with_cost_shock(line.reserve_cv, company.cost_cv) for line in company.lines)
    assert (company.cost_cv, motor, homes) == pytest.approx((0.04, 0.09, 2 * 0.1))
    assert started(currency="PLN", euro=4).model.cost_cv == pytest.approx(0.04 * (200e6 / 61_562_500) ** 0.2)
    shocked = company_edits.changed(Workspace(POLISH_INSURER).loaded(started()), cost_cv=0.07).company
    assert with_cost_shock(shocked.lines[0].reserve_cv, 0.07) == pytest.approx(0.09)


def test_a_lucky_year_is_not_projected_and_an_odd_line_takes_the_average():
    motor, homes = read_filing(TABLE.replace("45000000", "30000000").replace("937500", "-5000").encode()).lines
    assert (motor.loss_ratio, motor.expenses) == pytest.approx((0.7, 0.25)) == (homes.loss_ratio, homes.expenses)


def test_cessions_give_back_the_net_result_and_no_advice_changes_them():
    header = "line,segment,premium,claims,expenses,reserves,net premium,net claims,commission"
    text = f"{header}\nA,other_motor,1e8,7e7,3e7,2e7,4e7,3e7,2.1e7"
    scenario = replace(started(text, capital=2e7), horizon=1)
    assert scenario.model.expected_income - scenario.model.expected_claims == pytest.approx(4e7 - 3e7 - 0.9e7)
    proposals = [
        each.proposal for capital in (2e7, 9e7) for each in advise(replace(scenario, capital=capital)).remedies
    ]
    assert {each.model.lines[0].kept_share for each in proposals if each} == {0.4}


@pytest.mark.parametrize(
    ("fields", "status", "no_room"),
    [
        ({}, "unsure", NoRoom.UNKNOWN_CATASTROPHES),
        ({"requirement": 40e6}, "inside", NoRoom.UNKNOWN_CATASTROPHES),
        ({"catastrophe": 0}, "inside", None),
        ({"catastrophe": 5e6}, "inside", None),
    ],
)
def test_until_catastrophes_are_given_there_is_no_room(fields, status, no_room):
    scenario = replace(started(**fields), horizon=1)
    assert (view_of(scenario, NOW).verdict().status, insurer_of(scenario, NOW).no_room) == (status, no_room)
    assert scenario.model.today.parts["catastrophe"] == pytest.approx(fields.get("catastrophe", 0), rel=0.1)


def test_the_questions_come_in_the_order_of_their_effect():
    scenario = replace(started(), horizon=1, target_ratio=1)
    found = sensitivity.effects(scenario)
    assert [each.capital for each in found] == sorted((each.capital for each in found), reverse=True)
    margin = next(each.capital for each in found if each.doubt == sensitivity.Doubt.MARGIN)
    assert math.isclose(margin, 0.03 * 61_562_500, rel_tol=0.3)


def test_a_filing_in_the_form_is_kept_in_the_link_and_the_file():
    form = Form(capital=5).with_filing(read_filing(workbook()))
    workspace = Workspace(POLISH_INSURER, form=form)
    assert (form.unit, form.capital) == (1000, 140_000)
    assert link.decode(link.encode(workspace)) == file.read(file.write(workspace)).workspace == workspace
    assert form.with_filing(read_filing(TABLE.encode())).solvency is None
