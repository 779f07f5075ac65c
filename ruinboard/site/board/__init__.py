"""The Board pages, each for a claim-by-claim model and for the whole company."""
