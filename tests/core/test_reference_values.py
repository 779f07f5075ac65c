"""Theory against published and high-precision values: [quantity, capital, value, absolute tolerance], with sources."""

import json
from pathlib import Path

import pytest

from ruin_core import NoAnswer, Scenario

GROUPS = json.loads(Path(__file__).with_name("reference_values.json").read_text())


@pytest.mark.parametrize("group", GROUPS, ids=lambda group: group["name"])
def test_theory_gives_the_reference_value(group):
    for quantity, capital, value, tolerance in group["values"]:
        scenario = Scenario.from_dict(group["scenario"] | {"capital": capital})
        if value is None:
            with pytest.raises(NoAnswer, match="heavy-tailed"):
                scenario.theory(quantity)
        else:
            assert scenario.theory(quantity).value == pytest.approx(value, abs=tolerance), (quantity, capital)
