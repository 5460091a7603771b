"""Join the checker's modules into the single file check.py."""

import ast
from importlib.resources import files

from symcradle.reasoning.proving import checker

FIRST_LINE = '"""Check the certificates of symcradle: python check.py DIRECTORY\n'
_HEADER = f'''{FIRST_LINE}
The exit status is 0 if all are accepted, 1 if one is rejected, and 2 if the directory cannot be read.
It needs Python 3.11 or later and nothing else. It is generated from symcradle/reasoning/proving/checker.
"""
'''


def source() -> str:
    """The text of check.py."""
    imports: dict[str, set[str]] = {}
    sections = []
    for module in checker.MODULES:
        text = (files(checker) / f"{module}.py").read_text(encoding="utf-8")
        tree, start = ast.parse(text), 0
        for node in tree.body:
            if isinstance(node, ast.Import):
                imports |= {alias.name: set() for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imports.setdefault(str(node.module), set()).update(alias.name for alias in node.names)
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = node.end_lineno or 0
        title = "".join(f"# {line}".rstrip() + "\n" for line in str(ast.get_docstring(tree)).splitlines())
        sections.append(f"# {'-' * 108}\n{title}" + "".join(text.splitlines(keepends=True)[start:]))
    lines = [f"import {module}\n" for module in sorted(imports) if not imports[module]]
    lines += [
        f"from {m} import {', '.join(sorted(names))}\n" for m, names in sorted(imports.items()) if names
    ]
    ending = 'if __name__ == "__main__":\n    sys.exit(main(sys.argv[1:]))\n'
    return f"{_HEADER}\n{''.join(lines)}\n" + "\n\n".join([*sections, ending])
