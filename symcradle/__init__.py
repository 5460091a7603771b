"""Exact symbolic work on analytic Newton's cradles (arXiv:2108.09386).

>>> import symcradle as sc
>>> sc.cradle(3, c="1/2", m0=5).masses
(5, 3, 3, 5)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symcradle.runtime import lock

__version__ = "0.1.0"

# Names load on first use, so that `symcradle --help` does not wait for SymPy.
_HOMES = {
    "Chain": "chains.chain",
    "InputError": "errors",
    "analyze": "files.chain_file",
    "audit": "paper.audit",
    "bundled_families": "output.views.family",
    "check": "api.check",
    "check_file": "referee",
    "cradle": "families.cradle",
    "derive": "api.derive",
    "design": "files.spectrum_file",
    "evolve": "api.evolve",
    "family": "api.family",
    "formula": "api.formula",
    "formulas": "output.views.formulas",
    "latex": "output.latex",
    "limits": "runtime.limits",
    "mathematica": "output.mathematica",
    "plot": "output.figures",
    "prove": "paper.proving",
    "replay": "paper.proving",
    "text": "output.text",
    "verify": "files.claims",
}
__all__ = [*_HOMES, "symbols"]

if TYPE_CHECKING:
    from symcradle.api.check import check as check
    from symcradle.api.derive import derive as derive
    from symcradle.api.evolve import evolve as evolve
    from symcradle.api.family import family as family
    from symcradle.api.formula import formula as formula
    from symcradle.chains.chain import Chain as Chain
    from symcradle.errors import InputError as InputError
    from symcradle.families.cradle import cradle as cradle
    from symcradle.files.chain_file import analyze as analyze
    from symcradle.files.claims import verify as verify
    from symcradle.files.spectrum_file import design as design
    from symcradle.output.figures import plot as plot
    from symcradle.output.latex import latex as latex
    from symcradle.output.mathematica import mathematica as mathematica
    from symcradle.output.text import text as text
    from symcradle.output.views.family import bundled_families as bundled_families
    from symcradle.output.views.formulas import formulas as formulas
    from symcradle.paper.audit import audit as audit
    from symcradle.paper.proving import prove as prove
    from symcradle.paper.proving import replay as replay
    from symcradle.referee import check_file as check_file
    from symcradle.runtime.limits import limits as limits


def __getattr__(name: str) -> Any:
    if name in ("symbols", "strategies"):
        return import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    with lock.turn():
        found = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    if not isinstance(found, type) and name != "limits":
        found = lock.in_turn(found)
        found.__module__ = __name__  # where pickle looks for it
    return globals().setdefault(name, found)


def __dir__() -> list[str]:
    return sorted(__all__)
