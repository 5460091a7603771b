"""Join the checker's modules into the single file check.py."""

import ast
from importlib.resources import files
from textwrap import indent

from symcradle import checker
from symcradle.checker import format1

FIRST_LINE = '"""Check the certificates of symcradle: python check.py DIRECTORY\n'
_HEADER = f'''{FIRST_LINE}
The certificate of one identity may take the place of the directory.
The exit status is 0 if all are accepted, 1 if one is rejected, and 2 if the path cannot be read.
It needs Python 3.11 or later and nothing else. It is generated from symcradle/checker.
"""
'''
_EXPORTED = "check, read, without_repeats"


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

    older = "\n\n".join([*(section(f"format1/{each}") for each in format1.RULES), f"return {_EXPORTED}\n"])
    sections = [
        *map(section, ("format1/theorems", *checker.RULES)),
        f"def format_1() -> tuple[Any, ...]:\n{indent(older, '    ')}\n\n{_EXPORTED} = format_1()\n",
        section("main"),
        'if __name__ == "__main__":\n    sys.exit(main(sys.argv[1:]))\n',
    ]
    lines = [f"import {module}\n" for module in sorted(imports) if not imports[module]]
    lines += [
        f"from {m} import {', '.join(sorted(names))}\n" for m, names in sorted(imports.items()) if names
    ]
    return f"{_HEADER}\n{''.join(lines)}\n" + "\n\n".join(sections)
