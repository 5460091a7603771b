"""Make definitions of the equations that a user gives for a letter: a formula, cases, or a recurrence."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from symcradle.errors import InputError
from symcradle.language.glossary import OWN, Definition, Family, Glossary, Head, Recurrence
from symcradle.language.integers import Ranging, counted
from symcradle.language.interpretation import Interpreter, applicand, numbers_in
from symcradle.language.linear_forms import Form, split_off
from symcradle.language.source import Refusal, refusing
from symcradle.language.symbolic import spelled
from symcradle.language.tree import (
    ALWAYS,
    ZERO,
    Add,
    Bracket,
    Cases,
    Compare,
    Is,
    Letter,
    Logic,
    Name,
    Node,
    Reference,
    Row,
    Statement,
    Within,
    conjuncts,
    fresh,
    number,
    substituted,
)
from symcradle.language.vocabulary import INDICES

Shape = tuple[str, int, int, int]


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
            yield replace(letter, arguments=bracket.items)
            factor = Add(letter.parts)
        yield from letters_in(factor)


def lets_of(statements: Sequence[Statement]) -> list[Let]:
    """An equation defines its left side, or else the one letter in it that has no formula yet."""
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
class _Clause:
    conditions: tuple[Node, ...]
    value: Node


@dataclass(frozen=True)
class Compiler(Glossary):
    """A glossary that works out each definition when it is first needed, and so notices a circle."""

    lets: tuple[Let, ...] = ()
    reader: Interpreter = Interpreter()
    done: dict[str, Definition | None] = field(default_factory=dict, compare=False)
    path: list[str] = field(default_factory=list, compare=False)

    @staticmethod
    def of(lets: Sequence[Let], family: Family, reader: Interpreter) -> Glossary:
        lets = [replace(each, letter=_with_indices_apart(each.letter)) for each in lets]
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
        clauses: dict[frozenset[Node], _Clause] = {}
        assumptions: list[Node] = []
        for let in lets:
            with refusing(let.statement.text):
                for clause in self._clauses(let, head, assumptions):
                    if clauses.setdefault(frozenset(clause.conditions), clause) != clause:
                        raise InputError(f"{head.pattern.name} is defined twice for the same values")
        with refusing(lets[-1].statement.text):
            body, recurrence = _assembled(head, list(clauses.values()))
            variables = frozenset(head.variables)
            for each in self.reach(body):
                if isinstance(each, Reference) and not self.is_own(each.key):
                    self.require_explicit(each, variables, "no definition has the variable")
        whole = Add((body, *assumptions))
        hidden = (whole.names | self.hidden(whole)) - variables
        head = replace(head, hidden=hidden, counted=head.counted | counted(whole, self))
        return Definition(
            head, body, tuple(each.statement.text for each in lets), tuple(assumptions), recurrence
        )

    def _clauses(self, let: Let, head: Head, assumptions: list[Node]) -> Iterator[_Clause]:
        """What an equation says of the letter at the variables of its head."""
        variables = frozenset(_variables(let.letter))
        read = replace(self.reader, glossary=self, bound=frozenset(_respelled(variables, self.reader)))
        left, right = read(let.statement.sides[0]), read(let.statement.sides[-1])
        said = [each for condition in let.statement.conditions for each in conjuncts(read(condition))]
        assumptions += [each for each in said if not each.names & read.bound]
        said = [each for each in said if each.names & read.bound]
        top, value = _solved(left, right, head)
        customary = frozenset((*INDICES, *self.family.indices))
        ranging = Ranging(
            self,
            counted(Add((top, value, *said)), self) | customary,
            frozenset(self.family.parameters) - read.bound,
        )
        value = ranging(value)
        if needed := sorted(ranging.needed - counted(Add((top, value, *said)), self)):
            value = Within(tuple(Is(Name(name), "index") for name in needed), value, "a sum would not end")
        new, conditions = _in_variables(top, head, read.bound)
        if clash := (Add((value, *said)).names - read.bound) & set(head.variables):
            raise InputError(f"{min(clash)} is a variable of {head.pattern.name} in another of its equations")
        moved = frozenset(name for name, each in new.items() if each != Name(name))
        self.require_explicit(value, moved, "no definition shifts or renames")
        conditions += [substituted(each, new) for each in said]
        value = substituted(value, new)
        if isinstance(value, Cases) and _own(value, head):
            for each, condition in zip(value.values, value.conditions, strict=True):
                yield _Clause((*conditions, *conjuncts(condition)), each)
        else:
            yield _Clause(tuple(conditions), value)


def _with_indices_apart(letter: Letter) -> Letter:
    """In a head, f_{mn} has two indices."""
    match letter.indices:
        case (Row(factors=factors, joints=joints),) if not any(joints) and all(
            isinstance(x, Name) for x in factors
        ):
            return replace(letter, indices=factors)
    return letter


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
            form = Form.of(read(slot))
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
    pattern, display = (_with_parts(letters[0], each) for each in (patterns, shown))
    key = OWN + "{} {} {} {}".format(*pattern.shape)
    return Head(key, pattern, tuple(variables), display, counted=Add(display.indices).names)


def _all_names(lets: Sequence[Let]) -> frozenset[str]:
    return Add(tuple(each.statement.whole for each in lets)).names


def _with_parts(letter: Letter, parts: Sequence[Node]) -> Letter:
    waiting = iter(parts)
    return letter.map(lambda _: next(waiting))


def _own(node: Node, head: Head) -> list[Reference]:
    return list(dict.fromkeys(each for each in node.find(Reference) if each.key == head.key))


def _shifts(references: Sequence[Reference], place: int) -> list[int] | None:
    """How far each is behind the first in one of its arguments, if those are whole numbers."""
    gaps = [Form.of(references[0].arguments[place] - each.arguments[place]) for each in references]
    return (
        None if any(gap.terms or not gap.is_integral for gap in gaps) else [int(gap.constant) for gap in gaps]
    )


def _solved(left: Node, right: Node, head: Head) -> tuple[Reference, Node]:
    """The value of the letter that an equation defines, which in a recurrence is the latest."""
    name, references = head.pattern.name, _own(Add((left, right)), head)
    is_explicit = references[:1] == [left]
    if is_explicit and not _own(right, head):
        return references[0], right
    tops = references if len(references) == 1 and not is_explicit else []
    for place in range(len(head.variables) * (len(references) > 1)):
        if (shifts := _shifts(references, place)) and shifts.count(min(shifts)) == 1:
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
        form = Form.of(argument)
        if not (unknown := sorted(form.names & own - set(new))):
            conditions.append(Compare(Name(variable), "=", Form.of(substituted(argument, new)).node))
            continue
        if len(unknown) > 1 or not form.is_linear:
            raise InputError(f"it is unclear which values of {head.pattern.name} this defines")
        root = (form - Form.of(Name("#"))).root(unknown[0])
        new[unknown[0]] = Form.of(substituted(root.node, {**new, "#": Name(variable)})).node
        if variable in head.counted and not root.is_integral:
            conditions.append(Is(new[unknown[0]], "integer"))
    return new, conditions


def _fixed(clause: _Clause, variable: str) -> Iterator[int]:
    for each in clause.conditions:
        if isinstance(each, Compare) and (each.left, each.relation) == (Name(variable), "="):  # noqa: SIM102
            if (form := Form.of(each.right)).is_integral and not form.terms:
                yield int(form.constant)


def _assembled(head: Head, clauses: list[_Clause]) -> tuple[Node, Recurrence | None]:
    """Single values go before formulas, and a formula without conditions goes last."""
    clauses.sort(
        key=lambda c: (
            -sum(isinstance(x, Compare) and x.relation == "=" for x in c.conditions),
            not c.conditions,
        )
    )
    rule = f"{spelled(head.shown)} is not defined there"
    here = Reference(head.key, tuple(map(Name, head.variables)))
    steps = [each for each in clauses if _own(each.value, head)]
    if not steps:
        if len(clauses) > 1:
            return _cases(clauses), None
        return Within(clauses[0].conditions, clauses[0].value, rule) if clauses[0].conditions else clauses[
            0
        ].value, None
    for place, variable in enumerate(head.variables):
        general = [each for each in steps if not list(_fixed(each, variable))]
        shifts = _shifts([here, *(each for step in general for each in _own(step.value, head))], place)
        firsts = sorted({value for each in clauses for value in _fixed(each, variable)})
        if shifts and firsts and min(shifts[1:], default=1) > 0:
            break
    else:
        raise InputError(
            f"the definition of {head.pattern.name} is circular without first values, such as {head.pattern.name}_0 = 1"
        )
    if any(after - before > 1 for before, after in pairwise(firsts)):
        raise InputError(f"the first values of {head.pattern.name} must have consecutive indices")
    others = here.arguments[:place] + here.arguments[place + 1 :]
    is_linear = all(
        split_off(step.value, each) and each.arguments[:place] + each.arguments[place + 1 :] == others
        for step in general
        for each in _own(step.value, head)
    )
    n = Name(variable)
    ends = (
        [each for each in general[0].conditions if _is_upper_bound(each, variable)]
        if len(general) == 1
        else []
    )
    body = Within((Is(n, "index"), Compare(n, ">=", number(firsts[0])), *ends), _cases(clauses), rule)
    return body, Recurrence(place, firsts[0], firsts[-1] + 1, max(shifts), is_linear)


def _is_upper_bound(condition: Node, variable: str) -> bool:
    is_bound = isinstance(condition, Compare) and condition.relation in ("<", "<=", ">", ">=")
    return is_bound and Form.excess(condition).slope(variable) < 0  # type: ignore[arg-type]


def _cases(clauses: Sequence[_Clause]) -> Node:
    conditions = (Logic("and", each.conditions) if each.conditions else ALWAYS for each in clauses)
    return Cases(tuple(each.value for each in clauses), tuple(conditions))
