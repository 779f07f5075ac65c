"""The Board's view of a claim-by-claim model."""
