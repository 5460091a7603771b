"""The ways of writing that careful readers take differently. Each is refused, with the spelling to use."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from lark import Token

from symcradle.errors import shorten
from symcradle.language.functions import FUNCTIONS
from symcradle.language.source import Parsed, Refusal, Source, first_token, head, inside, kind, parts, start
from symcradle.language.tree import Bracket, Derivative, Name, Row
from symcradle.language.vocabulary import COUNTS, INDICES

OPERATORS = ("TIMES", "OVER", "SIGN", "DOTS")
_REPEATED = {
    "BANG": "n!!! is ambiguous; use parentheses or a Pochhammer symbol",
    "superscript": "a^b^c is ambiguous; write a^(b^c) or (a^b)^c",
    "subscript": "there are two subscripts; use braces",
}
UPPER = "x^{(n)} is ambiguous; write x^{n} for a power or (x)_n for a rising factorial"
_ANGLES = ("pi", "theta", "vartheta", "phi", "varphi")
_ELEMENTARY = [name for name, function in FUNCTIONS.items() if function.is_elementary]
_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh")
_POWER_FACTORIAL = "a^b! is ambiguous; write a^(b!) or (a^b)!"


def check_product(items: Sequence[Parsed], source: Source) -> None:
    """Look at each pair of factors that stand side by side, with no sign between them."""
    for left, right in zip(items, items[1:], strict=False):
        if kind(head(left)) not in (*OPERATORS, "BIG", "PREFIX") and kind(right) not in OPERATORS:
            _check_neighbours(left, right, source)
    for before, item in zip((None, *items), items, strict=False):
        if before is None or kind(head(before)) not in ("PREFIX", "BIG"):
            check_braces(item, divides=before is not None and kind(before) == "OVER")


def check_braces(node: Parsed, divides: bool = False) -> None:
    """Braces are not printed, so those round a sum do not make it a factor."""
    if kind(node) == "group" and kind(inside(node)) in (("terms", "product") if divides else ("terms",)):
        raise Refusal(node, "braces do not show in print, so this is ambiguous; use parentheses")


def _check_neighbours(left: Parsed, right: Parsed, source: Source) -> None:
    following, touching = head(right), _touches(left, right)
    if kind(left) == "NUMBER":
        if kind(following) == "NUMBER":
            raise Refusal(right, "two numbers stand side by side; join them or put * between them")
        if kind(right) == "fraction" and all(kind(inside(part)) == "NUMBER" for part in parts(right)[1:]):
            raise Refusal(right, r"this may be a mixed number; put + or \cdot before the fraction")
        if "." in str(left) and kind(right) == "bracket" and kind(inside(right)) == "NUMBER":
            raise Refusal(right, "this may be a repeating decimal; write a fraction, or put * here")
    elif kind(left) in ("suffixed", "tower") and kind(parts(left)[-1]) not in ("BANG", "LABEL"):
        mark = parts(left)[1] if kind(left) == "tower" else first_token(parts(left)[-1])
        runs_on = touching and kind(first_token(right)) in ("NAME", "NUMBER")
        is_index = mark == "_" and right in (*INDICES, "s") and not source.is_typeset
        if runs_on and (mark == "**" or not source.follows_latex or is_index):
            raise Refusal(right, f"it is unclear where {mark} ends; use braces or parentheses, or put * here")


def check_angle(function: Parsed, bracket: Parsed, following: Sequence[Parsed], source: Source) -> None:
    r"""Books print \sin(n + 1)\theta for the sine of the product, and \cos(a + b)/2 for that of the half."""
    if function not in _TRIGONOMETRIC or not following:
        return
    after, angle = head(following[0]), inside(bracket)
    factors = parts(angle) if kind(angle) == "product" else []
    is_whole = {*_ANGLES, "omega"} & {str(head(each)) for each in factors}
    if (kind(angle) == "NAME" and after not in _ANGLES) or (is_whole and "OVER" not in map(kind, factors)):
        return
    is_halved = kind(after) == "OVER" and source.text[start(function)] == "\\" and kind(angle) == "terms"
    if kind(after) in ("NAME", "NUMBER", "bracket", "group", "fraction", "infix") or (
        is_halved and kind(following[1]) == "NUMBER"
    ):
        both = (
            f"{function}((...)/x) or (1/x) {function}(...)"
            if is_halved
            else f"{function}((...) x) or x {function}(...)"
        )
        raise Refusal(function, f"it is unclear where the argument of {function} ends; write {both}")


def _letters(node: Parsed) -> Iterator[str]:
    yield from [str(node)] if kind(node) == "NAME" else (x for part in parts(node) for x in _letters(part))


def _touches(left: Parsed, right: Parsed) -> bool:
    """Whether ``left`` ends in a letter or digit and ``right`` follows without a space."""
    while kind(left) in ("suffixed", "tower", "subscript", "superscript"):
        left = parts(left)[-1]
    return isinstance(left, Token) and left.end_pos == start(right)


def check_script(mark: Parsed, script: Parsed, source: Source) -> None:
    """LaTeX prints x^23 as x squared times 3, which is seldom what was meant."""
    if source.is_latex and kind(script) == "NUMBER" and len(str(script)) > 1:
        digits = shorten(str(script), 30)
        raise Refusal(script, f"after {mark}, LaTeX takes one digit of {digits}; write {{{digits}}}")


def check_suffixes(base: Parsed, suffixes: Sequence[Parsed], source: Source) -> None:
    """Allow a subscript, then a factorial sign, then a power; and m^2_i."""
    order = [kind(suffix) for suffix in suffixes]
    for place, suffix in enumerate(suffixes):
        earlier = order[:place]
        if order[place] == "LABEL":
            raise Refusal(suffix, "only a letter takes a prime, a word or a sign in its script")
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
            could_own_it = kind(exponent) == "NAME" and not source.is_latex
            is_q_factorial = earlier == ["BANG"] and kind(base) == "bracket" and parts(base)[0] == "["
            if ("BANG" in earlier and not is_q_factorial) or could_own_it:
                raise Refusal(suffix, "it is unclear whose subscript this is; use braces")
        if order[place] == "superscript" and kind(base) != "BIG":
            _check_exponent(base, mark, script, source)


def _check_extent(base: Parsed, suffix: Parsed) -> None:
    if kind(base) == "fraction" or (kind(base) == "group" and kind(inside(base)) in ("terms", "product")):
        raise Refusal(suffix, "it is unclear how much this applies to; use parentheses")


def _check_exponent(base: Parsed, mark: Parsed, script: Parsed, source: Source) -> None:
    if inside(script) == "T" and source.is_latex:
        raise Refusal(script, "^T looks like a transpose, and only scalar formulas are read")
    if kind(base) == "group" and kind(inside(base)) != "NAME" and is_upper(script):
        raise Refusal(script, UPPER)
    if kind(base) == "call" and parts(base)[0] in _ELEMENTARY and source.text[start(base)] == "\\":
        raise Refusal(mark, r"\sin(x)^2 is ambiguous; write \sin^2(x) or \sin(x^2)")


def is_upper(script: Parsed) -> bool:
    """Whether a superscript is in parentheses that are printed, as in P_n^{(a, b)}."""
    return kind(script) == "group" and kind(inside(script)) == "bracket"


def check_tower(base: Parsed, exponent: Parsed) -> None:
    """a**b**c is Python's and groups from the right. With ^ or ! in it, it is nobody's."""
    _check_extent(base, exponent)
    if any(kind(suffix) == "superscript" for suffix in (*parts(base), *parts(exponent))):
        raise Refusal(exponent, _REPEATED["superscript"])
    if any(kind(suffix) == "BANG" for suffix in parts(exponent)):
        raise Refusal(exponent, _POWER_FACTORIAL)


def argument_length(function: Parsed, rest: Sequence[Parsed]) -> int:
    """How many factors a function without parentheses takes: one, or a multiple of an angle."""
    if not rest or kind(head(rest[0])) in (*OPERATORS, "PREFIX", "BIG"):
        raise Refusal(function, "this function needs an argument in parentheses")
    if "bracket" in (kind(rest[0]), kind(inside(rest[0]))):
        return 1
    is_root, is_trigonometric = head(function) == "sqrt", head(function) in _TRIGONOMETRIC
    count = 2 if is_trigonometric and [kind(item) for item in rest[:2]] == ["NUMBER", "NAME"] else 1
    run = list(takewhile(lambda item: kind(item) in ("NUMBER", "NAME"), rest))
    angles = [place for place, item in enumerate(run) if item in _ANGLES]
    if is_trigonometric and len(angles) == 1 and (angles[0] == len(run) - 1 or run[angles[0]] == "pi"):
        count = len(run)  # as in cos nθ and sin 2πx
    elif (
        is_trigonometric
        and 1 < len(run) < 4
        and run[-1] in ("x", "t", "z")
        and all(kind(x) == "NUMBER" or x in COUNTS for x in run[:-1])
    ):
        count = len(run)  # as in cos kx
    following = [kind(head(item)) for item in rest[count:]]
    if is_root and kind(rest[0]) == "NUMBER" and following[:1] in (["OVER"], ["TIMES"]):
        return 1
    ends = next((each for each in following if each != "TIMES"), "PREFIX") in ("PREFIX", "call")
    if is_trigonometric and rest[count - 1] in _ANGLES[1:] and rest[count:]:  # as in sin θ P_n(cos θ)
        ends |= kind(rest[count]) == "suffixed" and (
            head(rest[count]) == "e" or str(head(rest[count])).isupper()
        )
    if not ends or _is_compound(rest[0]) or not (is_root or head(function) in _ELEMENTARY):
        raise Refusal(function, "it is unclear where the argument of this function ends; use parentheses")
    return count


def _is_compound(argument: Parsed) -> bool:
    """Whether a power or factorial could belong to the function as well as to its argument."""
    return kind(argument) in ("suffixed", "tower") and kind(first_token(argument)) in ("OPEN", "LBRACE")


def check_reach(sign: Parsed, operand: Row, x: Name) -> None:
    """In d/dx [f] g and in d/dx f d/dx g, the first may or may not act on what comes later."""
    first, *later = operand.factors
    is_closed = isinstance(first, Bracket) and not (
        later and isinstance(later[0], Bracket) and first.opener == "("
    )
    for joint, factor in zip(operand.joints[1:], later, strict=True):
        is_closed = is_closed or joint == "*"
        if x.name in factor.names and (is_closed or isinstance(factor, Derivative)):
            raise Refusal(sign, "it is unclear which factors this derivative acts on; use parentheses")


def is_multiple_of_angle(function: Parsed, bracket: Parsed, following: Sequence[Parsed]) -> bool:
    r"""Nobody takes the sine of a whole number, so in \sin(n + 1)\theta the angle belongs to it."""
    letters = list(_letters(bracket))
    is_last = len(following) == 1 or kind(head(following[1])) in ("PREFIX", "call") if following else False
    return (
        function in _TRIGONOMETRIC
        and is_last
        and following[0] in _ANGLES
        and bool(letters)
        and set(letters) <= COUNTS
    )


def check_bracket(opener: Parsed, content: Parsed) -> None:
    """Older texts write [N/2] for the floor, and others [n] for a q-number."""
    pieces = parts(content)
    is_quotient = kind(content) == "fraction" or (kind(content) == "product" and kind(pieces[-2]) == "OVER")
    is_special = kind(content) == "NAME" or (is_quotient and kind(inside(pieces[-1])) == "NUMBER")
    if is_special and kind(opener) == "OPEN" and opener != "(":
        raise Refusal(opener, r"these brackets may mean a floor; use parentheses, floor(x) or \lfloor")


def check_fraction(command: Parsed, top: Parsed, bottom: Parsed, source: Source) -> None:
    firsts = [(parts(x) if kind(x) == "product" else [x])[0] for x in map(inside, (top, bottom))]
    if kind(inside(bottom)) == "product" and firsts == ["delta", "delta"]:
        raise Refusal(command, "this looks like a central difference, which is not read; write it out")
    if kind(command) == "FRACTION":
        check_script(command, top, source)
        check_script(command, bottom, source)
    if kind(inside(bottom)) == "product" and first_token(inside(top)) == first_token(inside(bottom)) == "d":
        raise Refusal(command, "this looks like a derivative, but its variable is not one letter")
