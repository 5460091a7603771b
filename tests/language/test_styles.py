"""However a formula is typeset, it is read with the value that its author meant, or it is refused."""

from fractions import Fraction
from math import factorial, floor, prod
from random import Random

from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational

from symcradle.errors import InputError
from tests import trees

# A tree is a whole number, a letter, or a tuple of an operation and its operands. The indices k and i have
# values outside their sums too, so that a wrong scope shows as a wrong value.
POINT = {"n": 3, "m": 2, "k": 4, "i": 1, "x": Fraction(5, 7), "y": Fraction(-11, 3)}
LET = {"G_": "G_n = n^2 + 1/3", "f": "f(x) = 2x + 1/5", "P_": "P_n(x; y) = x^n - n y"}
BARE = st.sampled_from([*"nmki", 0, 1, 2, 3])
COUNTS = BARE | st.tuples(st.just("+"), BARE, BARE) | st.tuples(st.just("*"), st.just(2), BARE)
INTEGERS = COUNTS | st.tuples(st.just("-"), BARE, BARE) | st.tuples(st.just("neg"), BARE)
# The operands of each operation: any tree, a count, an integer, an index to bind, a row of parameters.
SHAPES = {"+": "tt", "-": "tt", "*": "tt", "/": "tt", "neg": "t", "^": "tz", "!": "c", "binomial": "tz"}
SHAPES |= {"rf": "tc", "sum": "kcct", "prod": "kcct", "series": "crrt", "abs": "t", "floor": "t", "f": "t"}
SHAPES |= {"delta": "zz", "sin": "z", "G": "c", "P": "ctt", "dots": "c", "Delta": "t", "nabla": "t"}
OPEN, SUM, PRODUCT, POWER, ATOM = range(5)  # how tightly a text binds; a sum sign is open to its right


@st.composite
def formulas(draw, depth=3):
    if depth < 3 and (depth == 0 or draw(st.integers(0, 3)) == 0):
        return draw(st.sampled_from([*POINT, 1, 2, 3, 12]))
    kinds = {"t": formulas(depth - 1), "c": COUNTS, "z": INTEGERS, "k": st.sampled_from("ki")}
    kinds["r"] = st.lists(formulas(min(depth - 1, 1)), max_size=2)
    operation = draw(st.sampled_from([*"***//+-", *SHAPES]))
    return operation, *(draw(kinds[kind]) for kind in SHAPES[operation])


def rising(x, count):
    return prod(x + step for step in range(int(count)))


def series(last, upper, lower, z):
    upper = [-last, *upper]
    last = min(int(-a) for a in upper if a <= 0 and a.denominator == 1)
    return sum(
        z**k * prod(rising(a, k) for a in upper) / prod(rising(b, k) for b in (1, *lower))
        for k in range(last + 1)
    )


OPERATIONS = {
    "+": Fraction.__add__,
    "-": Fraction.__sub__,
    "*": Fraction.__mul__,
    "/": Fraction.__truediv__,
    "neg": Fraction.__neg__,
    "^": pow,
    "abs": abs,
    "floor": floor,
    "rf": rising,
    "series": series,
    "!": lambda n: factorial(int(n)),
    "binomial": lambda x, k: Fraction(rising(x - k + 1, k), factorial(int(k))) if k >= 0 else 0,
    "delta": lambda a, b: a == b,
    "sin": lambda n: (0, 1, 0, -1)[int(n) % 4],  # at n pi/2
    "G": lambda n: n**2 + Fraction(1, 3),
    "f": lambda x: 2 * x + Fraction(1, 5),
    "P": lambda n, x, y: x**n - n * y,
}


def value(tree, at):
    match tree:
        case int() | str():
            return Fraction(at.get(tree, tree))
        case list():
            return [value(each, at) for each in tree]
        case "sum" | "prod" as name, index, first, last, term:
            span = range(int(value(first, at)), int(value(last, at)) + 1)
            return Fraction((sum if name == "sum" else prod)(value(term, at | {index: k}) for k in span))
        case "dots", count:
            return Fraction(rising(at["y"] + 1, value(count, at) + at["n"] + 2))
        case "Delta", term:
            return value(term, at | {"x": at["x"] + 1}) - value(term, at)
        case "nabla", term:
            return value(term, at) - value(term, at | {"x": at["x"] - 1})
    return Fraction(OPERATIONS[tree[0]](*(value(each, at) for each in tree[1:])))


