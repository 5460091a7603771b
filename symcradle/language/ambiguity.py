"""The ways of writing that careful readers take differently. Each is refused, with the spelling to use."""

from collections.abc import Sequence

from lark import Token

from symcradle.errors import shorten
from symcradle.language.source import Node, Refusal, Source, first_token, head, inside, kind, parts, start
from symcradle.language.vocabulary import APPLIED, QUANTITIES

OPERATORS = ("TIMES", "OVER", "SIGN", "DOTS")
_REPEATED = {
    "BANG": "n!! is ambiguous; write (n!)! or a Pochhammer symbol",
    "superscript": "a^b^c is ambiguous; write a^(b^c) or (a^b)^c",
    "subscript": "there are two subscripts; use braces",
}
_POWER_FACTORIAL = "a^b! is ambiguous; write a^(b!) or (a^b)!"
_INDICES = ("N", "i", "j", "k", "n", "s")
_FUNCTION_LETTERS = {"f", "g", "h", "delta", "zeta", "psi", *QUANTITIES, *APPLIED} - {"a", "omega"}


def check_product(items: Sequence[Node], source: Source) -> None:
    """Look at each pair of factors that stand side by side, with no sign between them."""
    below = False
    for left, right in zip(items, items[1:], strict=False):
        if kind(left) in ("TIMES", "OVER"):
            below = kind(left) == "OVER"
        elif kind(head(left)) == "BIG":
            below = False
        elif kind(left) not in OPERATORS and kind(right) not in OPERATORS and kind(head(left)) != "PREFIX":
            if below:
                raise Refusal(right, "a/b c is ambiguous; write a/(b*c) or (a/b)*c")
            _check_neighbours(left, right, source)
    for before, item in zip((None, *items), items, strict=False):
        if before is None or kind(head(before)) not in ("PREFIX", "BIG"):
            check_braces(item, divides=before is not None and kind(before) == "OVER")


def check_braces(node: Node, divides: bool = False) -> None:
    """Braces are not printed, so those round a sum do not make it a factor."""
    if kind(node) == "group" and kind(inside(node)) in (("terms", "product") if divides else ("terms",)):
        raise Refusal(node, "braces do not show in print, so this is ambiguous; use parentheses")


def _check_neighbours(left: Node, right: Node, source: Source) -> None:
    following, touching = head(right), _touches(left, right)
    if kind(left) == "NUMBER":
        if kind(following) == "NUMBER":
            raise Refusal(right, "two numbers stand side by side; join them or put * between them")
        if kind(right) == "fraction" and all(kind(inside(part)) == "NUMBER" for part in parts(right)[1:]):
            raise Refusal(right, r"this may be a mixed number; put + or \cdot before the fraction")
        if "." in str(left) and kind(right) == "bracket" and kind(inside(right)) == "NUMBER":
            raise Refusal(right, "this may be a repeating decimal; write a fraction, or put * here")
    elif kind(left) == "NAME" and touching:
        if kind(following) == "NUMBER":
            raise Refusal(
                left, f"{left}{following} is ambiguous; write {left}_{following} or {left}*{following}"
            )
        if _looks_called(str(left), right):
            raise Refusal(left, f"{left}(...) is not a function here; write {left}*(...) for a product")
    elif kind(left) in ("suffixed", "tower") and kind(parts(left)[-1]) != "BANG":
        mark = parts(left)[1] if kind(left) == "tower" else first_token(parts(left)[-1])
        runs_on = touching and kind(first_token(right)) in ("NAME", "NUMBER", "APPLIED")
        if runs_on and (mark == "**" or not source.is_latex or (mark == "_" and right in _INDICES)):
            raise Refusal(right, f"it is unclear where {mark} ends; use braces or parentheses, or put * here")
        is_lone = kind(right) == "bracket" and kind(inside(right)) in ("NAME", "NUMBER")
        if is_lone and mark == "_" and kind(head(left)) == "NAME":
            raise Refusal(right, "only p and P take an argument; put * here for a product")


def _touches(left: Node, right: Node) -> bool:
    """Whether ``left`` ends in a letter or digit and ``right`` follows without a space."""
    while kind(left) in ("suffixed", "tower", "subscript", "superscript"):
        left = parts(left)[-1]
    return isinstance(left, Token) and left.end_pos == start(right)


def _looks_called(letter: str, right: Node) -> bool:
    """f(x + 1) and a(n) look like values of functions, unlike c(c + j) and m(m + 1)."""
    bracket = head(right)
    if kind(bracket) != "bracket" or any(kind(suffix) == "subscript" for suffix in parts(right)):
        return False
    if kind(inside(bracket)) in ("NAME", "NUMBER"):
        return True
    return letter in _FUNCTION_LETTERS and not _mentions(bracket, letter)


def _mentions(node: Node, letter: str) -> bool:
    return node == letter or any(_mentions(part, letter) for part in parts(node))


def check_script(mark: Node, script: Node, source: Source) -> None:
    """LaTeX prints x^23 as x squared times 3, which is seldom what was meant."""
    if source.is_latex and kind(script) == "NUMBER" and len(str(script)) > 1:
        digits = shorten(str(script), 30)
        raise Refusal(script, f"after {mark}, LaTeX takes one digit of {digits}; write {{{digits}}}")


