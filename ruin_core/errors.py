"""The three ways a question can go unanswered. Every message is fit to show to a user."""

from typing import NamedTuple, Self


class Fault(NamedTuple):
    """The key of a value that breaks a `rule`; and for a number out of range, the number and its ends."""

    name: str
    rule: str
    range: tuple[float, float, float] | None = None


class RuinError(Exception):
    """Base of the errors that the library raises on purpose. Catch it to show any of them to a user.

    >>> try:
    ...     Exponential(mean=-1)
    ... except RuinError as reason:
    ...     print(type(reason).__name__)
    InvalidInput
    """


class InvalidInput(RuinError, ValueError):
    """A value or file cannot be used; the message names the cause and the remedy. Catch it around typed input.

    >>> try:
    ...     Uniform(low=2, high=1)
    ... except InvalidInput as reason:
    ...     print(reason)
    The high end, 1, must be above the low end, 2. For one fixed amount use the constant law.
    """

    fault: Fault | None = None  # So that a page can say it in its own labels and units.

    @classmethod
    def of(cls, name: str, rule: str, range: tuple[float, float, float] | None = None) -> Self:
        refusal = cls(f"{name} {rule}")
        refusal.fault = Fault(name, rule, range)
        return refusal

    def inside(self, place: str) -> Self:
        refusal = type(self)(f"{place}: {self}")
        refusal.fault = self.fault
        return refusal


class NoAnswer(RuinError):
    """The quantity does not exist, or cannot be reached within the limits; the message says why.

    Catch it where a question may have no answer for the model at hand.

    >>> insurer = Classical(premium_rate=1.2, claim_rate=1, claim_size=Exponential(1))
    >>> try:
    ...     required_capital(insurer.with_loading(0))
    ... except NoAnswer as reason:
    ...     print(reason)
    No capital is enough: the income does not exceed the expected claims, so ruin ...
    """


class NoTheory(NoAnswer):
    """The quantity may exist, but only simulation can estimate it. Catch it to turn to `Simulation`.

    >>> insurer = Renewal(premium_rate=1.2, waits=Gamma(2, 2), claim_size=Exponential(1))
    >>> try:
    ...     insurer.ruin_by_horizon(5, 10)
    ... except NoTheory as reason:
    ...     print(reason)
    Ruin by a horizon is ... simulated.
    """


class NothingSuffices(NoAnswer):
    """The requirement is known to be infinite or absurd, which is not the same as unknown."""
