"""A calculation that is given up at a pause leaves nothing wrong behind."""

import itertools
from contextvars import copy_context

import pytest

from ruin_core import Classical, Empirical
from ruin_core.company import Company, Cover, Line
from ruin_core.models import MODELS
from ruin_core.pausing import at_pauses


class GivenUp(BaseException):
    pass


def of_model(name):
    return lambda law: (
        MODELS[name].like(Classical(premium_rate=44, claim_rate=2, claim_size=law), year=1).ruin_probability(400)
    )


def of_company(law):
    cover = Cover(kind="stop_loss", retention=2200, limit=200, loading=0.3)
    line = Line(name="All", premium=2200, claim_rate=100, claim_size=law, reserves=500, reserve_cv=0.1)
    covered = Line(name="Covered", premium=2200, claim_rate=100, claim_size=law, reinsurance=[cover])
    return Company(lines=[line, covered], growth=0.05).ruin_by_horizon(500, 2)


def new_law():
    """Observed claims keep their own caches, so each starts with none."""
    return Empirical(tuple(1.1**power for power in range(45)))


def given_up_at(count, question, law):
    passed = itertools.count(1)

    def give_up():
        if next(passed) == count:
            raise GivenUp

    at_pauses.set(give_up)
    with pytest.raises(GivenUp):
        question(law)


@pytest.mark.parametrize("question", [of_model("classical"), of_model("interest"), of_company])
def test_the_answer_is_the_same_after_attempts_that_were_given_up(question):
    law = new_law()
    for count in (1, 3, 7):
        copy_context().run(given_up_at, count, question, law)
    found, expected = question(law), question(new_law())
    assert (found.value, found.error) == (expected.value, expected.error)
