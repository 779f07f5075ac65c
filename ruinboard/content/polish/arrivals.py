"""Claims that arrive more evenly, or more in clusters, than at random."""

from dataclasses import replace

from ruin_core import Constant, Law, Lognormal, Pareto, Uniform, Weibull
from ruinboard import wording
from ruinboard.content import cases, figures, ruin
from ruinboard.content.figures import Answer
from ruinboard.content.findings import Finding
from ruinboard.content.models import renewal
from ruinboard.content.polish.study import Study

# Shapes only: each is scaled to the insurer's average wait.
OTHER_WAITS: dict[str, Law] = {
    "Like clockwork": Constant(1),
    "Uniform from zero": Uniform(0, 2),
    "Lognormal, σ = 1": Lognormal(0, 1),
    "Weibull, shape 0.6": Weibull(0.6, 1),
    "Pareto, shape 3": Pareto(3, 1),
}
USUAL_PICKS = ("Lognormal, σ = 1",)


def find(study: Study) -> Finding:
    scenario = study.scenario
    standard = renewal.standard_cases(scenario.model.insurer)
    if study.ruin_is_certain:
        return Finding(study.certain_ruin("the rhythm of claims makes no difference"))
    random, regular, clustered = (
        figures.value(scenario, "ruin_probability", study.bench.desk.now(figures.computed, case, "ruin_probability"))
        for case in (replace(scenario, model=model) for model in standard.values())
    )
    picked = {name: renewal.with_waits(scenario.model.insurer, law) for name, law in study.waits}
    found = cases.compare(scenario, study.bench, standard | picked)
    wait = wording.duration(1 / study.net.claim_rate, scenario.year)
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
