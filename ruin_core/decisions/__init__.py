"""From probabilities to decisions, in numbers. Each is written once, against the `Insurer` of `insurer.py`."""
