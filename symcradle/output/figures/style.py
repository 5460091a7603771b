"""The size of a figure and its type, which is LaTeX's."""

import re

from symcradle.errors import InputError, shorten

SCREEN = 6.4  # inches
_POINT = 1 / 72.27
_UNITS = {"in": 1, "cm": 1 / 2.54, "mm": 1 / 25.4, "pt": _POINT}
_PRESETS = {"column": "246pt", "page": "510pt"}  # \columnwidth and \textwidth in two-column REVTeX


def inches(width: object) -> float:
    """A preset, or a length with its unit.

    >>> round(inches("8.6 cm"), 2)
    3.39
    """
    text = str(width).strip().lower()
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+)\s*(in|cm|mm|pt)", _PRESETS.get(text, text))
    if match is None:
        raise InputError(
            f"width = {shorten(repr(width))} must be column, page, or a length in cm, mm, in or pt, "
            "such as 8.6cm"
        )
    found = float(match[1]) * _UNITS[match[2]]
    if not 6 <= round(found * 2.54, 6) <= 60:
        raise InputError(f"width = {shorten(text)} must be from 6cm to 60cm")
    return found


def dpi(for_print: bool) -> int:
    return 600 if for_print else 150


def settings(for_print: bool) -> dict[str, object]:
    """For ``rc_context``. Computer Modern comes with matplotlib, so no TeX is run."""
    return {
        "font.family": ["cmr10", "STIXGeneral"],
        "font.size": 9 if for_print else 11,
        "mathtext.fontset": "cm",
        "axes.formatter.use_mathtext": True,  # cmr10 has no minus sign
        "axes.linewidth": 0.6,
        "text.usetex": False,
        "savefig.bbox": "standard",  # cropping would change the width
        "savefig.dpi": dpi(for_print),
        "pdf.fonttype": 42,
        "ps.fonttype": 42,
    }
