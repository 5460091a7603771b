"""The hooks through which results print themselves.

This is the one place where a lower layer reaches the output layer, by name and only when called.
"""

from importlib import import_module
from types import ModuleType
from typing import ClassVar

from symcradle.runtime.lock import taking_turns


def _output(name: str) -> ModuleType:
    return import_module(f"symcradle.output.{name}")


@taking_turns
class Displayable:
    """A result that the module ``symcradle.output.views.<_view>`` lays out."""

    _view: ClassVar[str]

    def __init_subclass__(cls) -> None:
        taking_turns(cls)

    def __str__(self) -> str:
        return _output("render").render(self, "table")

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex(None)}$"

    def _repr_markdown_(self) -> str:
        return _output("latex").markdown(self)

    def _latex(self, printer: object) -> str:
        return _output("latex").math_mode(self, printer)
