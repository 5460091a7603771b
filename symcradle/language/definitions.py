"""Make definitions of the equations that a user gives for a letter: a formula, cases, or a recurrence."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from symcradle.errors import InputError
from symcradle.language.clauses import Clause, assembled, clash, own_uses, shifts_of
from symcradle.language.glossary import OWN, Definition, Family, Glossary, Head, Recurrence
from symcradle.language.integers import Ranging, counted
from symcradle.language.interpretation import Interpreter, applicand, numbers_in
from symcradle.language.linear_forms import LinearForm, split_off
from symcradle.language.source import Refusal, refusing
from symcradle.language.tree import (
    ZERO,
    Add,
    Bracket,
    Cases,
    Compare,
    Is,
    Letter,
    Mul,
    Name,
    Node,
    Pow,
    Reference,
    Row,
    Statement,
    SumOrProduct,
    Within,
    conjuncts,
    fresh,
    number,
    substituted,
)
from symcradle.language.vocabulary import INDICES, PARAMETERS


@dataclass(frozen=True)
class Let:
    """An equation, and the letter in it that it defines, as written."""

    statement: Statement
    letter: Letter


def lone_letter(side: Node) -> Letter | None:
    """The letter that a side consists of, with its arguments."""
    match side:
        case Name() | Letter():
            return side if isinstance(side, Letter) else Letter(side.name, at=side.at)
        case Row(factors=(Name() | Letter() as factor, Bracket() as bracket), joints=("", "")):
            return (letter := applicand(factor)) and replace(letter, arguments=bracket.items)
        case Row(
            factors=(Pow(base=Letter(upper=()) as letter, exponent=upper), Bracket() as bracket),
            joints=("", ""),
        ):
            return replace(letter, upper=(upper,), arguments=bracket.items) if upper.names else None
    return None


def letters_in(node: Node) -> Iterator[Letter]:
    """Each letter with a script or before a bracket, and that bracket as its arguments."""
    if not isinstance(node, Row):
        yield from [node] if isinstance(node, Letter) else ()
        for part in node.parts:
            yield from letters_in(part)
        return
    for factor, joint, following in zip(
        node.factors, (*node.joints[1:], "*"), (*node.factors[1:], ZERO), strict=True
    ):
        bracket = next(
            (each for each in following.walk() if isinstance(each, Bracket) and each.at == following.at), None
        )
        if bracket and not joint and (letter := applicand(factor)):
            yield lone_letter(Row((factor, bracket), ("", ""))) or replace(letter, arguments=bracket.items)
            factor = Add((*letter.parts, *factor.parts[1:])) if isinstance(factor, Pow) else Add(letter.parts)
        yield from letters_in(factor)


def _has_same_letter(equation: Node, first: Node) -> bool:
    letter = lone_letter(first)
    if letter is None or not letter.parts:
        return False
    return any(each.shape[:2] == letter.shape[:2] for each in equation.find(Letter))


def separate_equations(statement: Statement) -> Iterator[Statement]:
    """F_1 = F_2 = 1 and F_0 = 0, F_1 = 1 are two equations each."""
    more = [
        each
        for each in statement.conditions
        if isinstance(each, Compare)
        and each.relation == "="
        and (
            ((letter := lone_letter(each.left)) and letter.parts)
            or _has_same_letter(each, statement.sides[0])
        )
    ]
    *lefts, right = statement.sides
    if len(lefts) > 1 and not all(map(lone_letter, lefts)):
        with refusing(statement.text):
            raise InputError("a definition has one right side; check the rest of the chain on its own")
    kept = tuple(each for each in statement.conditions if each not in more)
    pairs = [*((left, right) for left in lefts), *(each.parts for each in more)]
    for place, pair in enumerate(pairs, 1):
        yield replace(statement, sides=pair, conditions=kept if not more or place == len(pairs) else ())


def lets_of(statements: Sequence[Statement]) -> list[Let]:
    """An equation defines its left side, or else the one letter in it that has no formula yet."""
    statements = [part for each in statements for part in separate_equations(each)]
    lone = [lone_letter(each.sides[0]) for each in statements]
    general = {each.shape[:2] for each in lone if each and (not each.indices or each.indices[0].names)}
    begun = {each.shape[:2]: len(each.arguments) for each in lone if each and each.shape[:2] not in general}
    found = []
    for statement, letter in zip(statements, lone, strict=True):
        if letter is None:
            indexed = [
                each
                for each in letters_in(Add(statement.sides))
                if each.indices and each.shape[:2] not in general
            ]
            open_ = [each for each in indexed if each.shape[:2] in begun] or indexed
            with refusing(statement.text):
                if len({each.shape[:2] for each in open_}) != 1:
                    raise InputError(
                        "it is unclear which letter this defines; put the letter alone on the left"
                    )
            letter = open_[0] if begun.get(open_[0].shape[:2], 1) else replace(open_[0], arguments=())
        found.append(Let(statement, letter))
    return found


@dataclass(frozen=True)
class Compiler(Glossary):
    """A glossary that works out each definition when it is first needed, and so notices a circle."""

    lets: tuple[Let, ...] = ()
    reader: Interpreter = Interpreter()
    done: dict[str, Definition | None] = field(default_factory=dict, compare=False)
    path: list[str] = field(default_factory=list, compare=False)

    @staticmethod
    def of(lets: Sequence[Let], family: Family, reader: Interpreter) -> Glossary:
        lets = [_with_power_named(replace(each, letter=with_indices_apart(each.letter))) for each in lets]
        shapes = dict.fromkeys(each.letter.shape for each in lets)
        heads = [_head([each for each in lets if each.letter.shape == shape], reader) for shape in shapes]
        compiler = Compiler(tuple(Definition(head, ZERO) for head in heads), family, tuple(lets), reader)
        return Glossary(tuple(compiler[head.key] for head in heads), family)

    def __getitem__(self, key: str) -> Definition:
        draft = super().__getitem__(key)
        if not self.is_own(key) or key in self.path[-1:]:
            return replace(draft, recurrence=Recurrence(0, 0, 0, 0, False)) if self.is_own(key) else draft
        if key in self.path:
            names = [
                self._by_key[each].head.pattern.name for each in (*self.path[self.path.index(key) :], key)
            ]
            raise InputError(
                f"the definitions are circular: {names[0]} needs {', which needs '.join(names[1:])}"
            )
        if (found := self.done.get(key)) is None:
            self.path.append(key)
            found = self.done[key] = self._compiled(draft.head)
            self.path.pop()
        return found

    def _compiled(self, head: Head) -> Definition:
        lets = [each for each in self.lets if each.letter.shape == head.pattern.shape]
        clauses: list[Clause] = []
        assumptions: list[Node] = []
        for let in lets:
            with refusing(let.statement.text):
                new = list(self._clauses(let, head, assumptions))
                if any(clash(one, other, clauses) for one in new for other in clauses):
                    raise InputError(f"{head.pattern.name} is defined twice for the same values")
                clauses += [each for each in new if each not in clauses]
        with refusing(lets[-1].statement.text):
            body, recurrence = assembled(head, clauses)
            variables = frozenset(head.variables)
            for each in self.reach(body):
                if isinstance(each, Reference) and not self.is_own(each.key):
                    self.require_explicit(each, variables, "no definition has the variable")
        whole = Add((body, *assumptions))
        hidden = (whole.names | self.hidden(whole)) - variables
        head = replace(head, hidden=hidden, counted=head.counted | counted(whole, self))
        return Definition(
            head,
            body,
            tuple(dict.fromkeys(each.statement.text for each in lets)),
            tuple(assumptions),
            recurrence,
        )

    def _clauses(self, let: Let, head: Head, assumptions: list[Node]) -> Iterator[Clause]:
        """What an equation says of the letter at the variables of its head."""
        variables = frozenset(_variables(let.letter))
        read = replace(self.reader, glossary=self, bound=frozenset(_respelled(variables, self.reader)))
        left, right = read(let.statement.sides[0]), read(let.statement.sides[-1])
        said = [each for condition in let.statement.conditions for each in conjuncts(read(condition))]
        assumptions += [each for each in said if not each.names & read.bound]
        said = [each for each in said if each.names & read.bound]
        top, value = _solved(left, right, head)
        customary = frozenset((*INDICES, *self.family.indices))
        counts = counted(Add((top, value, *said)), self)
        ranging = Ranging(
            self,
            counts | customary,
            frozenset(self.family.parameters) - read.bound | (PARAMETERS - counts),
        )
        value = ranging(value)
        if needed := sorted(ranging.needed - counts):
            value = Within(tuple(Is(Name(name), "index") for name in needed), value, "a sum would not end")
        new, conditions = _in_variables(top, head, read.bound)
        if captured := (Add((value, *said)).names - read.bound) & set(head.variables):
            raise InputError(
                f"{min(captured)} is a variable of {head.pattern.name} in another of its equations"
            )
        moved = frozenset(name for name, each in new.items() if each != Name(name))
        self.require_explicit(value, moved, "no definition shifts or renames")
        conditions += [substituted(each, new) for each in said]
        value = substituted(value, new)
        if isinstance(value, Cases) and own_uses(value, head):
            for each, condition in zip(value.values, value.conditions, strict=True):
                yield Clause((*conditions, *conjuncts(condition)), each)
        else:
            yield Clause(tuple(conditions), value)


def with_indices_apart(letter: Letter) -> Letter:
    """In a head, f_{mn} has two indices."""
    match letter.indices:
        case (Row(factors=factors, joints=joints),) if not any(joints) and all(
            isinstance(x, Name) for x in factors
        ):
            return replace(letter, indices=factors)
    return letter


def _with_power_named(let: Let) -> Let:
    """M_n(q^{-x}), where x stands only in powers of q, is a function of q^{-x}, and so has any argument."""
    slot = next(iter(let.letter.arguments), None)
    if not (isinstance(slot, Pow) and isinstance(slot.base, Name)):
        return let
    q, unit = slot.base, LinearForm.of(slot.exponent)
    if not unit.is_linear or unit.constant or unit.slopes not in ([1], [-1]):
        return let
    (x,), z = (
        unit.names,
        fresh(let.statement.whole.names | {each.name for each in letters_in(let.statement.whole)}, "zyw"),
    )

    def named(node: Node) -> Node:
        if isinstance(node, SumOrProduct) and node.variable.name == x:
            return node
        if not (isinstance(node, Pow) and node.base == q and x in node.names):
            return node.map(named)
        with refusing(let.statement.text):
            exponent = LinearForm.of(Interpreter(is_open=True)(node.exponent))
        times = exponent.slope(x) * unit.slopes[0]
        rest = exponent - unit * times
        power = z if times == 1 else Pow(z, number(times))
        whole = power if rest == LinearForm() else Mul((power, Pow(q, rest.node)))
        return (
            node
            if times.denominator > 1
            else replace(whole if node == slot else Bracket((whole,)), at=node.at)
        )

    statement = replace(let.statement, sides=tuple(map(named, let.statement.sides)))
    has_others = any(each.shape != let.letter.shape for each in letters_in(statement.whole))
    return let if has_others or x in statement.whole.names else Let(statement, let.letter.map(named))


def _variables(letter: Letter) -> list[str]:
    """The plain letters in its scripts and arguments, but not the name of a function there."""
    whole = Add(letter.parts)
    return list(
        dict.fromkeys(each.name for each in whole.find(Name) if each.name in numbers_in(whole) - {"pi"})
    )


def _respelled(names: Sequence[str] | frozenset[str], reader: Interpreter) -> list[str]:
    return [
        each.name if isinstance(each := reader.spellings.get(name, Name(name)), Name) else name
        for name in names
    ]


def _head(lets: Sequence[Let], reader: Interpreter) -> Head:
    """A slot that is linear in every equation becomes a variable. Any other is a pattern, as λ(x) or x^2."""
    patterns: list[Node] = []
    shown: list[Node] = []
    variables: list[str] = []
    letters = sorted((each.letter for each in lets), key=lambda each: -len(_variables(each)))
    with refusing(lets[-1].statement.text):
        for place, slot in enumerate(letters[0].parts):
            read = replace(reader, is_open=True, numbers=numbers_in(Add(letters[0].parts)))
            form = LinearForm.of(read(slot))
            is_alone = isinstance(slot, Name)
            others = {each.name for each in letters[0].parts if isinstance(each, Name) and not is_alone}
            new = sorted(form.names - set(variables) - others)
            if form.is_linear and len(new) < 2:
                variable = (
                    Name(new[0])
                    if new
                    else fresh({*variables, *others, *letters[0].names} | _all_names(lets), "nmk")
                )
                patterns, shown, variables = (
                    [*patterns, variable],
                    [*shown, variable],
                    [*variables, variable.name],
                )
                continue
            if any(each.parts[place] != slot for each in letters):
                raise Refusal(slot, "every equation for this letter must have this same argument")
            patterns, shown = [*patterns, slot], [*shown, read(slot)]
            variables += [
                name for name in _variables(Letter("", (slot,))) if name not in (*variables, *others)
            ]
    pattern, display = (letters[0].with_parts(each) for each in (patterns, shown))
    key = OWN + "{} {} {} {}".format(*pattern.shape)
    return Head(key, pattern, tuple(variables), display, counted=Add(display.indices).names)


def _all_names(lets: Sequence[Let]) -> frozenset[str]:
    return Add(tuple(each.statement.whole for each in lets)).names


def _solved(left: Node, right: Node, head: Head) -> tuple[Reference, Node]:
    """The value of the letter that an equation defines, which in a recurrence is the latest."""
    name, references = head.pattern.name, own_uses(Add((left, right)), head)
    is_explicit = references[:1] == [left]
    if is_explicit and not own_uses(right, head):
        return references[0], right
    tops = references if len(references) == 1 and not is_explicit else []
    for place in range(len(head.variables) * (len(references) > 1)):
        if (shifts := shifts_of(references, place)) and shifts.count(min(shifts)) == 1:
            tops.append(references[shifts.index(min(shifts))])
    if not tops or (is_explicit and tops[0] != left and not left.names):
        raise InputError(
            f"the definition of {name} is circular; a recurrence needs fixed steps, as from n - 1 to n"
        )
    if tops[0] == left and left not in right.walk():
        return tops[0], right
    slope, rest = split_off(left - right, tops[0]) or (None, None)
    if slope is None:
        raise InputError(f"this cannot be solved for {name}, since it is not linear in it")
    return tops[0], -(rest or ZERO) / slope


def _in_variables(top: Reference, head: Head, own: frozenset[str]) -> tuple[dict[str, Node], list[Node]]:
    """The variables of one equation in those of the head, and the conditions under which it applies."""
    new: dict[str, Node] = {}
    conditions: list[Node] = []
    pairs = sorted(head.bind(top).items(), key=lambda pair: not isinstance(pair[1], Name))
    for variable, argument in pairs:
        form = LinearForm.of(argument)
        if not (unknown := sorted(form.names & own - set(new))):
            conditions.append(Compare(Name(variable), "=", LinearForm.of(substituted(argument, new)).node))
            continue
        if len(unknown) > 1 or not form.is_linear:
            raise InputError(f"it is unclear which values of {head.pattern.name} this defines")
        root = (form - LinearForm.of(Name("#"))).root(unknown[0])
        new[unknown[0]] = LinearForm.of(substituted(root.node, {**new, "#": Name(variable)})).node
        if variable in head.counted and not root.is_integral:
            conditions.append(Is(new[unknown[0]], "integer"))
    return new, conditions
