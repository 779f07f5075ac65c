"""Walking paths to ruin in strides, at a cost that does not grow with the number of small claims.

A path that nears ruin is split into copies that share its weight; one that draws away plays Russian roulette, which
ends every path without a horizon; and a claim too rare to wait for is tried on a copy of matching weight. All three
keep the estimate unbiased (Kahn and Harris, 1951), and the copies of one first path are counted as one observation.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Flags, Floats, Ints, floats, runs
from ruin_core.simulation.engine import TIE
from ruin_core.simulation.grades import GRADES, Grades
from ruin_core.simulation.outlook import Outlook
from ruin_core.simulation.runner import PILOT_PATHS, Meter
from ruin_core.simulation.stride import STRIDE_COST, Stride, claims_at, stride

_STRIDES_A_REVIEW = 3
_SHORT_WALK, _MOST_SKIPPED_REVIEWS = 200, 5  # a longer walk changes slowly, and is reviewed less often
# Effort goes as these powers of the outlook: below 1, so that a poor outlook costs precision but hides no ruin.
_SPLITTING_POWER, _ROULETTE_POWER = 0.8, 0.45
_WINDOW = 2.0  # a path whose weight is within this factor of what suits it is left alone
_MOST_COPIES, _MOST_PATHS_A_ROOT = 8.0, 3.0
# Within a horizon of few claims, each moves the outlook far: such a walk is reviewed at every stride, with more room.
_FEW_CLAIMS, _MOST_PATHS_A_BRIEF_ROOT = 50, 12.0
_DEEPEST_AIM, _DEEPEST = -32.0, -200.0  # log chances: effort is aimed no deeper than the first, if there is a choice
_MOST_WATCHED, _WATCH_APART = 5, 3.0  # capitals that effort is aimed at, and the least gap in their log outlooks
_MOST_TRIALS = 1 / 8  # of large claims, a stride
_OVERSHOOT_DOUBT, _POOLING_DOUBT = 0.3, 0.001  # of the overshoot, as a shift in capital; for each unit of −log ψ


class Ruins(NamedTuple):
    """One entry for each copy's first ruin from each capital. `root` is the path that it stems from."""

    root: Ints
    capital: Ints
    weight: Floats
    time: Floats
    deficit: Floats
    state: Ints


class _Paths(NamedTuple):
    root: Ints
    state: Ints
    passed: Ints  # capitals from which it is already ruined
    loss: Floats  # discounted to time 0
    clock: Floats
    weight: Floats

    def take(self, chosen: Ints) -> "_Paths":
        return _Paths._make(column[chosen] for column in self)


