"""The three ways a question can go unanswered. Every message is fit to show to a user."""


class RuinError(Exception):
    """Base of the errors that the library raises on purpose."""


class InvalidInput(RuinError, ValueError):
    """A value or file cannot be used; the message names the cause and the remedy."""


class NoAnswer(RuinError):
    """The quantity does not exist, or cannot be reached within the limits; the message says why."""


class NoTheory(NoAnswer):
    """The quantity may exist, but only simulation can estimate it."""
