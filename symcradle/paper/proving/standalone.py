"""The single file check.py: the checker's modules joined, and what it must know of the theorems."""

import ast
from importlib.resources import files
from textwrap import indent

from symcradle import checker
from symcradle.checker.main import Listing, digest
from symcradle.paper.proving.theorems import THEOREMS, heads

FIRST_LINE = '"""Check the certificates of symcradle: python check.py DIRECTORY\n'
_HEADER = f'''{FIRST_LINE}
The certificate of one identity may take the place of the directory.
The exit status is 0 if all are accepted, 1 if one is rejected, and 2 if the path cannot be read.
It needs Python 3.11 or later and nothing else. It is generated from symcradle/checker.
"""
'''
RELEASED = "released.txt"  # on each line, a theorem and the digest of what some release has asked of it
_FORMAT_1 = ("products", "regions", "cases", "claims", "certificates")
_EXPORTED = "check, load, without_repeats"


def listing() -> Listing:
    """For each theorem, those that it uses and the digests that are good for it: today's, and all before."""
    lines = files(__package__).joinpath(RELEASED).read_text(encoding="ascii").splitlines()
    pairs = dict.fromkeys([*(tuple(x.split()) for x in lines), *((x, digest(heads(x))) for x in THEOREMS)])
    return {name: (list(x.uses), [key for own, key in pairs if own == name]) for name, x in THEOREMS.items()}


def source() -> str:
    """The text of check.py. The rules of format 1 are inside a function, which keeps their names apart."""
    imports: dict[str, set[str]] = {}

    def section(module: str) -> str:
        text = files(checker).joinpath(*f"{module}.py".split("/")).read_text(encoding="utf-8")
        tree, start = ast.parse(text), 0
        for node in tree.body:
            if isinstance(node, ast.Import):
                imports.update({alias.name: set() for alias in node.names})
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imports.setdefault(str(node.module), set()).update(alias.name for alias in node.names)
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = node.end_lineno or 0
        title = "".join(f"# {line}".rstrip() + "\n" for line in str(ast.get_docstring(tree)).splitlines())
        return f"# {'-' * 104}\n{title}" + "".join(text.splitlines(keepends=True)[start:])

    older = "\n\n".join([*(section(f"format1/{each}") for each in _FORMAT_1), f"return {_EXPORTED}\n"])
    sections = [
        *map(section, ("format1/theorems", *checker.RULES)),
        f"def format_1() -> tuple[Any, ...]:\n{indent(older, '    ')}\n\n{_EXPORTED} = format_1()\n",
        section("main"),
        "LISTING = {\n" + "".join(f"    {name!r}: {each},\n" for name, each in listing().items()) + "}\n",
        'if __name__ == "__main__":\n    sys.exit(main(sys.argv[1:], LISTING))\n',
    ]
    lines = [f"import {module}\n" for module in sorted(imports) if not imports[module]]
    lines += [
        f"from {m} import {', '.join(sorted(names))}\n" for m, names in sorted(imports.items()) if names
    ]
    return f"{_HEADER}\n{''.join(lines)}\n" + "\n\n".join(sections)
