"""The least capital that brings the chance of ruin down to a target."""

from ruin_core.errors import NothingSuffices
from ruin_core.estimate import Estimate
from ruin_core.questions.computed_capital import computed_capital
from ruin_core.questions.simulated_capital import simulated_capital
from ruin_core.questions.subject import DEFAULT_TARGET, Subject, checked_target, model_of
from ruin_core.simulation import Simulation


def required_capital(model: Subject, target: float = DEFAULT_TARGET, horizon: float | None = None) -> Estimate[float]:
    """The least capital at which ruin, ever or by `horizon`, is no likelier than `target`.

    `model` is a model, for theory, or a `Simulation` of one. Raises `NoAnswer` if no capital is enough, or if the
    figure cannot be verified. A simulation of "ever" that was cut short gives a lower bound, as its `kind` says.

    >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
    >>> round(required_capital(insurer, target=0.005).value, 1)
    30.7
    """
    target, floor = checked_target(target), model_of(model).ruin_floor
    if horizon is None and floor == 1:
        raise NothingSuffices(
            "No capital is enough: the income does not exceed the expected claims, so ruin is certain in the end."
        )
    if horizon is None and floor >= target:
        raise NothingSuffices(
            f"No capital is enough: there is a {100 * floor:.3g}% chance that the business is unprofitable for good, "
            f"and the target is {100 * target:.3g}%. Only a higher premium lowers that floor."
        )
    if isinstance(model, Simulation):
        return simulated_capital(model, target, horizon)
    return computed_capital(model, target, horizon)
