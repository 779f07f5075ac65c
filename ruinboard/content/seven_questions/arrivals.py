"""Claims that arrive more evenly, or more in clusters, than at random."""

from dataclasses import replace

from ruin_core import Constant, Law, Lognormal, Pareto, Uniform, Weibull
from ruin_core.decisions.calculator import computed
from ruin_core.models import as_classical
from ruinboard import wording
from ruinboard.content import cases, figures, ruin
from ruinboard.content.figures import Answer
from ruinboard.content.finding import Finding
from ruinboard.content.models import renewal
from ruinboard.content.seven_questions.enquiry import Enquiry

# Shapes only: each is scaled to the insurer's average wait.
OTHER_WAITS: dict[str, Law] = {
    "Like clockwork": Constant(1),
    "Uniform from zero": Uniform(0, 2),
    "Lognormal, σ = 1": Lognormal(0, 1),
    "Weibull, shape 0.6": Weibull(0.6, 1),
    "Pareto, shape 3": Pareto(3, 1),
}
USUAL_PICKS = ("Lognormal, σ = 1",)


def find(enquiry: Enquiry) -> Finding:
    scenario = enquiry.scenario
    standard = renewal.standard_cases(as_classical(scenario.model))
    if enquiry.ruin_is_certain:
        return Finding(enquiry.certain_ruin("the rhythm of claims makes no difference"))
    random, regular, clustered = (
        figures.value(scenario, "ruin_probability", enquiry.calculator.now(computed, case, "ruin_probability"))
        for case in (replace(scenario, model=model) for model in standard.values())
    )
    picked = {name: renewal.with_waits(as_classical(scenario.model), law) for name, law in enquiry.waits}
    found = cases.compare(scenario, enquiry.calculator, standard | picked)
    wait = wording.duration(1 / enquiry.net.claim_rate, scenario.year)
    return Finding(
        Answer(
            f"{ruin.position(scenario)}, the chance of ruin is {random} if claims arrive at random, {regular} if "
            f"they come regularly, and {clustered} if they come in clusters.",
            "Clusters are the danger.",
        ),
        [found.chart("Same number of claims, different rhythm")],
        [renewal.table(found, standard | picked)],
        [
            f"Under every law the average time between claims is {wait}. The more those times vary, the more claims "
            "bunch up before premiums can refill the capital. Gamma laws are given as (shape, rate).",
            found.check(),
        ],
    )
