"""Why a formula has no value at a point, or none that can be given."""

from symcradle.errors import InputError
from symcradle.language.tree import Reference


class Inconclusive(Exception):
    """A value is too large to compute, or cannot be compared exactly."""


class Undefined(Exception):
    """An expression has no value. The message completes "The left side ..."."""

    is_waivable = False  # it comes from a letter or a series, which a zero coefficient spares the need of one


class Outside(Undefined):
    """A letter is not defined for its index, or a series does not end. The message is the rule."""

    is_waivable = True


class NoSuchLetter(Outside):
    def __init__(self, rule: str, letter: Reference):
        super().__init__(rule)
        self.letter = letter


class NotReal(Undefined):
    def __init__(self, message: str = "takes a root of a negative number"):
        super().__init__(message)


class NoCase(Undefined):
    """No condition of a set of cases holds."""

    def __init__(self, message: str = "has no case that applies"):
        super().__init__(message)


class NoLimit(NoCase):
    """The two sides of a limit or a derivative differ. As where no case applies, no divisor is to blame."""


class Diverges(Undefined):
    def __init__(self, what: str):
        super().__init__(f"has {what} that diverges")


class NotWhole(InputError):
    """A count is not an integer."""


class NoValue(InputError):
    """Any of these, as a user is told of it. The message says why, and its catcher says where."""
