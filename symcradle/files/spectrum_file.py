"""``design``, with its spectrum given directly or in a file."""

from collections.abc import Collection

from symcradle.chains import design as chains
from symcradle.chains.chain import Chain
from symcradle.chains.redesign import Options, are_equal, completed, has_spectrum, overridden, squares
from symcradle.errors import InputError
from symcradle.files.chain_file import chain_in, defining, has_chain
from symcradle.files.precision import most_digits
from symcradle.files.reading import Path, opened
from symcradle.files.sheets import BARE, Sheet
from symcradle.numbers.roots import without_abs
from symcradle.numbers.signs import sign
from symcradle.numbers.text import words
from symcradle.runtime.notes import note

_NEEDS = "a column headed frequency or eigenvalue, JSON with such a list, or a bare list of frequencies"
_KEYWORDS = {"frequency": "frequencies", "eigenvalue": "eigenvalues", "weight": "weights", "minor": "minor"}


def design(
    *,
    frequencies: object = None,
    eigenvalues: object = None,
    file: Path | None = None,
    weights: object = None,
    minor: object = None,
    alpha: object = None,
    m0: object = None,
    ends: str | None = None,
    wall: object = None,
) -> Chain:
    """The chain with these frequencies or eigenvalues, in any order, or with the spectrum in a file.

    It is mirror-symmetric, unless it is deformed by ``alpha``, or given ``weights`` (one for each value
    of the spectrum, up to a common factor) or ``minor`` (the eigenvalues of the matrix without its last
    row and column). With a negative eigenvalue there is a matrix but no chain, and ``masses`` is None.
    A keyword takes the place of what the file says on the same point.

    >>> design(frequencies=[0, 1, 4, 15], m0=209).masses
    (209, 15, 15, 209)
    """
    given: Options = {"frequencies": frequencies, "eigenvalues": eigenvalues, "weights": weights}
    given |= {"minor": minor, "alpha": alpha, "m0": m0, "ends": ends, "wall": wall}
    given = {name: value for name, value in given.items() if value is not None}
    if file is None:
        return chains.design(**given)
    if frequencies is not None or eigenvalues is not None:
        raise InputError("give just one of frequencies, eigenvalues and file")
    with opened(file, _names_spectrum, _NEEDS, bare=True) as sheet:
        saved = spectrum_in(sheet)
    return Chain._of(chains.design(**overridden(saved, given))._model, sheet.system)


def _names_spectrum(names: Collection[str | None]) -> bool:
    return "frequency" in names or "eigenvalue" in names


def spectrum_in(sheet: Sheet) -> Options:
    """The frequencies or eigenvalues, with whatever else the file says of the chain."""
    if sheet.has(BARE):
        sheet.require_only([BARE])
        values = sheet.values(BARE)
        note(
            f"{sheet.source} has no heading, so its {len(values)} values are read as frequencies; "
            "for eigenvalues, add a first line with the word eigenvalue"
        )
        return {"frequencies": values}
    if not has_chain(sheet.filled):
        sheet.require_only(_KEYWORDS)
        return _spectrum(sheet)
    saved = chain_in(sheet, also=["minor"])
    if saved._model.obstacle:
        raise InputError(f"{words(saved._model.obstacle)}, so no chain can be designed from this matrix")
    found = _spectrum(sheet)
    if not (is_exact := has_spectrum(saved, found)):
        note(
            f"{sheet.source}: the spectrum is not exactly that of the chain beside it, so it is rounded or "
            "edited; the design keeps that chain's first mass, its walls, and its deformation or weights"
        )
    digits = most_digits(x for name in defining(sheet) for x in sheet.entries(name))
    return completed(found, saved, digits, is_exact)


def _spectrum(sheet: Sheet) -> Options:
    found = {keyword: sheet.values(name) for name, keyword in _KEYWORDS.items() if sheet.has(name)}
    name = "frequency" if "frequencies" in found else "eigenvalue"
    for n, cell in enumerate(sheet.columns[name]):
        is_wall_row = sheet.has("spring") and not (sheet.has("weight") and sheet.columns["weight"][n].text)
        if not cell.text and not is_wall_row:
            raise InputError(f"{cell.place} is empty; fill it in, or remove the row")
    if "frequencies" in found and "eigenvalues" in found:
        eigenvalues = found.pop("eigenvalues")
        if not has_chain(sheet.filled) and not are_equal(squares(found), eigenvalues):
            _require_squares(sheet)
    if "weights" in found and "minor" in found:
        raise InputError("the weights and the minor each determine the chain; keep only one of the columns")
    return found


def _require_squares(sheet: Sheet) -> None:
    """Refuse two spectra that differ by more than their rounding."""
    roots, values = (sheet.entries(name) for name in ("frequency", "eigenvalue"))
    if len(roots) != len(values):
        raise InputError("the frequencies and the eigenvalues differ in number; keep only one of the columns")
    for root, value in zip(roots, values, strict=True):
        margin = value.error() + root.error() * (2 * abs(root.value) + root.error())
        if sign(margin - abs(without_abs(root.value) ** 2 - value.value)) not in (0, 1):
            raise value.cell.refused("is not the square of its frequency; keep only one of the columns")
