"""Every page with seeded random scenarios. RUINBOARD_SWEEP sets how many a page; a wider sweep is for a spare hour."""

import os
import re

import pytest

from ruin_core.models import MODELS
from ruinboard.site.catalogue import PAGES
from tests.core.samples import random_scenario
from tests.site.driving import answer, checked, figures, open_page

SEEDS = range(int(os.environ.get("RUINBOARD_SWEEP", "1")))


@pytest.mark.parametrize("entry", PAGES, ids=lambda entry: entry.name)
@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.sweep
def test_a_random_scenario_gives_a_finished_page(entry, seed):
    draw = 100 * seed + PAGES.index(entry)
    kind = entry.model or list(MODELS)[draw % len(MODELS)]
    scenario = random_scenario(draw, kind, loadings=(-0.2, 0, 0.3, 0.3, 1, 1), treaties=True)
    app = checked(open_page(entry.name, scenario, {"tabs_decisions": "Pinned and proposal"}))
    assert answer(app)
    assert not re.search(r"\bnan\b|\binf\b|…", " ".join([answer(app), *figures(app).values()]))
    chances = [value for label, value in figures(app).items() if "hance" in label]
    assert all(0 <= float(share) <= 100 for share in re.findall(r"(-?[\d.]+)%", " ".join(chances)))
