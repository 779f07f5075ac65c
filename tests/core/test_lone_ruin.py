"""A simulation that splits its paths may meet a single ruin, of a weight far below the true chance."""

from dataclasses import replace

import numpy as np

from ruin_core.simulation.estimators import Tally


def test_a_lone_ruin_of_tiny_weight_rules_out_no_more_than_none():
    weights = np.zeros((5000, 3))
    weights[0, 1] = weights[:100, 2] = 1e-50
    none, lone, many = replace(Tally.of(weights), skewed=True).probability(np.ones(3), weighted=True).high
    assert lone == none > 1e-4
    assert many < 1e-51
