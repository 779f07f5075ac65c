"""The inputs of the page “Your company”."""
