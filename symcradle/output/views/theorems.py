"""The theorems and lemmas of ``prove`` written out, each after the definitions that it needs."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from sympy import Basic, Expr

from symcradle.checker.format1.certificates import required
from symcradle.checker.format1.claims import PARITIES
from symcradle.checker.format1.theorems import PLACES, THEOREMS
from symcradle.notation import Quantity
from symcradle.output import obligations
from symcradle.output.document import (
    Appendix,
    Block,
    Equation,
    Inline,
    Items,
    Line,
    Markup,
    Paragraph,
    Proof,
    Reference,
    Theorem,
    flattened,
    separated,
)
from symcradle.output.latex.printer import Printer
from symcradle.paper.proving.forms import expression
from symcradle.paper.proving.prose import prose, without_tex
from symcradle.paper.proving.supports import with_supports
from symcradle.symbols import N, i

# Letters that the words or a statement define in a shorter way than their formula does.
_IN_WORDS = ("polynomial", "weight", "eigenvalue", "frequency", "L", "binomial")
_PIECES = re.compile(r"(\$[^$]*\$|[Tt]he (?:theorem|lemma) `\w+`|\[\[.*?\]\])")
_ORDINALS = ("first", "second", "third", "fourth")


def title_of(name: str) -> str:
    """Of a theorem or a lemma."""
    return str(prose()["theorems" if name in THEOREMS else "lemmas"][name]["title"])


def written_out(asked: Sequence[str]) -> list[Block]:
    """These theorems with their proofs, and an appendix with all that they use."""
    first = [name for name in THEOREMS if name in asked]
    others = [name for name in with_supports(asked) if name not in asked]
    lemmas = [x for x in prose()["lemmas"] if any(x in THEOREMS[name].lemmas for name in (*first, *others))]
    writer = Writer([*first, *others], lemmas)
    blocks = [*(block for name in first for block in writer.theorem(name)), *writer.division()]
    appendix = [*writer.lemmas(), *(block for name in others for block in writer.theorem(name))]
    return [*blocks, Appendix("Results used", tuple(appendix))] if appendix else blocks


class Writer:
    """Numbers the results in the order given, and remembers which letters it has defined."""

    def __init__(self, theorems: Sequence[str], lemmas: Sequence[str]):
        self.lemma_names = lemmas
        self.references = {  # the prefix keeps the labels of two exports in one manuscript apart
            name: Reference(f"{theorems[0]}{len(theorems)}:{name}", str(number))
            for names in (theorems, lemmas)
            for number, name in enumerate(names, 1)
        }
        self.known: set[str] = set()

    def paragraphs(self, text: str, labels: Sequence[str] = ()) -> list[Paragraph]:
        """``labels`` are the names of the obligations that the text may cite."""
        parts = (_PIECES.split(" ".join(each.split())) for each in text.split("\n\n"))
        return [
            Paragraph(tuple(x for piece in each if piece for x in self._inline(piece, labels)))
            for each in parts
        ]

    def _inline(self, piece: str, labels: Sequence[str]) -> Line:
        if piece.startswith("$"):
            return (Markup(without_tex(piece), piece[1:-1]),)
        if piece.startswith("[["):
            numbers = (labels.index(name) + 1 for name in piece[2:-2].split(".."))
            return ("\N{EN DASH}".join(f"(O{number})" for number in numbers),)
        if cited := re.fullmatch(r"[Tt]he (\w+) `(\w+)`", piece):
            return (f"{cited[1].title()}\N{NO-BREAK SPACE}", self.references[cited[2]])
        return (piece,)

    def division(self) -> list[Paragraph]:
        return self.paragraphs(prose()["setting"]["division"])

    def statement(self, name: str) -> list[Block]:
        words = prose()["theorems"][name]
        claims = _obligations(name)
        shown = (block for label in words.get("shows", ()) for block in obligations.displays(*claims[label]))
        return [*self.paragraphs(words["statement"]), *shown]

    def theorem(self, name: str) -> Iterator[Block]:
        words, statement = prose()["theorems"][name], self.statement(name)
        labels = [*_obligations(name), *["identity"] * ("identity" in words)]
        items = Items(tuple(self._items(name)), tuple(f"(O{at + 1})" for at in range(len(labels))))
        argument = self.paragraphs(words["proof"], labels)
        is_family = not words.get("is_general")
        forms = [*self._formulas(name, statement), *self._formulas(name, (), ("b", "u") if is_family else ())]
        more = self._formulas(name, [items, *argument])
        letters = self._letters(
            [*statement, *forms, items, *argument, *more], words.get("own", ()), is_family
        )
        more += self._formulas(name, letters)
        yield from letters
        yield Theorem("Theorem", tuple(statement), words["title"], self.references[name])
        if forms:
            yield Paragraph(("Here",))
            yield from forms
        lead = "The program has decided the following" + (
            " obligations." if len(labels) > 1 else " obligation."
        )
        yield Proof(
            (
                *([*self.paragraphs(words.get("put", "Put")), *more] if more else ()),
                Paragraph((lead,)),
                items,
                *argument,
            )
        )
        yield from self.comparison(name)

    def lemmas(self) -> Iterator[Block]:
        if self.lemma_names:
            yield from self.paragraphs(prose()["setting"]["lemmas"])
        for name in self.lemma_names:
            words = prose()["lemmas"][name]
            statement, proof = self.paragraphs(words["statement"]), self.paragraphs(words["proof"])
            yield from self._letters([*statement, *proof], words.get("own", ()))
            yield Theorem("Lemma", tuple(statement), words["title"], self.references[name])
            yield Proof(tuple(proof))

    def comparison(self, name: str, *, with_remark: bool = True) -> list[Paragraph]:
        """What the theorem says of the paper, and how much of it the program carries."""
        words = prose()["theorems"][name]
        ways = {
            "equations": "as printed",
            "equations_from_2": r"for $N \ge 2$",
            "corrected": "once corrected",
        }
        said = [
            f"its Eq{'s' * (len(words[key]) > 1)}. {', '.join(f'({number})' for number in words[key])} {how}"
            for key, how in ways.items()
            if key in words
        ]
        paper = f" With regard to arXiv:2108.09386, this establishes {', and '.join(said)}." * bool(said)
        return self.paragraphs(
            f"The program carries {words['machine']}{paper} {words.get('remark', '') * with_remark}"
        )

    def _items(self, name: str) -> Iterator[Line]:
        words = prose()["theorems"][name]
        shows = words.get("shows", [])
        for label, (claim, where) in _obligations(name).items():
            if label in shows:
                place = f"{_ORDINALS[shows.index(label)]} " * (len(shows) > 1)
                has_several = any(" and " in _obligations(name)[each][0] for each in shows)
                yield (f"The {place}{'group of formulas' if has_several else 'formula'} in the theorem.",)
            else:
                scope = () if where == "N >= 1" else (", for ", *obligations.sentence(where))
                yield (*obligations.sentence(claim), *scope, ".")
        if "identity" in words:
            yield self.paragraphs(words["identity"]["statement"])[0].line

    def _letters(
        self, blocks: Sequence[Block], own: Sequence[str], is_family: bool = False
    ) -> list[Paragraph]:
        """Sentences for the new letters in these blocks, and in the sentences themselves."""
        letters, tex = prose()["letters"], _tex(blocks)
        new: set[str] = set()
        while found := {
            name
            for name in letters.keys() - self.known - new - set(own)
            if re.search(letters[name]["pattern"], tex)
        }:
            new |= found
            tex += " ".join(letters[name]["text"] for name in found)
        said = [letters[name]["text"] for name in letters if name in new]
        said += [prose()["setting"]["family"]] * (is_family and "family" not in self.known)
        self.known |= new | ({"family"} if is_family else set())
        return self.paragraphs(" ".join(said)) if said else []

    def _formulas(self, name: str, blocks: Sequence[Block], always: Sequence[str] = ()) -> list[Equation]:
        """The new closed forms and abbreviations in these blocks, or in each other, as they first occur."""
        certificates = [required(each) for each in with_supports([name])]
        heads = {head: None for each in certificates for head in each["forms"]}
        defined = {head: text for each in certificates for head, text in each["definitions"].items()}
        waiting = {
            head: text
            for head, text in (heads | defined).items()
            if head.partition("(")[0] not in _IN_WORDS and not (text or "").startswith("arbitrary")
        }
        tex, new = _tex(blocks), list[Equation]()
        while found := {
            head: match.start() if match else len(tex)
            for head in waiting
            if head not in self.known
            and ((match := re.search(_pattern(head), tex)) or head.partition("(")[0] in always)
        }:
            self.known.update(found)
            new += (
                each
                for head in sorted(found, key=found.__getitem__)
                for each in _definition(head, waiting[head])
            )
            tex = _tex(new)
        return new


@cache
def _obligations(name: str) -> dict[str, tuple[str, str]]:
    """The claim and the range of each. One that is decided place by place is given once."""
    first, *others = (f" ({place})" for place in PLACES)
    return {
        label.removesuffix(first): (claim, where.rpartition(" and ")[0] if label.endswith(first) else where)
        for label, claim, where in THEOREMS[name].obligations
        if not label.endswith(tuple(others))
    }


@cache
def _definition(head: str, text: str | None) -> tuple[Equation, ...]:
    left = obligations.value(head)
    if text is not None:
        return (Equation(left, obligations.value(text)),)
    odd, even = (_through_F(head.partition("(")[0], parity) for parity in PARITIES)
    if odd == even:
        return (Equation(left, odd),)
    return Equation(left, odd, (N, " odd")), Equation(left, even, (N, " even"))


def _through_F(name: str, parity: str) -> Expr:
    """A closed form, with a letter for the series that the masses and springs repeat."""
    series = expression("F", parity)
    letters = {series.subs(i, at): Quantity("F", at) for at in (i, i - 1, 0) if name != "F"}
    return expression(name, parity).xreplace(letters)


def _pattern(head: str) -> str:
    """Finds the letter with an index, or alone, but not the parameter m_0 nor the letter under a bar."""
    letter = re.sub(r"(?<!K)_.*|(?<=K)_\{i\}", "", Printer().tex(obligations.value(head)))
    is_bare = head.endswith("()")
    after = "" if is_bare else {"m": r"_(?!\{?0\b)", "K": r"_(?!\{\\mathrm)"}.get(letter, "_")
    return r"(?<![a-zA-Z\\}])(?<!\\bar )" + re.escape(letter) + after


@cache
def _piece_tex(piece: Inline) -> str:
    if isinstance(piece, Basic):
        return Printer().tex(piece)
    return piece.tex if isinstance(piece, Markup) else piece if isinstance(piece, str) else ""


def _tex(blocks: Iterable[Block]) -> str:
    lines: list[Line] = []
    for block in flattened(blocks):
        if isinstance(block, Equation):
            lines.append((block.left or "", block.right, *block.condition))
        else:
            lines += (
                block.lines
                if isinstance(block, Items)
                else [block.line]
                if isinstance(block, Paragraph)
                else []
            )
    return " ".join(map(_piece_tex, separated(lines, " ")))
