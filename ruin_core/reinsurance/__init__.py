"""Reinsurance: `Cover` is the terms of any treaty, and a `Treaty` puts them on a claim-by-claim model."""
