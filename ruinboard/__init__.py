"""The product around ruin_core: site, board pack and command line. Nothing here is a public Python API."""

import os

# The matrices are small, and threads that wait for them would spin on the cores that other visitors need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
