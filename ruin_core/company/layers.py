"""How often each layer of a tower is needed, and how often it is not enough."""

from typing import NamedTuple

from ruin_core.company.assumptions import TODAY, Assumptions
from ruin_core.company.lines import Line
from ruin_core.company.theory.layer_prices import TreatyMeans, chance_hit, chance_reached, hits_of, layer_means
from ruin_core.reinsurance.cover import Cover


class LayerOutlook(NamedTuple):
    """Chances in today's year: that a claim reaches the layer, that one goes through its top, and that the year's
    claims use up its last reinstatement."""

    hit: float
    passed: float
    used_up: float
    means: TreatyMeans


def layer_outlook(company: Assumptions, line: Line, layer: Cover) -> LayerOutlook:
    """The `layer` need not be in force."""
    today, shock = company.year(TODAY).lines[company.lines.index(line)], company.cost_cv
    hits = hits_of(today, layer)
    passed = chance_hit(hits._replace(start=layer.top), shock) if layer.limit else 0.0
    used_up = chance_reached(hits, shock, layer.aggregate_deductible + layer.restored + layer.width)
    return LayerOutlook(chance_hit(hits, shock), passed, used_up, layer_means(today, layer, shock))
