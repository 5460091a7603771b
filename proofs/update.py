"""Write this directory afresh: python proofs/update.py"""

import re
from pathlib import Path

import symcradle as sc
from symcradle.checker.format1.theorems import THEOREMS
from symcradle.output.document import Document
from symcradle.output.latex import markdown
from symcradle.output.views.theorems import Writer, title_of
from symcradle.paper.proving.prose import prose

INTRODUCTION = """\
# Proofs for every N

Each theorem has a page with its proof, and a certificate. The [lemmas](lemmas.md) are proved once.
`python proofs/check.py proofs` checks the certificates with the standard library alone, and
[docs/proofs.md](../docs/proofs.md) describes their format.
`python proofs/update.py` generates this directory. A page numbers an obligation once where the
certificate decides it in five parts of its range.

| theorem | subject | name for `prove` | obligations | certificate |
|---|---|---|---|---|"""


def page(name: str) -> list[str]:
    """A theorem with the definition of every letter, or the lemmas. All pages number the results alike."""
    writer = Writer(list(THEOREMS), list(prose()["lemmas"]))
    if name == "lemmas":
        return [markdown(Document(("Lemmas",), tuple(writer.lemmas())), level=1)]
    text = markdown(Document((title_of(name),), (*writer.theorem(name), *writer.division())), level=1)
    links = [
        f"- {kind} {reference.number}: [{title_of(other)}]({other if kind == 'Theorem' else 'lemmas'}.md)"
        for other, reference in writer.references.items()
        for kind in ["Theorem" if other in THEOREMS else "Lemma"]
        if other != name and re.search(rf"{kind}\s{reference.number}\b", text)
    ]
    return [text, *(["## Results used", "\n".join(links)] if links else [])]


def update(directory: Path) -> None:
    proofs = sc.prove(out=directory)
    if proofs.verdict != "proved":
        raise SystemExit(str(proofs))
    rows = (
        f"| {at} | [{title_of(x.name)}]({x.name}.md) | `{x.name}` | {x.obligations} | [JSON]({x.name}.json) |"
        for at, x in enumerate(proofs.results, 1)
    )
    pages = {name: page(name) for name in (*THEOREMS, "lemmas")} | {
        "README": ["\n".join((INTRODUCTION, *rows))]
    }
    for name, parts in pages.items():
        (directory / f"{name}.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    update(Path(__file__).parent)
