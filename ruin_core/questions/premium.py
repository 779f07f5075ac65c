"""The least premium that brings the chance of ruin down to a target."""

from dataclasses import replace

from ruin_core.arrays import floats
from ruin_core.checks import number
from ruin_core.estimate import Estimate, computed_number
from ruin_core.questions.computed_premium import computed_premium
from ruin_core.questions.premium_trials import Trials
from ruin_core.questions.simulated_premium import simulated_premium
from ruin_core.questions.subject import DEFAULT_TARGET, Subject, checked_target, model_of, ruin, with_model
from ruin_core.reinsurance.treaties import Treaty, net_of
from ruin_core.simulation import Simulation


def required_premium(
    model: Subject,
    capital: float,
    target: float = DEFAULT_TARGET,
    horizon: float | None = None,
    reinsurance: Treaty | None = None,
) -> Estimate[float]:
    """The least `premium_rate` at which ruin, ever or by `horizon`, is no likelier than `target`.

    Use it when the `capital` is fixed and the price is not. The premium is the gross one, from which any treaty of
    `reinsurance` is paid. Random premium payments stay as they are.

    `model` is a model, for theory, or a `Simulation` of one. Raises `NoAnswer` if no premium is enough, or if the
    figure cannot be verified. A simulation of "ever" that was cut short gives a lower bound, as its `kind` says.

    >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
    >>> round(required_premium(insurer, capital=20).value, 3)
    1.334
    """
    capitals, target, gross = floats([number("capital", capital, low=0)]), checked_target(target), model_of(model)
    cost = gross.expected_claims + (reinsurance.expected_cost(gross) if reinsurance else 0.0)
    break_even = (cost - gross.random_income) / gross.income_per_rate
    unit = gross.expected_claims / gross.income_per_rate

    def trials(subject: Subject) -> Trials:
        def chance(rate: float) -> Estimate[float]:
            priced = replace(gross, premium_rate=rate)
            if reinsurance and reinsurance.price(priced) >= priced.expected_income:
                return computed_number(1.0, 0.0, "the treaty costs more than the income")
            net = net_of(priced, reinsurance)
            is_certain = horizon is None and net.ruin_floor == 1
            return ruin(net if is_certain else with_model(subject, net), capitals, horizon)[0]

        return Trials(chance, target, break_even, unit, gross.premium_rate)

    return simulated_premium(model, trials) if isinstance(model, Simulation) else computed_premium(trials(model))
