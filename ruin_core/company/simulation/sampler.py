"""One year's random draws, tilted towards losses on some paths, with the likelihood ratios that undo the tilt."""

import math

import numpy as np
from numpy.random import Generator

from ruin_core.arrays import Floats, Ints, floats


class Sampler:
    """Each draw is pushed up by about strength × `share` of its own standard deviation.

    `share` is the draw's part in the standard deviation of the year's loss, so that loss rises by about `strength`
    of its own. `strength` is each path's. `log_ratios` holds, for each of the `candidates` for it, the log likelihood
    ratio of all that was drawn, against fair draws.
    """

    def __init__(self, rng: Generator, strength: Floats, candidates: Floats) -> None:
        self.rng, self.strength, self.paths = rng, strength, strength.size
        self.candidates = candidates[:, None]
        self.log_ratios = np.zeros((candidates.size, self.paths))

    @classmethod
    def fair(cls, rng: Generator, paths: int) -> "Sampler":
        return cls(rng, np.zeros(paths), np.empty(0))

    def normal(self, share: float) -> Floats:
        scores = self.rng.standard_normal(self.paths) + self.strength * share
        shifts = self.candidates * share
        self.log_ratios += shifts * scores - shifts**2 / 2
        return scores

    def unit_lognormal(self, cv: float, share: float) -> Floats:
        if cv == 0:
            return np.ones(self.paths)
        sigma = math.sqrt(math.log1p(cv**2))
        return np.exp(sigma * self.normal(share) - sigma**2 / 2)

    def gamma(self, shape: Floats | float, share: float) -> Floats:
        """With scale 1."""
        push = share / np.sqrt(np.maximum(shape, 1.0))
        draws = self.rng.standard_gamma(shape, self.paths) * (1 + self.strength * push)
        stretch = self.candidates * push
        self.log_ratios += draws * stretch / (1 + stretch) - shape * np.log1p(stretch)
        return floats(draws)

    def poisson(self, mean: Floats, share: float, added: Floats | float = 0.0) -> Ints:
        """`added` is what the caller will add to each count: the ratios must be those of the count that results."""
        push = share / np.sqrt(np.maximum(mean, 1.0))
        counts = self.rng.poisson(mean * (1 + self.strength * push))
        stretch = self.candidates * push
        self.log_ratios += (counts + added) * np.log1p(stretch) - mean * stretch
        return counts
