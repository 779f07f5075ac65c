"""Closed forms, written out with their numbers."""

import cmath
from collections.abc import Iterable

_MOST_TERMS = 6


def closed_form(weights: Iterable[complex], rates: Iterable[complex], name: str = r"\psi") -> str:
    """LaTeX for Σ weight·exp(−rate·u), slowest decay first. A conjugate pair becomes one damped cosine."""
    pairs = sorted(zip(map(complex, weights), map(complex, rates), strict=True), key=lambda pair: pair[1].real)
    terms = [term for weight, rate in pairs if (term := _term(weight, rate))]
    if len(terms) > _MOST_TERMS:
        terms[_MOST_TERMS:] = [rf"+ \dots \text{{ ({len(terms) - _MOST_TERMS} faster-fading terms)}}"]
    return f"{name}(u) = {' '.join(terms).removeprefix('+ ') or 0}"


def _term(weight: complex, rate: complex) -> str:
    decay = rf"\,e^{{-{_latex(rate.real)}\,u}}" if rate.real else ""
    if abs(rate.imag) <= 1e-12 * abs(rate):
        return f"{_signed(weight.real)}{decay}" if weight.real else ""
    if rate.imag < 0:
        return ""
    return rf"{_signed(2 * abs(weight))}{decay}\allowbreak\cos({_latex(rate.imag)}\,u {_signed(-cmath.phase(weight))})"


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {_latex(abs(value))}"


def _latex(value: float) -> str:
    mantissa, _, exponent = f"{value:.6g}".partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa
