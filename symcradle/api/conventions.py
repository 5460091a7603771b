"""What a SymPy formula of ours brings back: its family, j = floor(N/2), and the ranges of its indices.

All of it is read off the formula itself, so no verdict depends on what was asked for earlier.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

from sympy import Basic, Eq, Expr, Mod, Mul, Piecewise, Pow, Product, S, Sum, Symbol, Tuple

from symcradle.families.family_file import bundled_names, stated_family
from symcradle.families.letters import NAME, PARAMETERS
from symcradle.families.stated import Stated
from symcradle.language import held
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import ONE, Add, Call, Compare, Is, Name, Node, Within, replaced
from symcradle.numbers.numerics import Numeric
from symcradle.qseries import qrf
from symcradle.symbols import N, j, n

_LAST = {"n": N, "i": N, "s": j}
_USUAL = frozenset((*PARAMETERS, *_LAST, "N", "j", "k", "ell", "x"))


def implied_family(formulas: Tuple, has_options: bool) -> str | Stated | None:
    """The bundled family whose formulas these are, if they have our j beside our N or one of our own nodes.

    A spectrum on two lattices has neither N nor j, and is known by its cases. ``has_options`` says that a
    parity or a parameter is set, which speaks for j alone. Families with the same parameters cannot be told
    apart, so the bounds of all of them are taken.
    """
    free = formulas.free_symbols
    modes = (each for each in formulas.atoms(held.Piecewise) if each.args[0].cond == Eq(Mod(n, 2), 0))
    is_spectrum = any(not each.has(N, j, Numeric) or each.has(held.FUNCTIONS["Abs"]) for each in modes)
    is_tied = (j in free and (N in free or has_options)) or (is_spectrum and n in free)
    if not (is_tied or (N in free and formulas.has(Numeric))):
        return None
    names = {each.name for each in free}
    powers = (each for each in formulas.atoms(Pow) if str(each.base) == "q")
    is_basic = any(is_spectrum or each.exp.has(N, j) for each in powers)
    others = map(stated_family, bundled_names()[1:] if names - _USUAL else ())
    if fitting := [each for each in others if _fits(each, names, is_tied, is_basic)]:
        rules = tuple(dict.fromkeys(rule for each in fitting for rule in each.assume))
        return replace(fitting[0], name=" or ".join(each.name for each in fitting), assume=rules)
    return NAME if is_tied else None


def _fits(family: Stated, names: set[str], is_tied: bool, is_basic: bool) -> bool:
    """Whether the formulas have the family's parameters, and depend on the parity of N if it does."""
    matrix = Add(tuple(reading.unset[letter] for reading in family.readings.values() for letter in "bu"))
    has_parity = "j" in matrix.names or any(each.function == "Mod" for each in matrix.find(Call))
    parameters = set(family.parameters)
    if has_parity != is_tied or is_basic != ("q" in parameters):
        return False
    return (is_basic or parameters <= names) and names & set(PARAMETERS) <= parameters


def is_ours(formulas: Tuple) -> bool:
    """Whether formulas that are said to be of a family may have come from it."""
    free = formulas.free_symbols
    return N in free or j in free or formulas.has(Numeric, held.Piecewise)


def in_range(formula: Expr, settled: Collection[str]) -> Node:
    """A family's formula as a tree that has no value past the last index. ``settled`` have their own ends."""
    free = {each.name: each for each in formula.free_symbols}
    ends = [(length, last) for length, last in _ends(formula) if not length.free_symbols <= {N, j}]
    for name in free.keys() & _LAST.keys():
        own = [last for length, last in ends if length.has(free[name])]
        ends.append((free[name], N + 1 if name == "i" and own and N not in own else _LAST[name]))
    bounds = [
        Compare(tree_of(index), "<=", tree_of(last))
        for index, last in sorted(set(ends), key=str)
        if not any(each.name in settled for each in index.free_symbols)
    ]
    if any(map(_is_after_surgery, formula.atoms(held.rf))):
        bounds.append(Compare(Name("N"), ">", tree_of(S(2))))
    if "j" in free and "N" not in free:
        bounds.append(Compare(Name("N"), ">=", ONE))
    tree = replaced(tree_of(formula), {tree_of(Eq(Mod(N, 2), 1)): Is(Name("N"), "odd")})
    return Within(tuple(bounds), tree, "its index is past the end of the chain") if bounds else tree


def _ends(node: Basic, is_spring: bool = False) -> Iterator[tuple[Expr, Expr]]:
    """Each index t at which a formula was taken, as its factor (-N)_t shows, and how far that may go.

    A spring goes one further than the rest. It has a factor t, or a case for t = N + 1.
    """
    if isinstance(node, Sum | Product) or not node.has(Numeric):
        return
    if isinstance(node, Piecewise):
        tests = Tuple(*(each.cond for each in node.args))
        if any(each.has(N) for each in tests.atoms(Basic) if each.is_Relational and not isinstance(each, Eq)):
            return  # a caller's cases may keep a formula from its end
        is_spring |= any(_is_at_wall(each) for each in tests.atoms(Eq))
    factors = [each.as_base_exp()[0] for each in Mul.make_args(node)] if node.is_Mul else node.args
    for each in factors:
        if (length := _length(each)) is None:
            yield from _ends(each, is_spring)
        else:
            size = N - 2 if _is_after_surgery(each) else N
            yield length, size + 1 if is_spring or length in factors or -length in factors else size


def _is_at_wall(case: Eq) -> bool:
    gap = (case.lhs - case.rhs).expand()
    return gap.coeff(N) in (1, -1) and any(
        isinstance(x, Symbol) and x not in (N, j) for x in gap.free_symbols
    )


def _is_after_surgery(node: Basic) -> bool:
    """Whether it is the (2 - N)_t of a chain that has lost a pair of modes."""
    return isinstance(node, held.rf) and node.args[0] == 2 - N


def _length(node: Basic) -> Expr | None:
    """The t of (-N)_t, of binomial(N, t) or of (q^-N; q)_t."""
    if _is_after_surgery(node):
        return node.args[1]
    if isinstance(node, held.rf | held.FUNCTIONS["binomial"]):
        return node.args[1] if node.args[0] == (-N if isinstance(node, held.rf) else N) else None
    return node.args[2] if isinstance(node, qrf) and node.args[0] == node.args[1] ** -N else None
