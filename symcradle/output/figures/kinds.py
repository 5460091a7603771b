"""The kinds of figure, their options and their file types."""

from collections.abc import Iterable, Mapping
from importlib.util import find_spec
from pathlib import Path

from symcradle.errors import InputError, shorten
from symcradle.saving import FIGURE, Target, require_room

OPTIONS = {
    "profile": ("normalized", "log"),
    "snapshots": ("times", "fractions", "until", "frames", "weighted", "rescale"),
    "revivals": ("frames", "weighted", "rescale"),
    "spacetime": ("until", "frames", "weighted"),
    "animation": ("until", "frames", "weighted"),
    "sensitivity": ("log",),
}
_SYNONYMS = {
    "profile": ("profiles", "masses", "springs", "chain"),
    "snapshots": ("snapshot", "momenta", "momentum"),
    "revivals": ("revival",),
    "spacetime": ("map", "heatmap", "spacetimemap"),
    "animation": ("animate", "movie", "gif"),
    "sensitivity": ("sensitivities", "tolerance", "tolerances"),
}
_STILL = (".png", ".pdf", ".svg")


def checked_kind(
    kind: object, options: Mapping[str, object], out: Target, force: bool, inputs: Iterable[object] = ()
) -> str:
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
    require_room((out, FIGURE), inputs=inputs, force=force)
    suffixes = (".gif",) if name == "animation" else _STILL
    if out is not None and Path(out).suffix.lower() not in suffixes:
        raise InputError(
            f"cannot write {shorten(str(out), 200)}: the file for {name} must end in {' or '.join(suffixes)}"
        )
    if find_spec("matplotlib") is None:
        raise InputError("figures need matplotlib; install it with: pip install matplotlib")
    return name
