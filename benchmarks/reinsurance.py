"""Towers with annual terms, beside one plain layer and beside gemact"""

import json
import subprocess
from dataclasses import replace

from benchmarks.company import ROOT, answers, cold_in_turn, cold_seconds, mutual
from benchmarks.measuring import duration, heading, row, verdict
from ruin_core import Company, Cover, Line
from ruin_core.company.plan import line_year
from ruin_core.company.theory.layer_prices import layer_means
from ruin_core.laws import SinglePareto

SUNDT_PRICE, ACCURACY = 24.9798, 1e-3  # 100 xs 100, with one reinstatement at 100% (Sundt, 1991)

# The time on the smallest grid that comes within the accuracy.
GEMACT = """
import importlib.metadata, json, logging, statistics, sys, time, warnings
warnings.simplefilter("ignore")
import gemact
logging.disable(logging.CRITICAL)
price, accuracy = map(float, sys.argv[1:])

def priced(nodes):
    layer = gemact.Layer(cover=100, deductible=100, n_reinst=1, reinst_percentage=1)
    model = gemact.LossModel(
        frequency=gemact.Frequency(dist="poisson", par={"mu": 0.5}),
        severity=gemact.Severity(dist="genpareto", par={"loc": 100, "scale": 100 / 1.2, "c": 1 / 1.2}),
        policystructure=gemact.PolicyStructure(layers=layer), aggr_loss_dist_method="fft",
        sev_discr_method="localmoments", n_sev_discr_nodes=nodes, n_aggr_dist_nodes=max(8 * nodes, 256),
    )
    return float(model.pure_premium_dist[0])

for log2 in range(3, 16):
    if abs(priced(2**log2) / price - 1) <= accuracy:
        break
times = []
for _ in range(15):
    start = time.process_time()
    found = priced(2**log2)
    times.append(time.process_time() - start)
print(json.dumps([importlib.metadata.version("gemact"), 2**log2, found, statistics.median(times)]))
"""


def with_tower() -> Company:
    """The mutual's 80 million of storm cover, in three layers with one paid reinstatement each."""
    company, layers = mutual(), ((6e6, 10e6, 1.2e6), (16e6, 20e6, 0.7e6), (36e6, 50e6, 0.5e6))
    tower = [Cover(kind="excess_of_loss", retention=a, limit=b, price=c, reinstatements=1) for a, b, c in layers]
    return company.with_lines([*company.lines[:-1], replace(company.lines[-1], reinsurance=tower)])


def sundts_price() -> float:
    layer = Cover(kind="excess_of_loss", retention=100, limit=100, loading=0, reinstatements=1)
    line = Line(name="All", premium=0, claim_rate=0.5, claim_size=SinglePareto(1.2, 100), reinsurance=[layer])
    return layer_means(line_year([line], (), line, 1, 1.0, 1.0), layer, 0.0).price.value


def main() -> None:
    heading("work (processor time)", "Ruinboard", "baseline", "ratio", "target")
    plain, tower = cold_in_turn(lambda: answers(mutual()), lambda: answers(with_tower()), repeats=9)
    ratio = tower / plain
    row(
        "mutual with three layers, reinstated once",
        duration(tower),
        f"one plain layer: {duration(plain)}",
        f"{ratio:.1f}",
        f"3: {verdict(ratio <= 3)}",
    )

    python, off = ROOT / ".venv-gemact/bin/python", abs(sundts_price() / SUNDT_PRICE - 1)
    done = python.exists() and subprocess.run(
        [python, "-c", GEMACT, str(SUNDT_PRICE), str(ACCURACY)], capture_output=True, text=True, check=True
    )
    seconds = cold_seconds(sundts_price, 31)
    ours = ("Sundt's layer, priced to 0.1%", f"{duration(seconds)}, off by {off:.4%}")
    if not done:
        row(*ours, "gemact missing", "", "not measured")
        return
    version, nodes, price, theirs = json.loads(done.stdout.splitlines()[-1])
    peer = f"gemact {version}, {nodes} points: {duration(theirs)}, off by {abs(price / SUNDT_PRICE - 1):.2%}"
    row(*ours, peer, f"{theirs / seconds:.1f}x", f"5x: {verdict(theirs >= 5 * seconds and off <= ACCURACY)}")
