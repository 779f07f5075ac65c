"""Numerical methods. They know laws and rates, not models."""
