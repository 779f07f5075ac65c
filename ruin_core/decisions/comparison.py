"""The same questions put to several models: other assumptions, or the same ones under stress."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ruin_core.decisions.question import Question
from ruin_core.decisions.reinsurance import Treaty
from ruin_core.decisions.subject import DEFAULT_TARGET
from ruin_core.errors import NoAnswer, NothingSuffices
from ruin_core.estimate import Whole
from ruin_core.models import MODELS, Classical, Model
from ruin_core.quantities import BY_HORIZON, QUANTITIES
from ruin_core.simulation import Simulation


@dataclass(frozen=True)
class ModelResult:
    """A model's chance of ruin and required capital. Where one is None, `reason` says why."""

    model: Model
    ruin_probability: Whole | None
    required_capital: Whole | None
    reason: str = ""
    nothing_suffices: bool = False


def assess(
    model: Model,
    capital: float,
    target: float = DEFAULT_TARGET,
    reinsurance: Treaty | None = None,
    horizon: float | None = None,
    **settings: Any,
) -> ModelResult:
    """Both figures, ever or by a `horizon`: by theory where there is one, and only if they are whole.

    `settings` are those of `Simulation`.
    """
    simulation, reasons = Simulation(model, **settings), list[NoAnswer]()

    def ask(quantity: str) -> Whole | None:
        asked = QUANTITIES[quantity if horizon is None else BY_HORIZON[quantity]]
        try:
            return Question(asked, capital, target, reinsurance, horizon).answer(simulation).whole()
        except NoAnswer as reason:
            reasons.append(reason.with_traceback(None))
            return None

    chance, needed = ask("ruin_probability"), ask("required_capital")
    hopeless = any(isinstance(reason, NothingSuffices) for reason in reasons)
    return ModelResult(model, chance, needed, " ".join(dict.fromkeys(map(str, reasons))), hopeless)


def compare_models(
    insurer: Classical,
    capital: float,
    target: float = DEFAULT_TARGET,
    *,
    year: float = 365.0,
    assumptions: Iterable[Model] = (),
    reinsurance: Treaty | None = None,
    **settings: Any,
) -> list[ModelResult]:
    """The insurer under every model, with equal average income and claims.

    Models among `assumptions` are rescaled to the insurer; the others take illustrative assumptions.
    """
    given = {model.name: model for model in assumptions}
    models = [
        given[name].matching(insurer) if name in given else kind.like(insurer, year) for name, kind in MODELS.items()
    ]
    return [assess(model, capital, target, reinsurance, **settings) for model in models]
