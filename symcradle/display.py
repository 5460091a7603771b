"""The hooks through which results print themselves.

This is the one place where a lower layer reaches the output layer, and it does so only when called.
"""

from typing import Any, ClassVar

from symcradle.runtime.lock import taking_turns


@taking_turns
class Displayable:
    """A result that the module ``symcradle.output.views.<_view>`` lays out."""

    _view: ClassVar[str]

    def __init_subclass__(cls) -> None:
        taking_turns(cls)

    def __str__(self) -> str:
        from symcradle.output.render import render

        return render(self, "table")

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex(None)}$"

    def _repr_markdown_(self) -> str:
        from symcradle.output.latex import markdown

        return markdown(self)

    def _latex(self, printer: Any) -> str:
        from symcradle.output.latex import math_mode

        return math_mode(self, printer)
