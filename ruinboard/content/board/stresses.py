"""What happens to the insurer if claims or premiums turn out worse."""

from collections.abc import Sequence

from ruin_core import Model, Scenario
from ruin_core.decisions import Stress
from ruin_core.scenario import AnyScenario
from ruinboard import wording
from ruinboard.content import assessments
from ruinboard.content.assessments import Results
from ruinboard.content.figures import Answer, Progress, Sampling, part, unreported

MOST_STRESSES = 8
TODAY = "As today"
FACTORS = {"claim_size": "claim size", "claim_rate": "frequency", "premium": "premium"}


def named(claim_size: float = 1.0, claim_rate: float = 1.0, premium: float = 1.0) -> Stress:
    """A stress whose name says what it does: 'Claim size +10%, premium −5%'."""
    factors = zip(FACTORS.values(), (claim_size, claim_rate, premium), strict=True)
    changes = [f"{name} {wording.percent(factor - 1, signed=True)}" for name, factor in factors if factor != 1]
    return Stress(", ".join(changes).capitalize() or "No change", claim_size, claim_rate, premium)


STANDARD_STRESSES = (named(claim_size=1.1), named(claim_rate=1.1), named(premium=0.95))


def results(
    scenario: Scenario, stresses: Sequence[Stress], sampling: Sampling, progress: Progress = unreported
) -> Results:
    models = {stress.name: _applied(stress, scenario) for stress in stresses} | {TODAY: scenario.model}
    return assessments.ranked(
        {
            name: assessments.assessed(scenario, model, sampling, part(progress, index, len(models)))
            for index, (name, model) in enumerate(models.items())
        }
    )


def answer(scenario: AnyScenario, found: Results) -> Answer:
    stressed = {name: result for name, result in found.items() if name != TODAY}
    if not stressed:
        return Answer("Add a stress to see what it would do.")
    name, worst = next(iter(stressed.items()))
    breaches = sum(assessments.status(scenario, result) == "outside" for result in stressed.values())
    return Answer(
        f"The worst case is “{name}”, with a chance of ruin of {assessments.chance_text(worst)}.",
        f"Above your {wording.percent(scenario.target)} limit: {breaches or 'none'} of {len(stressed)}.",
        "outside" if breaches else assessments.status(scenario, worst),
    )


def _applied(stress: Stress, scenario: Scenario) -> Model:
    return scenario.model.stressed(stress.claim_size, stress.claim_rate, stress.premium)
