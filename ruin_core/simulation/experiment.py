"""One simulation run: choosing how to sample, how far to follow the paths, and how many to afford."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from operator import add
from typing import Literal, NamedTuple

import numpy as np
from numpy.random import Generator

from ruin_core._arrays import Flags, Floats
from ruin_core.simulation.conditional import ConditionalEstimator
from ruin_core.simulation.engine import Passages, first_passages, recover
from ruin_core.simulation.estimators import Figures, Tally
from ruin_core.simulation.ladder import LadderMotion
from ruin_core.simulation.motion import Motion
from ruin_core.simulation.runner import PILOT_PATHS, Meter, OverBudget, Runner

_NEGLIGIBLE_PATHS = 1e-3  # all stopped paths together may miss a thousandth of one ruin


class Outcome(NamedTuple):
    """Paths × capitals. The weight is 0, and the rest with it, where there was no ruin."""

    weight: Floats
    time: Floats
    deficit: Floats
    recovery: Floats
    largest_loan: Floats


class Result(NamedTuple):
    tally: Tally
    scale: Floats
    weighted: bool
    method: str
    cut_at: float | None

    def probability(self) -> Figures:
        return self.tally.probability(self.scale, self.weighted)


Needs = Literal["ruin", "deficit", "time", "loans"]
Summary = Callable[[Outcome], tuple[Floats, list[Floats]]]


@dataclass(frozen=True)
class Experiment:
    """Ruin by `horizon` from increasing capitals. `summary` turns outcomes into weights and features."""

    motion: Motion
    loading: float
    runner: Runner
    importance_sampling: bool
    capital: Floats
    horizon: float
    summary: Summary
    needs: Needs = "ruin"
    width: int = 1

    def run(self) -> Result:
        if self.horizon < math.inf:
            return self._run(None)
        try:
            ladder = self.motion.ladder(self.capital[-1] if self.importance_sampling else None)
            if ladder and self.importance_sampling and self.needs == "ruin":
                return self._conditional(ConditionalEstimator(ladder.claims, ladder.chance))
            if ladder or self.motion.can_stop:
                return self._run(ladder)
        except OverBudget:
            pass
        cut = self._affordable_horizon()
        return replace(self, horizon=cut)._run(None, cut=True)._replace(cut_at=cut)

    def _affordable_horizon(self) -> float:
        """Many times the usual time to ruin, as far as the budget goes; to two digits."""
        margin = max(abs(self.loading), 1e-3)
        ample = 30 * (self.capital[-1] / self.motion.claim_mean / margin + 10 / margin**2)
        events = max(min(ample, self.runner.budget / self.runner.paths / 2), 1000)
        return float(f"{events / self.motion.event_rate:.2g}")

    def _run(self, ladder: LadderMotion | None, cut: bool = False) -> Result:
        tilted = self.motion.tilted(self.capital[-1]) if self.importance_sampling and not ladder else None
        log_scale = self.motion.log_scale(self.capital) if tilted else np.zeros(self.capital.size)
        negligible = _NEGLIGIBLE_PATHS / self.runner.paths
        skip_doomed = self.needs == "ruin" and (cut or self.horizon == math.inf)

        def chunk(rng: Generator, paths: int, meter: Meter) -> Tally:
            plain, states, log_weights = self.motion.begin(rng, paths, tilted is not None)
            own_tilt = tilted if plain is self.motion else tilted and plain.tilted(self.capital[-1])
            walked = ~plain.doomed(states) if skip_doomed else np.ones(paths, dtype=bool)
            passages = first_passages(
                ladder or own_tilt or plain,
                rng,
                states[walked],
                log_weights[walked],
                self.capital,
                self.horizon,
                log_scale + math.log(negligible) - (600 if ladder else 0),
                meter,
            )
            if passages.unfinished > (paths // PILOT_PATHS if self.needs == "ruin" else 0):
                meter.give_up()
            outcome = self._outcome(passages, log_scale, plain, ladder is not None, rng, meter)
            missing = negligible * float(np.exp(np.minimum(passages.log_missing, 600)).sum())
            return Tally.of(*self.summary(_with_doomed(outcome, walked, log_weights)), missing)

        _, cost = self.runner.pilot(chunk)
        tally = reduce(add, self.runner.run(chunk, cost, max(self.capital.size, self.width)))
        tally = replace(tally, rare_weight=tilted.rare_weight if tilted else 0.0)
        weighted = tilted is not None or (ladder is not None and self.importance_sampling)
        if ladder:
            method = "simulation of successive new lows" + (", favouring large claims" if weighted else "")
        else:
            method = "importance sampling by exponential tilting" if tilted else "plain simulation"
        if tally.missing > 2 * _NEGLIGIBLE_PATHS:
            method += "; some paths outlasted the budget, and the top of the interval allows for them"
        return Result(tally, np.exp(log_scale), weighted, method, None)

    def _outcome(
        self, passages: Passages, log_scale: Floats, plain: Motion, by_ladder: bool, rng: Generator, meter: Meter
    ) -> Outcome:
        ruined = np.isfinite(passages.time)
        time, deficit = np.where(ruined, passages.time, 0.0), np.where(ruined, passages.deficit, 0.0)
        recovery, largest, states = np.zeros(time.shape), np.zeros(time.shape), passages.state[ruined]
        if self.needs == "loans":
            recovery[ruined], largest[ruined] = recover(plain.detailed(), rng, states, deficit[ruined], meter)
        elif by_ladder and self.needs == "time":
            time[ruined], _ = recover(plain, rng, states, time[ruined], meter)
        return Outcome(np.exp(passages.log_weight - log_scale), time, deficit, recovery, largest)

    def _conditional(self, estimator: ConditionalEstimator) -> Result:
        # ψ is at least the chance that the first drop is enough, so in these units no square underflows.
        scale = np.maximum(estimator.claims.stop_loss(self.capital) / estimator.claims.mean, 1e-140)

        def chunk(rng: Generator, paths: int, meter: Meter) -> Tally:
            return Tally.of(estimator.estimates(rng, paths, self.capital, meter) / scale)

        tally = reduce(add, self.runner.run(chunk, self.runner.pilot(chunk)[1], self.capital.size))
        return Result(tally, scale, True, "Asmussen–Kroese simulation of successive new lows, tilted", None)


def _with_doomed(outcome: Outcome, walked: Flags, log_weights: Floats) -> Outcome:
    """Add the paths that were not walked, each a sure ruin."""
    if walked.all():
        return outcome
    extra = np.zeros((int((~walked).sum()), outcome.weight.shape[1]))
    weight = np.vstack([outcome.weight, extra + np.exp(log_weights[~walked, None])])
    return Outcome(weight, *(np.vstack([part, extra]) for part in outcome[1:]))
