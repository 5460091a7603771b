"""``text``: what the command line prints for a result."""

from symcradle.display import Displayable
from symcradle.errors import InputError, shorten
from symcradle.output import render

_FORMATS = ("table", "json", "csv")


def text(result: Displayable, format: str = "table", **options: object) -> str:
    """A result as "table", "json" or "csv". The options are flags of its command, such as ``steps``.

    >>> from symcradle import cradle
    >>> print(text(cradle(1, c="1/2"), "csv"))
    i,mass,spring,frequency
    0,1,0,0
    1,1,1/8,1/2
    2,,0,
    """
    if not isinstance(result, Displayable):
        raise InputError(f"text takes a result, such as a chain or a verdict, not a {type(result).__name__}")
    if format not in _FORMATS:
        raise InputError(
            f"format = {shorten(repr(format))} must be one of {', '.join(_FORMATS)}; "
            "latex and mathematica are functions of their own"
        )
    given, known = render.view_options(result, options), render.options_of(result)
    for name in (name for name in options if name not in known):
        raise InputError(f"{shorten(repr(name))} does not apply to a {type(result).__name__}")
    return render.render(result, format, **given)
