"""The computed answers: the law of a year's loss by FFT, and the years as a chain in capital."""
