"""Answers found by other means than the library's: many-digit formulas, and a simulation written as a plain loop."""

import math
import random
from collections import Counter

import mpmath as mp
import numpy as np
from scipy import special


def ruin_by_laplace_inversion(tail_transform, mean, loading, capital):
    """Pollaczek–Khinchine, inverted on Talbot's contour. `tail_transform(s)` is ∫ exp(−sx)·P(X > x) dx."""
    with mp.workdps(50):
        income = (1 + mp.mpf(loading)) * mean

        def transform(s):
            tail = tail_transform(s)
            return (mean - tail) / (s * (income - tail))

        return float(mp.invertlaplace(transform, capital, method="talbot"))


def ruin_with_discrete_claims(values, loading, capital):
    """The finite alternating series of Shiu (1988), for equally likely whole or fractional claim sizes."""
    with mp.workdps(120):
        sizes = [mp.mpf(value) for value in values]
        rate = len(sizes) / ((1 + mp.mpf(loading)) * sum(sizes))
        sums, count, total = {mp.mpf(0): mp.mpf(1)}, 0, 0
        while sums:
            longer = Counter()
            for paid, chance in sums.items():
                room = rate * (capital - paid)
                total += chance * mp.exp(room) * (-room) ** count / mp.factorial(count)
                for size in sizes:
                    if paid + size <= capital:
                        longer[paid + size] += chance / len(sizes)
            sums, count = longer, count + 1
        return float(1 - total * loading / (1 + mp.mpf(loading)))


def ruin_by_time_with_exponential_claims(premium, capital, horizon):
    """Unit claims at unit rate: Asmussen and Albrecher, Ruin Probabilities, Proposition V.1.3."""
    with mp.workdps(40):
        load, time = 1 / mp.mpf(premium), mp.mpf(horizon) * premium
        root = mp.sqrt(load)

        def integrand(angle):
            size = load * mp.exp(
                2 * root * time * mp.cos(angle) - (1 + load) * time + capital * (root * mp.cos(angle) - 1)
            )
            phase = capital * root * mp.sin(angle)
            return size * (mp.cos(phase) - mp.cos(phase + 2 * angle)) / (1 + load - 2 * root * mp.cos(angle))

        ever = load * mp.exp(-(1 - load) * capital) if load < 1 else 1
        return float(ever - mp.quad(integrand, mp.linspace(0, mp.pi, 41), method="gauss-legendre") / mp.pi)


def ruin_by_time_with_gamma_claims(shape, premium, capital, horizon):
    """Seal's formula with the Poisson-gamma series, for claims of mean 1 at unit rate. Good to about 1e-8."""

    def series(time):
        """Shapes of the total claims, and their chances. With many claims, every so many counts stand for the rest."""
        reach, stride = 14 * math.sqrt(time) + 40, max(int(math.sqrt(time * min(shape, 1 / shape)) / 4), 1)
        counts = np.arange(max(int(time - reach), 1), time + reach, stride)
        chances = np.exp(counts * math.log(time) - time - special.gammaln(counts + 1))
        return counts * shape, chances * -math.expm1(-time) / chances.sum()

    def density(time):
        (shapes, chances), total = series(time), shape * (capital + premium * time)
        return shape * chances @ np.exp((shapes - 1) * math.log(total) - total - special.gammaln(shapes))

    def safe_from_zero(time):
        (shapes, chances), earned = series(time), shape * premium * time
        left = special.gammainc(shapes, earned) - shapes / earned * special.gammainc(shapes + 1, earned)
        return math.exp(-time) + chances @ left

    graded = np.geomspace(1e-6, horizon / 2, 50)
    edges = [[0, horizon], graded, horizon - graded]
    if premium != 1:
        peak = capital / abs(1 - premium)
        edges.append(peak + np.arange(-10, 11) * math.sqrt(peak * (1 + 1 / shape)) / abs(1 - premium))
    edges = np.unique(np.clip(np.concatenate(edges), 0, horizon))
    (nodes, weights), halves = np.polynomial.legendre.leggauss(8), np.diff(edges)[:, None] / 2
    times = (edges[:-1, None] + halves * (nodes + 1)).ravel()
    returns = (halves * weights).ravel() @ [density(time) * safe_from_zero(horizon - time) for time in times]
    shapes, chances = series(horizon)
    return float(chances @ special.gammaincc(shapes, shape * (capital + premium * horizon)) + premium * returns)


def ruin_with_interest(premium, force, capital):
    """Unit exponential claims at unit rate, by quadrature of the slope of the survival probability."""
    with mp.workdps(30):
        shape, start = 1 / mp.mpf(force), mp.mpf(premium) / force
        peak, width = max(shape - start, 0), mp.sqrt(shape)

        def area_beyond(low):
            steps = [2**k for k in range(-2, 26)]
            marks = [peak + k * width for k in range(-12, 13)] + [low + step for step in steps]
            edges = [low, *sorted(mark for mark in marks if mark > low)]
            top = max(low, peak)
            level = (shape - 1) * mp.log1p(top / start) - top
            return mp.exp(level) * mp.quad(lambda y: mp.exp((shape - 1) * mp.log1p(y / start) - y - level), edges)

        return float(area_beyond(capital) / (premium + area_beyond(0)))


def _draw(law, rng):
    match law["law"]:
        case "exponential":
            return rng.expovariate(1 / law["mean"])
        case "gamma":
            return rng.gammavariate(law["shape"], 1 / law["rate"])
        case "uniform":
            return rng.uniform(law["low"], law["high"])
        case "lognormal":
            return rng.lognormvariate(law["mu"], law["sigma"])


def ruined_by(table, horizon, paths, seed=1):
    """The share of paths of a scenario table that are ruined by the horizon, one event at a time."""
    rng = random.Random(seed)
    return sum(_is_ruined(table, horizon, rng) for _ in range(paths)) / paths


def _is_ruined(table, horizon, rng):
    now = dict(table)
    if "environments" in table:
        now |= rng.choices(table["environments"], [row["weight"] for row in table["environments"]])[0]
    states = table.get("states", [])
    state = [row["name"] for row in states].index(table["start"]) if states else None
    surplus, clock, force = table["capital"], 0.0, table.get("interest")
    earn = {"log": math.log1p, "sqrt": math.sqrt, None: float}[table.get("income")]
    while True:
        if states:
            now |= states[state]
        rates = [
            now.get("claim_rate", 1),
            now.get("premium_arrival_rate", 0),
            *(table["switching"][state] if states else []),
        ]
        wait = _draw(now["waits"], rng) if "waits" in now else rng.expovariate(sum(rates))
        if spread := table.get("volatility", 0) * math.sqrt(span := min(wait, horizon - clock)):
            noise = rng.gauss(0, spread)
            end = surplus + now["premium_rate"] * span + noise
            if end < 0 or rng.random() < math.exp(-2 * surplus * end / spread**2):
                return True
            surplus += noise
        clock += wait
        if clock > horizon:
            return False
        if force:
            surplus = (surplus + now["premium_rate"] / force) * math.exp(force * wait) - now["premium_rate"] / force
        else:
            surplus += now["premium_rate"] * earn(wait)
        event = rng.choices(range(len(rates)), rates)[0]
        if event == 0:
            surplus -= _draw(now["claim_size"], rng)
        elif event == 1:
            surplus += _draw(now["premium_size"], rng)
        else:
            state = event - 2
        if surplus < 0:
            return True
