"""Speed and accuracy, measured side by side in one run. `python -m benchmarks --help` lists the parts."""