# Templates, each after the level of its result. In <0:3>, operand 0 is bracketed unless it binds at level 3;
# <0:s> is a script, and <(0)> is always in parentheses.
COMMON = {
    "+": ["1<0:0> + <1:2>", "1<0:1>+<1:1>"],
    "-": ["1<0:0> - <1:2>", "1<0:1>-<1:2>"],
    "neg": ["1-<0:2>"],
    "^": ["3<0:4>^<1:s>"],
    "!": ["3<0:4>!"],
    "rf": ["3<(0)>_<1:s>"],
    "G": ["3G_<0:s>"],
    "f": ["3f<(0)>"],
    "P": ["3P_<0:s>(<1>; <2>)"],
}
PLAIN = {
    "*": ["2<0:2>*<1:2>", "2<0:2> <1:2>", "2<0:2> · <1:2>", "2<0:2><(1)>"],
    "/": ["2<0:2>/<1:3>", "2<0:2> / <1:3>"],
    "^": ["3<0:4>**<1:4>"],
    "!": ["4factorial(<0>)", "4gamma(<0> + 1)"],
    "binomial": ["4binomial(<0>, <1>)"],
    "rf": ["4rf(<0>, <1>)", "4pochhammer(<0>, <1>)"],
    "sum": ["4sum(<3>, <0>, <1>, <2>)", "4Sum(<3>, (<0>, <1>, <2>))", "4sum(<3>, <0>=<1>..<2>)"],
    "prod": ["4product(<3>, <0>, <1>, <2>)", "4Product(<3>, (<0>, <1>, <2>))"],
    "series": ["4<p>F<q>(<0>; <1>; <2>)", "4hyper([<0>], [<1>], <2>)"],
    "abs": ["4abs(<0>)", "4|<0>|"],
    "floor": ["4floor(<0>)", "4⌊<0>⌋"],
    "delta": ["4KroneckerDelta(<0>, <1>)", "3δ_{<0>,<1>}"],
    "sin": ["4sin(<0:2>*pi/2)", "4sin(π <0:2>/2)"],
    "dots": ["1(y+1)(y+2)...(y+n+<0>+2)", "1(y+1)*(y+2)*...*(y+n+<0>+2)"],
    "Delta": ["1Δ_x <(0)>"],
    "nabla": ["1∇_x <(0)>"],
}
LATEX = {
    "*": [r"2<0:2> \cdot <1:2>", r"2<0:2>\times <1:2>", r"2<0:2>\,<1:2>", "2<0:2> <1:2>", "0<0:2> <1:0>"],
    "/": [r"3\frac{<0>}{<1>}", r"3\dfrac<0:s><1:s>", r"3{<0> \over <1>}", r"3\genfrac{}{}{}{}{<0>}{<1>}"]
    + ["2<0:2>/<1:3>", r"2<0:2> \big/ <1:3>"],
    "!": [r"3\Gamma(<0>+1)", r"3\Gamma\left(<0>+1\right)"],
    "binomial": [r"4\binom{<0>}{<1>}", r"4\tbinom<0:s><1:s>", r"4{<0> \choose <1>}"]
    + [r"4\begin{pmatrix} <0> \\ <1> \end{pmatrix}", r"4\left({<0> \atop <1>}\right)"]
    + [r"4\genfrac{(}{)}{0pt}{}{<0>}{<1>}", r"4\left(\begin{array}{c} <0> \\ <1> \end{array}\right)"],
    "rf": ["3{<(0)>_{<1>}}"],
    "sum": [r"0\sum_{<0>=<1>}^<2:s> <3:0>", r"0\sum\limits^{<2>}_{<0>=<1>} <3:2>"]
    + [r"0\sum_{<1> \le <0> \le <2>} <3:2>"],
    "prod": [r"0\prod_{<0>=<1>}^<2:s> <3:0>", r"0\displaystyle\prod_{<0>=<1>}^{<0>=<2>} <3:2>"],
    "series": [r"3{}_<p>F_<q>(<0>; <1>; <2>)", r"3{{}_{<p>}F_{<q>}}\left({<0> \atop <1>}; <2>\right)"]
    + [r"3{}_<p>F_<q>\!\left[\begin{matrix} <0> \\ <1> \end{matrix} \,\middle|\, <2>\right]"]
    + [r"3\,_<p>F_<q>\biggl(\genfrac{}{}{0pt}{}{<0>}{<1>}; <2>\biggr)"]
    + [r"3{}_<p>\mathrm{F}_<q>\left(\left.\begin{array}{c} <0> \\ <1> \end{array}\right| <2>\right)"],
    "abs": ["4|<0>|", r"4\left|<0>\right|", r"4\lvert <0> \rvert ", r"4\bigl|<0>\bigr|"],
    "floor": [r"4\lfloor <0> \rfloor ", r"4\left\lfloor <0> \right\rfloor "],
    "delta": [r"3\delta_{<0>,<1>}"],
    "sin": [r"3\sin\left(\frac{<0:2>\pi}{2}\right)", r"3\sin(\pi <0:2>/2)", r"1\sin\frac{\pi <0:2>}{2}"],
    "dots": [r"1(y+1)(y+2)\cdots(y+n+<0>+2)", r"1(y+n+<0>+2)\dotsm(y+2)(y+1)"],
    "Delta": [r"1\Delta_x <(0)>"],
    "nabla": [r"1\nabla_{x} <(0)>"],
}
FENCES = [
    ("(", ")"),
    (r"\left(", r"\right)"),
    (r"\bigl(", r"\bigr)"),
    (r"\Big( ", r" \Big)"),
]