def check_suffixes(base: Node, suffixes: Sequence[Node], source: Source) -> None:
    """Allow a subscript, then a factorial sign, then a power; and m^2_i."""
    order = [kind(suffix) for suffix in suffixes]
    for place, suffix in enumerate(suffixes):
        earlier = order[:place]
        if order[place] in earlier:
            raise Refusal(suffix, _REPEATED[order[place]])
        _check_extent(base, suffix)
        if order[place] == "BANG":
            if "superscript" in earlier:
                raise Refusal(suffix, _POWER_FACTORIAL)
            continue
        mark, script = parts(suffix)[0], parts(suffix)[-1]
        check_script(mark, script, source)
        if order[place] == "subscript" and earlier and kind(base) != "BIG":
            exponent = (parts(suffixes[0]) or suffixes[:1])[-1]
            could_own_it = kind(exponent) == "NAME" and (exponent in QUANTITIES or not source.is_latex)
            if "BANG" in earlier or could_own_it:
                raise Refusal(suffix, "it is unclear whose subscript this is; use braces")
        if order[place] == "superscript" and kind(base) != "BIG":
            _check_exponent(base, mark, script, source)


def _check_extent(base: Node, suffix: Node) -> None:
    if kind(base) == "fraction" or (kind(base) == "group" and kind(inside(base)) in ("terms", "product")):
        raise Refusal(suffix, "it is unclear how much this applies to; use parentheses")


def _check_exponent(base: Node, mark: Node, script: Node, source: Source) -> None:
    if inside(script) == "T" and source.is_latex:
        raise Refusal(script, "^T looks like a transpose, and only scalar formulas are read")
    is_letter = kind(inside(base)) == "NAME" or kind(base) == "group"
    if is_letter and kind(script) == "group" and kind(inside(script)) == "bracket":
        raise Refusal(script, "x^{(n)} is ambiguous; write x^{n} for a power or (x)_n for a rising factorial")
    if kind(base) == "call" and parts(base)[0] in ("sin", "cos") and source.text[start(base)] == "\\":
        raise Refusal(mark, r"\sin(x)^2 is ambiguous; write \sin^2(x) or \sin(x^2)")


def check_tower(base: Node, exponent: Node) -> None:
    """a**b**c is Python's and groups from the right. With ^ or ! in it, it is nobody's."""
    _check_extent(base, exponent)
    if any(kind(suffix) == "superscript" for suffix in (*parts(base), *parts(exponent))):
        raise Refusal(exponent, _REPEATED["superscript"])
    if any(kind(suffix) == "BANG" for suffix in parts(exponent)):
        raise Refusal(exponent, _POWER_FACTORIAL)


def check_index(script: Node) -> None:
    """A_{ik} is an entry of a matrix, not A at the product of i and k."""
    index = inside(script)
    if kind(index) == "product" and [kind(part) for part in parts(index)] == ["NAME", "NAME"]:
        raise Refusal(index, "this looks like two indices; put * between them for a product")


def index_pair(script: Node) -> list[Node]:
    """The indices of a Kronecker delta, written {i, N - k} or {i0}."""
    pair = parts(inside(script))
    if kind(inside(script)) == "product" and all(kind(part) in ("NAME", "NUMBER") for part in pair):
        return pair
    return parts(script)[1:] if kind(script) == "group" else []


def argument_length(function: Node, rest: Sequence[Node]) -> int:
    """How many factors a function without parentheses takes: one, or a number and a letter."""
    if not rest or kind(head(rest[0])) in (*OPERATORS, "PREFIX", "BIG"):
        raise Refusal(function, "this function needs an argument in parentheses")
    if "bracket" in (kind(rest[0]), kind(inside(rest[0]))):
        return 1
    is_root, is_trigonometric = head(function) == "sqrt", head(function) in ("sin", "cos")
    count = 2 if is_trigonometric and [kind(item) for item in rest[:2]] == ["NUMBER", "NAME"] else 1
    following = [kind(head(item)) for item in rest[count:]]
    if is_root and kind(rest[0]) == "NUMBER" and following[:1] in (["OVER"], ["TIMES"]):
        return 1
    ends = next((each for each in following if each != "TIMES"), "PREFIX") in ("PREFIX", "call")
    if not ends or _is_compound(rest[0]) or not (is_root or is_trigonometric):
        raise Refusal(function, "it is unclear where the argument of this function ends; use parentheses")
    return count


def _is_compound(argument: Node) -> bool:
    """Whether a power or factorial could belong to the function as well as to its argument."""
    return kind(argument) in ("suffixed", "tower") and kind(first_token(argument)) in ("OPEN", "LBRACE")


def check_bracket(opener: Node, content: Node) -> None:
    """Older texts write [N/2] for the floor, and others [n] for a q-number."""
    pieces = parts(content)
    is_quotient = kind(content) == "fraction" or (kind(content) == "product" and kind(pieces[-2]) == "OVER")
    is_special = kind(content) == "NAME" or (is_quotient and kind(inside(pieces[-1])) == "NUMBER")
    if is_special and kind(opener) == "OPEN" and opener != "(":
        raise Refusal(opener, r"these brackets may mean a floor; use parentheses, floor(x) or \lfloor")


def check_fraction(command: Node, top: Node, bottom: Node, source: Source) -> None:
    if kind(command) == "FRACTION":
        check_script(command, top, source)
        check_script(command, bottom, source)
    if kind(inside(bottom)) == "product" and first_token(inside(top)) == first_token(inside(bottom)) == "d":
        raise Refusal(command, "this looks like a derivative, which is not part of the grammar")
