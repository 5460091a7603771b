"""The kinds of figure, their options and their file types."""

import os
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from symcradle.errors import InputError, shorten

OPTIONS = {
    "profile": ("normalized", "log"),
    "snapshots": ("times", "fractions", "until", "frames", "weighted", "rescale"),
    "revivals": ("frames", "weighted", "rescale"),
    "spacetime": ("until", "frames", "weighted"),
    "animation": ("until", "frames", "weighted"),
}
_SYNONYMS = {
    "profile": ("profiles", "masses", "springs", "chain"),
    "snapshots": ("snapshot", "momenta", "momentum"),
    "revivals": ("revival",),
    "spacetime": ("map", "heatmap", "spacetimemap"),
    "animation": ("animate", "movie", "gif"),
}
_STILL = (".png", ".pdf", ".svg")


def checked_kind(kind: Any, options: Mapping[str, Any], out: str | os.PathLike[str] | None) -> str:
    """The proper name of a kind, once it is certain that the request can be drawn and saved."""
    word = "".join(filter(str.isalpha, str(kind).lower()))
    name = next((each for each, others in _SYNONYMS.items() if word in (each, *others)), None)
    if name is None:
        raise InputError(f"kind = {shorten(repr(kind))} must be one of {', '.join(OPTIONS)}")
    given = [option for option, value in options.items() if value is not None]
    for option in given:
        if option not in OPTIONS[name]:
            takers = ", ".join(each for each in OPTIONS if option in OPTIONS[each])
            raise InputError(f"the option {option} does not apply to {name}; it is for {takers}")
    for first, second in (
        ("times", "fractions"),
        ("times", "until"),
        ("times", "frames"),
        ("fractions", "frames"),
    ):
        if first in given and second in given:
            raise InputError(f"give either {first} or {second}, not both")
    if out is not None:
        _require_writable(Path(out), (".gif",) if name == "animation" else _STILL, name)
    if find_spec("matplotlib") is None:
        raise InputError("figures need matplotlib; install it with: pip install matplotlib")
    return name


def _require_writable(path: Path, suffixes: tuple[str, ...], kind: str) -> None:
    shown = shorten(str(path), 200)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {shown}: the file for {kind} must end in {' or '.join(suffixes)}")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {shown}: there is no folder {shorten(str(path.parent), 200)}")
    if os.path.isdir(path):
        raise InputError(f"cannot write {shown}: it is a folder")
