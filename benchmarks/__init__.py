"""Speed and accuracy, measured side by side in one run. `python -m benchmarks --help` lists the parts."""

import os

# As the site and the commands run. Threads that only wait would count as processor time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
