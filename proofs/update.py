"""Write this directory afresh: python proofs/update.py"""

from pathlib import Path

import symcradle as sc
from symcradle.output.document import Document, Heading, Table
from symcradle.output.latex import markdown
from symcradle.output.render import document
from symcradle.reasoning.proving.prose import prose

INTRODUCTION = """\
# Proofs for every N

Each theorem has a page with its proof, and a certificate. The [lemmas](lemmas.md) are proved once.
`python proofs/check.py proofs` checks the certificates with the standard library alone, and
[docs/proofs.md](../docs/proofs.md) describes their format.
`python proofs/update.py` generates this directory.

| theorem | subject | obligations | certificate |
|---|---|---|---|"""
FOOT = "The notation is in the [setting](README.md#setting), and the lemmas have [their own page](lemmas.md)."


def update(directory: Path) -> None:
    proofs = sc.prove(out=directory)
    if proofs.verdict != "proved":
        raise SystemExit(str(proofs))
    sections: dict[str, list] = {}
    for block in document(proofs).blocks:
        if isinstance(block, Heading):
            sections[block.text] = current = []
        elif not isinstance(block, Table):
            current.append(block)

    def section(title: str, level: int) -> str:
        return markdown(Document((title,), tuple(sections[title])), level=level)

    lemmas = [section(title, 2) for title in sections if title.startswith("Lemma")]
    pages = {"lemmas": ["# Lemmas", "The notation is in the [setting](README.md#setting).", *lemmas]}
    table = [INTRODUCTION]
    for each in proofs.results:
        name, subject = each.name, prose()["theorems"][each.name]["title"]
        table.append(f"| [{name}]({name}.md) | {subject} | {each.obligations} | [JSON]({name}.json) |")
        pages[name] = [section(f"Theorem {name}", 1), FOOT]
    pages["README"] = ["\n".join(table), section("Setting", 2)]
    for name, parts in pages.items():
        (directory / f"{name}.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    update(Path(__file__).parent)
