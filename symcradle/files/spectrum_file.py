"""The spectrum in a file, as keyword arguments for ``design``."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any

from sympy import Expr

from symcradle.chains.chain import Chain
from symcradle.chains.design import design
from symcradle.chains.model import HALF
from symcradle.errors import InputError
from symcradle.files.chain_file import chain_in, has_chain
from symcradle.files.recognition import wall_choices
from symcradle.files.sheets import BARE, Path, Sheet, opened
from symcradle.numbers.roots import without_abs
from symcradle.numbers.signs import sign
from symcradle.numbers.text import words
from symcradle.runtime.notes import note

_NEEDS = "a column headed frequency or eigenvalue, JSON with such a list, or a bare list of frequencies"
_KEYWORDS = {"frequency": "frequencies", "eigenvalue": "eigenvalues", "weight": "weights", "minor": "minor"}


def read_spectrum(path: Path) -> dict[str, Any]:
    """The frequencies or eigenvalues, with whatever else the file says of the chain."""
    with opened(path, _has_spectrum, _NEEDS, bare=True) as sheet:
        if sheet.has(BARE):
            values = sheet.values(BARE)
            note(
                f"{sheet.source} has no heading, so its {len(values)} values are read as frequencies; "
                "for eigenvalues, add a first line with the word eigenvalue"
            )
            return {"frequencies": values}
        saved = _saved_chain(sheet) if has_chain(sheet.filled) else None
        if saved is not None and saved._model.obstacle:
            raise InputError(f"{words(saved._model.obstacle)}, so no chain can be designed from this matrix")
        found = _spectrum(sheet)
        return found if saved is None else _completed(found, saved, sheet.source)


def _has_spectrum(names: Collection[str | None]) -> bool:
    return "frequency" in names or "eigenvalue" in names


def _saved_chain(sheet: Sheet) -> Chain | None:
    try:
        return chain_in(sheet)
    except InputError as error:
        note(f"{sheet.source}: only the spectrum is used, since the rest is no chain ({error})")
        return None


def _spectrum(sheet: Sheet) -> dict[str, Any]:
    found = {keyword: sheet.values(name) for name, keyword in _KEYWORDS.items() if sheet.has(name)}
    name = "frequency" if "frequencies" in found else "eigenvalue"
    for n, cell in enumerate(sheet.columns[name]):
        is_wall_row = sheet.has("spring") and not (sheet.has("weight") and sheet.columns["weight"][n].text)
        if not cell.text and not is_wall_row:
            raise InputError(f"{cell.place} is empty; fill it in, or remove the row")
    if "frequencies" in found and "eigenvalues" in found:
        eigenvalues = found.pop("eigenvalues")
        if not _equal(_squares(found), eigenvalues):
            note(f"{sheet.source}: the frequencies are used; the eigenvalues are not exactly their squares")
    if "weights" in found and "minor" in found:
        raise InputError("the weights and the minor each determine the chain; keep only one of the columns")
    return found


def _squares(found: dict[str, Any]) -> Sequence[Expr]:
    return found.get("eigenvalues") or [without_abs(each) ** 2 for each in found["frequencies"]]


def _equal(left: Sequence[Expr], right: Sequence[Expr]) -> bool:
    return len(left) == len(right) and all(
        p == q or sign(p - q) == 0 for p, q in zip(left, right, strict=True)
    )


def _completed(found: dict[str, Any], saved: Chain, source: str) -> dict[str, Any]:
    """Add what a spectrum leaves open, from the chain that was saved with it."""
    if saved.ends is not None:
        found["m0"] = saved.masses[0]
    model, is_exact = saved._model, False
    with suppress(InputError):  # a spectrum that is out of reach
        is_exact = model.solved and _equal(_squares(found), model.exact("eigenvalues"))
    if not is_exact:
        return _approximated(found, saved, source)
    if "minor" not in found and ("weights" not in found or _equal(found["weights"], saved.weights)):
        found.pop("weights", None)
        if model.alpha != HALF:
            found |= {"weights": saved.weights} if model.alpha is None else {"alpha": model.alpha}
    if saved.ends is None:
        return found
    plainest, *others = wall_choices(saved.springs)
    if others and not _equal(design(**found).springs[:1], saved.springs[:1]):
        return found | others[0]
    return found | plainest


def _approximated(found: dict[str, Any], saved: Chain, source: str) -> dict[str, Any]:
    """The same for a spectrum that was rounded or edited."""
    b, u = saved.b, saved.u[1:]
    if _equal(b, b[::-1]) and _equal(u, u[::-1]):
        found.pop("weights", None)
    shape = next((f"with the file's {key}" for key in ("weights", "minor") if key in found), None)
    note(
        f"{source}: the spectrum is not exactly that of the chain beside it, so it is rounded or edited; "
        f"a chain is designed from it {shape or 'with a persymmetric matrix'}"
    )
    if saved.ends is None or any(sign(each) in (0, -1) for each in _squares(found)):
        return found
    plainest, *others = wall_choices(saved.springs)
    return found | (others[0] if others and shape else plainest)
