"""Times aggregate in its own environment, given the case and the largest capital. Exits with 3 if it is missing."""

import json
import statistics
import sys
import time

try:
    import aggregate
    import numpy as np
except ImportError:
    sys.exit(3)

SEVERITIES = {"uniform": "12000 * uniform + 10000", "lognormal": "lognorm 16000 cv 2"}
BUCKETS = {"uniform": 16, "lognormal": 0}  # 0 is its own choice, which for uniform claims ends short of the capitals

capitals, times = np.linspace(0, float(sys.argv[2]), 200), []
for repeat in range(9):
    start = time.perf_counter()
    model = aggregate.build(f"agg A{repeat} 4 claims sev {SEVERITIES[sys.argv[1]]} poisson", bs=BUCKETS[sys.argv[1]])
    curve = model.pollaczeck_khinchine(0.10)[0]
    values = np.interp(capitals, curve.index, curve.to_numpy())
    times.append(time.perf_counter() - start)
print(json.dumps({"version": aggregate.__version__, "seconds": statistics.median(times), "values": values.tolist()}))