@dataclass
class Walk:
    """Follows paths from increasing capitals to their ruins.

    Attributes:
        steer: Split, play roulette and try large claims. Otherwise a path ends once its outlook is `negligible`.
        to_the_claim: Draw the last claims before each ruin singly, as the deficit needs.
        missing: By capital, the weighted outlook of the paths that were dropped.
        roots: How many first paths were kept. Their number is halved whenever the budget runs out.
        pooled: Whether any stride pooled claims or payments.
    """

    grades: Grades
    rng: Generator
    capital: Floats
    horizon: float
    steer: bool
    to_the_claim: bool
    negligible: float
    missing: Floats = field(init=False)
    roots: int = field(init=False)
    pooled: bool = False
    _found: list[Ruins] = field(default_factory=list)

    def run(self, states: Ints, weights: Floats, doomed: Flags, meter: Meter, most_strides: float) -> Ruins:
        """The `doomed` paths count as ruined from every capital without being walked."""
        self._outlook, self.roots, count = Outlook(self.grades), states.size, self.capital.size
        tie = 0.0 if self.grades.flows.noise else TIE * self.grades.scales[0]  # noise ruins a capital of 0 at once
        self._barriers = np.append(self.capital + tie, np.inf)
        self._log_start = np.maximum(self._log_outlook_at_start(states, weights, self.capital), _DEEPEST)
        self._aim = max(int(np.sum(self._log_start > _DEEPEST_AIM)) - 1, 0)
        self._watched, self.missing = self._capitals_to_watch(), np.zeros(count)

        root, capital = np.repeat(np.flatnonzero(doomed), count), np.tile(np.arange(count), doomed.sum())
        nothing = np.zeros(root.size)
        self._found.append(Ruins(root, capital, weights[root], nothing, nothing, states[root]))

        head_start = self.grades.head_start[states, self.grades.of_scale(self.capital[:1])]
        paths = _Paths(np.arange(states.size), states, 0 * states, head_start, np.zeros(states.size), weights)
        paths = paths.take(np.flatnonzero(~doomed))
        strides, between_reviews = 0, 1 if self._is_brief else _STRIDES_A_REVIEW
        while paths.root.size:
            for _ in range(between_reviews * (1 + min(strides // _SHORT_WALK, _MOST_SKIPPED_REVIEWS))):
                meter.spend(STRIDE_COST * paths.root.size, overhead=0)
                paths, strides = self._advance(paths), strides + 1
            if meter.exhausted:
                paths = self._halved(paths, meter)
            paths = self._review(self._without_stragglers(paths, strides > most_strides))
        ruins = Ruins._make(np.concatenate(column) for column in zip(*self._found, strict=True))
        return Ruins._make(column[ruins.root < self.roots] for column in ruins)

    def doubt(self, states: Ints, weights: Floats) -> Floats:
        """The relative error that pooling may leave at each capital."""
        grade = self.grades.of_scale(self.capital)
        shift = _OVERSHOOT_DOUBT * (self.grades.overshoot + 2 * np.abs(self.grades.escort)).max(axis=0)
        nearer = self._log_outlook_at_start(states, weights, np.maximum(self.capital - shift[grade], 0))
        by_shift = np.clip(nearer - self._log_start, 0, 1) * self.grades.pooled[grade]
        return floats(by_shift + _POOLING_DOUBT * (1 - self._log_start) * self.pooled)

    def _log_outlook_at_start(self, states: Ints, weights: Floats, capital: Floats) -> Floats:
        distinct, group = np.unique(states[:256], return_inverse=True)
        shares = np.bincount(group, weights[:256]) / weights[:256].sum()
        surplus, state = np.tile(capital, distinct.size), np.repeat(distinct, capital.size)
        logs = self._outlook.log_chance(surplus, state, self.grades.of_scale(surplus), floats(self.horizon))
        return floats(np.log(shares @ np.exp(logs.reshape(distinct.size, -1)) + 1e-300))

    def _growth(self, clock: Floats) -> Floats | float:
        force = self.grades.flows.force
        return floats(np.exp(np.minimum(force * clock, 400))) if force else 1.0

    def _surplus(self, paths: _Paths, capital: Ints) -> Floats:
        return floats(np.maximum(self.capital[capital] - paths.loss, 0) * self._growth(paths.clock))

    def _advance(self, paths: _Paths) -> _Paths:
        scale = self._surplus(paths, paths.passed)
        grade = self.grades.of_scale(scale if self.to_the_claim else np.maximum(scale, self.capital[paths.passed]))
        step = stride(self.grades, self.rng, paths.state, grade, self.horizon - paths.clock)
        self.pooled = self.pooled or bool(step.variance.any())
        if self.steer and paths.root.size < self._room:
            paths, step, grade = self._with_large_claims(paths, step, grade)

        growth, clock = self._growth(paths.clock), paths.clock + step.time
        peak = paths.loss + step.peak / growth
        jump = step.jump + self.grades.escort[grade] * (step.jump > 0)
        loss = paths.loss + step.pooled / growth + jump / self._growth(clock)
        highest, passed = np.where(step.jump > 0, np.maximum(peak, loss), peak), paths.passed.copy()
        if (hit := np.flatnonzero(highest > self._barriers[passed])).size:
            passed[hit] = np.searchsorted(self._barriers, highest[hit])
            which, capital = runs(paths.passed[hit], passed[hit])
            self._record(paths, step, loss, hit[which], capital)
        moved = _Paths(paths.root, step.next_states, passed, loss, clock, paths.weight)
        alive = (passed < self.capital.size) & (step.time < self.horizon - paths.clock) & (paths.weight > 0)
        return moved if alive.all() else moved.take(np.flatnonzero(alive))

    def _with_large_claims(self, paths: _Paths, step: Stride, grade: Ints) -> tuple[_Paths, Stride, Ints]:
        """Where large claims are rare but matter, copies that meet one stand in for the paths that happened to."""
        grades, cell = self.grades, step.states * GRADES + grade
        tail = grades.large_tail.take(cell)
        chance = grades.flows.claim_rates[step.states] * tail / grades.event_rate.take(cell) * step.has_event
        trial = np.minimum(paths.weight * chance * math.exp(-self._log_start[self._aim]), _MOST_TRIALS)
        steered = trial > 2 * chance
        if not steered.any():
            return paths, step, grade
        tried = np.flatnonzero(steered & (self.rng.random(cell.size) < trial))

        # Half the claims are drawn from far enough out to ruin even the capital aimed at.
        reach = self._surplus(paths.take(tried), np.maximum(paths.passed[tried], self._aim))
        stretch = np.clip(np.log(tail[tried]) - self._outlook.log_tail(reach), 1, 40)
        depth = self.rng.standard_exponential(tried.size) * np.where(self.rng.random(tried.size) < 0.5, stretch, 1)
        likelihood = 2 / (1 + np.exp(np.minimum(depth - depth / stretch, 600)) / stretch)

        kept = np.where(steered & (step.jump > grades.large_from[grade]), 0.0, paths.weight)
        weight = np.append(kept, paths.weight[tried] * chance[tried] / trial[tried] * likelihood)
        jump = np.append(step.jump, claims_at(grades.flows, step.states[tried], tail[tried] * np.exp(-depth)))
        next_states, every = np.append(step.next_states, step.states[tried]), np.append(np.arange(cell.size), tried)
        step = Stride._make(column[every] for column in step)._replace(jump=jump, next_states=next_states)
        return paths.take(every)._replace(weight=weight), step, grade[every]

    def _record(self, paths: _Paths, step: Stride, loss: Floats, path: Ints, capital: Ints) -> None:
        before = paths.take(path)
        time, to_go = step.time[path], (self._barriers[capital] - before.loss) * self._growth(before.clock)
        deficit = (loss[path] - self.capital[capital]) * self._growth(before.clock + time)
        if (gradual := np.flatnonzero(step.peak[path] > to_go)).size:
            # A Brownian bridge that reaches a level does so at odds in time that are inverse Gaussian.
            there, gap = path[gradual], np.maximum(to_go[gradual], TIE * self.grades.scales[0])
            mean = gap / (np.abs(gap - step.pooled[there]) + 1e-6 * gap)
            odds = self.rng.wald(mean, gap**2 / (step.variance[there] + 1e-12 * gap**2))
            time[gradual] *= odds / (1 + odds)
            deficit[gradual] = step.overshoot[there] * self.rng.standard_exponential(gradual.size)
        self._found.append(Ruins(before.root, capital, before.weight, before.clock + time, deficit, step.states[path]))

    def _log_outlook(self, paths: _Paths, capital: Ints) -> Floats:
        surplus = self._surplus(paths, capital)
        grade = self.grades.of_scale(np.maximum(surplus, self.capital[capital]))
        return self._outlook.log_chance(surplus, paths.state, grade, self.horizon - paths.clock)

    def _capitals_to_watch(self) -> list[int]:
        """The one aimed at, and a few on the way to it. Each path also watches the next capital that it would pass."""
        gap, watched = max(-self._log_start[self._aim] / _MOST_WATCHED, _WATCH_APART), [self._aim]
        for capital in reversed(range(1, self._aim)):
            if self._log_start[watched[-1]] + gap <= self._log_start[capital] < -_WATCH_APART:
                watched.append(capital)
        return watched if self._aim else []

    @property
    def _is_brief(self) -> bool:
        return bool(self.horizon * self.grades.flows.claim_rates.max() < _FEW_CLAIMS)

    @property
    def _room(self) -> float:
        return (_MOST_PATHS_A_BRIEF_ROOT if self._is_brief else _MOST_PATHS_A_ROOT) * self.roots

    def _halved(self, paths: _Paths, meter: Meter) -> _Paths:
        """As if only half the first paths had been started, and with half the allowance again to finish them."""
        if self.roots < 2 * PILOT_PATHS:
            meter.give_up()
        meter.allowance *= 1.5
        self.roots //= 2
        return paths.take(np.flatnonzero(paths.root < self.roots))

    def _without_stragglers(self, paths: _Paths, out_of_time: bool) -> _Paths:
        dropped = out_of_time | (self._surplus(paths, paths.passed) > self.grades.scales[-1])
        if not self.steer:
            dropped |= self._log_outlook(paths, paths.passed) < math.log(self.negligible)
        if not dropped.any():
            return paths
        gone = paths.take(np.flatnonzero(dropped))
        path, capital = runs(gone.passed, np.full(gone.passed.size, self.capital.size))
        outlook = gone.weight[path] * np.exp(self._log_outlook(gone.take(path), capital))
        self.missing += np.bincount(capital, outlook, self.capital.size)
        return paths.take(np.flatnonzero(~dropped))

    def _review(self, paths: _Paths) -> _Paths:
        """Split or play roulette, so that each path's weight suits its outlook."""
        if not self.steer:
            return paths
        capitals = np.maximum(paths.passed, np.array([0, *self._watched])[:, None])
        drain = self._outlook.drain(paths.state, self.horizon - paths.clock)
        if self._aim and drain.any():  # a losing path's fate at the capitals around its end is decided long before
            end = np.searchsorted(self.capital, paths.loss + drain / self._growth(paths.clock))
            capitals = np.vstack([capitals, np.clip([end - 1, end], paths.passed, self.capital.size - 1)])
        each = paths.take(np.tile(np.arange(paths.root.size), len(capitals)))
        log_outlook = self._log_outlook(each, capitals.ravel()).reshape(capitals.shape)
        gain = (log_outlook - self._log_start[capitals]).max(axis=0)
        worth = paths.weight * np.exp(gain * np.where(gain > 0, _SPLITTING_POWER, _ROULETTE_POWER))
        kept = np.where(worth > 1 / _WINDOW, 1.0, worth)
        extra = np.where(worth < _WINDOW, 0.0, np.minimum(worth, _MOST_COPIES) - 1)
        # A crowd only holds back splitting. Thinning it would put the estimate in the hands of a few heavy paths.
        copies = kept + extra * np.clip((self._room - kept.sum()) / max(extra.sum(), 1.0), 0, 1)
        counts = (copies + self.rng.random(copies.size)).astype(np.int64)
        shared = paths._replace(weight=paths.weight / np.maximum(copies, 1e-100))
        return shared.take(np.repeat(np.arange(counts.size), counts))
