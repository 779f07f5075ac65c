"""The plan and the scenarios as they are typed, saved and renamed."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ruin_core import Solvency, Step
from ruin_core.decisions.stress import Stress
from ruinboard.content.company.examples import MUTUAL
from ruinboard.content.presets import POLISH_INSURER
from ruinboard.workspace import Workspace, company_edits, file, link, plausibility
from ruinboard.workspace.plan_table import PlanTable, neutral

LINES = MUTUAL.model.lines
STEPS = (Step(year=2, line="Homes", volume=1.25), Step(year=1, until=3, premium=0.95), Step(year=3, capital=1e7))
PLANNED = replace(
    Workspace(POLISH_INSURER).loaded(
        replace(MUTUAL, model=replace(MUTUAL.model, plan=STEPS, solvency=Solvency(default=3e6)), breach_limit=0.1)
    ),
    stresses=(Stress("Ours", steps=STEPS[:1]),),
)
cells = st.tuples(
    st.sampled_from(["volume", "premium", "reserves", "catastrophe"]),
    st.integers(1, 5),
    st.sampled_from(LINES),
    st.floats(0.5, 2),
)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(st.lists(cells, min_size=1, max_size=6))
def test_a_cell_reads_as_typed_and_earlier_years_stay(edits):
    table = PlanTable(LINES, STEPS, 5)
    for key, year, line, value in edits:
        before = [table.cell(key, each, line) for each in range(1, year)]
        table = replace(table, steps=table.with_cell(key, year, line, value))
        assert [table.cell(key, each, line) for each in range(1, year + 1)] == pytest.approx([*before, value])


@pytest.mark.parametrize("key", ["volume", "reserves", "catastrophe"])
def test_a_change_that_is_typed_away_leaves_no_step(key):
    table = PlanTable(LINES, (), 5)
    typed = replace(table, steps=table.with_cell(key, 2, LINES[0], 1.3))
    assert typed.cell(key, 5, LINES[0]) == (1.3 if key == "volume" else neutral(key))
    assert typed.with_cell(key, 2, LINES[0], neutral(key)) == ()


def test_the_plan_the_parts_the_appetite_and_a_scenario_are_saved():
    assert file.read(file.write(PLANNED)).workspace == link.decode(link.encode(PLANNED)) == PLANNED


def test_steps_follow_a_renamed_line_and_go_with_a_removed_one():
    pinned = replace(PLANNED, pinned=PLANNED.board_scenario())
    renamed = company_edits.with_line(pinned, 2, lambda line: replace(line, name="Houses"))
    plans = renamed.company.plan, renamed.pinned.model.plan, renamed.stresses[0].steps
    assert [plan[0].line for plan in plans] == ["Houses"] * 3
    assert company_edits.without_line(PLANNED, 2).company.plan == STEPS[1:]


@pytest.mark.parametrize(
    ("change", "meant"),
    [
        ({"plan": (Step(year=3, capital=-10),)}, {"plan": (Step(year=3, capital=-10e6),)}),
        ({"plan": (Step(year=1, premium=0.05),)}, {"plan": (Step(year=1, premium=1.05),)}),
        ({"solvency": Solvency(floor=4)}, {"solvency": Solvency(floor=4e6)}),
    ],
)
def test_a_likely_slip_in_the_plan_or_the_parts_is_one_click_from_corrected(change, meant):
    slipped = company_edits.changed(PLANNED, **change)
    [suspect] = plausibility.in_workspace(slipped)
    assert suspect.corrections[0].apply(slipped).company == replace(PLANNED.company, **meant)
