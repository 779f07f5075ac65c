"""One simulation run: choosing how to sample, how far to follow the paths, and how many to afford."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial, reduce
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Flags, Floats
from ruin_core.quantities import Sample
from ruin_core.simulation.conditional import ConditionalEstimator
from ruin_core.simulation.engine import Passages, first_passages, recover
from ruin_core.simulation.estimators import Figures, Tally
from ruin_core.simulation.grades import grade
from ruin_core.simulation.ladder import LadderMotion
from ruin_core.simulation.motion import Motion
from ruin_core.simulation.runner import PILOT_PATHS, Meter, OverBudget, Runner
from ruin_core.simulation.splitting import Walk
from ruin_core.simulation.stride import STRIDE_COST

_NEGLIGIBLE_PATHS = 1e-3  # all stopped paths together may miss a thousandth of one ruin
# Every claim is drawn while a path takes no more events than this, and the budget pays for ample paths.
_MOST_EVENTS_A_PATH, _AMPLE_PATHS = 12_000, 2000
# A stride of the last few paths takes as long as this many events, so their number is limited too.
_EVENTS_A_LONE_STRIDE, _MOST_STRIDES = 2000, (12_000, 100_000)
_FEW_RUINS = 3  # among the pilot's paths
_POOLING = ", large claims drawn singly and small ones in bulk (three moments, with a Brownian bridge for the low)"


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
    needs: Sample = "ruin"
    width: int = 1

    def run(self) -> Result:
        """By the first way that the budget allows. If none reaches "ever", the paths are cut at a horizon."""
        for way in self._ways():
            try:
                return way()
            except OverBudget as reason:
                refusal = reason
        if self.horizon < math.inf:
            raise refusal
        cut = self._affordable_horizon()
        return replace(self, horizon=cut)._claim_by_claim()._replace(cut_at=cut)

    def _ways(self) -> Iterator[Callable[[], Result]]:
        forever, top = self.horizon == math.inf, self.capital[-1]
        if forever and (lows := self.motion.lows):
            if self.importance_sampling and self.needs == "ruin":
                yield partial(self._conditional, ConditionalEstimator(*lows))
            else:
                yield partial(self._claim_by_claim, LadderMotion(*lows, top if self.importance_sampling else None))
        if self.importance_sampling:
            suits = self.motion.tilted(top) is not None or (forever and self.loading < 0 and self.motion.can_stop)
        else:
            suits = self.motion.can_stop or not forever
        if suits and self._needs_last_claims:
            yield self._claim_by_claim
        elif suits:
            most_events = min(_MOST_EVENTS_A_PATH, self.runner.budget / min(self.runner.paths, _AMPLE_PATHS))
            yield partial(self._claim_by_claim, None, most_events)
        yield self._in_strides
        if (suits or not forever) and not self._needs_last_claims:
            yield self._claim_by_claim

    @property
    def _needs_last_claims(self) -> bool:
        return self.needs in ("deficit", "loans")

    def _affordable_horizon(self) -> float:
        """Many times the usual time to ruin, as far as the budget goes; to two digits."""
        margin = max(abs(self.loading), 1e-3)
        ample = 30 * (self.capital[-1] / self.motion.claim_mean / margin + 10 / margin**2)
        events = max(min(ample, self.runner.budget / self.runner.paths / 2), 1000)
        return float(f"{events / self.motion.event_rate:.2g}")

    def _claim_by_claim(self, ladder: LadderMotion | None = None, most_events: float = math.inf) -> Result:
        tilted = self.motion.tilted(self.capital[-1]) if self.importance_sampling and not ladder else None
        log_scale = self.motion.log_scale(self.capital) if tilted else np.zeros(self.capital.size)
        negligible = _NEGLIGIBLE_PATHS / self.runner.paths
        skip_doomed = self.needs == "ruin" and self.horizon == math.inf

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

        pilot, cost = self.runner.pilot(chunk, most_events)
        if tilted and most_events < math.inf and self.horizon < math.inf and pilot.effective_ruins[-1] < _FEW_RUINS:
            raise OverBudget("The tilt brings ruin too late for this horizon.")
        tally = reduce(add, self.runner.run(chunk, cost, max(self.capital.size, self.width)))
        _require_whole(tally)
        tally = replace(tally, rare_weight=tilted.rare_weight if tilted else 0.0)
        weighted = tilted is not None or (ladder is not None and self.importance_sampling)
        if ladder:
            method = "simulation of successive new lows" + (", favouring large claims" if weighted else "")
        else:
            method = "importance sampling by exponential tilting" if tilted else "plain simulation"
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

    def _in_strides(self) -> Result:
        negligible, pooled = _NEGLIGIBLE_PATHS / self.runner.paths, []
        steer, to_the_claim = self.importance_sampling, self._needs_last_claims
        most_strides = np.clip(self.runner.budget / _EVENTS_A_LONE_STRIDE, *_MOST_STRIDES)
        tables = lru_cache(1)(lambda flows: grade(flows, self.horizon))
        own_flows = cache(self.motion.flows)

        def chunk(rng: Generator, paths: int, meter: Meter) -> Tally:
            plain, states, log_weights = self.motion.begin(rng, paths, steer)
            grades = tables(own_flows() if plain is self.motion else plain.flows())
            walk = Walk(grades, rng, self.capital, self.horizon, steer, to_the_claim, negligible)
            doomed = plain.doomed(states) & (self.needs == "ruin" and self.horizon == math.inf)
            ruins = walk.run(states, np.exp(log_weights), doomed, meter, most_strides)
            recovery = largest = 0 * ruins.deficit
            if self.needs == "loans":
                recovery, largest = recover(plain.detailed(), rng, ruins.state, ruins.deficit, meter)
            columns = (ruins.weight, ruins.time, ruins.deficit, recovery, largest)
            outcome = Outcome(*(column[:, None] for column in columns))
            tally = Tally.of_copies(
                (walk.roots, self.capital.size), (ruins.root, ruins.capital), *self.summary(outcome)
            )
            pooled.append(walk.pooled)
            return replace(tally, missing=walk.missing, doubt=walk.doubt(states, np.exp(log_weights)))

        cost, width = self.runner.pilot(chunk)[1] + STRIDE_COST, max(self.capital.size, self.width)
        tally = reduce(add, self.runner.run(chunk, cost, width, long_tailed=True))
        _require_whole(tally)
        tally = replace(tally, skewed=steer)
        method = "simulation with splitting and Russian roulette" if steer else "plain simulation"
        return Result(tally, np.ones(self.capital.size), steer, method + (_POOLING if any(pooled) else ""), None)

    def _conditional(self, estimator: ConditionalEstimator) -> Result:
        # ψ is at least the chance that the first drop is enough, so in these units no square underflows.
        scale = np.maximum(estimator.claims.stop_loss(self.capital) / estimator.claims.mean, 1e-140)

        def chunk(rng: Generator, paths: int, meter: Meter) -> Tally:
            return Tally.of(estimator.estimates(rng, paths, self.capital, meter) / scale)

        tally = reduce(add, self.runner.run(chunk, self.runner.pilot(chunk)[1], self.capital.size))
        return Result(tally, scale, True, "Asmussen–Kroese simulation of successive new lows, tilted", None)


def _require_whole(tally: Tally) -> None:
    if tally.misses_ruin:
        raise OverBudget("Too many paths outlasted the simulation's budget. A shorter horizon needs less.")


def _with_doomed(outcome: Outcome, walked: Flags, log_weights: Floats) -> Outcome:
    """Add the paths that were not walked, each a sure ruin."""
    if walked.all():
        return outcome
    extra = np.zeros((int((~walked).sum()), outcome.weight.shape[1]))
    weight = np.vstack([outcome.weight, extra + np.exp(log_weights[~walked, None])])
    return Outcome(weight, *(np.vstack([part, extra]) for part in outcome[1:]))
