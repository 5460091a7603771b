"""The leading term or the limit of an expression as an index grows, and others grow with it.

Each case has two theorems. In the first the expression equals a product of gamma functions, on a range of the
indices. In the second the path lies in that range from some point on, and the product has the growth shown.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from sympy import (
    Abs,
    And,
    Basic,
    Expr,
    Mul,
    Or,
    Piecewise,
    Rational,
    S,
    Symbol,
    exp,
    factor,
    factorrat,
    gamma,
)

from symcradle.checker.asymptotics import Asymptotics, Growth, is_slower
from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader
from symcradle.checker.identities import MAX_STEPS, Json
from symcradle.checker.regions import Undecided
from symcradle.checker.terms import Term, parse
from symcradle.checker.theorem import Theorem
from symcradle.checker.values import NoRule, Unproved, as_term, budget, spend, total
from symcradle.closed_forms.closed_forms import ClosedForms
from symcradle.closed_forms.guesses import Guesser
from symcradle.closed_forms.limits import term_of, theorem_of
from symcradle.closed_forms.products import Shortener
from symcradle.closed_forms.results import Form, Limit, Path
from symcradle.closed_forms.subject import Subject, in_letters
from symcradle.errors import InputError
from symcradle.identities.claim import Claim
from symcradle.identities.statement import Statement
from symcradle.identities.unfolding import by_name
from symcradle.identities.verdict import proved
from symcradle.identities.written_proof import doubtful_factors
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import ZERO
from symcradle.numbers.text import brief
from symcradle.prover.algebra import atoms_in

_MARGIN = 2  # the product need not hold so near to an end that the path leaves behind
_CANCELLED = "its leading terms cancel"
_CASE = 1_000_000  # the steps that a case counts for


class Growing:
    def __init__(self, claim: Claim, path: Path):
        own = dict(claim.symbolic.symbols) | {each.name: each for each in (*claim.indices, *claim.reals)}
        self.path, self.n = path, own[path.symbol.name]
        if path.end is not S.Infinity or self.n not in claim.indices:
            raise InputError(f"{self.n} is an integer, and only an index of the expression can tend, to oo")
        self.along = {x.name: by_name(value, own) for x, value in path.along}
        for name, value in self.along.items():
            if own.get(name) not in claim.indices or name == self.n.name:
                raise InputError(f"{name} must be another index of the expression to move with {self.n}")
            is_linear = value.is_polynomial() and not any(
                value.diff(x, 2) for x in (self.n, own.get("j", self.n))
            )
            if not is_linear or any(each.name in self.along for each in value.free_symbols):
                raise InputError(
                    f"{name} = {brief(value)} must be linear in {self.n}, and free of what moves"
                )
        free = {each for value in self.along.values() for each in value.free_symbols}
        self.slopes = sorted((each for each in free if each.name not in own), key=str)

    def limit(self, search: ClosedForms) -> Form:
        closed = search.best()
        failed = Form(search.parity, reason=closed.reason, unfolded=search.unfolded)
        if closed.expression is None:
            return failed
        try:
            found = list((parity := _Parity(self, search.claim, closed.expression)).parts())
        except Unproved as fault:
            return replace(failed, reason=str(fault))
        if not found:
            return replace(
                failed, reason=f"as {self.n} grows, the indices leave their range; give the others by --along"
            )
        places: dict[Expr, list[Basic]] = defaultdict(list)
        for _, conditions, formula in reversed(found):
            places[search.shown(formula)].append(And(*conditions))
        pairs = [(formula, Or(*own)) for formula, own in places.items()]
        whole = Or(*(each for _, each in pairs))
        proof = Limit(
            tuple(dict.fromkeys(each for theorems, _, _ in found for each in theorems)),
            tuple((conditions, formula) for _, conditions, formula in found),
            frozenset((*closed.nonzero, *parity.generic)),
            tuple(sorted(And.make_args(whole), key=str)) if whole is not S.true and len(pairs) == 1 else (),
        )
        formula = Piecewise(*pairs) if len(pairs) > 1 else pairs[0][0]
        return replace(failed, expression=formula, reason=None, limit=proof)


class _Parity:
    """The closed form of one parity, on the path."""

    def __init__(self, growing: Growing, claim: Claim, closed: Expr):
        self.growing, self.claim = growing, claim
        self.generic: set[Expr] = set()  # where one is 0, a divisor has another leading term
        wider = replace(claim, sides=(claim.tree(closed), ZERO), reals=(*claim.reals, *growing.slopes))
        self.guesser = Guesser(statement := Statement(wider))
        self.statement, self.n = statement, statement.name(growing.n.name)
        half = (
            {"j": parse(f"(N - {int(claim.parities == ('odd',))})/2")}
            if claim.is_tied and self.n == "N"
            else {}
        )
        along = {
            statement.name(x): statement.term(tree_of(y)).substitute(half) for x, y in growing.along.items()
        }
        self.moves = half | along
        fixed = [each for each in statement.head["integers"] if each not in (self.n, *self.moves)]
        self.head: Json = statement.head | {"claim": "0 == 0", "integers": fixed, "definitions": {}}

    def parts(self) -> Iterator[tuple[tuple[Theorem, Theorem], tuple[Basic, ...], Expr]]:
        with budget(MAX_STEPS):
            found = [(x, y, list(self._growths(x, z))) for x, y, z in self._products()]
        for product, conditions, growths in (each for each in found if each[2]):
            sides = (self.claim.sides[0], self.claim.tree(self.guesser.expression(product)))
            given = (tree_of(self.guesser.condition(each)) for each in conditions)
            if not ((check := proved(replace(self.claim.given(given), sides=sides))) and check.theorem):
                raise NoRule("its closed form could not be written in gamma functions")
            first = check.theorem.head
            left = Term("if", parse(first["claim"]).parts[1], parse(first["where"]), Term("undefined"))
            for where, own, formula in growths:
                claim = Term("==", left.substitute(self.moves), term_of(self.statement, formula))
                head = self.head | {"claim": str(claim), "where": _all(where), "large": self.n}
                yield (
                    (check.theorem, theorem_of(head, self.statement)),
                    tuple(map(self.guesser.condition, own)),
                    formula,
                )

    def _on_path(self, conditions: list[Term]) -> Subject:
        """The values of the fixed letters for which the path comes to stay in a case."""
        eventually = (Asymptotics(self.n).eventually(each.substitute(self.moves)) for each in conditions)
        return Subject(self.head | {"where": _all(list(eventually))}, {})

    def _is_open(self, case: Case) -> bool:
        """A single slope, such as the x = 1/2 of i = x N, is left out."""
        return all(self.statement.name(each.name) in case.variables for each in self.growing.slopes)

    def _products(self) -> Iterator[tuple[Term, list[Term], Subject]]:
        """For each case on the path: the closed form, what sets the case apart, and the fixed letters."""
        subject = self.guesser.subject
        usual, waiting = (
            {x for each in subject.domain for x in subject.conditions(each)},
            list(subject.domain),
        )
        while waiting:
            spend(_CASE)
            case = waiting.pop()
            if not any(map(self._is_open, (fixed := self._on_path(list(subject.conditions(case)))).domain)):
                continue
            line = Asymptotics(self.n).line
            ends = [
                x
                for x in subject.bounds(case)
                if line(in_letters(case, x).term.substitute(self.moves))[0].head
            ]
            reader = subject.claim.reader(far := subject.claim.within(case, *(x - _MARGIN for x in ends)))
            try:
                value = total(reader.side(subject.term, reader.top))
                for atom in (each for each in atoms_in(value) if each.kind == "rf"):
                    reader.holds(atom.data[1])  # Stirling's formula needs the sign of each length
            except Undecided as question:
                waiting += subject.split(case, question)
                continue
            own = [each for each in subject.conditions(far) if each not in usual or len(subject.domain) > 1]
            yield Shortener(subject.algebra, reader, far).in_gammas(value), own, fixed

    def _growths(self, product: Term, fixed: Subject) -> Iterator[tuple[list[Term], list[Term], Expr]]:
        """For each case of the fixed letters: its conditions, those not assumed anyway, and the formula."""
        whole, waiting = self.guesser.subject, list(filter(self._is_open, fixed.domain))
        usual = set.intersection(*(set(whole.conditions(each)) for each in whole.domain))
        while waiting:
            spend(_CASE)
            case = waiting.pop()
            try:
                formula = self._formula(product.substitute(self.moves), fixed, case)
            except Undecided as question:
                waiting += filter(self._is_open, fixed.split(case, question))
                continue
            conditions = list(fixed.conditions(case))
            yield conditions, [each for each in conditions if each not in usual], formula

    def _formula(self, product: Term, fixed: Subject, case: Case) -> Expr:
        reader: Reader = fixed.claim.reader(case)
        x = Asymptotics(self.n, lambda holds, u, v: u if reader.truth(holds, reader.top) else v).growth(
            product
        )
        if product.head == 0:
            return S.Zero
        self._note_divisors(x, reader)
        is_limit = not self.growing.path.is_leading
        if is_limit and reader.truth(is_slower(x, Growth()), reader.top):
            return S.Zero
        if "undefined" in x.c.names:
            raise NoRule("its sign alternates")
        if is_limit and reader.truth(is_slower(Growth(), x), reader.top):
            if not (sign := reader.sign(reader.value(x.c, reader.top))):
                raise NoRule(_CANCELLED)
            return S.Infinity * sign
        n, (a, b, p, c) = self.growing.n, map(self.guesser.expression, x[:4])
        point = {self.statement.symbols[name]: Rational(value) for name, value in fixed.points(case)[-1]}
        known = {
            self.statement.symbols[name]: self.guesser.expression(form.term)
            for name, form in case.letters.items()
            if name not in case.variables
        }
        if not is_limit and c.xreplace(known) == 0:
            raise NoRule(_CANCELLED)
        return _joined([(n, a * n + p), (b, n), (c, S.One)], point).xreplace(known)

    def _note_divisors(self, x: Growth, reader: Reader) -> None:
        sides = (each.parts[0] for each in x.needs if each.head == "==")
        below = (each.parts[0] for each in sides if each.head == "/" and "undefined" not in each.names)
        reals = self.statement.head["reals"]
        values = [reader.value(each, reader.top) for each in below if not each.names.isdisjoint(reals)]
        for each in doubtful_factors(reader, values, reals):
            self.generic.add(self.guesser.expression(as_term(each)))


def _all(conditions: list[Term]) -> str:
    return str(Term("and", *conditions) if conditions[1:] else next(iter(conditions), "True"))


def _way(z: Expr, point: dict[Symbol, Expr]) -> int:
    """The step that takes an argument of Γ to between 0 and 1, if one is enough."""
    return 0 if not (at := z.xreplace(point)).is_Rational else 1 if -1 < at < 0 else -1 if 1 < at < 2 else 0


def _joined(powers: list[tuple[Expr, Expr]], point: dict[Symbol, Expr]) -> Expr:
    """A product with one power of each base. A base has the sign that it has at the point."""
    exponents: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for base, e in powers:
        inner, times = base.as_base_exp() if base.is_Pow or isinstance(base, exp) else (base, S.One)
        if times != 1 or base.is_Mul:
            powers += [(each, e * times) for each in Mul.make_args(inner)]
        elif base.is_Rational and base not in (0, -1) and (primes := factorrat(base)) != {base: 1}:
            powers += [(S(prime), e * k) for prime, k in primes.items()]
        elif type(base).__name__ == Abs.__name__:
            powers.append((base.args[0] * (-1 if base.args[0].xreplace(point).is_negative else 1), e))
        elif (
            isinstance(base, gamma)
            and base.free_symbols
            and not any(x.is_integer for x in base.free_symbols)
            and (way := _way(base.args[0], point))
        ):
            z = base.args[0] + min(way, 0)  # Γ(z + 1) = z Γ(z)
            powers += [(gamma(base.args[0] + way), e), (z, -way * e)]
        elif base.is_Add and not (parts := factor(base)).is_Add:
            powers.append((parts, e))
        elif base.is_Add and base.xreplace(point).is_negative:
            powers.append((S.NegativeOne, e))
            exponents[-base] += e
        elif base != -1 or e.is_integer:  # under any other exponent the signs cancel
            exponents[base] += e
    return Mul(*(base ** e.expand() for base, e in exponents.items()))