def printed(tree, random, is_latex):
    """A text for the tree in a random style, and how tightly it binds."""
    if not isinstance(tree, tuple):
        return str(tree), ATOM
    operation, *operands = tree
    template = random.choice(COMMON.get(operation, []) + (LATEX if is_latex else PLAIN).get(operation, []))
    if operation == "series":
        operands = [[("neg", operands[0]), *operands[1]], *operands[2:]]
        template = template.replace("<p>", str(len(operands[0]))).replace("<q>", str(len(operands[1])))
    level, (text, *slots) = int(template[0]), template[1:].split("<")
    for slot in slots:
        name, after = slot.split(">")
        place, _, needed = name.strip("()").partition(":")
        operand = operands[int(place)]
        if isinstance(operand, list):
            inner = ", ".join(printed(each, random, is_latex)[0] for each in operand) or "-" * is_latex
            text += inner + after
            continue
        inner, binds = printed(operand, random, is_latex)
        if needed == "s":
            is_bare = len(inner) == 1 and random.random() < 0.5
            opener, closer = (" " * is_latex, "") if is_bare else "{}" if is_latex else "()"
        elif needed == "0":  # a product, or a further sum sign
            opener, closer = "()" if binds == SUM else ("", "")
        elif name[0] == "(" or (needed and (binds < int(needed) or random.random() < 0.05)):
            is_square = name[0] != "(" and random.random() < 0.1
            opener, closer = "[]" if is_square else random.choice(FENCES) if is_latex else "()"
        else:
            opener, closer = ("{", "}") if is_latex and needed and random.random() < 0.05 else ("", "")
        text += opener + inner + closer + after
    return text, level


def readings(tree, seed):
    """For each of several styles, whether it is read; what is read has the right value."""
    expected, random = Rational(value(tree, POINT)), Random(seed)
    for is_latex in (True, True, True, False, False):
        text, _ = printed(tree, random, is_latex)
        # On the right each letter stands alone, which shows that it is no function.
        equation = f"{text} = " + " + ".join(POINT) + r" \," * is_latex
        try:
            claim = trees.claim(equation, let=[line for mark, line in LET.items() if mark in text])
            found = claim.at({name: Rational(x) for name, x in POINT.items()}).side(claim.sides[0])
        except InputError:
            yield False
        else:
            assert found.value == expected, text
            yield True


def test_every_style_is_read_rightly_or_refused():
    outcomes = []

    @given(st.lists(formulas(), min_size=6, max_size=6), st.integers(0, 2**32))
    def read(batch, seed):
        for place, tree in enumerate(batch):
            try:
                value(tree, POINT)
            except ZeroDivisionError:
                continue
            outcomes.extend(readings(tree, seed + place))

    read()
    assert sum(outcomes) > 0.75 * len(outcomes)
